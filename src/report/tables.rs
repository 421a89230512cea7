//! The tables that a report shows.

use super::analysis::Report;
use super::summary;
use super::table::TextTable;
use super::units::{amount, duration, exact, number};
use super::wording::{self, bounded, interval, or_blank};
use crate::experiment::{FamilyName, Parameters};
use crate::measure::Measure;
use crate::model::distinct;
use crate::race::Status;
use crate::schema::{Comparison, Fit, FrontierRow, Summary, UNFINISHED, WITH_VALUE};
use crate::store::manifest::listed;
use crate::store::rows::{PtRow, RunRow};
use crate::tabular::Text;

const MOST_FAILED_RUNS: usize = 1000;
/// More parameters than this share one column, so that a table still fits a page.
const MOST_PARAMETER_COLUMNS: usize = 2;

pub(super) fn all(report: &Report) -> Vec<TextTable> {
    let makers = [
        frontier_table,
        fit_table,
        ratio_table,
        significance_table,
        time_table,
        measure_table,
        count_table,
        failure_table,
        provenance_table,
    ];
    makers.into_iter().filter_map(|make| make(report)).collect()
}

type CellOf<'a, R> = Box<dyn Fn(&R) -> String + 'a>;

/// The columns of a table, each with its heading and the way to fill it from a row.
struct TableColumns<'a, R> {
    headings: Vec<&'a str>,
    cells: Vec<CellOf<'a, R>>,
    holding_words: usize,
}

impl<'a, R: 'a> TableColumns<'a, R> {
    fn new() -> Self {
        Self { headings: Vec::new(), cells: Vec::new(), holding_words: 0 }
    }

    /// Columns of words come before all others.
    fn words(&mut self, heading: &'a str, cell: fn(&R) -> String) {
        self.numbers(heading, cell);
        self.holding_words += 1;
    }

    fn numbers(&mut self, heading: &'a str, cell: fn(&R) -> String) {
        self.headings.push(heading);
        self.cells.push(Box::new(cell));
    }

    fn parameters(&mut self, names: &'a [Text], of_row: fn(&R) -> &Parameters) {
        if names.len() > MOST_PARAMETER_COLUMNS {
            self.headings.push("parameters");
            self.cells.push(Box::new(move |row| of_row(row).to_string().replace(" = ", "=")));
            return;
        }
        for name in names {
            self.headings.push(name);
            self.cells.push(Box::new(move |row| or_blank(of_row(row).get(name).map(exact))));
        }
    }

    fn table(&self, caption: &str, note: &str, rows: &[R]) -> Option<TextTable> {
        let rows: Vec<Vec<String>> = rows.iter().map(|row| self.cells.iter().map(|cell| cell(row)).collect()).collect();
        TextTable::new(caption, note, &self.headings, self.holding_words, rows)
    }
}

fn time_table(report: &Report) -> Option<TextTable> {
    let has_families = report.runs.iter().any(|summary| summary.family.is_some());
    let mut columns = TableColumns::<Summary>::new();
    columns.words(if has_families { "family" } else { "file" }, wording::family_or_file);
    columns.words("solver", |row| row.solver.to_string());
    columns.numbers("k", |row| row.k.to_string());
    columns.numbers("n", |row| row.n.to_string());
    columns.parameters(report.tables.parameter_names(), |row| &row.parameters);
    columns.numbers("runs", |row| format!("{}{}", row.instances, wording::star(row)));
    columns.numbers("sat", wording::sat_share);
    columns.numbers("timed out", |row| row.timeout.to_string());
    columns.numbers("median", wording::median_time);
    columns.numbers("mean", wording::mean_time);
    columns.numbers("95% interval of mean", wording::mean_time_interval);
    let interval = "The mean's interval is Student's on the logarithmic scale, widened for one longer run.";
    columns.table("Running times", &format!("{} {interval}", wording::time_note(&report.runs)), &report.runs)
}

fn measure_table(report: &Report) -> Option<TextTable> {
    let samples = [&report.runs, &report.sweep].into_iter().flat_map(summary::one_for_each_sample);
    let rows: Vec<(&Summary, Measure)> =
        samples.flat_map(|sample| report.measures().into_iter().map(move |measure| (sample, measure))).collect();
    let mut columns = TableColumns::<(&Summary, Measure)>::new();
    columns.words("family or file", |(row, _)| wording::family_or_file(row));
    columns.words("measure", |(_, measure)| measure.name().into());
    columns.numbers("k", |(row, _)| row.k.to_string());
    columns.numbers("n", |(row, _)| row.n.to_string());
    columns.parameters(report.tables.parameter_names(), |(row, _)| &row.parameters);
    columns.numbers("count", |(row, _)| or_blank(row.count));
    columns.numbers("with a value", |(row, measure)| or_blank(row.statistic_of(WITH_VALUE, measure.name())));
    columns.numbers("unfinished", |(row, measure)| or_blank(row.statistic_of(UNFINISHED, measure.name())));
    columns.numbers("mean", |(row, measure)| or_blank(row.statistic_of("mean_", measure.name()).map(number)));
    columns.numbers("95% interval of mean", |(row, measure)| {
        interval(row.statistic_of("mean_low_", measure.name()), row.statistic_of("mean_high_", measure.name()), number)
    });
    let note = "Only repair_cost has a value without a plan. A mean leaves out the instances that are unfinished.";
    columns.table("Measures", note, &rows)
}

