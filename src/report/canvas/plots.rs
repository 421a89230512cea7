//! What is drawn between a figure's axes: a panel of series, or a heat map with its scale.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::lettering::{AXIS_SIZE, LABEL_SIZE, SCALE, flush_left, font, widest};
use super::marks::{Area, Drawn, Pixel, draw_marker, draw_paths, draw_ranges};
use crate::report::axis::Axis;
use crate::report::chart::{Datum, HeatMap, Marker, Panel, Ranges, Series};
use crate::report::style::{CONTOUR, MISSING_CELL, heat_colour};
use crate::report::table::shortened;

const GRID: RGBColor = RGBColor(228, 228, 228);
const LEAST_MARGIN: i32 = 72;
const SCALE_BAR_WIDTH: i32 = 18;
const SCALE_BAR_STEPS: i32 = 64;

/// Turns coordinates on a pair of axes into a pixel.
type Placement = Box<dyn Fn(f64, f64) -> Pixel>;

/// The part of a figure that one pair of axes takes.
pub(super) struct Frame<'a, B: DrawingBackend> {
    pub root: &'a Area<B>,
    pub area: &'a Area<B>,
    /// The room for the y axis's label and ticks.
    pub left_margin: i32,
    /// Only the lowest panel names the x axis.
    pub is_lowest: bool,
}

fn tick_width(axis: &Axis) -> i32 {
    widest(axis.ticks.iter().map(|tick| &tick.label), LABEL_SIZE)
}

/// The room that a vertical axis needs.
pub(super) fn margin_for(axis: &Axis) -> i32 {
    LEAST_MARGIN.max(tick_width(axis) + 40)
}

/// The room that a heat map's scale needs.
pub(super) fn scale_width(scale: &Axis) -> i32 {
    SCALE_BAR_WIDTH + tick_width(scale) + 48
}

