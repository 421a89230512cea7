//! The phase boundary, and sat share, time and nodes, against one parameter.

use super::lines::{Facet, Lines, MOST_SUBJECTS, Observation, Styles, Wording};
use super::quantities::{self, Cost};
use super::subject::{Subject, file_word};
use crate::experiment::Cell;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Estimate, Figure, Ranges, x_values, y_values};
use crate::schema::Summary;
use crate::store::rows::{PtRow, Row};
use crate::tabular::Text;

/// Shares and quartiles have wide ranges, so more bands than this would hide each other.
const MOST_WIDE_BANDS: usize = 3;

/// The figures against the parameter that has the most values.
pub(super) fn figures(report: &Report, styles: &Styles, parameters: &[&str]) -> Vec<Figure> {
    let finest = parameters.iter().rev().max_by_key(|parameter| report.values_of(parameter).len());
    let Some(&parameter) = finest else { return Vec::new() };
    let plots = Plots { report, styles, parameter, has_heat_maps: parameters.len() > 1 };
    let mut figures = plots.boundaries();
    figures.extend(plots.shares());
    figures.extend(Cost::all(report).into_iter().flat_map(|cost| plots.costs(cost)));
    figures
}

fn with_few_bands(lines: Lines) -> Lines {
    if lines.series.len() > MOST_WIDE_BANDS { Lines { ranges: Ranges::Bars, ..lines } } else { lines }
}

struct Plots<'a> {
    report: &'a Report<'a>,
    styles: &'a Styles<'a>,
    parameter: &'a str,
    has_heat_maps: bool,
}

impl Plots<'_> {
    fn observe(&self, cell: &Cell, solver: Option<&Text>, y: Estimate, instances: usize) -> Option<Observation> {
        let datum = Datum { x: cell.parameters.get(self.parameter)?, y };
        Some(Observation {
            subject: Subject::apart_from(cell, &[self.parameter]),
            solver: solver.cloned(),
            datum,
            instances,
        })
    }

    /// Beside heat maps, lines are only drawn if they are few.
    fn lines(&self, observations: Vec<Observation>) -> Vec<Lines> {
        let facet = Facet::of(observations).filter(|all| !self.has_heat_maps || all.subject_count() <= MOST_SUBJECTS);
        facet.into_iter().flat_map(Facet::readable).map(|facet| facet.lines(self.styles)).collect()
    }

    fn wording(&self, stem: &str, subject: &str, explanation: String) -> Wording<'static> {
        Wording {
            name: format!("{stem}-{}", file_word(self.parameter)),
            title: format!("{subject} against {}", self.styles.labels.or_name(self.parameter)),
            explanation,
            incomplete: "incomplete",
        }
    }

    fn axis(&self, lines: &Lines) -> Axis {
        Axis::of_parameter(self.styles.labels.or_name(self.parameter), &x_values(&lines.series))
    }

    fn sample_sentence(&self, lines: &Lines) -> String {
        quantities::sample_sentence(&lines.sample_sizes, &Vec::from_iter(&self.report.runs))
    }

    fn boundaries(&self) -> Vec<Figure> {
        let rows: Vec<&PtRow> = self.report.tables.pt.rows().collect();
        let observe = |row: &&PtRow| self.observe(&row.key(), None, quantities::count(row), row.instances);
        let incomplete = &quantities::doubt_label(&rows);
        let figure = |lines: Lines| {
            let wording =
                self.wording("boundary", "Phase boundary", quantities::count_explanation(&lines.sample_sizes));
            let x = self.axis(&lines);
            let y = quantities::count_axis(self.report, &lines.subjects, &lines.series);
            lines.into_figure(Wording { incomplete, ..wording }, x, y)
        };
        self.lines(rows.iter().filter_map(observe).collect()).into_iter().map(figure).collect()
    }

    fn shares(&self) -> Vec<Figure> {
        let observe = |(cell, summary): (Cell, &Summary)| {
            self.observe(&cell, None, quantities::sat_share(summary)?, summary.instances)
        };
        let figure = |lines: Lines| {
            let explanation = format!("With 95% intervals. {}", self.sample_sentence(&lines));
            let x = self.axis(&lines);
            lines.into_figure(self.wording("sat-share", "Share satisfiable", explanation), x, quantities::share_axis())
        };
        let observations = quantities::best_decided(&self.report.runs).into_iter().filter_map(observe).collect();
        self.lines(observations).into_iter().map(with_few_bands).map(figure).collect()
    }

    fn costs(&self, cost: Cost) -> Vec<Figure> {
        let observe = |(summary, solver): (&Summary, _)| {
            self.observe(&summary.cell()?, solver, cost.typical(summary)?, summary.instances)
        };
        let figure = |lines: Lines| {
            let (statistic, spread) = cost.typical_words();
            let explanation = format!("{statistic} with {spread}. {}", self.sample_sentence(&lines));
            let x = self.axis(&lines);
            let y = cost.axis(&cost.axis_label(statistic), &y_values(&lines.series));
            lines.into_figure(self.wording(&file_word(cost.name()), cost.title(), explanation), x, y)
        };
        let observations = cost.lines_from(&self.report.runs).into_iter().filter_map(observe).collect();

        self.lines(observations).into_iter().map(with_few_bands).map(figure).collect()
    }
}
