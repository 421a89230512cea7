//! Lays a figure out, and draws it with plotters as SVG or PNG.
//!
//! The legend has a place of its own, so it never covers data: a column beside panels, or a row below a heat map.

mod bitmap;
mod lettering;
mod marks;
mod plots;

use anyhow::{Result, anyhow};
use plotters::prelude::*;

use super::chart::{Figure, Plot, Style};
use super::table::{shortened, wrapped};
use bitmap::SmoothBitmap;
use lettering::{LABEL_SIZE, SCALE, SUBTITLE_SIZE, TITLE_SIZE, flush_left, text_width, widest};
use marks::{Area, Drawn, Pixel, draw_marker, draw_paths};
use plots::{Frame, margin_for, scale_width};

/// The width between the y axis and the legend.
const PLOT_WIDTH: i32 = 610;
const PANEL_HEIGHT: i32 = 460;
const STACKED_PANEL_HEIGHT: i32 = 310;
const HEAT_MAP_HEIGHT: i32 = 520;
const TITLE_LINE: i32 = 26;
const SUBTITLE_LINE: i32 = 19;
const LEGEND_LINE: i32 = 24;
const SAMPLE_WIDTH: i32 = 44;
const EDGE: i32 = 12;
const LONGEST_LABEL: usize = 48;
const LONGEST_WORD: usize = 40;
const SUBTITLE_COLOUR: RGBColor = RGBColor(80, 80, 80);

/// Where the parts of a figure go. Lengths are in units of [`SCALE`] pixels.
struct FigureLayout {
    width: i32,
    height: i32,
    left_margin: i32,
    title: Vec<String>,
    subtitle: Vec<String>,
    plot_top: i32,
    plot_height: i32,
    legend: Vec<(String, Style)>,
}

impl FigureLayout {
    fn of(figure: &Figure) -> Self {
        let legend: Vec<_> =
            figure.legend.iter().map(|(label, style)| (shortened(label, LONGEST_LABEL), *style)).collect();
        let (left_margin, right_margin, plot_height) = match &figure.plot {
            Plot::Panels(panels) => {
                let left_margin = panels.iter().map(|panel| margin_for(&panel.y)).max().unwrap_or(0);
                let labels = widest(legend.iter().map(|(label, _)| label), LABEL_SIZE);
                let legend_width = if legend.is_empty() { 0 } else { SAMPLE_WIDTH + labels + 2 * EDGE };
                (left_margin, legend_width, if panels.len() > 1 { 2 * STACKED_PANEL_HEIGHT } else { PANEL_HEIGHT })
            }
            Plot::HeatMap(map) => (margin_for(&map.y), scale_width(&map.scale), HEAT_MAP_HEIGHT),
        };
        let lines = |text: &str, size: i32| {
            let words: Vec<String> = text.split(' ').map(|word| shortened(word, LONGEST_WORD)).collect();
            wrapped(&words.join(" "), &|line| text_width(line, size) <= PLOT_WIDTH + right_margin - EDGE)
        };
        let title = lines(&figure.title, TITLE_SIZE);
        let subtitle = lines(&figure.subtitle, SUBTITLE_SIZE);
        let plot_top = 2 * EDGE + times(title.len(), TITLE_LINE) + times(subtitle.len(), SUBTITLE_LINE);
        let body_height = match figure.plot {
            Plot::Panels(_) => plot_height.max(times(legend.len() + 1, LEGEND_LINE)),
            Plot::HeatMap(_) => plot_height + if legend.is_empty() { 0 } else { LEGEND_LINE + EDGE },
        };
        let width = left_margin + PLOT_WIDTH + right_margin;
        Self { width, height: plot_top + body_height, left_margin, title, subtitle, plot_top, plot_height, legend }
    }

    fn pixels(&self) -> (u32, u32) {
        ((self.width * SCALE).unsigned_abs(), (self.height * SCALE).unsigned_abs())
    }
}

