//! Where the parts of a figure go, on a screen or in a paper's column.
//!
//! The legend has a place of its own, so it never covers data: a column beside a screen's panels, and otherwise rows
//! below the plot. Lengths are in units of [`SCALE`] pixels.

use super::lettering::{AXIS_SIZE, LABEL_SIZE, SCALE, SUBTITLE_SIZE, TITLE_SIZE, text_width, widest};
use super::marks::Pixel;
use super::plots::{margin_for, scale_width};
use crate::report::axis::Axis;
use crate::report::chart::{Figure, Plot, Style};
use crate::report::table::{shortened, wrapped};

/// The width between the y axis and the legend.
const PLOT_WIDTH: i32 = 610;
const PANEL_HEIGHT: i32 = 460;
const STACKED_PANEL_HEIGHT: i32 = 310;
const HEAT_MAP_HEIGHT: i32 = 520;
pub(super) const TITLE_LINE: i32 = 26;
pub(super) const SUBTITLE_LINE: i32 = 19;
const LEGEND_LINE: i32 = 24;
pub(super) const SAMPLE_WIDTH: i32 = 44;
pub(super) const EDGE: i32 = 12;
const LONGEST_LABEL: usize = 48;
const LONGEST_WORD: usize = 40;

/// On paper this makes the smallest text 8.06 pt.
pub(super) const UNITS_PER_POINT: f64 = 1.7;
const PAPER_LEGEND_LINE: i32 = 19;
const PAPER_MARGIN_ABOVE: i32 = 8;
/// The room below and beside a plot that its axes take.
const AXIS_ROOM: i32 = 56;

/// How a figure is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FigureStyle {
    Screen,
    /// Without a title, at a width in PostScript points.
    Paper {
        points: f64,
    },
}

pub(in crate::report) struct FigureLayout {
    /// Only a figure for paper has a real size.
    pub points_per_unit: Option<f64>,
    pub width: i32,
    pub height: i32,
    pub left_margin: i32,
    pub title: Vec<String>,
    pub subtitle: Vec<String>,
    pub plot_top: i32,
    /// From the y axis to the legend or the scale.
    pub plot_width: i32,
    pub plot_height: i32,
    /// Each entry with the place where it starts.
    pub legend: Vec<(Pixel, String, Style)>,
}

fn times(count: usize, length: i32) -> i32 {
    i32::try_from(count).map_or(i32::MAX, |count| count.saturating_mul(length))
}

fn left_margin(plot: &Plot) -> i32 {
    match plot {
        Plot::Panels(panels) => panels.iter().map(|panel| margin_for(&panel.y)).max().unwrap_or(0),
        Plot::HeatMap(map) => margin_for(&map.y),
    }
}

/// The text with as much of its middle cut as it takes to fit.
fn fitted(text: &str, size: i32, room: i32) -> String {
    let shorter = (4..=text.chars().count().clamp(4, 200)).rev().map(|most| shortened(text, most));
    shorter.into_iter().find(|text| text_width(text, size) <= room).unwrap_or_default()
}

impl FigureLayout {
    /// On paper, this also makes the figure's labels fit.
    pub fn of(figure: &mut Figure, style: FigureStyle) -> Self {
        match style {
            FigureStyle::Screen => Self::for_screen(figure),
            FigureStyle::Paper { points } => Self::for_paper(figure, points),
        }
    }

    pub fn for_screen(figure: &Figure) -> Self {
        let labels: Vec<String> = figure.legend.iter().map(|(label, _)| shortened(label, LONGEST_LABEL)).collect();
        let left_margin = left_margin(&figure.plot);
        let (right_margin, plot_height) = match &figure.plot {
            Plot::Panels(panels) => {
                let legend_width =
                    if labels.is_empty() { 0 } else { SAMPLE_WIDTH + widest(labels.iter(), LABEL_SIZE) + 2 * EDGE };
                (legend_width, if panels.len() > 1 { 2 * STACKED_PANEL_HEIGHT } else { PANEL_HEIGHT })
            }
            Plot::HeatMap(map) => (scale_width(&map.scale), HEAT_MAP_HEIGHT),
        };
        let lines = |text: &str, size: i32| {
            let words: Vec<String> = text.split(' ').map(|word| shortened(word, LONGEST_WORD)).collect();
            wrapped(&words.join(" "), &|line| text_width(line, size) <= PLOT_WIDTH + right_margin - EDGE)
        };
        let title = lines(&figure.title, TITLE_SIZE);
        let subtitle = lines(&figure.subtitle, SUBTITLE_SIZE);
        let plot_top = 2 * EDGE + times(title.len(), TITLE_LINE) + times(subtitle.len(), SUBTITLE_LINE);
        let is_legend_beside = matches!(figure.plot, Plot::Panels(_));
        let height = plot_top
            + if is_legend_beside {
                plot_height.max(times(labels.len() + 1, LEGEND_LINE))
            } else {
                plot_height + if labels.is_empty() { 0 } else { LEGEND_LINE + EDGE }
            };
        let mut legend = Vec::new();
        let mut left = left_margin;
        for (line, (label, &(_, style))) in (0..).zip(labels.into_iter().zip(&figure.legend)) {
            // A marker without a line needs less room.
            left -= if style.stroke.is_some() { 0 } else { EDGE };
            let beside = (left_margin + PLOT_WIDTH, plot_top + EDGE + line * LEGEND_LINE);
            let place = if is_legend_beside { beside } else { (left, height - LEGEND_LINE) };
            left += SAMPLE_WIDTH + text_width(&label, LABEL_SIZE) + 2 * EDGE;
            legend.push((place, label, style));
        }
        let width = left_margin + PLOT_WIDTH + right_margin;
        Self {
            points_per_unit: None,
            width,
            height,
            left_margin,
            title,
            subtitle,
            plot_top,
            plot_width: PLOT_WIDTH,
            plot_height,
            legend,
        }
    }

