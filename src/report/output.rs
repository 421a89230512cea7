//! Writes a report's files, and decides where its figures go.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

use super::analysis::Report;
use super::canvas::{FigureLayout, FigureStyle};
use super::chart::Figure;
use super::{canvas, figures, grey, html, latex, points, tables};
use crate::schema::{Declared, to_table};
use crate::store::REFERENCE_RESULTS;
use crate::system::files;

/// The paper's figures, by the experiment that they belong to. They and their twins go straight into `plots/`.
const HEADLINES: [(&str, &str); 5] = [
    ("pt-calibrate", "pt-10k"),
    ("pt-calibrate", "pt-k18"),
    ("pt-calibrate", "easy-hard-easy"),
    ("scaling-10k", "scaling-10k"),
    ("scaling-k18", "scaling-k18"),
];

/// The figures that were written.
pub(crate) struct WrittenFigures {
    /// Each has a PNG and a CSV beside it, and for paper a PDF.
    pub svgs: Vec<PathBuf>,
    /// How many more the rows would give.
    pub left_out: usize,
}

/// A table that is derived from the rows.
struct Derived {
    file: &'static str,
    has_rows: bool,
    csv: Vec<u8>,
}

fn derived<R: Declared>(report: &Report, file: &'static str, rows: &[R]) -> Result<Derived> {
    Ok(Derived { file, has_rows: !rows.is_empty(), csv: to_table(report.tables.runs.added_columns(), rows)? })
}

fn all_derived(report: &Report) -> Result<[Derived; 5]> {
    Ok([
        derived(report, "summary.csv", &report.runs)?,
        derived(report, "sweep-summary.csv", &report.sweep)?,
        derived(report, "fits.csv", &report.fits)?,
        derived(report, "ratios.csv", &report.ratios)?,
        derived(report, "frontier.csv", &report.frontier)?,
    ])
}

/// The name and content of every derived CSV. One without rows still has its header.
pub(crate) fn summaries_as_csv(report: &Report) -> Result<Vec<(&'static str, Vec<u8>)>> {
    Ok(all_derived(report)?.into_iter().map(|table| (table.file, table.csv)).collect())
}

/// Writes the derived CSVs that have rows.
pub(crate) fn write_summaries(report: &Report) -> Result<()> {
    for table in all_derived(report)?.iter().filter(|table| table.has_rows) {
        files::replace(&report.folder.join(table.file), &table.csv)?;
    }
    Ok(())
}

/// If `folder` is `ROOT/inner/NAME`, gives `ROOT` and `NAME`.
fn split_around<'a>(folder: &'a Path, inner: &str) -> Option<(&'a Path, &'a Path)> {
    let parent = folder.parent().filter(|parent| parent.ends_with(inner))?;
    let root = parent.ancestors().nth(Path::new(inner).iter().count())?;
    Some((root, Path::new(folder.file_name()?)))
}

fn usual_folder(report: &Report, figure: &str) -> PathBuf {
    if let Some((root, name)) = split_around(report.folder, REFERENCE_RESULTS) {
        return root.join("plots/reference").join(name);
    }
    let shares_plots = report.manifest.is_some_and(|manifest| !manifest.self_contained);
    let Some((root, name)) = split_around(report.folder, "results").filter(|_| shares_plots) else {
        return report.folder.join("plots");
    };
    let of_times = figure.strip_suffix("-nodes").unwrap_or(figure);
    let is_headline = HEADLINES.iter().any(|&(experiment, headline)| name == experiment && of_times == headline);
    if is_headline { root.join("plots") } else { root.join("plots").join(name) }
}

/// Draws every figure, into `folder` or else where it usually goes.
pub(crate) fn write_figures(report: &Report, folder: Option<&Path>, style: FigureStyle) -> Result<WrittenFigures> {
    let figures = figures::of(report);
    let folder_of = |name: &str| folder.map_or_else(|| usual_folder(report, name), Path::to_path_buf);
    Ok(WrittenFigures { svgs: write_each(figures.chosen, style, &folder_of)?, left_out: figures.left_out })
}

/// A figure's files, by their extensions. The SVG comes last.
fn files_of(figure: &mut Figure, style: FigureStyle) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let mut contents = vec![("csv", points::csv(figure)?)];
    let is_for_paper = style != FigureStyle::Screen;
    if is_for_paper {
        grey::restyle(figure);
    }
    let layout = FigureLayout::of(figure, style);
    if is_for_paper {
        contents.push(("pdf", canvas::pdf(figure, &layout)?));
    }
    contents.extend([("png", canvas::png(figure, &layout)?), ("svg", canvas::svg(figure, &layout)?.into())]);
    Ok(contents)
}

/// Gives the paths of the SVGs.
pub(super) fn write_each(
    mut figures: Vec<Figure>,
    style: FigureStyle,
    folder_of: &dyn Fn(&str) -> PathBuf,
) -> Result<Vec<PathBuf>> {
    let drawn: Vec<Result<_>> = figures.par_iter_mut().map(|figure| files_of(figure, style)).collect();
    let mut svgs = Vec::new();
    for (figure, drawn) in figures.iter().zip(drawn) {
        let folder = folder_of(&figure.name);
        files::create_folder(&folder)?;
        // A name may have a dot of its own, as in `p0.1`.
        let path = |extension: &str| folder.join(format!("{}.{extension}", figure.name));
        for (extension, content) in drawn? {
            files::replace(&path(extension), &content)?;
        }
        svgs.push(path("svg"));
    }
    Ok(svgs)
}

/// Writes `report.html` and `tables.tex`, and gives their paths. `table.tex` gets the paper's table alone.
pub(crate) fn write_pages(report: &Report) -> Result<[PathBuf; 2]> {
    let tables = tables::all(report);
    let html_path = report.folder.join("report.html");
    files::replace(&html_path, html::page(report, &figures::of(report), &tables)?.as_bytes())?;
    let latex_path = report.folder.join("tables.tex");
    let for_print = latex::paper::tables(report)?;
    files::replace(&latex_path, latex::file(&for_print, &tables)?.as_bytes())?;
    if !for_print.is_empty() {
        files::replace(&report.folder.join("table.tex"), latex::file(&for_print, &[])?.as_bytes())?;
    }
    Ok([html_path, latex_path])
}