fn times(count: usize, length: i32) -> i32 {
    i32::try_from(count).map_or(i32::MAX, |count| count.saturating_mul(length))
}

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let layout = FigureLayout::of(figure);
    let (width, height) = layout.pixels();
    let mut text = String::new();
    draw(figure, &layout, &SVGBackend::with_string(&mut text, (width, height)).into_drawing_area())?;
    let drawn_size = format!(r#"width="{width}" height="{height}""#);
    let shown_size = format!(r#"width="{}" height="{}""#, layout.width, layout.height);
    let attributes = format!(r#"{shown_size} stroke-linecap="round" stroke-linejoin="round""#);
    // Smoothing the edges of a heat map's cells would leave seams between them.
    Ok(text.replacen(&drawn_size, &attributes, 1).replace("<rect ", r#"<rect shape-rendering="crispEdges" "#))
}

pub(super) fn png(figure: &Figure) -> Result<Vec<u8>> {
    let layout = FigureLayout::of(figure);
    let (width, height) = layout.pixels();
    let mut pixels = vec![u8::MAX; width as usize * height as usize * 3];
    let bitmap = SmoothBitmap(BitMapBackend::with_buffer(&mut pixels, (width, height)));
    draw(figure, &layout, &bitmap.into_drawing_area()).map_err(|error| anyhow!("{error}"))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(bytes)
}

fn draw<B: DrawingBackend>(figure: &Figure, layout: &FigureLayout, root: &Area<B>) -> Drawn<B> {
    root.fill(&WHITE)?;
    draw_heading(layout, root)?;
    let plot_size = ((layout.left_margin + PLOT_WIDTH) * SCALE, layout.plot_height * SCALE);
    let area = root.clone().shrink((0, layout.plot_top * SCALE), plot_size);
    let left_margin = layout.left_margin;
    match &figure.plot {
        Plot::Panels(panels) => {
            for (index, (panel, area)) in panels.iter().zip(&area.split_evenly((panels.len(), 1))).enumerate() {
                Frame { root, area, left_margin, is_lowest: index + 1 == panels.len() }.draw_panel(panel)?;
            }
            for (line, (label, style)) in (0..).zip(&layout.legend) {
                let place = (left_margin + PLOT_WIDTH, layout.plot_top + EDGE + line * LEGEND_LINE);
                draw_legend_entry(root, place, label, *style)?;
            }
        }
        Plot::HeatMap(map) => {
            Frame { root, area: &area, left_margin, is_lowest: true }.draw_heat_map(map)?;
            let mut left = left_margin;
            for (label, style) in &layout.legend {
                // A marker without a line needs less room.
                left -= if style.stroke.is_some() { 0 } else { EDGE };
                draw_legend_entry(root, (left, layout.height - LEGEND_LINE), label, *style)?;
                left += SAMPLE_WIDTH + text_width(label, LABEL_SIZE) + 2 * EDGE;
            }
        }
    }
    root.present()
}

fn draw_heading<B: DrawingBackend>(layout: &FigureLayout, root: &Area<B>) -> Drawn<B> {
    let parts = [
        (&layout.title, flush_left(TITLE_SIZE), TITLE_LINE),
        (&layout.subtitle, flush_left(SUBTITLE_SIZE).color(&SUBTITLE_COLOUR), SUBTITLE_LINE),
    ];
    let mut top = EDGE;
    for (lines, style, line_height) in parts {
        for line in lines {
            root.draw_text(line, &style, (layout.left_margin * SCALE, (top + line_height / 2) * SCALE))?;
            top += line_height;
        }
    }
    Ok(())
}

fn draw_legend_entry<B: DrawingBackend>(root: &Area<B>, (left, middle): Pixel, label: &str, style: Style) -> Drawn<B> {
    let at = |offset: i32| ((left + offset) * SCALE, middle * SCALE);
    draw_paths(root, &[vec![at(0), at(SAMPLE_WIDTH)]], style)?;
    if let Some(marker) = style.marker {
        draw_marker(root, at(SAMPLE_WIDTH / 2), marker, style.colour, 100)?;
    }
    root.draw_text(label, &flush_left(LABEL_SIZE), at(SAMPLE_WIDTH + 8))
}
