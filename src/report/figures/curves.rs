//! Whole satisfiability curves, and how the transition narrows as instances grow.

use std::collections::BTreeMap;

use super::lines::{FAMILY, Facet, Lines, MOST_SUBJECTS, Observation, Styles, Wording, readable_lines};
use super::quantities;
use super::subject::Subject;
use crate::model::distinct;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Estimate, Figure, Marker, Series, Style, x_values, y_values};
use crate::report::fits::{self, relative_width, width_point};
use crate::report::slice::Slice;
use crate::report::style::NEUTRAL;
use crate::report::table::evenly_spread;
use crate::statistics::{FittedLine, sat_share_interval};
use crate::store::Tables;
use crate::store::rows::{ProbeRow, PtRow, Row, ThresholdRow};

/// The place of the point among the parts of a curve's subject.
const POINT: usize = 1;
const MOST_COUNTS_ON_A_CURVE: usize = 200;
/// A curve is drawn while its share is at least this far from 0 and 1, so that a stray instance does not stretch it.
const TAIL: f64 = 0.004;

/// The sat share at one count, unless most instances are undecided there.
fn share_at(count: usize, sat: usize, unsat: usize, total: usize) -> Option<Datum> {
    let range = sat_share_interval(sat, unsat, total)?;
    let value = (2 * (sat + unsat) > total).then(|| sat as f64 / (sat + unsat) as f64)?;
    Some(Datum { x: count as f64, y: Estimate { value, range: Some(range), flag: None } })
}

/// The sat share on both sides of each count at which it changes.
fn from_thresholds(thresholds: &[&ThresholdRow]) -> Vec<Datum> {
    let mut sat_below: Vec<usize> = thresholds.iter().map(|row| row.sat_below).collect();
    let mut unsat_from: Vec<usize> = thresholds.iter().filter_map(|row| row.unsat_from).collect();
    sat_below.sort_unstable();
    unsat_from.sort_unstable();
    let datum = |count: usize| {
        let sat = thresholds.len() - sat_below.partition_point(|&below| below <= count);
        let unsat = unsat_from.partition_point(|&from| from <= count);
        share_at(count, sat, unsat, thresholds.len())
    };
    let changes = sat_below.iter().chain(&unsat_from).flat_map(|&count| [count.saturating_sub(1), count]);
    distinct(changes).into_iter().filter_map(datum).collect()
}

fn without_tails(curve: &[Datum]) -> &[Datum] {
    let start = curve.iter().take_while(|datum| datum.y.value > 1.0 - TAIL).count().saturating_sub(1);
    let end = curve.iter().position(|datum| datum.y.value < TAIL).map_or(curve.len(), |first| first + 1);
    // A curve that never leaves the top still has to be seen.
    if start + 1 < end { &curve[start..end] } else { curve }
}

pub(super) fn curve(tables: &Tables, row: &PtRow) -> Vec<Datum> {
    let cell = row.key();
    let of_cell = (cell.clone(), row.basis(), None, 0)..=(cell.clone(), row.basis(), None, u64::MAX);
    let thresholds: Vec<&ThresholdRow> = tables.thresholds.within(of_cell).take(row.instances).collect();
    // A count that was taken from another folder, or found with a generator, has probes but no thresholds.
    let data = if thresholds.len() < row.instances {
        let datum =
            |probe: &ProbeRow| share_at(probe.count, probe.sat, probe.unsat, probe.sat + probe.unsat + probe.unknown);
        tables.probes_of(&cell).filter_map(datum).collect()
    } else {
        from_thresholds(&thresholds)
    };
    evenly_spread(without_tails(&data).to_vec(), MOST_COUNTS_ON_A_CURVE)
}

fn curve_observations(report: &Report) -> Vec<Observation> {
    let mut observations = Vec::new();
    for row in report.tables.pt.rows().filter(|row| row.has_curve()) {
        let subject = Subject::apart_from(&row.key(), &[]);
        let observe = |datum| Observation { subject: subject.clone(), solver: None, datum, instances: row.instances };
        observations.extend(curve(report.tables, row).into_iter().map(observe));
    }
    observations
}

/// The counts are too close together for markers, unless there is but one.
pub(super) fn without_markers(mut lines: Lines) -> Lines {
    for series in lines.series.iter_mut().filter(|series| series.data.len() > 1) {
        series.style.marker = None;
    }
    for (_, style) in &mut lines.legend {
        style.marker = None;
    }
    lines
}

