//! Solvers against each other, instance by instance: the cactus plot and the scatter plot.

use plotters::style::RGBColor;

use super::lines::Styles;
use super::quantities::{self, Cost};
use super::subject::file_word;
use crate::experiment::FamilyName;
use crate::model::distinct;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{
    Datum, Estimate, Figure, Legend, Marker, Panel, Plot, Ranges, Series, Style, all_data, x_values, y_values,
};
use crate::report::comparison::PairedRuns;
use crate::report::labels::Labels;
use crate::report::style::{GUIDE, NEUTRAL, family_style};
use crate::report::table::evenly_spread;
use crate::tabular::Text;

const MOST_DOTS: usize = 5000;
const MOST_POINTS_ON_A_LINE: usize = 1000;
const MOST_MARKERS_ON_A_LINE: usize = 30;

pub(super) fn figures(report: &Report, styles: &Styles) -> Vec<Figure> {
    let costs = Cost::of_solvers(report);
    let mut figures: Vec<Figure> = costs.iter().filter_map(|&cost| cactus(report, styles, cost)).collect();
    for (place, solver) in report.solvers.iter().enumerate().skip(1) {
        let pairs: Vec<PairedRuns> = report.paired_runs(0).filter(|pair| pair.own.solver == *solver).collect();
        let names = [&report.solvers[0], solver].map(|solver| styles.labels.solver(solver));
        let stem = if place == 1 { "scatter".into() } else { format!("scatter-{}", file_word(solver)) };
        let plot = Scatter { pairs: &pairs, names, stem, labels: styles.labels };
        figures.extend(costs.iter().filter_map(|&cost| plot.figure(cost, &|family| styles.family(family).colour)));
    }
    figures
}

/// The pairs are of one solver in two folders.
pub(in crate::report) fn old_against_new(pairs: &[PairedRuns], labels: Labels) -> Option<Figure> {
    let PairedRuns { own, baseline } = pairs.first()?;
    let names = [("old", baseline), ("new", own)].map(|(age, row)| format!("{age} {}", labels.solver(&row.solver)));
    let families: Vec<FamilyName> =
        distinct(pairs.iter().filter_map(|pair| pair.own.family.as_ref())).into_iter().cloned().collect();
    let plot = Scatter { pairs, names, stem: format!("compare-{}", file_word(&own.solver)), labels };
    plot.figure(Cost::Time, &|family| family_style(family, &families).colour)
}

fn cactus_line(report: &Report, solver: &Text, cost: Cost) -> Vec<Datum> {
    let finished = report.timed.iter().filter(|row| row.solver == *solver && row.status.is_verdict());
    let mut values: Vec<f64> = finished.filter_map(|row| cost.of_run(row)).collect();
    values.sort_by(f64::total_cmp);
    let data = (1..).zip(values).map(|(rank, value)| Datum::at(f64::from(rank), value));
    evenly_spread(data.collect(), MOST_POINTS_ON_A_LINE)
}

/// Not for a frontier search, in which solvers get different instances.
fn cactus(report: &Report, styles: &Styles, cost: Cost) -> Option<Figure> {
    let has_files = report.runs.iter().any(|summary| summary.family.is_none());
    if report.runs.is_empty() || report.frontier_search().is_some() || report.solvers.len() < 2 && !has_files {
        return None;
    }
    let mut series = Vec::new();
    let mut legend = Legend::new();
    let mut runs = Vec::new();
    for solver in &report.solvers {
        let data = cactus_line(report, solver, cost);
        // A solver that solved nothing is news, but not one that counts no nodes.
        if cost != Cost::Time && data.is_empty() {
            continue;
        }
        let style = styles.solver(solver);
        let style = Style { marker: style.marker.filter(|_| data.len() <= MOST_MARKERS_ON_A_LINE), ..style };
        let label = styles.labels.solver(solver);
        legend.push((label.clone(), style));
        series.push(Series { label, style, data });
        runs.push(report.runs.iter().filter(|each| each.solver == *solver).map(|each| each.instances).sum());
    }
    series.first()?;
    let (title, allowed) = match cost {
        Cost::Time => ("Instances solved within a time", "Time allowed for each"),
        Cost::Nodes => ("Instances solved within a number of nodes", "Nodes allowed for each"),
        Cost::Statistic { label, .. } | Cost::Measure { label, .. } => {
            ("Instances solved within a value of a statistic", label)
        }
    };
    let x = Axis::linear("Instances solved", &[x_values(&series), vec![0.0]].concat(), 1.0);
    let y = cost.axis(allowed, &y_values(&series));
    Some(Figure {
        name: cost.file_name("cactus"),
        title: title.into(),
        subtitle: format!("Each solver was run on {} instances", quantities::sample_sizes(&mut runs.into_iter())),
        plot: Plot::Panels(vec![Panel { x, y, series, ranges: Ranges::Bars }]),
        legend,
    })
}

