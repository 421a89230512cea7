//! How times, counts and the width of the transition grow along a slice, fitted by least squares.

use std::collections::BTreeMap;

use super::slice::Slice;
use super::summary::tidy;
use crate::calibrate::Note;
use crate::experiment::{FamilyName, Parameters};
use crate::schema::{Fit, Summary};
use crate::statistics::FittedLine;
use crate::store::rows::PtRow;
use crate::tabular::Text;

const LEAST_POINTS: usize = 3;

/// What the points of one fit have in common: the solver, if any, the family and the parameters.
type FitSubject = (Text, FamilyName, Parameters);

/// The line through the points, if they are enough to give it an interval.
pub(super) fn line(points: &[(f64, f64)]) -> Option<FittedLine> {
    FittedLine::fit(points).filter(|_| points.len() >= LEAST_POINTS)
}

/// One fit of a slope, named `a`, for each subject.
fn slopes(slice: Slice, model: &'static str, points: &mut dyn Iterator<Item = (FitSubject, (f64, f64))>) -> Vec<Fit> {
    let mut by_subject: BTreeMap<FitSubject, Vec<(f64, f64)>> = BTreeMap::new();
    for (subject, point) in points {
        by_subject.entry(subject).or_default().push(point);
    }
    let fit = |((solver, family, parameters), points): (FitSubject, Vec<(f64, f64)>)| {
        let line = line(&points)?;
        let (low, high) = line.slope_interval.unzip();
        Some(Fit {
            slice: Text::new(&slice.equation()),
            family,
            solver,
            model: Text::new(model),
            parameter: Text::new("a"),
            estimate: line.slope,
            low,
            high,
            points: points.len(),
            parameters,
        })
    };
    by_subject.into_iter().filter_map(fit).collect()
}

fn of_times(slice: Slice, summaries: &[&Summary]) -> Vec<Fit> {
    let mut points = summaries.iter().filter_map(|summary| {
        let subject = (summary.solver.clone(), summary.family.clone()?, summary.parameters.clone());
        let size = slice.position(summary.point());
        let x = if slice.varies_users() { size.log2() } else { size * size.log2() };
        Some((subject, (x, summary.mean_seconds.filter(|mean| *mean > 0.0)?.log2())))
    });
    if slice.varies_users() {
        return slopes(slice, "time ~ n^a", &mut points);
    }
    let inverse = |slope: f64| (slope > 0.0).then(|| 1.0 / slope);
    let inverted = |fit: Fit| {
        let estimate = inverse(fit.estimate)?;
        Some(Fit {
            parameter: Text::new("c"),
            estimate,
            low: fit.high.and_then(inverse),
            high: fit.low.and_then(inverse),
            ..fit
        })
    };
    slopes(slice, "time ~ 2^(k log2 k / c)", &mut points).into_iter().filter_map(inverted).collect()
}

fn subject_of(row: &PtRow) -> FitSubject {
    (Text::default(), row.family.clone(), row.parameters.clone())
}

fn of_counts(slice: Slice, rows: &[&PtRow]) -> Vec<Fit> {
    let model = if slice.varies_users() { "count ~ a log2 n + b" } else { "count ~ a k + b" };
    let mut points = rows.iter().map(|row| {
        let size = slice.position(row.point());
        (subject_of(row), (if slice.varies_users() { size.log2() } else { size }, row.count as f64))
    });
    slopes(slice, model, &mut points)
}

/// Whether the sat share was seen to pass one half near the count.
pub(super) fn found_transition(row: &PtRow) -> bool {
    !matches!(row.note, Some(Note::Flat | Note::BelowHalfAtZero))
}

/// The counts from 75% to 25% satisfiable, as a share of the count at 50%.
pub(super) fn relative_width(row: &PtRow) -> Option<f64> {
    let width = row.count_sat25?.checked_sub(row.count_sat75?)?;
    (row.count > 0 && found_transition(row)).then(|| width as f64 / row.count as f64)
}

/// The logarithms of the size and the relative width, if a power law can be fitted to this row.
pub(super) fn width_point(slice: Slice, row: &PtRow) -> Option<(f64, f64)> {
    let width = relative_width(row).filter(|&width| width > 0.0 && row.undecided == 0)?;
    Some((slice.position(row.point()).log2(), width.log2()))
}

fn of_widths(slice: Slice, rows: &[&PtRow]) -> Vec<Fit> {
    let model = if slice.varies_users() { "width ~ n^a" } else { "width ~ k^a" };
    slopes(slice, model, &mut rows.iter().filter_map(|row| Some((subject_of(row), width_point(slice, row)?))))
}

/// Only what is measured in full takes part: no time-outs, no missing runs and no extrapolated or plans-only
/// counts.
pub(super) fn of(summaries: &[Summary], counts: &[&PtRow]) -> Vec<Fit> {
    let is_whole = |summary: &&Summary| summary.family.is_some() && summary.complete && !summary.mean_is_lower_bound;
    let summaries: Vec<&Summary> = summaries.iter().filter(is_whole).collect();
    let is_measured =
        |row: &&PtRow| row.instances > 0 && row.undecided == 0 && found_transition(row) && !row.is_plans_only();
    let measured: Vec<&PtRow> = counts.iter().copied().filter(is_measured).collect();
    let with_width: Vec<&PtRow> = counts.iter().copied().filter(|row| relative_width(row).is_some()).collect();

    let mut fits = Vec::new();
    for (slice, summaries) in Slice::covering(&summaries, Summary::point) {
        fits.extend(of_times(slice, &summaries));
    }
    for (slice, rows) in Slice::covering(&measured, PtRow::point) {
        fits.extend(of_counts(slice, &rows));
    }
    for (slice, rows) in Slice::covering(&with_width, PtRow::point) {
        fits.extend(of_widths(slice, &rows));
    }
    let tidied =
        |fit: Fit| Fit { estimate: tidy(fit.estimate), low: fit.low.map(tidy), high: fit.high.map(tidy), ..fit };
    fits.into_iter().map(tidied).collect()
}
