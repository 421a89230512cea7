//! The figures that a results folder has the rows for.

use std::collections::BTreeSet;

use super::Report;
use super::axis::Axis;
use super::chart::{Datum, Figure, Marker, Panel, Series, Stroke, Style, xs, ys};
use super::slice::Slice;
use super::style::{NEUTRAL, family_colour, family_label, solver_style};
use super::summary::{Summary, seconds};
use crate::calibrate::Note;
use crate::generate::Kind;
use crate::model::distinct;
use crate::store::rows::{PtRow, Row, Text};

/// Times are stored to the microsecond, and a logarithmic axis has no zero.
const SHORTEST: f64 = 1e-6;
const MOST_SLICES: usize = 20;
const MOST_DOTS: usize = 5000;
const GUIDE: Style = Style { colour: NEUTRAL, stroke: Some(Stroke::Dotted), marker: None };

fn span(counts: impl Iterator<Item = usize>) -> String {
    match distinct(counts)[..] {
        [least, .., most] => format!("{least} to {most}"),
        [only] => only.to_string(),
        [] => "no".into(),
    }
}

fn slice_axis(slice: Slice, series: &[Series]) -> Axis {
    if slice.varies_users() {
        Axis::logarithmic_at("Users n", &xs(series))
    } else {
        Axis::linear("Steps k", &xs(series), 1.0)
    }
}

fn family_legend(families: &[Kind]) -> Vec<(String, Style)> {
    families.iter().map(|&family| (family_label(family), Style::line(family_colour(family)))).collect()
}

/// Entries for the flags that occur.
fn flag_legend(series: &[Series], incomplete: &str) -> Vec<(String, Style)> {
    let occurs = |flag| series.iter().flat_map(|series| &series.data).any(|datum| datum.flag == Some(flag));
    let entries = [(Marker::LowerBound, "lower bound"), (Marker::Incomplete, incomplete)].into_iter();
    entries
        .filter(|&(flag, _)| occurs(flag))
        .map(|(flag, label)| (label.into(), Style::marker(NEUTRAL, flag)))
        .collect()
}

fn flag(is_lower_bound: bool, is_complete: bool) -> Option<Marker> {
    if is_lower_bound { Some(Marker::LowerBound) } else { (!is_complete).then_some(Marker::Incomplete) }
}

fn mean_at(x: f64, each: &Summary) -> Option<Datum> {
    let range = each.mean_low_seconds.zip(each.mean_high_seconds);
    Some(Datum { x, y: each.mean_seconds?.max(SHORTEST), range, flag: flag(each.mean_is_lower_bound, each.complete) })
}

fn median_at(x: f64, each: &Summary) -> Option<Datum> {
    let range = each.q1_seconds.map(|low| low.max(SHORTEST)).zip(each.q3_seconds);
    Some(Datum {
        x,
        y: each.median_seconds?.max(SHORTEST),
        range,
        flag: flag(each.median_is_lower_bound, each.complete),
    })
}

/// Evenly spaced items, few enough to draw.
fn thinned<T>(items: Vec<T>) -> Vec<T> {
    let stride = items.len().div_ceil(MOST_DOTS).max(1);
    let mut kept: Vec<T> = items.into_iter().rev().step_by(stride).collect();
    kept.reverse();
    kept
}

