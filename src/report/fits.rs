//! Growth along a slice, fitted by least squares to the points that are complete and have no time-out.

use serde::Serialize;

use super::Report;
use super::slice::Slice;
use super::summary::{Summary, tidy};
use crate::generate::Kind;
use crate::model::distinct;
use crate::statistics::Line;
use crate::store::rows::{Row, Text};

#[derive(Serialize)]
pub(super) struct Fit {
    pub slice: String,
    pub family: Kind,
    /// Empty for a fit to counts.
    pub solver: Text,
    pub model: &'static str,
    pub parameter: &'static str,
    pub estimate: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub points: usize,
}

pub(super) const COLUMNS: [&str; 9] =
    ["slice", "family", "solver", "model", "parameter", "estimate", "low", "high", "points"];

const LEAST_POINTS: usize = 3;

fn slope(slice: Slice, family: Kind, solver: Text, model: &'static str, points: &[(f64, f64)]) -> Option<Fit> {
    let line = Line::fit(points).filter(|_| points.len() >= LEAST_POINTS)?;
    let (low, high) = line.slope_interval.unzip();
    Some(Fit {
        slice: slice.equation(),
        family,
        solver,
        model,
        parameter: "a",
        estimate: line.slope,
        low,
        high,
        points: points.len(),
    })
}

fn of_times(slice: Slice, family: Kind, solver: &Text, summaries: &[&Summary]) -> Option<Fit> {
    let own = summaries
        .iter()
        .filter(|each| each.family == Some(family) && each.solver == *solver && slice.contains(each.point()));
    let means = own
        .filter_map(|each| Some((slice.position(each.point()), each.mean_seconds.filter(|mean| *mean > 0.0)?.log2())));
    if slice.varies_users() {
        return slope(
            slice,
            family,
            solver.clone(),
            "time ~ n^a",
            &means.map(|(n, time)| (n.log2(), time)).collect::<Vec<_>>(),
        );
    }
    let points: Vec<_> = means.map(|(k, time)| (k * k.log2(), time)).collect();
    let fit = slope(slice, family, solver.clone(), "time ~ 2^(k log2 k / c)", &points)?;
    let inverse = |slope: f64| (slope > 0.0).then(|| 1.0 / slope);
    Some(Fit {
        parameter: "c",
        estimate: inverse(fit.estimate)?,
        low: fit.high.and_then(inverse),
        high: fit.low.and_then(inverse),
        ..fit
    })
}

impl Report<'_> {
    pub(super) fn fits(&self) -> Vec<Fit> {
        let mut fits = Vec::new();
        let is_usable = |each: &&Summary| each.family.is_some() && each.complete && !each.mean_is_lower_bound;
        let summaries: Vec<&Summary> =
            self.runs.iter().filter(is_usable).filter(|_| self.frontier().is_none()).collect();
        let series = distinct(summaries.iter().filter_map(|each| Some((&each.solver, each.family?))));
        for slice in Slice::covering(summaries.iter().map(|each| each.point())) {
            fits.extend(series.iter().filter_map(|&(solver, family)| of_times(slice, family, solver, &summaries)));
        }
        let counts = || self.tables.pt.rows().filter(|row| row.instances > 0 && row.undecided == 0);
        for slice in Slice::covering(counts().map(|row| row.key().0)) {
            let model = if slice.varies_users() { "count ~ a log2 n + b" } else { "count ~ a k + b" };
            let x = |position: f64| if slice.varies_users() { position.log2() } else { position };
            fits.extend(distinct(counts().map(|row| row.family)).into_iter().filter_map(|family| {
                let own = counts().filter(|row| row.family == family && slice.contains(row.key().0));
                let points: Vec<_> = own.map(|row| (x(slice.position(row.key().0)), row.count as f64)).collect();
                slope(slice, family, Text::default(), model, &points)
            }));
        }
        fits.into_iter()
            .map(|fit| Fit { estimate: tidy(fit.estimate), low: fit.low.map(tidy), high: fit.high.map(tidy), ..fit })
            .collect()
    }
}
