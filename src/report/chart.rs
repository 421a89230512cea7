//! What a figure shows, apart from how it is drawn.

use plotters::style::RGBColor;

use super::axis::Axis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Dotted,
    DashDot,
    LongDashed,
    DashDotDot,
    /// White with a dark edge, which shows on every colour of a heat map.
    Outlined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marker {
    Circle,
    Square,
    Diamond,
    Cross,
    Triangle,
    InvertedTriangle,
    Plus,
    /// The true value is higher.
    LowerBound,
    /// The value rests on less than was asked for.
    Incomplete,
    /// The sat share does not pass a half at this count, so no line goes through it.
    NoTransition,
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

/// A value, with what is known of its certainty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub value: f64,
    /// An interval or the quartiles. The upper end may be infinite.
    pub range: Option<(f64, f64)>,
    /// Drawn in place of the series' own marker.
    pub flag: Option<Marker>,
}

impl Estimate {
    pub fn exactly(value: f64) -> Self {
        Self { value, range: None, flag: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Datum {
    pub x: f64,
    pub y: Estimate,
}

impl Datum {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y: Estimate::exactly(y) }
    }
}

pub(super) struct Series {
    /// Names it in the figure's CSV. A guide has none, and is left out there.
    pub label: String,
    pub style: Style,
    pub data: Vec<Datum>,
}

impl Series {
    pub fn guide(style: Style, data: Vec<Datum>) -> Self {
        Self { label: String::new(), style, data }
    }
}

/// How the ranges of a panel's data are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ranges {
    /// Shaded bands, which suit a few lines.
    Bands,
    Bars,
}

pub(super) struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub ranges: Ranges,
}

/// A position in a heat map, in which the centres of the cells have whole coordinates.
pub(super) type GridPosition = (f64, f64);

pub(super) struct HeatMap {
    pub x: Axis,
    pub y: Axis,
    /// Turns a value into a colour.
    pub scale: Axis,
    /// The values of the two parameters.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    /// Rows from the bottom up, each from left to right.
    pub cells: Vec<Vec<Option<Estimate>>>,
    pub contour: Vec<[GridPosition; 2]>,
}

pub(super) enum Plot {
    /// From top to bottom, over one x axis.
    Panels(Vec<Panel>),
    HeatMap(Box<HeatMap>),
}

pub(super) type Legend = Vec<(String, Style)>;

pub(super) struct Figure {
    /// The name of its files, without an extension.
    pub name: String,
    pub title: String,
    pub subtitle: String,
    pub plot: Plot,
    pub legend: Legend,
}

pub(super) fn all_data(series: &[Series]) -> impl Iterator<Item = &Datum> {
    series.iter().flat_map(|series| &series.data)
}

pub(super) fn x_values(series: &[Series]) -> Vec<f64> {
    all_data(series).map(|datum| datum.x).collect()
}

/// The values, and as much of their ranges as can be shown without dwarfing them.
pub(super) fn y_values(series: &[Series]) -> Vec<f64> {
    let with_range = |datum: &Datum| {
        let value = datum.y.value;
        let (low, high) = datum.y.range.unwrap_or((value, value));
        let shown_high = if high.is_finite() { high.min(value * 4.0) } else { value };
        [value, low.max(value / 4.0), shown_high]
    };
    all_data(series).flat_map(with_range).collect()
}
