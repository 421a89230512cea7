//! Heat maps over the two parameters that have the most values: a set for each family, point and other setting.

use std::collections::BTreeMap;

use super::quantities::{self, Cost};
use super::subject::{Subject, file_word};
use crate::experiment::Parameters;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Estimate, Figure, GridPosition, HeatMap, Marker, Plot, Style};
use crate::report::contour::contour;
use crate::report::labels::Labels;
use crate::report::style::{CONTOUR, MISSING_CELL};
use crate::schema::Summary;
use crate::store::rows::{PtRow, Row};

/// The rows behind one subject's maps.
#[derive(Default)]
struct MapRows<'a> {
    counts: Vec<&'a PtRow>,
    /// One summary for each cell.
    best_decided: Vec<&'a Summary>,
    summaries: Vec<&'a Summary>,
}

pub(super) fn figures(report: &Report, parameters: &[&str]) -> Vec<Figure> {
    let [x, y] = *parameters else { return Vec::new() };
    let mut by_subject: BTreeMap<Subject, MapRows> = BTreeMap::new();
    for row in report.tables.pt.rows() {
        by_subject.entry(Subject::apart_from(&row.key(), &[x, y])).or_default().counts.push(row);
    }
    for (cell, summary) in quantities::best_decided(&report.runs) {
        by_subject.entry(Subject::apart_from(&cell, &[x, y])).or_default().best_decided.push(summary);
    }
    for summary in &report.runs {
        let Some(cell) = summary.cell() else { continue };
        by_subject.entry(Subject::apart_from(&cell, &[x, y])).or_default().summaries.push(summary);
    }

    let side = |name| Side { name, values: report.values_of(name) };
    let grid = ParameterGrid { x: side(x), y: side(y) };
    let mut figures = Vec::new();
    for (subject, rows) in &by_subject {
        let maps = Maps { labels: report.labels(), grid: &grid, subject, rows, contour: half_sat_contour(&grid, rows) };
        figures.extend(maps.count(report));
        figures.extend(maps.share());
        for solver in &report.solvers {
            figures.extend(Cost::of_solvers(report).into_iter().filter_map(|cost| maps.cost(cost, Some(solver))));
        }
        figures.extend(Cost::of_instances(report).into_iter().filter_map(|cost| maps.cost(cost, None)));
    }
    figures
}

/// One parameter of a grid, with every value that it has in the report.
struct Side<'a> {
    name: &'a str,
    values: Vec<f64>,
}

impl Side<'_> {
    fn index(&self, setting: &Parameters) -> Option<usize> {
        let wanted = setting.get(self.name)?;
        self.values.binary_search_by(|value| value.total_cmp(&wanted)).ok()
    }
}

struct ParameterGrid<'a> {
    x: Side<'a>,
    y: Side<'a>,
}

type Cells = Vec<Vec<Option<Estimate>>>;

impl ParameterGrid<'_> {
    fn cells(&self, values: &mut dyn Iterator<Item = (&Parameters, Option<Estimate>)>) -> Cells {
        let mut cells = vec![vec![None; self.x.values.len()]; self.y.values.len()];
        for (setting, estimate) in values {
            if let (Some(column), Some(row)) = (self.x.index(setting), self.y.index(setting)) {
                cells[row][column] = estimate;
            }
        }
        cells
    }

    fn shares(&self, rows: &MapRows) -> Cells {
        self.cells(&mut rows.best_decided.iter().map(|each| (&each.parameters, quantities::sat_share(each))))
    }
}

fn values(cells: &Cells) -> Vec<f64> {
    let coloured = cells.iter().flatten().flatten().filter(|cell| cell.flag != Some(Marker::NoTransition));
    coloured.map(|cell| cell.value).collect()
}

/// At calibrated counts the share is near one half everywhere, and a contour would only trace its noise.
fn half_sat_contour(grid: &ParameterGrid, rows: &MapRows) -> Vec<[GridPosition; 2]> {
    if rows.best_decided.iter().any(|summary| summary.count.is_some()) {
        return Vec::new();
    }
    let only_values = |row: &Vec<Option<Estimate>>| row.iter().map(|cell| cell.map(|cell| cell.value)).collect();
    contour(&grid.shares(rows).iter().map(only_values).collect::<Vec<_>>(), 0.5)
}

