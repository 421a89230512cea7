//! Counts, times and nodes against k or n, with a line for each family and each setting of the parameters.

use super::lines::{Observation, Styles, Wording, readable_lines};
use super::quantities::{self, Cost};
use super::subject::Subject;
use crate::experiment::Point;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Figure, Series, x_values, y_values};
use crate::report::slice::Slice;
use crate::schema::Summary;
use crate::store::rows::{PtRow, Row};
use crate::tabular::Text;

fn slice_axis(report: &Report, slice: Slice, series: &[Series]) -> Axis {
    let label = quantities::size_label(report, slice);
    if slice.varies_users() {
        Axis::logarithmic_at(label, &x_values(series))
    } else {
        Axis::linear(label, &x_values(series), 1.0)
    }
}

/// Where parameters vary, their own figures show a single point better than a slice can.
fn slices<'a, T>(items: &[&'a T], point: fn(&T) -> Point, parameters: &[&str]) -> Vec<(Slice, Vec<&'a T>)> {
    let mut slices = Slice::covering(items, point);
    slices.retain(|(_, items)| parameters.is_empty() || items.iter().any(|item| point(item) != point(items[0])));
    slices
}

pub(super) fn counts(report: &Report, styles: &Styles, parameters: &[&str]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (slice, rows) in slices(&report.tables.pt.rows().collect::<Vec<_>>(), PtRow::point, parameters) {
        let observe = |row: &&PtRow| Observation {
            subject: Subject::apart_from_point(&row.key()),
            solver: None,
            datum: Datum { x: slice.position(row.point()), y: quantities::count(row) },
            instances: row.instances,
        };
        for lines in readable_lines(rows.iter().map(observe).collect(), styles) {
            let wording = Wording {
                name: format!("pt-{}", slice.name()),
                title: format!("Phase transition along {}", slice.equation()),
                explanation: quantities::count_explanation(&lines.sample_sizes),
                incomplete: &quantities::doubt_label(&rows),
            };
            let x = slice_axis(report, slice, &lines.series);
            let y = quantities::count_axis(report, &lines.subjects, &lines.series);
            figures.push(lines.into_figure(wording, x, y));
        }
    }
    figures
}

pub(super) fn costs(report: &Report, styles: &Styles, parameters: &[&str]) -> Vec<Figure> {
    let generated: Vec<&Summary> = report.runs.iter().filter(|summary| summary.family.is_some()).collect();
    // A frontier search stops a batch once its median is known.
    let shows_median = report.frontier_search().is_some();

    let mut figures = Vec::new();
    for (slice, summaries) in slices(&generated, Summary::point, parameters) {
        for cost in Cost::all(report) {
            let is_measure = matches!(cost, Cost::Measure { .. });
            let (statistic, spread) =
                if shows_median || is_measure { cost.typical_words() } else { ("Mean", "95% intervals") };
            let observe = |(summary, solver): (&Summary, Option<&Text>)| {
                let y = if shows_median { cost.typical(summary) } else { cost.mean(summary) }?;
                Some(Observation {
                    subject: Subject::apart_from_point(&summary.cell()?),
                    solver: solver.cloned(),
                    datum: Datum { x: slice.position(summary.point()), y },
                    instances: summary.instances,
                })
            };
            let observations = cost.lines_from(summaries.iter().copied()).into_iter().filter_map(observe);
            for lines in readable_lines(observations.collect(), styles) {
                let sample = quantities::sample_sentence(&lines.sample_sizes, &summaries);
                let wording = Wording {
                    name: cost.file_name(&format!("scaling-{}", slice.name())),
                    title: format!("{} along {}", cost.title(), slice.equation()),
                    explanation: format!("{statistic} with {spread}. {sample}"),
                    incomplete: "incomplete",
                };
                let x = slice_axis(report, slice, &lines.series);
                let y = cost.axis(&cost.axis_label(statistic), &y_values(&lines.series));
                figures.push(lines.into_figure(wording, x, y));
            }
        }
    }
    figures
}
