//! The table that a paper prints: sizes down, solvers across, and mean times in one unit for each solver.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::text::{escape, width};
use crate::experiment::Cell;
use crate::model::distinct;
use crate::report::analysis::Report;
use crate::report::comparison::PairedRuns;
use crate::report::summary::seconds;
use crate::report::units::{exact, number};
use crate::schema::{RunRow, Summary};
use crate::statistics::paired::{RankTest, adjusted};
use crate::tabular::Text;

const POINTS: u8 = 8;
const SIGNIFICANCE: f64 = 0.05;
/// What fits one table, and so one page. More makes several tables, up to a limit.
const MOST_ROWS: usize = 45;
const MOST_TABLES: usize = 8;
/// In ems: a narrow page, a column of a two-column one, the gap between the table's columns, and the most for a
/// heading.
const PAGE: f64 = 40.5;
const PAGE_COLUMN: f64 = 27.0;
const GAP: f64 = 1.0;
const WIDEST_HEADING: f64 = 7.5;
const UNITS: [(&str, f64); 3] = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)];

/// One cell of the experiment, and its summary for each solver that has one.
type TableRow<'a> = (Cell, BTreeMap<&'a Text, &'a Summary>);

/// A solver's runs that have a time, by their file and number.
type TimedRuns<'a> = BTreeMap<(&'a Text, u64), &'a RunRow>;

/// There is none without timed runs of a family, or for a grid that is too large to print.
pub(in crate::report) fn tables(report: &Report) -> Result<String, std::fmt::Error> {
    let mut by_cell: BTreeMap<Cell, BTreeMap<&Text, &Summary>> = BTreeMap::new();
    for (cell, summary) in report.runs.iter().filter_map(|summary| Some((summary.cell()?, summary))) {
        by_cell.entry(cell).or_default().insert(&summary.solver, summary);
    }
    let mut rows: Vec<TableRow> = by_cell.into_iter().collect();
    rows.sort_by_cached_key(|(cell, _)| (cell.family.clone(), cell.parameters.clone(), cell.point));
    let mut latex = String::new();
    let coordinates = coordinates(report, &rows);
    let fits = |solvers: &[Text]| table_width(report, &coordinates, solvers) <= PAGE;
    let Some(solvers_across) = (1..=report.solvers.len()).rfind(|&count| report.solvers.chunks(count).all(fits)) else {
        return Ok(latex);
    };
    if rows.len().div_ceil(MOST_ROWS) * report.solvers.len().div_ceil(solvers_across) > MOST_TABLES {
        return Ok(latex);
    }
    let best = best_solvers(report, &rows);
    for some_rows in rows.chunks(MOST_ROWS) {
        for solvers in report.solvers.chunks(solvers_across) {
            write_table(&mut latex, report, some_rows, solvers, &best)?;
        }
    }
    Ok(latex)
}