/// Says what each note that occurs in the counts means.
pub(super) fn count_notes(report: &Report) -> Vec<String> {
    let notes = distinct(report.tables.pt.rows().filter_map(|row| row.note));
    notes.iter().map(|note| format!("{note}: {}.", note.meaning())).collect()
}

fn count_table(report: &Report) -> Option<TextTable> {
    let rows: Vec<&PtRow> = report.tables.pt.rows().collect();
    let mut columns = TableColumns::<&PtRow>::new();
    columns.words("family", |row| row.family.to_string());
    columns.numbers("k", |row| row.k.to_string());
    columns.numbers("n", |row| row.n.to_string());
    columns.parameters(report.tables.parameter_names(), |row| &row.parameters);
    columns.numbers("count", |row| wording::count(row));
    columns.numbers("95% interval", |row| interval(row.count_low, row.count_high, |count| count.to_string()));
    columns.numbers("sat", |row| wording::share_at_count(row));
    if rows.iter().any(|row| row.is_plans_only()) {
        columns.numbers("rise with 4× work", |row| or_blank(row.plans_only_rise));
    }
    if rows.iter().any(|row| row.count_sat75.is_some()) {
        columns.numbers("75% to 25% sat", |row| interval(row.count_sat75, row.count_sat25, |count| count.to_string()));
    }
    columns.numbers("instances", |row| row.instances.to_string());
    columns.numbers("note", |row| or_blank(row.note));
    columns.table("Phase-transition counts", &count_notes(report).join(" "), &rows)
}

fn fit_table(report: &Report) -> Option<TextTable> {
    let mut columns = TableColumns::<Fit>::new();
    columns.words("along", |fit| fit.slice.to_string());
    columns.words("family", |fit| fit.family.to_string());
    columns.words("solver", |fit| if fit.solver.is_empty() { "–".into() } else { fit.solver.to_string() });
    columns.words("model", |fit| fit.model.replace('~', "∼"));
    columns.words("constant", |fit| fit.parameter.to_string());
    columns.parameters(report.tables.parameter_names(), |fit| &fit.parameters);
    columns.numbers("estimate", |fit| number(fit.estimate));
    columns.numbers("95% interval", |fit| interval(fit.low, fit.high, number));
    columns.numbers("points", |fit| fit.points.to_string());
    let note = "Least squares on the count, or on the logarithm of the mean time or of the transition's relative \
                width, over complete points without time-outs. A larger c is slower growth.";
    columns.table("Fitted growth", note, &report.fits)
}

pub(super) fn ratio_cell(row: &Comparison) -> String {
    if row.solver == row.baseline {
        return "1".into();
    }
    match (row.timeouts > 0, row.baseline_timeouts > 0) {
        (true, true) => "unknown".into(),
        (false, true) => or_blank(row.ratio.map(|ratio| format!("≤ {}", number(ratio)))),
        (is_lower_bound, false) => bounded(row.ratio.map(number), is_lower_bound),
    }
}

/// There is none unless two solvers have been run.
pub(crate) fn ratio_table(report: &Report) -> Option<TextTable> {
    let baseline = &report.ratios.first()?.baseline;
    let mut columns = TableColumns::<Comparison>::new();
    columns.words("family", |row| or_blank(row.family.as_ref()));
    columns.words("solver", |row| row.solver.to_string());
    columns.numbers("k", |row| row.k.to_string());
    columns.numbers("n", |row| row.n.to_string());
    columns.parameters(report.tables.parameter_names(), |row| &row.parameters);
    columns.numbers("instances", |row| row.instances.to_string());
    columns.numbers("total time", |row| bounded(Some(duration(row.total_seconds)), row.timeouts > 0));
    columns.numbers("ratio", ratio_cell);
    columns.numbers("mean nodes", |row| or_blank(row.mean_nodes.map(amount)));
    columns.numbers("µs per node", |row| or_blank(row.microseconds_per_node.map(number)));
    let note = format!("A ratio is a solver's total time over that of {baseline}, on the instances that both ran.");
    columns.table("Solvers side by side", &note, &report.ratios)
}

fn significance_table(report: &Report) -> Option<TextTable> {
    let rivals: Vec<&Comparison> = report.ratios.iter().filter(|row| row.solver != row.baseline).collect();
    let note = format!("A ratio is the geometric mean of a solver's time over that of {}.", rivals.first()?.baseline);
    test_table("Is it faster?", &note, report.tables.parameter_names(), &rivals)
}

