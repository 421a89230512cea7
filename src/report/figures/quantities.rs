//! The quantities that figures show, as estimates with their ranges and flags.

use std::collections::BTreeMap;

use super::subject::{Subject, file_word};
use crate::calibrate::Note;
use crate::experiment::{Cell, FamilyName};
use crate::generate::ConstraintType;
use crate::measure::Measure;
use crate::model::distinct;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Estimate, Legend, Marker, Series, Style, y_values};
use crate::report::fits::found_transition;
use crate::report::slice::Slice;
use crate::report::style::{NEUTRAL, family_label};
use crate::report::summary::{nodes, one_for_each_sample, seconds};
use crate::schema::{Summary, UNFINISHED};
use crate::store::rows::{PtRow, RunRow};
use crate::tabular::Text;

/// What a run costs. Each figure of times has a twin of nodes, which do not depend on the machine, and one for each of
/// the solvers' own statistics. A measure is drawn in the same places, but is of the instances and not of a solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cost<'a> {
    Time,
    Nodes,
    Statistic { name: &'a str, label: &'a str },
    Measure { measure: Measure, label: &'a str },
}

impl<'a> Cost<'a> {
    pub fn of_solvers(report: &Report<'a>) -> Vec<Self> {
        let statistic = |name: &'a Text| Self::Statistic { name, label: report.labels().or_name(name) };
        let statistics =
            report.tables.runs.added_columns().statistics.iter().filter(|name| Measure::named(name).is_none());
        [Self::Time, Self::Nodes].into_iter().chain(statistics.map(statistic)).collect()
    }

    pub fn of_instances(report: &Report<'a>) -> Vec<Self> {
        let cost = |measure: Measure| Self::Measure {
            measure,
            label: report.labels().get(measure.name()).unwrap_or(measure.title()),
        };
        report.measures().into_iter().map(cost).collect()
    }

    pub fn all(report: &Report<'a>) -> Vec<Self> {
        [Self::of_solvers(report), Self::of_instances(report)].concat()
    }

    /// The summaries that give its lines, each with the solver that its line is for.
    pub fn lines_from<'s>(
        self,
        summaries: impl IntoIterator<Item = &'s Summary>,
    ) -> Vec<(&'s Summary, Option<&'s Text>)> {
        match self {
            Self::Measure { .. } => one_for_each_sample(summaries).into_iter().map(|summary| (summary, None)).collect(),
            _ => summaries.into_iter().map(|summary| (summary, Some(&summary.solver))).collect(),
        }
    }

    /// What a figure against a parameter or a count shows. A measure takes few values, so its median would say little.
    pub fn typical(self, summary: &Summary) -> Option<Estimate> {
        if let Self::Measure { .. } = self { self.mean(summary) } else { self.median(summary) }
    }

    /// The words for that, and for its range.
    pub fn typical_words(self) -> (&'static str, &'static str) {
        match self {
            Self::Measure { measure, .. } => ("Mean", measure.range_words()),
            _ => ("Median", "quartiles"),
        }
    }

    /// Such as `Median time`.
    pub fn axis_label(self, statistic: &str) -> String {
        match self {
            // A label of the user's must not hide that it is no measurement.
            Self::Measure { measure: Measure::EstimatedNodes, label } => format!("{label} (mean of estimates)"),
            Self::Measure { label, .. } => format!("{label} (mean)"),
            _ => format!("{statistic} {}", self.noun()),
        }
    }

    /// Its word in a file's name.
    pub fn name(self) -> &'a str {
        match self {
            Self::Statistic { name, .. } => name,
            Self::Measure { measure, .. } => measure.name(),
            _ => self.noun(),
        }
    }

    pub fn noun(self) -> &'a str {
        match self {
            Self::Time => "time",
            Self::Nodes => "nodes",
            Self::Statistic { label, .. } | Self::Measure { label, .. } => label,
        }
    }

    pub fn title(self) -> &'a str {
        match self {
            Self::Time => "Running time",
            Self::Nodes => "Search nodes",
            Self::Statistic { label, .. } | Self::Measure { label, .. } => label,
        }
    }

    /// The name of this cost's figure, given that of the figure of times.
    pub fn file_name(self, of_times: &str) -> String {
        if self == Self::Time { of_times.into() } else { format!("{of_times}-{}", file_word(self.name())) }
    }

    pub fn axis(self, label: &str, values: &[f64]) -> Axis {
        match self {
            Self::Time => Axis::of_times(label, values),
            Self::Measure { measure: Measure::EstimatedNodes, .. } => Axis::logarithmic(label, values),
            Self::Measure { .. } => Axis::linear(label, &[values, &[0.0]].concat(), 0.0),
            _ if values.iter().any(|&value| value < 0.0) => Axis::linear(label, values, 0.0),
            _ => Axis::logarithmic(label, values),
        }
    }

    pub fn of_run(self, row: &RunRow) -> Option<f64> {
        match self {
            Self::Time => seconds(row),
            Self::Nodes => nodes(row),
            _ => row.statistics.get(self.name()),
        }
    }

    /// With its 95% interval.
    pub fn mean(self, summary: &Summary) -> Option<Estimate> {
        let values = match self {
            Self::Time => [summary.mean_low_seconds, summary.mean_seconds, summary.mean_high_seconds],
            Self::Nodes => [summary.mean_low_nodes, summary.mean_nodes, summary.mean_high_nodes],
            _ => ["mean_low_", "mean_", "mean_high_"].map(|prefix| summary.statistic_of(prefix, self.name())),
        };
        if let Self::Measure { measure, .. } = self {
            return estimate(values, flag(false, summary.statistic_of(UNFINISHED, measure.name()) == Some(0.0)));
        }
        estimate(values, flag(summary.mean_is_lower_bound, summary.complete))
    }

    /// With the quartiles.
    pub fn median(self, summary: &Summary) -> Option<Estimate> {
        let values = match self {
            Self::Time => [summary.q1_seconds, summary.median_seconds, summary.q3_seconds],
            Self::Nodes => [summary.q1_nodes, summary.median_nodes, summary.q3_nodes],
            _ => ["q1_", "median_", "q3_"].map(|prefix| summary.statistic_of(prefix, self.name())),
        };
        estimate(values, flag(summary.median_is_lower_bound, summary.complete))
    }
}