/// In each cell, the solver with the lowest mean, if it beats each of the others in the paired test.
fn best_solvers<'a>(report: &'a Report, rows: &[TableRow<'a>]) -> BTreeMap<Cell, &'a Text> {
    let mut runs: BTreeMap<(Cell, &Text), TimedRuns> = BTreeMap::new();
    for row in report.timed.iter().filter(|row| seconds(row).is_some()) {
        let Some(family) = row.family.clone() else { continue };
        let cell = Cell { point: row.point(), family, parameters: row.parameters.clone() };
        runs.entry((cell, &row.solver)).or_default().insert((&row.file, row.instance), row);
    }
    let mut candidates = Vec::new();
    for (cell, summaries) in rows.iter().filter(|(_, summaries)| summaries.len() > 1) {
        let mean = |summary: &Summary| summary.mean_seconds.unwrap_or(f64::INFINITY);
        let lowest = summaries.iter().min_by(|a, b| mean(a.1).total_cmp(&mean(b.1)));
        let Some((&best, _)) = lowest.filter(|(_, summary)| summary.complete) else { continue };
        let p_value = |other: &Text| {
            let (own, others) = (runs.get(&(cell.clone(), best))?, runs.get(&(cell.clone(), other))?);
            let log_ratio = |(key, &own)| Some(PairedRuns { own, baseline: others.get(key)? }.log_ratio());
            let test = RankTest::of(&own.iter().filter_map(log_ratio).collect::<Vec<_>>());
            test.leans_negative.then_some(test.p_value)
        };
        // It has to beat them all, so the weakest of those tests decides.
        let weakest = summaries
            .keys()
            .filter(|&&other| other != best)
            .map(|other| p_value(other).unwrap_or(1.0))
            .fold(0.0, f64::max);
        candidates.push((cell, best, weakest));
    }
    let p_values = adjusted(&candidates.iter().map(|&(.., p_value)| p_value).collect::<Vec<_>>());
    let supported = candidates.into_iter().zip(p_values).filter(|&(_, p_value)| p_value < SIGNIFICANCE);
    supported.map(|((cell, best, _), _)| (cell.clone(), best)).collect()
}

/// The largest unit in which a solver's shortest mean is a tenth or more.
fn unit_of(solver: &Text, rows: &[TableRow]) -> (&'static str, f64) {
    let shortest =
        rows.iter().filter_map(|(_, summaries)| summaries.get(solver)?.mean_seconds).fold(f64::INFINITY, f64::min);
    UNITS.into_iter().find(|&(_, seconds)| shortest >= seconds / 10.0).unwrap_or(UNITS[2])
}

fn time_cell(summary: Option<&&Summary>, unit: f64, is_best: bool) -> String {
    let Some((summary, mean)) = summary.and_then(|summary| Some((summary, summary.mean_seconds?))) else {
        return "\\textendash".into();
    };
    let value = number(mean / unit);
    let value = if is_best { format!("\\textbf{{{value}}}") } else { value };
    let star = if summary.complete { "" } else { "*" };
    if summary.timeout > 0 { format!("$\\geq${value}{star}\\,({})", summary.timeout) } else { format!("{value}{star}") }
}

/// A heading and its fields for each of the family, the parameters, k and n. What all rows share is in the caption.
fn coordinates(report: &Report, rows: &[TableRow]) -> Vec<Vec<String>> {
    let labels = report.labels();
    let column = |name: &str, field: &dyn Fn(&Cell) -> String| {
        std::iter::once(labels.or_name(name).to_owned())
            .chain(rows.iter().map(|(cell, _)| field(cell)))
            .collect::<Vec<_>>()
    };
    let mut columns = vec![column("family", &|cell| labels.family(&cell.family))];

    for name in report.tables.parameter_names() {
        columns.push(column(name, &|cell| cell.parameters.get(name).map(exact).unwrap_or_default()));
    }
    columns.retain(|column| distinct(&column[1..]).len() > 1);
    columns.extend([column("k", &|cell| cell.point.k.to_string()), column("n", &|cell| cell.point.n.to_string())]);
    columns
}

/// A time with its marks takes about five ems.
fn table_width(report: &Report, coordinates: &[Vec<String>], solvers: &[Text]) -> f64 {
    let widest = |column: &Vec<String>| column.iter().map(|field| width(field)).fold(0.0, f64::max);
    let of_solvers = solvers.iter().map(|solver| width(&report.labels().solver(solver)).max(5.0));
    coordinates.iter().map(widest).chain(of_solvers).map(|ems| ems.min(WIDEST_HEADING) + GAP).sum::<f64>() - GAP
}

fn write_table(
    latex: &mut String,
    report: &Report,
    rows: &[TableRow],
    solvers: &[Text],
    best: &BTreeMap<Cell, &Text>,
) -> std::fmt::Result {
    let labels = report.labels();
    let text = |text: &str| escape(text, POINTS, WIDEST_HEADING);
    // A long name goes on several lines, which break before its options.
    let boxed = |name: &str| {
        let name = if width(name) > WIDEST_HEADING { name.replace('[', " [") } else { name.into() };
        if width(&name) > WIDEST_HEADING {
            format!("\\parbox[b]{{{WIDEST_HEADING}em}}{{\\raggedleft {}}}", text(&name))
        } else {
            text(&name)
        }
    };
    let coordinates = coordinates(report, rows);
    let names: Vec<String> = solvers.iter().map(|solver| labels.solver(solver)).collect();
    let float = if table_width(report, &coordinates, solvers) > PAGE_COLUMN { "table*" } else { "table" };

    writeln!(latex, "\n\\begin{{{float}}}\n\\caption{{{}}}", escape(&caption(report, rows, solvers), 10, 12.0))?;
    writeln!(
        latex,
        "\\medskip\\centering\\fontsize{{{POINTS}}}{{10}}\\selectfont\\setlength{{\\tabcolsep}}{{{}em}}",
        GAP / 2.0
    )?;
    writeln!(latex, "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule", "r".repeat(coordinates.len() + solvers.len()))?;
    let units: Vec<_> = solvers.iter().map(|solver| unit_of(solver, rows)).collect();
    let line = |fields: Vec<String>| format!("{} \\tabularnewline", fields.join(" & "));
    let coordinates_in = |row: usize| coordinates.iter().map(move |column| boxed(&column[row]));
    writeln!(
        latex,
        "{}",
        line(coordinates.iter().map(|_| String::new()).chain(names.iter().map(|name| boxed(name))).collect())
    )?;
    writeln!(
        latex,
        "{}\n\\midrule",
        line(coordinates_in(0).chain(units.iter().map(|(unit, _)| text(&format!("({unit})")))).collect())
    )?;
    for (row, (cell, summaries)) in (1..).zip(rows) {
        let time = |(solver, &(_, unit))| time_cell(summaries.get(solver), unit, best.get(cell) == Some(&solver));
        writeln!(latex, "{}", line(coordinates_in(row).chain(solvers.iter().zip(&units).map(time)).collect()))?;
    }
    writeln!(latex, "\\bottomrule\n\\end{{tabular}}\n\\end{{{float}}}")
}

fn caption(report: &Report, rows: &[TableRow], solvers: &[Text]) -> String {
    let summaries: Vec<&Summary> =
        rows.iter().flat_map(|(_, all)| solvers.iter().filter_map(|solver| all.get(solver).copied())).collect();
    let sample = match distinct(summaries.iter().map(|summary| summary.instances))[..] {
        [fewest, .., most] => format!("{fewest} to {most}"),
        ref sizes => sizes.iter().map(usize::to_string).collect(),
    };
    let family = match &distinct(rows.iter().map(|(cell, _)| report.labels().family(&cell.family)))[..] {
        [only] => format!(" of family {only}"),
        _ => String::new(),
    };
    let mut caption = format!("Mean solving time on {sample} instances{family}");
    for (name, value) in rows[0].0.parameters.iter() {
        if rows.iter().all(|(cell, _)| cell.parameters.get(name) == Some(value)) {
            caption += &[", ", report.labels().or_name(name), " = ", &exact(value)].concat();
        }
    }
    caption.push('.');
    if report.solvers.len() > 1 {
        caption.push_str(" Bold marks a solver that is faster than each other one (Wilcoxon's signed-rank test at 5%, with Holm's correction).");
    }
    if summaries.iter().any(|summary| summary.timeout > 0) {
        caption.push_str(" Time-outs count at the limit, and their number is in brackets.");
    }
    if summaries.iter().any(|summary| !summary.complete) {
        caption.push_str(" * marks missing or failed runs.");
    }
    caption
}