fn geometric_ratio_cell(row: &Comparison) -> String {
    let ratio = or_blank(row.geometric_ratio.map(number));
    match &*row.ratio_bound {
        "lower" => format!("≥ {ratio}"),
        "upper" => format!("≤ {ratio}"),
        "neither" => "unknown".into(),
        _ => ratio,
    }
}

pub(super) fn test_table(caption: &str, note: &str, parameters: &[Text], rows: &[&Comparison]) -> Option<TextTable> {
    let p_value = |p: f64| if p < 0.001 { "<0.001".into() } else { format!("{p:.3}") };
    let mut columns = TableColumns::<&Comparison>::new();
    columns.words("family", |row| or_blank(row.family.as_ref()));
    columns.words("solver", |row| row.solver.to_string());
    columns.numbers("k", |row| row.k.to_string());
    columns.numbers("n", |row| row.n.to_string());
    columns.parameters(parameters, |row| &row.parameters);
    columns.numbers("ratio", |row| geometric_ratio_cell(row));
    columns.numbers("95% interval", |row| interval(row.geometric_low, row.geometric_high, number));
    columns.numbers("wins", |row| row.wins.to_string());
    columns.numbers("losses", |row| row.losses.to_string());
    columns.headings.push("p");
    columns.cells.push(Box::new(move |row| or_blank(row.p_adjusted.map(p_value))));
    columns.table(caption, &format!("{note} p is of Wilcoxon's signed-rank test, with Holm's correction."), rows)
}

fn reach_cell(row: &FrontierRow) -> String {
    match (row.largest_k, row.first_missed_k) {
        (Some(k), Some(_)) if row.settled => k.to_string(),
        (Some(k), _) => format!("≥ {k}"),
        (None, Some(k)) => format!("< {k}"),
        (None, None) => "not run".into(),
    }
}

pub(super) fn frontier_table(report: &Report) -> Option<TextTable> {
    let experiment = report.frontier_search()?;
    let mut note = format!(
        "Instances for each median: {}. ≥ marks a search that is unfinished or ran out of points.",
        experiment.instances
    );
    let mut columns = TableColumns::<FrontierRow>::new();
    columns.words("solver", |row| row.solver.to_string());
    if report.frontier.iter().any(|row| row.family != FamilyName::SOD) {
        columns.words("family", |row| row.family.to_string());
    }
    columns.parameters(report.tables.parameter_names(), |row| &row.parameters);
    columns.numbers("largest k", reach_cell);
    if report.frontier.iter().any(|row| row.paper_k.is_some()) {
        columns.numbers("paper", |row| or_blank(row.paper_k));
        note.push_str(" The paper's limit was 60 s, on a 2.6 GHz Xeon E5-2630 v2.");
    }
    let caption = format!("Largest k with a median time under {}", duration(experiment.time_limit_seconds));
    columns.table(&caption, &note, &report.frontier)
}

fn failure_table(report: &Report) -> Option<TextTable> {
    let mut failed: Vec<&RunRow> = report.tables.all_runs().filter(|row| !row.status.is_verdict()).collect();
    failed.sort_by_key(|row| row.status == Status::Timeout);
    let shown = &failed[..failed.len().min(MOST_FAILED_RUNS)];
    let mut columns = TableColumns::<&RunRow>::new();
    columns.words("instance", |row| row.instance_name());
    columns.words("solver", |row| row.solver.to_string());
    columns.words("status", |row| row.status.to_string());
    columns.words("detail", |row| row.detail.to_string());
    let note = format!("{} of {} are shown, time-outs last.", shown.len(), failed.len());
    columns.table("Runs without a verdict", &note, shown)
}

fn provenance_table(report: &Report) -> Option<TextTable> {
    let manifest = report.manifest?;
    let experiment = &manifest.experiment;
    let is_timed = !manifest.cpus.is_empty();
    let mut rows = vec![vec!["wsp".to_owned(), listed(&manifest.program_versions)]];
    for (name, versions) in &manifest.solver_versions {
        rows.push(vec![format!("solver {name}"), listed(versions)]);
    }
    let facts = [
        ("CPU", listed(&manifest.cpus)),
        ("physical cores", or_blank(is_timed.then_some(manifest.cores))),
        ("system", manifest.system.clone()),
        ("seed", experiment.seed.to_string()),
        ("generator rule", experiment.rule.to_string()),
        ("shapes", experiment.shapes.to_string()),
        ("time limit", format!("{} s", experiment.time_limit_seconds)),
        ("memory limit", or_blank(experiment.memory_limit_mb.map(|limit| format!("{limit} MB")))),
        ("counts reused from", listed(&manifest.calibrations_reused)),
        ("first run", manifest.started.clone()),
        ("last run", manifest.updated.clone()),
    ];
    let known = facts.into_iter().filter(|(_, value)| !value.is_empty());
    rows.extend(known.map(|(name, value)| vec![name.into(), value]));
    TextTable::new("What made these results", "", &["item", "value"], 2, rows)
}
