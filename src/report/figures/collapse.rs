//! The finite-size scaling collapse: each size's satisfiability curve, centred on its transition and stretched by the
//! fitted power of the size. If the width follows that power, the curves fall on one.

use std::collections::BTreeMap;

use super::curves::{curve, exponent, without_markers};
use super::lines::{Facet, Observation, Styles, Wording};
use super::quantities;
use super::subject::Subject;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Figure, Style, x_values};
use crate::report::fits::{self, width_point};
use crate::report::slice::Slice;
use crate::report::style::NEUTRAL;
use crate::store::rows::{PtRow, Row};

/// A figure for each slice, family and setting of the parameters whose width has a fit.
pub(super) fn figures(report: &Report, styles: &Styles) -> Vec<Figure> {
    let rows: Vec<&PtRow> = report.tables.pt.rows().filter(|row| fits::relative_width(row).is_some()).collect();
    let mut figures = Vec::new();
    for (slice, rows) in Slice::covering(&rows, PtRow::point) {
        let mut by_subject: BTreeMap<Subject, Vec<&PtRow>> = BTreeMap::new();
        for row in rows {
            by_subject.entry(Subject::apart_from_point(&row.key())).or_default().push(row);
        }
        figures.extend(by_subject.iter().filter_map(|(subject, rows)| figure(report, styles, slice, subject, rows)));
    }
    figures
}

fn figure(report: &Report, styles: &Styles, slice: Slice, subject: &Subject, rows: &[&PtRow]) -> Option<Figure> {
    let fit = fits::line(&rows.iter().filter_map(|row| width_point(slice, row)).collect::<Vec<_>>())?;
    let mut observations = Vec::new();
    for row in rows {
        let data = curve(report.tables, row);
        let centre = half_sat_count(&data).unwrap_or(row.count as f64);
        let stretch = slice.position(row.point()).powf(-fit.slope);
        observations.extend(data.into_iter().map(|datum| Observation {
            subject: Subject::apart_from(&row.key(), &[]),
            solver: None,
            datum: Datum::at((datum.x / centre - 1.0) * stretch, datum.y.value),
            instances: row.instances,
        }));
    }
    let mut lines = without_markers(Facet::of(observations)?.lines(styles));
    lines.legend.push((exponent(&fit), Style { colour: NEUTRAL, stroke: None, marker: None }));
    let size = slice.variable();
    let wording = Wording {
        name: subject.file_name(&format!("collapse-{}", slice.name())),
        title: format!("Scaling collapse along {}", slice.equation()),
        explanation: format!(
            "c is the count, and c₅₀ the count at 50% sat. The exponent is that of the fit of width ~ {size}^a"
        ),
        incomplete: "",
    };
    let x = Axis::linear(&format!("(c / c₅₀ − 1) / {size}ᵃ"), &x_values(&lines.series), 0.0);
    Some(lines.into_figure(wording, x, quantities::share_axis()))
}

/// Where the line between two counts passes a half. The nearest whole count would leave small sizes off centre.
fn half_sat_count(curve: &[Datum]) -> Option<f64> {
    let [above, below] = curve.array_windows().find(|[first, second]| first.y.value > 0.5 && second.y.value <= 0.5)?;
    Some(above.x + (below.x - above.x) * (above.y.value - 0.5) / (above.y.value - below.y.value))
}
