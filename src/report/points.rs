//! A figure's points as CSV, for drawing them with another program.

use anyhow::Result;

use super::chart::{Estimate, Figure, Marker, Plot};
use crate::tabular::{Text, to_csv};

fn flag(estimate: &Estimate) -> &'static str {
    match estimate.flag {
        Some(Marker::LowerBound) => "lower-bound",
        Some(Marker::NoTransition) => "no-transition",
        Some(_) => "incomplete",
        None => "",
    }
}

fn range(estimate: &Estimate) -> (Option<f64>, Option<f64>) {
    let (low, high) = estimate.range.unzip();
    (low, high.filter(|high| high.is_finite()))
}

/// Times are in seconds, whatever unit the axis shows.
pub(super) fn csv(figure: &Figure) -> Result<Vec<u8>> {
    match &figure.plot {
        Plot::Panels(panels) => {
            let mut rows = Vec::new();
            for panel in panels {
                for series in panel.series.iter().filter(|series| !series.label.is_empty()) {
                    let names = (Text::new(&series.label), Text::new(&panel.y.label));
                    rows.extend(
                        series.data.iter().map(|it| (names.clone(), it.x, it.y.value, range(&it.y), flag(&it.y))),
                    );
                }
            }
            to_csv(&["series", "quantity", "x", "y", "low", "high", "flag"], rows)
        }
        Plot::HeatMap(map) => {
            let mut rows = Vec::new();
            for (y, cells) in map.rows.iter().zip(&map.cells) {
                let present = map.columns.iter().zip(cells).filter_map(|(x, cell)| Some((x, cell.as_ref()?)));
                rows.extend(present.map(|(x, cell)| (x, y, cell.value, range(cell), flag(cell))));
            }
            to_csv(&["x", "y", "value", "low", "high", "flag"], rows)
        }
    }
}
