//! Draws a figure with plotters. The legend has a column of its own, so it never covers data.
//!
//! Lengths are in the units of a figure 880 wide, and scaled up: plotters rounds to whole pixels.

use std::sync::Once;

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Datum, Figure, Marker, Panel, Series, Stroke, Style};

const SCALE: i32 = 2;
const WIDTH: i32 = 880;
const LEGEND_WIDTH: i32 = 190;
const HEADING_HEIGHT: i32 = 62;
const LEGEND_LINE: i32 = 24;
const LONGEST_LABEL: usize = 19;
const LONGEST_HEADING: usize = 120;
const FONT: &str = "sans-serif";

type Pixel = (i32, i32);
type Area<B> = DrawingArea<B, Shift>;
type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

fn size(figure: &Figure) -> (u32, u32) {
    let height = if figure.panels.len() > 1 { 680 } else { 520 };
    ((WIDTH * SCALE).unsigned_abs(), (height * SCALE).unsigned_abs())
}

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let (mut text, (width, height)) = (String::new(), size(figure));
    draw(figure, &SVGBackend::with_string(&mut text, (width, height)).into_drawing_area())?;
    let shown = |length: u32| length / SCALE.unsigned_abs();
    Ok(text.replacen(
        &format!("width=\"{width}\" height=\"{height}\""),
        &format!("width=\"{}\" height=\"{}\"", shown(width), shown(height)),
        1,
    ))
}

pub(super) fn png(figure: &Figure) -> Result<Vec<u8>> {
    let (width, height) = size(figure);
    let (mut pixels, mut bytes) = (vec![0; width as usize * height as usize * 3], Vec::new());
    draw(figure, &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area())
        .map_err(|error| anyhow!("{error}"))?;
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(bytes)
}

fn font(size: i32) -> TextStyle<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())));
    (FONT, size * SCALE).into_font().into()
}

fn shortened(text: &str, longest: usize) -> String {
    let printable = text.chars().filter(|c| !c.is_control());
    if text.chars().count() > longest {
        printable.take(longest - 1).chain(['…']).collect()
    } else {
        printable.collect()
    }
}

fn draw<B: DrawingBackend>(figure: &Figure, root: &Area<B>) -> Drawn<B> {
    root.fill(&WHITE)?;
    let left_middle = Pos::new(HPos::Left, VPos::Center);
    root.draw_text(&shortened(&figure.title, LONGEST_HEADING), &font(22).pos(left_middle), (88 * SCALE, 22 * SCALE))?;
    let grey = font(15).color(&RGBColor(80, 80, 80)).pos(left_middle);
    root.draw_text(&shortened(&figure.subtitle, LONGEST_HEADING), &grey, (88 * SCALE, 46 * SCALE))?;
    let (plots, _) = root.split_vertically(HEADING_HEIGHT * SCALE).1.split_horizontally((WIDTH - LEGEND_WIDTH) * SCALE);
    for (index, (panel, area)) in figure.panels.iter().zip(plots.split_evenly((figure.panels.len(), 1))).enumerate() {
        draw_panel(panel, &area, root, index + 1 == figure.panels.len())?;
    }
    for (line, (label, style)) in (0..).zip(&figure.legend) {
        let (x, y) = ((WIDTH - LEGEND_WIDTH + 4) * SCALE, (HEADING_HEIGHT + 14 + line * LEGEND_LINE) * SCALE);
        draw_line(root, &[(x, y), (x + 44 * SCALE, y)], *style)?;
        style.marker.map_or(Ok(()), |marker| draw_marker(root, (x + 22 * SCALE, y), marker, style.colour))?;
        root.draw_text(&shortened(label, LONGEST_LABEL), &font(16).pos(left_middle), (x + 52 * SCALE, y))?;
    }
    root.present()
}

fn draw_panel<B: DrawingBackend>(panel: &Panel, area: &Area<B>, root: &Area<B>, is_last: bool) -> Drawn<B> {
    let mut chart = ChartBuilder::on(area)
        .margin_right(20 * SCALE)
        .margin_left(6 * SCALE)
        .x_label_area_size(if is_last { 54 } else { 34 } * SCALE)
        .y_label_area_size(82 * SCALE)
        .build_cartesian_2d(panel.x.clone(), panel.y.clone())?;
    chart
        .configure_mesh()
        .bold_line_style(RGBColor(226, 226, 226).stroke_width(2))
        .axis_style(BLACK.stroke_width(2))
        .set_all_tick_mark_size(4 * SCALE)
        .label_style(font(16))
        .axis_desc_style(font(18))
        .x_desc(if is_last { shortened(&panel.x.label, 60) } else { String::new() })
        .y_desc(shortened(&panel.y.label, 50))
        .draw()?;
    let pixel = |x: f64, y: f64| chart.backend_coord(&(x, y));
    // Bars stand side by side, since at one x they would hide each other.
    let middle = i32::try_from(panel.series.len() / 2).unwrap_or(0);
    for (place, series) in (0..).zip(&panel.series) {
        let shift = if panel.bands { 0 } else { ((place - middle) * 3).clamp(-30, 30) };
        draw_ranges(root, series, panel.bands, &|x, y| (pixel(x, y).0 + shift, pixel(x, y).1))?;
    }
    for Series { style, data } in &panel.series {
        draw_line(root, &data.iter().map(|datum| pixel(datum.x, datum.y)).collect::<Vec<_>>(), *style)?;
        for datum in data {
            datum
                .flag
                .or(style.marker)
                .map_or(Ok(()), |marker| draw_marker(root, pixel(datum.x, datum.y), marker, style.colour))?;
        }
    }
    Ok(())
}