    fn for_paper(figure: &mut Figure, points: f64) -> Self {
        #[expect(clippy::cast_possible_truncation, reason = "the width of a page at most")]
        let width = (points * UNITS_PER_POINT).floor() as i32;
        let left_margin = left_margin(&figure.plot);
        // A wide figure stands across the page, and need not be higher for that.
        let panel_height = (width * 2 / 3).clamp(240, 340);
        let (plot_width, plot_height) = match &mut figure.plot {
            Plot::Panels(panels) => {
                let each = if panels.len() > 1 { panel_height * 4 / 5 } else { panel_height };
                for panel in panels.iter_mut() {
                    fit_axes(&mut panel.x, &mut panel.y, width - left_margin, each);
                }
                (width - left_margin, times(panels.len(), each))
            }
            Plot::HeatMap(map) => {
                let plot_width = width - left_margin - scale_width(&map.scale);
                fit_axes(&mut map.x, &mut map.y, plot_width, panel_height);
                fit_upright_axis(&mut map.scale, panel_height);
                (plot_width, panel_height)
            }
        };
        let entry_width = |label: &str| SAMPLE_WIDTH + 8 + text_width(label, LABEL_SIZE) + EDGE;
        let labels: Vec<String> =
            figure.legend.iter().map(|(label, _)| fitted(label, LABEL_SIZE, width - entry_width("") - 4)).collect();
        // An entry without a sample is a remark, which has a row to itself.
        let is_remark = |style: &Style| style.stroke.is_none() && style.marker.is_none();
        let entries = || labels.iter().zip(figure.legend.iter().map(|&(_, style)| style));
        let keys = entries().filter(|(_, style)| !is_remark(style));
        let column_width = keys.map(|(label, _)| entry_width(label)).max().unwrap_or(width);
        let columns = (width / column_width).clamp(1, times(labels.len().max(1), 1));
        let left = (width - columns * column_width) / 2 + 4;
        let top = PAPER_MARGIN_ABOVE + plot_height + PAPER_LEGEND_LINE * 2 / 3;
        let mut legend = Vec::new();
        let mut slot = 0;
        for (label, style) in entries() {
            let slots = if is_remark(&style) { columns } else { 1 };
            slot = (slot + slots - 1) / slots * slots;
            let across = (left + slot % columns * column_width).min(width - entry_width(label) + 4);
            legend.push(((across, top + slot / columns * PAPER_LEGEND_LINE), label.clone(), style));
            slot += slots;
        }

        let height = legend
            .last()
            .map_or(PAPER_MARGIN_ABOVE + plot_height, |((_, middle), ..)| middle + PAPER_LEGEND_LINE * 2 / 3);
        Self {
            points_per_unit: Some(points / f64::from(width)),
            width,
            height,
            left_margin,
            title: Vec::new(),
            subtitle: Vec::new(),
            plot_top: PAPER_MARGIN_ABOVE,
            plot_width,
            plot_height,
            legend,
        }
    }

    pub fn pixels(&self) -> (u32, u32) {
        ((self.width * SCALE).unsigned_abs(), (self.height * SCALE).unsigned_abs())
    }
}

fn fit_axes(x: &mut Axis, y: &mut Axis, width: i32, height: i32) {
    x.label = fitted(&x.label, AXIS_SIZE, width + EDGE);
    x.thin_ticks(f64::from(width - 2 * EDGE), |label| f64::from(text_width(label, LABEL_SIZE) + EDGE));
    fit_upright_axis(y, height);
}

fn fit_upright_axis(axis: &mut Axis, height: i32) {
    axis.label = fitted(&axis.label, AXIS_SIZE, height - AXIS_ROOM + EDGE);
    axis.thin_ticks(f64::from(height - AXIS_ROOM), |_| f64::from(PAPER_LEGEND_LINE));
}
