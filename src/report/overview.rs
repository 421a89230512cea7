//! What is printed when an experiment ends: its main results and where its files are, on one screen.

mod grid;

use std::path::Path;

use unicode_width::UnicodeWidthStr;

use super::analysis::Report;
use super::comparison::PairedRuns;
use super::comparison::compare;
use super::output::WrittenFigures;
use super::summary::seconds;
use super::table::{TextTable, evenly_spread, shortened, wrapped};
use super::tables::{count_notes, frontier_table, ratio_cell};
use super::units::{amount, duration, exact};
use super::wording::{self, interval, or_blank};
use crate::calibrate::Note;
use crate::experiment::{Parameters, Point};
use crate::race::Status;
use crate::schema::Comparison;
use crate::schema::Summary;
use crate::store::rows::{PtRow, RunRow};
use crate::tabular::Text;
use crate::words::counted;
use grid::{Coordinate, Grid, GridEntry};

const SCREEN_WIDTH: usize = 100;
/// A terminal has 24 lines, of which the prompt takes one.
const SCREEN_HEIGHT: usize = 23;
const MOST_LINES_OF_NOTES: usize = 3;
/// The caption, the headings, the notes and an empty line.
const LINES_AROUND_ROWS: usize = 3 + MOST_LINES_OF_NOTES;
const LEAST_ROWS: usize = 3;

/// The text for a screen, of which the caller needs `lines_taken` for messages of its own.
pub(crate) fn overview(report: &Report, figures: Option<&WrittenFigures>, lines_taken: usize) -> String {
    let places = places(report, figures);
    let most_rows = SCREEN_HEIGHT.saturating_sub(LINES_AROUND_ROWS + places.len() + lines_taken).max(LEAST_ROWS);
    let mut lines = Vec::new();
    if let Some(mut table) = main_table(report, most_rows) {
        let mut note = wrapped(&std::mem::take(&mut table.note), &|line| line.width() <= SCREEN_WIDTH);
        if note.len() > MOST_LINES_OF_NOTES {
            let rest = note.split_off(MOST_LINES_OF_NOTES - 1).join(" ");
            note.push(rest);
        }
        let text = table.text();
        lines.extend(text.lines().chain(note.iter().map(String::as_str)).map(|line| shortened(line, SCREEN_WIDTH)));
        lines.push(String::new());
    }
    lines.extend(places);
    lines.join("\n") + "\n"
}

/// Paths are never shortened, so that they can be copied.
fn places(report: &Report, figures: Option<&WrittenFigures>) -> Vec<String> {
    let mut lines = vec![format!("Results: {}", report.folder.display())];
    let Some(figures) = figures else { return lines };
    let mut by_folder: Vec<(&Path, Vec<String>)> = Vec::new();
    for path in &figures.svgs {
        let folder = path.parent().unwrap_or(path);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        match by_folder.iter_mut().find(|(known, _)| *known == folder) {
            Some((_, names)) => names.push(name),
            None => by_folder.push((folder, vec![name])),
        }
    }
    for (folder, names) in by_folder {
        lines.push(format!("Figures: {} ({} as SVG and PNG)", folder.display(), names.len()));
        lines.push(first_names(&names));
    }
    if figures.left_out > 0 {
        lines.push(format!(
            "         Not drawn: {}, past the limit for one kind",
            counted(figures.left_out, "more figure")
        ));
    }
    lines
}

/// As many of the names as fit on one line.
fn first_names(names: &[String]) -> String {
    let line = |count: usize| {
        let rest = if count < names.len() { format!(" and {} more", names.len() - count) } else { String::new() };
        format!("         {}{rest}", names[..count].join(", "))
    };
    let fitting = (1..=names.len()).rev().map(line).find(|line| line.width() <= SCREEN_WIDTH);
    fitting.unwrap_or_else(|| shortened(&line(1), SCREEN_WIDTH))
}

fn main_table(report: &Report, most_rows: usize) -> Option<TextTable> {
    let has_many_files = report.runs.len() > most_rows && report.runs.iter().all(|summary| summary.family.is_none());
    let (mut table, shown, total, file) = if let Some(table) = frontier_table(report) {
        let total = table.rows.len();
        (TextTable { rows: evenly_spread(table.rows, most_rows), ..table }, total.min(most_rows), total, "frontier.csv")
    } else if has_many_files {
        let solvers = evenly_spread(report.solvers.iter().collect(), most_rows);
        (totals(report, &solvers)?, solvers.len(), report.solvers.len(), "summary.csv")
    } else if !report.runs.is_empty() {
        let (table, shown) = times(report).fitted(most_rows, SCREEN_WIDTH);
        let note = format!("{}{}{}", ratio_note(report), dagger_note(&table), wording::time_note(&report.runs));
        (TextTable { note, ..table }, shown, report.runs.len(), "summary.csv")
    } else {
        let counts = Some(counts(report)).filter(|counts| !counts.entries.is_empty())?;
        let (table, shown) = counts.fitted(most_rows, SCREEN_WIDTH);
        let is_list = table.headings.last().is_some_and(|heading| heading == "note");
        let note = if is_list { count_notes(report).join(" ") } else { dagger_note(&table).into() };
        (TextTable { note, ..table }, shown, counts.entries.len(), "pt.csv")
    };
    if shown < total {
        table.note = format!("{shown} of {total} are shown, and {file} has all. {}", table.note);
    }
    Some(table)
}

