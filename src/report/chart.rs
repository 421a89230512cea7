//! What a figure shows, apart from how it is drawn.

use plotters::style::RGBColor;

use super::axis::Axis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marker {
    Circle,
    Square,
    Diamond,
    Cross,
    /// The true value is higher.
    LowerBound,
    /// The value rests on less than was asked for.
    Incomplete,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    pub colour: RGBColor,
    pub stroke: Option<Stroke>,
    pub marker: Option<Marker>,
}

impl Style {
    pub fn line(colour: RGBColor) -> Self {
        Self { colour, stroke: Some(Stroke::Solid), marker: Some(Marker::Circle) }
    }

    pub fn marker(colour: RGBColor, marker: Marker) -> Self {
        Self { colour, stroke: None, marker: Some(marker) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Datum {
    pub x: f64,
    pub y: f64,
    /// It may be open at the top.
    pub range: Option<(f64, f64)>,
    /// In place of the series' own marker.
    pub flag: Option<Marker>,
}

impl Datum {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, range: None, flag: None }
    }
}

pub(super) struct Series {
    pub style: Style,
    pub data: Vec<Datum>,
}

pub(super) struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Whether ranges are shaded bands, which suit a few lines, or else bars.
    pub bands: bool,
}

pub(super) struct Figure {
    /// Of its files.
    pub name: String,
    pub title: String,
    pub subtitle: String,
    /// From top to bottom, over one x axis.
    pub panels: Vec<Panel>,
    pub legend: Vec<(String, Style)>,
}

pub(super) fn xs(series: &[Series]) -> Vec<f64> {
    series.iter().flat_map(|series| &series.data).map(|datum| datum.x).collect()
}

/// The values, and as much of their ranges as can be shown without dwarfing them.
pub(super) fn ys(series: &[Series]) -> Vec<f64> {
    let with_range = |datum: &Datum| {
        let (low, high) = datum.range.unwrap_or((datum.y, datum.y));
        [datum.y, low.max(datum.y / 4.0), if high.is_finite() { high.min(datum.y * 4.0 + 1e-9) } else { datum.y }]
    };
    series.iter().flat_map(|series| &series.data).flat_map(with_range).collect()
}