fn estimate([low, value, high]: [Option<f64>; 3], flag: Option<Marker>) -> Option<Estimate> {
    Some(Estimate { value: value?, range: low.zip(high), flag })
}

fn flag(is_lower_bound: bool, is_complete: bool) -> Option<Marker> {
    if is_lower_bound { Some(Marker::LowerBound) } else { (!is_complete).then_some(Marker::Incomplete) }
}

/// The share is among the runs with a verdict. The others widen its range, and flag it.
pub(super) fn sat_share(summary: &Summary) -> Option<Estimate> {
    let range = summary.sat_share_low.zip(summary.sat_share_high);
    Some(Estimate { value: summary.sat_share?, range, flag: flag(false, summary.complete && summary.timeout == 0) })
}

/// What an axis calls k or n, whichever varies along a slice.
pub(super) fn size_label<'a>(report: &Report<'a>, slice: Slice) -> &'a str {
    report.labels().get(slice.variable()).unwrap_or(if slice.varies_users() { "Users n" } else { "Steps k" })
}

pub(super) fn share_axis() -> Axis {
    Axis::of_shares("Share satisfiable")
}

/// Solvers agree on verdicts, so each cell's sat share is taken from the one that decided the most.
pub(super) fn best_decided(summaries: &[Summary]) -> BTreeMap<Cell, &Summary> {
    let mut best: BTreeMap<Cell, &Summary> = BTreeMap::new();
    for summary in summaries {
        let Some(cell) = summary.cell() else { continue };
        let known = best.entry(cell).or_insert(summary);
        if summary.verdicts() > known.verdicts() {
            *known = summary;
        }
    }
    best
}

/// The note that casts doubt on a count. A coarse count is as exact as a count can be, and a plans-only one
/// is marked as a lower bound.
fn doubt(row: &PtRow) -> Option<Note> {
    row.note.filter(|&note| note != Note::Coarse && found_transition(row) && !row.is_plans_only())
}