/// The coordinates of a result: its names, its point and its parameters.
fn coordinates(report: &Report, names: &[&str]) -> Vec<Coordinate> {
    let parameters = report.tables.parameter_names().iter().map(|name| &**name);
    let first = names.iter().map(|&heading| Coordinate { heading: heading.into(), is_name: true });
    let numbers = ["k", "n"].into_iter().chain(parameters);
    first.chain(numbers.map(|heading| Coordinate { heading: heading.into(), is_name: false })).collect()
}

fn place(names: Vec<String>, point: Point, parameters: &Parameters) -> Vec<String> {
    let numbers = [point.k.to_string(), point.n.to_string()];
    names.into_iter().chain(numbers).chain(parameters.iter().map(|(_, value)| exact(value))).collect()
}

/// The last name, then the others, then the parameters from the last.
fn preference_for_across(names: usize, coordinates: usize) -> Vec<usize> {
    (0..names).rev().chain((names + 2..coordinates).rev()).collect()
}

fn times(report: &Report) -> Grid<'static> {
    let has_families = report.runs.iter().any(|summary| summary.family.is_some());
    let has_counts = report.runs.iter().any(|summary| summary.count.is_some());
    let all_have_counts = report.runs.iter().all(|summary| summary.count.is_some());
    let has_nodes = report.runs.iter().any(|summary| summary.median_nodes.is_some());
    let has_ratios = !report.ratios.is_empty();
    let entry = |summary: &Summary| {
        let share = wording::sat_share(summary);
        let median = if summary.median_seconds.is_some() { wording::median_time(summary) } else { "failed".into() };
        let calibration = summary.cell().and_then(|cell| report.tables.pt.get(&cell));
        let count = summary.count.map(|count| format!("{count}{}", calibration.map_or("", dagger)));
        // At a calibrated count, the share is near one half and says little.
        let finding = count.clone().unwrap_or_else(|| share.clone());
        let mut details = Vec::from_iter(has_counts.then(|| or_blank(count)));
        details.extend([format!("{}{}", summary.instances, wording::star(summary)), share, median.clone()]);
        let ratio = has_ratios.then(|| or_blank(comparison_of(report, summary).as_ref().map(ratio_cell)));
        let factor =
            ratio.as_ref().filter(|ratio| !ratio.is_empty()).map(|ratio| format!(" {:>6}", format!("{ratio}×")));
        details.extend(ratio);
        details.extend([wording::mean_time(summary), wording::mean_time_interval(summary)]);
        details.extend(
            has_nodes.then(|| wording::bounded(summary.median_nodes.map(amount), summary.median_is_lower_bound)),
        );
        let names = vec![wording::family_or_file(summary), summary.solver.to_string()];
        GridEntry {
            place: place(names, summary.point(), &summary.parameters),
            details,
            brief: format!("{finding} {:>8}{}", median + wording::star(summary), factor.unwrap_or_default()),
        }
    };
    let mut detail_headings = Vec::from_iter(has_counts.then_some("count"));
    detail_headings.extend(["runs", "sat", "median"]);
    detail_headings.extend(has_ratios.then_some("ratio"));
    detail_headings.extend(["mean", "95% interval of mean"]);
    detail_headings.extend(has_nodes.then_some("median nodes"));
    let coordinates = coordinates(report, &[if has_families { "family" } else { "file" }, "solver"]);
    // The baseline comes first, and a sample of the solvers always has the first.
    let mut summaries: Vec<&Summary> = report.runs.iter().collect();
    for of_sample in summaries.chunk_by_mut(|a, b| (a.cell(), &a.file) == (b.cell(), &b.file)) {
        of_sample.sort_by_key(|summary| report.solvers.iter().position(|solver| *solver == summary.solver));
    }
    Grid {
        compared: Some(1),
        may_go_across: preference_for_across(2, coordinates.len()),
        coordinates,
        entries: summaries.into_iter().map(entry).collect(),
        list_caption: "Running times",
        detail_headings,
        plane_caption: match (has_counts, all_have_counts) {
            (_, true) => "Calibrated count and median time",
            (true, false) => "Calibrated count or sat share, and median time",
            (false, false) => "Sat share and median time",
        },
    }
}