impl<B: DrawingBackend> Frame<'_, B> {
    fn draw_axes(&self, x: &Axis, y: &Axis, grid: RGBAColor) -> Drawn<B, Placement> {
        let mut chart = ChartBuilder::on(self.area)
            .margin_right(24 * SCALE)
            .margin_left(8 * SCALE)
            .margin_bottom(4 * SCALE)
            .x_label_area_size(if self.is_lowest { 52 } else { 32 } * SCALE)
            .y_label_area_size((self.left_margin - 8) * SCALE)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(grid.stroke_width(2))
            .axis_style(BLACK.stroke_width(2))
            .set_all_tick_mark_size(4 * SCALE)
            .label_style(font(LABEL_SIZE))
            .axis_desc_style(font(AXIS_SIZE))
            .x_desc(if self.is_lowest { shortened(&x.label, 60) } else { String::new() })
            .y_desc(shortened(&y.label, 48))
            .draw()?;
        let coordinates = chart.as_coord_spec().clone();
        let pixel = move |x, y| coordinates.translate(&(x, y));
        if let Some(value) = x.break_value() {
            self.draw_break(pixel(value, y.range().start), (1, 0))?;
        }
        if let Some(value) = y.break_value() {
            self.draw_break(pixel(x.range().start, value), (0, 1))?;
        }
        Ok(Box::new(pixel))
    }

    /// Two slanted strokes across an axis that runs in a direction.
    fn draw_break(&self, (x, y): Pixel, (across, down): Pixel) -> Drawn<B> {
        let (along_axis, off_axis) = (2 * SCALE, 5 * SCALE);
        let reach = (across * along_axis + down * off_axis, across * off_axis + down * along_axis);
        for shift in [-along_axis, along_axis] {
            let (x, y) = (x + across * shift, y + down * shift);
            let stroke = [(x - reach.0, y + reach.1), (x + reach.0, y - reach.1)];
            self.root.draw(&PathElement::new(stroke, BLACK.stroke_width(2)))?;
        }
        Ok(())
    }

    pub fn draw_panel(&self, panel: &Panel) -> Drawn<B> {
        let pixel = self.draw_axes(&panel.x, &panel.y, GRID.into())?;
        // Bars stand side by side, since at one x they would hide each other.
        let middle = i32::try_from(panel.series.len() / 2).unwrap_or(0);
        for (place, series) in (0..).zip(&panel.series) {
            let shift = if panel.ranges == Ranges::Bars { ((place - middle) * 3).clamp(-30, 30) } else { 0 };
            let shifted = |x, y| {
                let (across, down) = pixel(x, y);
                (across + shift, down)
            };
            draw_ranges(self.root, series, panel.ranges, &shifted)?;
        }
        for Series { style, data, .. } in &panel.series {
            let centre = |datum: &Datum| pixel(datum.x, datum.y.value);
            let stretches = data.split(|datum| datum.y.flag == Some(Marker::NoTransition));
            let paths: Vec<Vec<Pixel>> = stretches.map(|stretch| stretch.iter().map(centre).collect()).collect();
            draw_paths(self.root, &paths, *style)?;
            for datum in data {
                if let Some(marker) = datum.y.flag.or(style.marker) {
                    draw_marker(self.root, centre(datum), marker, style.colour, 100)?;
                }
            }
        }
        Ok(())
    }

    pub fn draw_heat_map(&self, map: &HeatMap) -> Drawn<B> {
        let pixel = self.draw_axes(&map.x, &map.y, TRANSPARENT)?;
        let mut flags = Vec::new();
        for (y, row) in (0..).map(f64::from).zip(&map.cells) {
            for (x, cell) in (0..).map(f64::from).zip(row) {
                let (left, top) = pixel(x - 0.5, y + 0.5);
                let (right, bottom) = pixel(x + 0.5, y - 0.5);
                let shown = cell.filter(|cell| cell.flag != Some(Marker::NoTransition));
                let colour = shown.map_or(MISSING_CELL, |cell| heat_colour(map.scale.share(cell.value)));
                self.root.draw(&Rectangle::new([(left, top), (right + 1, bottom + 1)], colour.filled()))?;
                let percent = (3 * (right - left).min(bottom - top)).clamp(25, 80);
                flags.extend(cell.and_then(|cell| cell.flag).map(|flag| (pixel(x, y), flag, percent)));
            }
        }
        let pieces: Vec<Vec<Pixel>> = map.contour.iter().map(|piece| piece.map(|(x, y)| pixel(x, y)).into()).collect();
        draw_paths(self.root, &pieces, CONTOUR)?;
        for (centre, flag, percent) in flags {
            draw_marker(self.root, centre, flag, CONTOUR.colour, percent)?;
        }
        let (right, top) = pixel(f64::MAX, f64::MAX);
        let (_, bottom) = pixel(f64::MIN, f64::MIN);
        self.draw_scale(&map.scale, right + 20 * SCALE, top, bottom)
    }

    fn draw_scale(&self, scale: &Axis, left: i32, top: i32, bottom: i32) -> Drawn<B> {
        let right = left + SCALE_BAR_WIDTH * SCALE;
        let level = |step: i32| bottom - (bottom - top) * step / SCALE_BAR_STEPS;
        for step in 0..SCALE_BAR_STEPS {
            let colour = heat_colour((f64::from(step) + 0.5) / f64::from(SCALE_BAR_STEPS));
            self.root.draw(&Rectangle::new([(left, level(step + 1)), (right, level(step) + 1)], colour.filled()))?;
        }
        for tick in &scale.ticks {
            let y = scale.map(&tick.value, (bottom, top));
            self.root.draw(&PathElement::new([(right, y), (right + 4 * SCALE, y)], BLACK.stroke_width(2)))?;
            self.root.draw_text(&tick.label, &flush_left(LABEL_SIZE), (right + 8 * SCALE, y))?;
        }
        let upright = font(AXIS_SIZE).transform(FontTransform::Rotate270).pos(Pos::new(HPos::Center, VPos::Center));
        let middle = (right + (tick_width(scale) + 26) * SCALE, top.midpoint(bottom));
        self.root.draw_text(&shortened(&scale.label, 48), &upright, middle)
    }
}