/// A figure for each family, since each counts its own kind of constraint, with a curve for each point.
pub(super) fn figures(report: &Report, styles: &Styles) -> Vec<Figure> {
    let Some(all) = Facet::of(curve_observations(report)) else { return Vec::new() };
    let mut apart = all.varying();
    if apart.contains(&POINT) {
        apart.retain(|&place| place != POINT);
    } else {
        apart.clear();
    }
    apart.push(FAMILY);
    let figure = |facet: Facet| {
        let mut lines = without_markers(facet.lines(styles));

        let mut explanation = format!("{} instances a curve", lines.sample_sizes);
        if lines.series.len() > MOST_SUBJECTS {
            lines.series.iter_mut().flat_map(|series| &mut series.data).for_each(|datum| datum.y.range = None);
        } else {
            explanation.push_str(", with 95% intervals");
        }
        let wording =
            Wording { name: "curves".into(), title: "Satisfiability curves".into(), explanation, incomplete: "" };
        let x = Axis::linear(&quantities::constraints_label(report, &lines.subjects), &x_values(&lines.series), 1.0);
        lines.into_figure(wording, x, quantities::share_axis())
    };
    all.split(&apart).into_iter().flat_map(Facet::readable).map(figure).collect()
}

/// Such as `a = −0.52 (−0.61 to −0.43)`.
pub(super) fn exponent(line: &FittedLine) -> String {
    let interval = line.slope_interval.map(|(low, high)| format!(" ({low:.2} to {high:.2})")).unwrap_or_default();
    format!("a = {:.2}{interval}", line.slope).replace('-', "−")
}

/// Replaces the line through each series of widths by its fitted power law, whose exponent goes into the legend.
fn add_power_laws(lines: &mut Lines, points: &BTreeMap<Subject, Vec<(f64, f64)>>) {
    let mut labels = std::mem::take(&mut lines.legend);
    let is_each_listed = labels.len() == lines.series.len();
    let mut fitted = Vec::new();
    for (index, (series, subject)) in lines.series.iter_mut().zip(&lines.subjects).enumerate() {
        lines.legend.extend(labels.get(index).filter(|_| is_each_listed).cloned());
        let Some(line) = points.get(subject).and_then(|points| fits::line(points)) else { continue };
        let on_line = |datum: &Datum| Datum::at(datum.x, line.at(datum.x.log2()).exp2());
        let style = Style { marker: None, ..series.style };
        fitted.push(Series {
            label: format!("fit of {}", series.label),
            style,
            data: series.data.iter().map(on_line).collect(),
        });
        series.style.stroke = None;
        series.style.marker.get_or_insert(Marker::Circle);
        if let Some((_, key)) = lines.legend.last_mut().filter(|_| is_each_listed) {
            *key = series.style;
        }
        if is_each_listed || labels.is_empty() {
            lines.legend.push((exponent(&line), style));
        }
    }
    if !is_each_listed && !labels.is_empty() {
        lines.legend.append(&mut labels);
        lines.legend.push(("fits, as in fits.csv".into(), Style { marker: None, ..Style::line(NEUTRAL) }));
    }
    lines.series.splice(0..0, fitted);
}

/// The relative width against k or n, on logarithmic axes, where a power law is a straight line.
pub(super) fn widths(report: &Report, styles: &Styles) -> Vec<Figure> {
    let rows: Vec<&PtRow> = report.tables.pt.rows().filter(|row| relative_width(row).is_some()).collect();
    let mut figures = Vec::new();
    for (slice, rows) in Slice::covering(&rows, PtRow::point) {
        if rows.iter().all(|row| row.point() == rows[0].point()) {
            continue;
        }
        let mut observations = Vec::new();
        let mut points: BTreeMap<Subject, Vec<(f64, f64)>> = BTreeMap::new();
        let mut has_zero_width = false;
        for row in rows {
            let Some(value) = relative_width(row).filter(|&width| width > 0.0) else {
                has_zero_width = true;
                continue;
            };
            let subject = Subject::apart_from_point(&row.key());
            points.entry(subject.clone()).or_default().extend(width_point(slice, row));
            let y = Estimate { value, range: None, flag: (row.undecided > 0).then_some(Marker::Incomplete) };
            let datum = Datum { x: slice.position(row.point()), y };
            observations.push(Observation { subject, solver: None, datum, instances: row.instances });
        }
        for mut lines in readable_lines(observations, styles) {
            add_power_laws(&mut lines, &points);
            figures.push(width_figure(report, slice, lines, has_zero_width));
        }
    }
    figures
}

fn width_figure(report: &Report, slice: Slice, lines: Lines, has_zero_width: bool) -> Figure {
    let explanation = format!(
        "(Count at 25% sat − count at 75% sat) / count at 50% sat, on {} instances. Lines are fits of width ~ {}^a, \
         with the 95% interval of a{}",
        lines.sample_sizes,
        slice.variable(),
        if has_zero_width { ". Widths of 0 are left out" } else { "" },
    );
    let wording = Wording {
        name: format!("width-{}", slice.name()),
        title: format!("Width of the transition along {}", slice.equation()),
        explanation,
        incomplete: "undecided instances",
    };
    let x = Axis::logarithmic_at(quantities::size_label(report, slice), &x_values(&lines.series));
    let y = Axis::logarithmic("Relative width", &y_values(&lines.series));
    lines.into_figure(wording, x, y)
}