/// A solver against the baseline, on the runs of one summary.
fn comparison_of<'a>(report: &'a Report<'a>, summary: &Summary) -> Option<Comparison> {
    let sample = (summary.point(), &summary.family, &summary.parameters, &*summary.file);
    let sample_of = |row: &'a RunRow| (row.point(), &row.family, &row.parameters, row.lone_file());
    let start = report.pairs.partition_point(|&(own, _)| sample_of(&report.timed[own]) < sample);
    let of_sample = report.paired_runs(start).take_while(|pair| sample_of(pair.own) == sample);

    compare_solver(of_sample, &summary.solver)
}

fn compare_solver<'a>(pairs: impl Iterator<Item = PairedRuns<'a>>, solver: &Text) -> Option<Comparison> {
    let own: Vec<PairedRuns> = pairs.filter(|pair| pair.own.solver == *solver).collect();
    (!own.is_empty()).then(|| compare(&own))
}

fn ratio_note(report: &Report) -> String {
    let baseline = report.ratios.first().map(|ratio| shortened(&ratio.baseline, 28));
    or_blank(baseline.map(|baseline| format!("A ratio is of total times, over that of {baseline}. ")))
}

/// Goes after a count that is in doubt. A coarse count is as exact as a count can be.
fn dagger(row: &PtRow) -> &'static str {
    if row.note.is_some_and(|note| note != Note::Coarse) { "†" } else { "" }
}

fn dagger_note(table: &TextTable) -> &'static str {
    let has_dagger = table.rows.iter().flatten().any(|cell| cell.contains('†'));
    if has_dagger { "† marks a count with a note in pt.csv. " } else { "" }
}

fn counts(report: &Report) -> Grid<'static> {
    let has_curves = report.tables.pt.rows().any(|row| row.count_sat75.is_some());
    let between = |low, high| interval(low, high, |count: usize| count.to_string());
    let entry = |row: &PtRow| {
        let range = between(row.count_low, row.count_high);
        let bracket = if range.is_empty() { String::new() } else { format!(" ({range})") };
        let mut details = vec![wording::count(row), range, wording::share_at_count(row)];
        details.extend(has_curves.then(|| between(row.count_sat75, row.count_sat25)));
        details.extend([row.instances.to_string(), or_blank(row.note)]);
        let place = place(vec![row.family.to_string()], row.point(), &row.parameters);
        GridEntry { place, details, brief: format!("{}{}{bracket}", wording::count(row), dagger(row)) }
    };
    let mut detail_headings = vec!["count", "95% interval", "sat"];
    detail_headings.extend(has_curves.then_some("75% to 25% sat"));
    detail_headings.extend(["instances", "note"]);
    let coordinates = coordinates(report, &["family"]);
    Grid {
        compared: None,
        may_go_across: preference_for_across(1, coordinates.len()),
        coordinates,
        entries: report.tables.pt.rows().map(entry).collect(),
        list_caption: "Phase-transition counts",
        detail_headings,
        plane_caption: "Phase-transition counts with 95% intervals",
    }
}

/// A sample of many files would say little, so each solver gets one line for them all.
fn totals(report: &Report, solvers: &[&Text]) -> Option<TextTable> {
    let has_ratios = !report.ratios.is_empty();
    let row = |solver: &&Text| {
        let runs: Vec<&RunRow> = report.timed.iter().map(AsRef::as_ref).filter(|row| row.solver == **solver).collect();
        let with = |status| runs.iter().filter(|row| row.status == status).count();
        let times = || runs.iter().filter_map(|row| seconds(row));
        let mut cells = vec![shortened(solver, 40), runs.len().to_string()];
        cells.extend([Status::Sat, Status::Unsat, Status::Timeout].map(|status| with(status).to_string()));
        cells.push((with(Status::Memout) + with(Status::Error)).to_string());
        for time in [times().reduce(|sum, time| sum + time), times().reduce(f64::max)] {
            cells.push(wording::bounded(time.map(duration), with(Status::Timeout) > 0));
        }
        cells.extend(
            has_ratios.then(|| or_blank(compare_solver(report.paired_runs(0), solver).as_ref().map(ratio_cell))),
        );
        cells
    };
    let mut headings = vec!["solver", "files", "sat", "unsat", "timed out", "failed", "total", "longest"];
    headings.extend(has_ratios.then_some("ratio"));
    let note = "Times are CPU time of solving alone, with time-outs at the limit. summary.csv has each file.";
    TextTable::new("Running times", ratio_note(report) + note, &headings, 1, solvers.iter().map(row))
}