fn draw_ranges<B: DrawingBackend>(
    root: &Area<B>,
    series: &Series,
    bands: bool,
    pixel: &dyn Fn(f64, f64) -> Pixel,
) -> Drawn<B> {
    let ends = |datum: &Datum| datum.range.map(|(low, high)| [pixel(datum.x, low), pixel(datum.x, high)]);
    for stretch in series.data.split(|datum| datum.range.is_none()) {
        let ends: Vec<[Pixel; 2]> = stretch.iter().filter_map(ends).collect();
        if bands && ends.len() > 1 {
            let outline = ends.iter().map(|ends| ends[0]).chain(ends.iter().rev().map(|ends| ends[1]));
            root.draw(&Polygon::new(outline.collect::<Vec<_>>(), series.style.colour.mix(0.13)))?;
        } else {
            ends.into_iter()
                .try_for_each(|bar| root.draw(&PathElement::new(bar, series.style.colour.mix(0.4).stroke_width(2))))?;
        }
    }
    Ok(())
}

/// plotters' own dashes start afresh in each segment and know only one length.
#[expect(clippy::cast_possible_truncation, reason = "positions between two pixels")]
fn draw_line<B: DrawingBackend>(root: &Area<B>, points: &[Pixel], style: Style) -> Drawn<B> {
    let pen = style.colour.stroke_width(4);
    let pattern: &[f64] = match style.stroke {
        None => return Ok(()),
        Some(Stroke::Solid) => {
            return points.windows(2).try_for_each(|segment| root.draw(&PathElement::new(segment, pen)));
        }
        Some(Stroke::Dashed) => &[9.0, 5.0],
        Some(Stroke::Dotted) => &[2.0, 3.5],
        Some(Stroke::DashDot) => &[9.0, 3.5, 2.0, 3.5],
    };
    let (mut piece, mut left) = (0, pattern[0] * f64::from(SCALE));
    for segment in points.windows(2) {
        let (across, down) = (f64::from(segment[1].0 - segment[0].0), f64::from(segment[1].1 - segment[0].1));
        let (length, mut done) = (across.hypot(down), 0.0);
        let at = |distance: f64| {
            (
                segment[0].0 + (across * distance / length).round() as i32,
                segment[0].1 + (down * distance / length).round() as i32,
            )
        };
        while done < length {
            let stride = left.min(length - done).max(0.01);
            if piece % 2 == 0 {
                root.draw(&PathElement::new([at(done), at(done + stride)], pen))?;
            }
            (done, left) = (done + stride, left - stride);
            if left <= 0.0 {
                piece = (piece + 1) % pattern.len();
                left = pattern[piece] * f64::from(SCALE);
            }
        }
    }
    Ok(())
}

fn draw_marker<B: DrawingBackend>(root: &Area<B>, (x, y): Pixel, marker: Marker, colour: RGBColor) -> Drawn<B> {
    let shape = |corners: &[Pixel], fill: RGBColor| {
        root.draw(&Polygon::new(corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), fill))
    };
    match marker {
        Marker::Circle => root.draw(&Circle::new((x, y), 7, colour.filled())),
        Marker::Square => shape(&[(-6, -6), (6, -6), (6, 6), (-6, 6)], colour),
        Marker::Diamond => shape(&[(-9, 0), (0, -9), (9, 0), (0, 9)], colour),
        Marker::Cross => root.draw(&Cross::new((x, y), 7, colour.stroke_width(4))),
        Marker::LowerBound => {
            shape(&[(-12, 8), (0, -13), (12, 8)], colour).and_then(|()| shape(&[(-6, 5), (0, -6), (6, 5)], WHITE))
        }
        Marker::Incomplete => root
            .draw(&Circle::new((x, y), 10, colour.filled()))
            .and_then(|()| root.draw(&Circle::new((x, y), 6, WHITE.filled()))),
    }
}