/// The calibrated count with its 95% interval.
pub(super) fn count(row: &PtRow) -> Estimate {
    if !found_transition(row) {
        return Estimate { value: row.count as f64, range: None, flag: Some(Marker::NoTransition) };
    }
    let high = row.count_high.map_or(f64::INFINITY, |high| high as f64);
    // The interval of a lower bound has no end, and would cover the other lines.
    let range = row.count_low.map(|low| (low as f64, high)).filter(|_| !row.is_plans_only());
    Estimate { value: row.count as f64, range, flag: flag(row.is_plans_only(), doubt(row).is_none()) }
}

/// The type of constraint that a family is calibrated by, as an axis names it.
fn counted_type(report: &Report, family: &FamilyName) -> Option<String> {
    if family.paper().is_some() {
        return Some(family_label(family));
    }
    let definitions = &report.experiment()?.custom_families;
    let definition = definitions.iter().find(|definition| definition.name() == family.to_string())?;
    let (constraint, attribute) = definition.calibrated_type()?;
    let name: String = match constraint {
        ConstraintType::Senior => "Seniority".into(),
        ConstraintType::Sod => "SoD".into(),
        ConstraintType::Bod => "BoD".into(),
        ConstraintType::AtMost => "At-most".into(),
        ConstraintType::AtLeast => "At-least".into(),
        ConstraintType::Capacity => "Capacity".into(),
        abbreviated => abbreviated.to_string().to_uppercase(),
    };
    Some(
        attribute
            .filter(|_| constraint != ConstraintType::Senior)
            .map_or_else(|| name.clone(), |by| format!("{name}-by-{by}")),
    )
}

/// Such as `SoD constraints`, if all these subjects count the same type.
pub(super) fn constraints_label(report: &Report, subjects: &[Subject]) -> String {
    if let Some(label) = report.labels().get("count") {
        return label.into();
    }
    let types = subjects.iter().filter_map(Subject::family).map(|family| counted_type(report, family));
    match &distinct(types)[..] {
        [Some(only)] => format!("{only} constraints"),
        _ => "Constraints".into(),
    }
}

pub(super) fn count_label(report: &Report, subjects: &[Subject]) -> String {
    format!("{} at the phase transition", constraints_label(report, subjects))
}

/// An axis for lines of calibrated counts, which starts at zero.
pub(super) fn count_axis(report: &Report, subjects: &[Subject], series: &[Series]) -> Axis {
    Axis::linear(&count_label(report, subjects), &[y_values(series), vec![0.0]].concat(), 1.0)
}

/// What a legend calls the doubtful counts among these.
pub(super) fn doubt_label(rows: &[&PtRow]) -> String {
    match distinct(rows.iter().filter_map(|row| doubt(row)))[..] {
        [only] => only.to_string(),
        _ => "see note in pt.csv".into(),
    }
}

/// Entries for the flags that occur.
pub(super) fn flag_legend(estimates: &mut dyn Iterator<Item = Estimate>, incomplete: &str) -> Legend {
    let flags: Vec<Marker> = estimates.filter_map(|estimate| estimate.flag).collect();
    let entries = [
        (Marker::LowerBound, "lower bound"),
        (Marker::Incomplete, incomplete),
        (Marker::NoTransition, "no transition"),
    ];
    let occurring = entries.into_iter().filter(|(flag, _)| flags.contains(flag));
    occurring.map(|(flag, label)| (label.into(), Style::marker(NEUTRAL, flag))).collect()
}

/// The sizes of some samples, such as `100` or `10 to 70`. An extrapolated count has no sample.
pub(super) fn sample_sizes(sizes: &mut dyn Iterator<Item = usize>) -> String {
    match distinct(sizes.filter(|&size| size > 0))[..] {
        [least, .., most] => format!("{least} to {most}"),
        [only] => only.to_string(),
        [] => "no".into(),
    }
}

pub(super) fn count_explanation(sample_sizes: &str) -> String {
    format!("The count at which half of {sample_sizes} instances are satisfiable, with 95% intervals")
}

/// Says how many instances the summaries have, and whether they are those of a phase transition.
pub(super) fn sample_sentence(sample_sizes: &str, summaries: &[&Summary]) -> String {
    let are_calibrated = summaries.iter().all(|summary| summary.count.is_some());
    format!("{} at each point: {sample_sizes}", if are_calibrated { "Phase-transition instances" } else { "Instances" })
}