impl Report<'_> {
    pub(super) fn figures(&self) -> Vec<Figure> {
        let counted = Slice::covering(self.tables.pt.rows().map(|row| row.key().0));
        let timed = Slice::covering(self.runs.iter().filter(|each| each.family.is_some()).map(Summary::point));
        let scaling = timed.into_iter().take(MOST_SLICES).map(|slice| self.scaling(slice));
        let counts = counted.into_iter().take(MOST_SLICES).map(|slice| self.counts(slice));
        scaling
            .chain(counts)
            .chain([self.easy_hard_easy(), self.cactus(), self.scatter()].into_iter().flatten())
            .collect()
    }

    fn solver_styles(&self) -> Vec<(&Text, Style)> {
        let solvers = self.solvers();
        let names: Vec<&str> = solvers.iter().map(|solver| &***solver).collect();
        solvers.iter().map(|&solver| (solver, solver_style(solver, &names))).collect()
    }

    fn counts(&self, slice: Slice) -> Figure {
        let rows: Vec<&PtRow> = self.tables.pt.rows().filter(|row| slice.contains(row.key().0)).collect();
        let families = distinct(rows.iter().map(|row| row.family));
        let datum = |row: &&PtRow| Datum {
            x: slice.position(row.key().0),
            y: row.count as f64,
            range: row.count_low.map(|low| (low as f64, row.count_high.map_or(f64::INFINITY, |high| high as f64))),
            flag: row.note.filter(|&note| note != Note::Coarse).map(|_| Marker::Incomplete),
        };
        let line = |&family: &Kind| Series {
            style: Style::line(family_colour(family)),
            data: rows.iter().filter(|row| row.family == family).map(datum).collect(),
        };
        let series: Vec<Series> = families.iter().map(line).collect();
        let doubts: BTreeSet<_> = rows.iter().filter_map(|row| row.note).filter(|&note| note != Note::Coarse).collect();
        let doubt = if doubts.len() == 1 { doubts.first().map(Note::to_string) } else { None };
        let legend =
            [family_legend(&families), flag_legend(&series, doubt.as_deref().unwrap_or("see note in pt.csv"))].concat();
        let y = Axis::linear("Constraints at the phase transition", &[ys(&series), vec![0.0]].concat(), 1.0);
        let sample = span(rows.iter().map(|row| row.instances).filter(|&instances| instances > 0));
        Figure {
            name: format!("pt-{}", slice.name()),
            title: format!("Phase transition along {}", slice.equation()),
            subtitle: format!("The count at which half of {sample} instances are satisfiable, with 95% intervals"),
            panels: vec![Panel { x: slice_axis(slice, &series), y, series, bands: true }],
            legend,
        }
    }

    fn scaling(&self, slice: Slice) -> Figure {
        let summaries: Vec<&Summary> = self.runs.iter().filter(|each| slice.contains(each.point())).collect();
        let (families, solvers) = (distinct(summaries.iter().filter_map(|each| each.family)), self.solver_styles());
        // With one family, colour is free to tell the solvers apart.
        let by_family = families.len() > 1 || solvers.len() == 1;
        let (statistic, spread, datum): (_, _, fn(f64, &Summary) -> Option<Datum>) = if self.frontier().is_some() {
            ("Median", "quartiles", median_at)
        } else {
            ("Mean", "95% intervals", mean_at)
        };
        let mut series = Vec::new();
        for &(solver, style) in &solvers {
            for &family in &families {
                let own = summaries.iter().filter(|each| each.family == Some(family) && each.solver == *solver);
                let data = own.filter_map(|each| datum(slice.position(each.point()), each)).collect();
                series.push(Series {
                    style: if by_family { Style { colour: family_colour(family), ..style } } else { style },
                    data,
                });
            }
        }
        let mut legend = if by_family { family_legend(&families) } else { Vec::new() };
        let in_legend = |style| if by_family { Style { colour: NEUTRAL, ..style } } else { style };
        legend.extend(
            solvers.iter().filter(|_| solvers.len() > 1).map(|&(solver, style)| (solver.to_string(), in_legend(style))),
        );
        legend.extend(flag_legend(&series, "incomplete"));
        let subject = match (&solvers[..], &families[..]) {
            ([(solver, _)], _) => format!("Solver {solver}. "),
            (_, [family]) => format!("Family {}. ", family_label(*family)),
            _ => String::new(),
        };
        let (sample, y) = (
            span(summaries.iter().map(|each| each.instances)),
            Axis::logarithmic(&format!("{statistic} time (s)"), &ys(&series)),
        );
        Figure {
            name: format!("scaling-{}", slice.name()),
            title: format!("Running time along {}", slice.equation()),
            subtitle: format!("{subject}{statistic} with {spread}. Phase-transition instances at each point: {sample}"),
            panels: vec![Panel { x: slice_axis(slice, &series), y, series, bands: solvers.len() == 1 }],
            legend,
        }
    }

    fn easy_hard_easy(&self) -> Option<Figure> {
        let wanted =
            self.experiment().and_then(|experiment| experiment.sweep).map(|sweep| (sweep.point, Some(sweep.family)));
        let (point, family) = wanted.or(self.sweep.first().map(|first| (first.point(), first.family)))?;
        let summaries: Vec<&Summary> =
            self.sweep.iter().filter(|each| (each.point(), each.family) == (point, family)).collect();
        let (family, solvers) = (family.filter(|_| !summaries.is_empty())?, self.solver_styles());
        let share_at = |x, each: &Summary| {
            Some(Datum {
                x,
                y: each.sat_share?,
                range: each.sat_share_low.zip(each.sat_share_high),
                flag: flag(false, each.complete),
            })
        };
        let styled = |style| if solvers.len() == 1 { Style::line(family_colour(family)) } else { style };
        let lines = |datum: &dyn Fn(f64, &Summary) -> Option<Datum>| -> Vec<Series> {
            let data = |solver: &Text| {
                summaries
                    .iter()
                    .filter(|each| each.solver == *solver)
                    .filter_map(|each| datum(each.count? as f64, each))
                    .collect()
            };
            solvers.iter().map(|&(solver, style)| Series { style: styled(style), data: data(solver) }).collect()
        };
        let (mut shares, mut times) = (lines(&share_at), lines(&median_at));
        let x = Axis::linear(&format!("{} constraints", family_label(family)), &xs(&times), 1.0);
        let time_axis = Axis::logarithmic("Median time (s)", &ys(&times));
        let mut legend: Vec<_> = solvers.iter().map(|&(solver, style)| (solver.to_string(), styled(style))).collect();
        legend.extend(flag_legend(&times, "incomplete"));
        if let Some(row) = self.tables.pt.get(&(point, family)) {
            let upright = || Series {
                style: GUIDE,
                data: [f64::MIN_POSITIVE, f64::MAX].map(|y| Datum::at(row.count as f64, y)).into(),
            };
            shares.insert(0, upright());
            times.insert(0, upright());
            legend.push(("calibrated count".into(), GUIDE));
        }
        let sample = span(summaries.iter().map(|each| each.instances));
        Some(Figure {
            name: "easy-hard-easy".into(),
            title: format!("Easy, hard, easy at {point}"),
            subtitle: format!(
                "{sample} instances a count. Bands are the 95% interval of the share and the quartiles of the time"
            ),
            panels: vec![
                Panel {
                    x: x.clone(),
                    y: Axis::linear("Share satisfiable", &[0.0, 1.0], 0.0),
                    series: shares,
                    bands: true,
                },
                Panel { x, y: time_axis, series: times, bands: true },
            ],
            legend,
        })
    }

    /// Not for a frontier search, in which solvers get different instances.
    fn cactus(&self) -> Option<Figure> {
        let solvers = self.solver_styles();
        let has_files = self.runs.iter().any(|each| each.family.is_none());
        if self.runs.is_empty() || self.frontier().is_some() || solvers.len() < 2 && !has_files {
            return None;
        }
        let runs_of =
            |solver: &Text| self.runs.iter().filter(|each| each.solver == *solver).map(|each| each.instances).sum();
        let line = |&(solver, style): &(&Text, Style)| {
            let solved = self.tables.runs.rows().filter(|row| row.solver == *solver && row.status.is_verdict());
            let mut times: Vec<f64> = solved.map(|row| row.solve_seconds.max(SHORTEST)).collect();
            times.sort_by(f64::total_cmp);
            let data = thinned((1..).zip(times).map(|(solved, time)| Datum::at(f64::from(solved), time)).collect());
            Series { style: Style { marker: style.marker.filter(|_| data.len() <= 30), ..style }, data }
        };
        let series: Vec<Series> = solvers.iter().map(line).collect();
        let (x, y) = (
            Axis::linear("Instances solved", &[xs(&series), vec![0.0]].concat(), 1.0),
            Axis::logarithmic("Time allowed for each (s)", &ys(&series)),
        );
        Some(Figure {
            name: "cactus".into(),
            title: "Instances solved within a time".into(),
            subtitle: format!(
                "Each solver was run on {} instances",
                span(solvers.iter().map(|(solver, _)| runs_of(solver)))
            ),
            legend: solvers
                .iter()
                .zip(&series)
                .map(|((solver, _), series)| (solver.to_string(), series.style))
                .collect(),
            panels: vec![Panel { x, y, series, bands: false }],
        })
    }

    /// The experiment's first two solvers, instance by instance.
    fn scatter(&self) -> Option<Figure> {
        let [first, second, ..] = self.solvers()[..] else { return None };
        let all = Some(self.paired(first, second)).filter(|pairs| !pairs.is_empty())?;
        let (total, pairs) = (all.len(), thinned(all));
        let families = distinct(pairs.iter().map(|(row, _)| row.family));
        let dots = |&family: &Option<Kind>| {
            let data = pairs.iter().filter(|(row, _)| row.family == family).filter_map(|(across, up)| {
                let timed_out = !(across.status.is_verdict() && up.status.is_verdict());
                Some(Datum {
                    flag: flag(timed_out, true),
                    ..Datum::at(seconds(across)?.max(SHORTEST), seconds(up)?.max(SHORTEST))
                })
            });
            Series { style: Style::marker(family.map_or(NEUTRAL, family_colour), Marker::Cross), data: data.collect() }
        };
        let mut series: Vec<Series> = families.iter().map(dots).collect();
        let mut legend: Vec<_> = families
            .iter()
            .zip(&series)
            .map(|(family, dots)| (family.map_or("files".into(), family_label), dots.style))
            .collect();
        legend.extend(flag_legend(&series, "").into_iter().map(|(_, style)| ("a time-out".into(), style)));
        legend.push(("equal time".into(), GUIDE));
        let times = [xs(&series), ys(&series)].concat();
        series.insert(
            0,
            Series { style: GUIDE, data: [f64::MIN_POSITIVE, f64::MAX].map(|time| Datum::at(time, time)).into() },
        );
        let axis = |solver: &Text| Axis::logarithmic(&format!("Time of {solver} (s)"), &times);
        Some(Figure {
            name: "scatter".into(),
            title: format!("{first} against {second}"),
            subtitle: format!("{} of {total} instances. Above the line, {first} is faster", pairs.len()),
            panels: vec![Panel { x: axis(first), y: axis(second), series, bands: false }],
            legend,
        })
    }
}