/// Makes the maps of one subject.
struct Maps<'a> {
    labels: Labels<'a>,
    grid: &'a ParameterGrid<'a>,
    subject: &'a Subject,
    rows: &'a MapRows<'a>,
    contour: Vec<[GridPosition; 2]>,
}

/// What one map shows.
struct Content<'a> {
    /// Its word in the file name.
    kind: &'a str,
    title: &'a str,
    solver: Option<&'a str>,
    explanation: String,
    incomplete: &'a str,
    scale: Axis,
    cells: Cells,
}

impl Maps<'_> {
    fn count(&self, report: &Report) -> Option<Figure> {
        let rows = &self.rows.counts;
        let cells = self.grid.cells(&mut rows.iter().map(|row| (&row.parameters, Some(quantities::count(row)))));
        let label = quantities::count_label(report, std::slice::from_ref(self.subject));
        let sizes = quantities::sample_sizes(&mut rows.iter().map(|row| row.instances));
        self.figure(Content {
            kind: "count",
            title: "Phase boundary",
            solver: None,
            explanation: format!("The count at which half of {sizes} instances are satisfiable"),
            incomplete: &quantities::doubt_label(rows),
            scale: Axis::linear(&label, &values(&cells), 1.0).ending_at(&values(&cells)),
            cells,
        })
    }

    fn share(&self) -> Option<Figure> {
        self.figure(Content {
            kind: "sat-share",
            title: "Share satisfiable",
            solver: None,
            explanation: sample_sentence(&self.rows.best_decided),
            incomplete: "incomplete",
            scale: quantities::share_axis().ending_at(&[0.0, 1.0]),
            cells: self.grid.shares(self.rows),
        })
    }

    fn cost(&self, cost: Cost, solver: Option<&str>) -> Option<Figure> {
        let lines = cost.lines_from(self.rows.summaries.iter().copied()).into_iter();
        let own: Vec<&Summary> =
            lines.filter(|(_, its)| its.map(|name| &**name) == solver).map(|(each, _)| each).collect();
        let cells = self.grid.cells(&mut own.iter().map(|each| (&each.parameters, cost.typical(each))));

        self.figure(Content {
            kind: &file_word(cost.name()),
            title: cost.title(),
            solver,
            explanation: sample_sentence(&own),
            incomplete: "incomplete",
            scale: cost.axis(&cost.axis_label("Median"), &values(&cells)).ending_at(&values(&cells)),
            cells,
        })
    }

    /// There is no map without a value.
    fn figure(&self, content: Content) -> Option<Figure> {
        let Content { kind, title, solver, explanation, incomplete, scale, cells } = content;
        let ParameterGrid { x, y } = self.grid;
        cells.iter().flatten().flatten().next()?;

        let mut legend = Vec::new();
        if !self.contour.is_empty() {
            legend.push(("50% satisfiable".into(), CONTOUR));
        }
        legend.extend(quantities::flag_legend(&mut cells.iter().flatten().flatten().copied(), incomplete));
        if cells.iter().flatten().any(Option::is_none) {
            legend.push(("no value".into(), Style::marker(MISSING_CELL, Marker::Square)));
        }
        let mut name = self.subject.file_name(&format!("map-{kind}"));
        name.extend(solver.map(|solver| format!("-{}", file_word(solver))));
        let [x_label, y_label] = [x.name, y.name].map(|name| self.labels.or_name(name));
        let map = HeatMap {
            columns: x.values.clone(),
            rows: y.values.clone(),
            x: Axis::of_cells(x_label, &x.values),
            y: Axis::of_cells(y_label, &y.values),
            scale,
            cells,
            contour: self.contour.clone(),
        };
        Some(Figure {
            name,
            title: format!("{title} over {x_label} and {y_label}"),
            subtitle: self.subject.introduction(solver, self.labels) + &explanation,
            plot: Plot::HeatMap(Box::new(map)),
            legend,
        })
    }
}

fn sample_sentence(summaries: &[&Summary]) -> String {
    quantities::sample_sentence(&quantities::sample_sizes(&mut summaries.iter().map(|each| each.instances)), summaries)
}