fn dot(pair: &PairedRuns, cost: Cost) -> Option<Datum> {
    let has_timed_out = !(pair.own.status.is_verdict() && pair.baseline.status.is_verdict());
    let y = Estimate { value: cost.of_run(pair.own)?, range: None, flag: has_timed_out.then_some(Marker::LowerBound) };
    Some(Datum { x: cost.of_run(pair.baseline)?, y })
}

/// A dot for each instance, with the baseline across and the other solver up.
struct Scatter<'a> {
    pairs: &'a [PairedRuns<'a>],
    /// The baseline's, and the other's.
    names: [String; 2],
    /// The name of the figure of times.
    stem: String,
    labels: Labels<'a>,
}

impl Scatter<'_> {
    fn figure(&self, cost: Cost, colour_of: &dyn Fn(&FamilyName) -> RGBColor) -> Option<Figure> {
        let [first, second] = &self.names;
        let dots: Vec<_> =
            self.pairs.iter().filter_map(|pair| Some((pair.own.family.as_ref(), dot(pair, cost)?))).collect();
        let total = Some(dots.len()).filter(|&total| total > 0)?;

        let dots = evenly_spread(dots, MOST_DOTS);

        let mut series = Vec::new();
        let mut legend = Legend::new();
        for family in distinct(dots.iter().map(|&(family, _)| family)) {
            let style = Style::marker(family.map_or(NEUTRAL, colour_of), Marker::Cross);
            let label = family.map_or("files".into(), |family| self.labels.family(family));
            legend.push((label.clone(), style));
            series.push(Series {
                label,
                style,
                data: dots.iter().filter(|dot| dot.0 == family).map(|dot| dot.1).collect(),
            });
        }
        if all_data(&series).any(|datum| datum.y.flag.is_some()) {
            legend.push(("a time-out".into(), Style::marker(NEUTRAL, Marker::LowerBound)));
        }
        legend.push((format!("equal {}", cost.noun()), GUIDE));
        let values = [x_values(&series), y_values(&series)].concat();
        let diagonal = [if values.iter().any(|&value| value < 0.0) { f64::MIN } else { f64::MIN_POSITIVE }, f64::MAX]
            .map(|value| Datum::at(value, value));
        series.insert(0, Series::guide(GUIDE, diagonal.into()));

        let (quantity, advantage) = match cost {
            Cost::Time => ("Time", "is faster"),
            Cost::Nodes => ("Nodes", "has fewer nodes. Each solver counts its own kind of node"),
            Cost::Statistic { label, .. } | Cost::Measure { label, .. } => (label, "has the lower value"),
        };
        let axis = |solver: &str| cost.axis(&format!("{quantity} of {solver}"), &values);
        Some(Figure {
            name: cost.file_name(&self.stem),
            title: format!("{first} against {second}"),
            subtitle: format!("{} of {total} instances. Above the line, {first} {advantage}", dots.len()),
            plot: Plot::Panels(vec![Panel { x: axis(first), y: axis(second), series, ranges: Ranges::Bars }]),
            legend,
        })
    }
}
