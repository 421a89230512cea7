//! Lines, markers and ranges, drawn at positions in pixels.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::lettering::SCALE;
use crate::report::chart::{Datum, Marker, Ranges, Series, Stroke, Style};

pub(super) type Pixel = (i32, i32);
pub(super) type Area<B> = DrawingArea<B, Shift>;
pub(super) type Drawn<B, T = ()> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

const LINE_WIDTH: u32 = 4;

/// Draws the paths as one shape, so that an outline does not show where they meet.
pub(super) fn draw_paths<B: DrawingBackend>(root: &Area<B>, paths: &[Vec<Pixel>], style: Style) -> Drawn<B> {
    let draw = |paths: &[Vec<Pixel>], pen: ShapeStyle| {
        paths.iter().filter(|path| path.len() > 1).try_for_each(|path| root.draw(&PathElement::new(&path[..], pen)))
    };
    let pen = style.colour.stroke_width(LINE_WIDTH);
    // Round ends make each dash longer than this, and each gap shorter.
    let pattern: &[f64] = match style.stroke {
        None => return Ok(()),
        Some(Stroke::Solid) => return draw(paths, pen),
        Some(Stroke::Outlined) => {
            draw(paths, style.colour.stroke_width(2 * LINE_WIDTH + 2))?;
            return draw(paths, WHITE.stroke_width(LINE_WIDTH + 1));
        }
        Some(Stroke::Dashed) => &[7.0, 7.0],
        Some(Stroke::Dotted) => &[0.5, 5.0],
        Some(Stroke::DashDot) => &[7.0, 5.5, 0.5, 5.5],
        Some(Stroke::LongDashed) => &[15.0, 6.0],
        Some(Stroke::DashDotDot) => &[7.0, 5.0, 0.5, 5.0, 0.5, 5.0],
    };
    paths.iter().try_for_each(|path| draw(&dashes(path, pattern), pen))
}

/// Cuts a path into dashes by a pattern of drawn and skipped lengths.
/// plotters' own dashes start afresh in each segment, and know only one length.
#[expect(clippy::cast_possible_truncation, reason = "positions between two pixels")]
fn dashes(path: &[Pixel], pattern: &[f64]) -> Vec<Vec<Pixel>> {
    let mut dashes = Vec::new();
    let mut piece = 0;
    let mut left_of_piece = pattern[0] * f64::from(SCALE);
    for segment in path.windows(2) {
        let (start_x, start_y) = segment[0];
        let across = f64::from(segment[1].0 - start_x);
        let down = f64::from(segment[1].1 - start_y);
        let length = across.hypot(down);
        let at = |distance: f64| {
            let share = distance / length;
            (start_x + (across * share).round() as i32, start_y + (down * share).round() as i32)
        };
        let mut done = 0.0;
        while done < length {
            let stride = left_of_piece.min(length - done).max(0.01);
            if piece % 2 == 0 {
                dashes.push(vec![at(done), at(done + stride)]);
            }
            done += stride;
            left_of_piece -= stride;
            if left_of_piece <= 0.0 {
                piece = (piece + 1) % pattern.len();
                left_of_piece = pattern[piece] * f64::from(SCALE);
            }
        }
    }
    dashes
}

/// `percent` is its size, of which 100 suits a line.
pub(super) fn draw_marker<B: DrawingBackend>(
    root: &Area<B>,
    centre: Pixel,
    marker: Marker,
    colour: RGBColor,
    percent: i32,
) -> Drawn<B> {
    let sized = |length: i32| (length * percent + 50 * length.signum()) / 100;
    let polygon = |offsets: &[Pixel], fill: RGBColor| {
        let corners: Vec<Pixel> = offsets.iter().map(|&(x, y)| (centre.0 + sized(x), centre.1 + sized(y))).collect();
        root.draw(&Polygon::new(corners, fill))
    };
    let disc = |radius: i32, fill: RGBColor| root.draw(&Circle::new(centre, sized(radius), fill.filled()));
    match marker {
        Marker::Circle => disc(7, colour),
        Marker::Square => polygon(&[(-6, -6), (6, -6), (6, 6), (-6, 6)], colour),
        Marker::Diamond => polygon(&[(-9, 0), (0, -9), (9, 0), (0, 9)], colour),
        Marker::Cross => root.draw(&Cross::new(centre, sized(6), colour.stroke_width(3))),
        Marker::Triangle => polygon(&[(-8, 6), (0, -9), (8, 6)], colour),
        Marker::InvertedTriangle => polygon(&[(-8, -6), (0, 9), (8, -6)], colour),
        Marker::Plus => {
            polygon(&[(-9, -2), (9, -2), (9, 2), (-9, 2)], colour)?;
            polygon(&[(-2, -9), (2, -9), (2, 9), (-2, 9)], colour)
        }
        Marker::LowerBound => {
            polygon(&[(-12, 8), (0, -13), (12, 8)], colour)?;
            polygon(&[(-6, 5), (0, -6), (6, 5)], WHITE)
        }
        Marker::NoTransition => {
            polygon(&[(-9, -9), (9, -9), (9, 9), (-9, 9)], colour)?;
            polygon(&[(-6, -6), (6, -6), (6, 6), (-6, 6)], WHITE)?;
            root.draw(&Cross::new(centre, sized(6), colour.stroke_width(2)))
        }
        Marker::Incomplete => {
            disc(10, colour)?;
            disc(6, WHITE)
        }
    }
}

/// A band needs two neighbours with a range. A datum without such a neighbour gets a bar.
pub(super) fn draw_ranges<B: DrawingBackend>(
    root: &Area<B>,
    series: &Series,
    ranges: Ranges,
    pixel: &dyn Fn(f64, f64) -> Pixel,
) -> Drawn<B> {
    let colour = series.style.colour;
    let bar = |datum: &Datum| datum.y.range.map(|(low, high)| [pixel(datum.x, low), pixel(datum.x, high)]);
    for stretch in series.data.split(|datum| datum.y.range.is_none()) {
        let bars: Vec<[Pixel; 2]> = stretch.iter().filter_map(bar).collect();
        if ranges == Ranges::Bands && bars.len() > 1 {
            let lower_edge = bars.iter().map(|[low, _]| *low);
            let upper_edge = bars.iter().rev().map(|[_, high]| *high);
            root.draw(&Polygon::new(lower_edge.chain(upper_edge).collect::<Vec<_>>(), colour.mix(0.15)))?;
        } else {
            for bar in bars {
                root.draw(&PathElement::new(bar, colour.mix(0.45).stroke_width(2)))?;
            }
        }
    }
    Ok(())
}
