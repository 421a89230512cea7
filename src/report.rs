//! From result files to summaries, fits, figures and tables. Everything here can be made again from the CSVs.

mod axis;
mod canvas;
mod chart;
mod comparison;
mod figures;
mod fits;
mod html;
mod matrix;
mod slice;
mod style;
mod summary;
pub(crate) mod table;
mod tables;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::experiment::{Experiment, Purpose};
use crate::store::manifest::Manifest;
use crate::store::table::to_csv;
use crate::store::{REFERENCE_RESULTS, Tables};
use crate::system::files;
use table::Table;

/// The paper's figures, by the experiment that they belong to. They go straight into `plots/`.
const HEADLINES: [(&str, &str); 5] = [
    ("pt-calibrate", "pt-10k"),
    ("pt-calibrate", "pt-k18"),
    ("pt-calibrate", "easy-hard-easy"),
    ("scaling-10k", "scaling-10k"),
    ("scaling-k18", "scaling-k18"),
];

/// One results folder, summarised.
pub(crate) struct Report<'a> {
    folder: &'a Path,
    manifest: Option<&'a Manifest>,
    tables: &'a Tables,
    runs: Vec<summary::Summary>,
    sweep: Vec<summary::Summary>,
}

impl<'a> Report<'a> {
    pub fn new(folder: &'a Path, manifest: Option<&'a Manifest>, tables: &'a Tables) -> Result<Self> {
        // A frontier search stops a batch early by design.
        let experiment = manifest.map(|manifest| &manifest.experiment);
        let wanted = experiment.filter(|each| each.kind != Purpose::Frontier).map_or(0, |each| each.instances);
        let (runs, sweep) = (summary::of(tables.runs.rows(), wanted)?, summary::of(tables.sweep.rows(), wanted)?);
        Ok(Self { folder, manifest, tables, runs, sweep })
    }

    pub fn ensure_rows(&self) -> Result<()> {
        let has_rows = !(self.runs.is_empty() && self.sweep.is_empty() && self.tables.pt.is_empty());
        ensure!(has_rows, "{} has no rows in a runs.csv or a pt.csv: name a results folder", self.folder.display());
        Ok(())
    }

    fn experiment(&self) -> Option<&'a Experiment> {
        self.manifest.map(|manifest| &manifest.experiment)
    }

    fn frontier(&self) -> Option<&'a Experiment> {
        self.experiment().filter(|experiment| experiment.kind == Purpose::Frontier)
    }

    /// Writes the CSVs that are derived from the rows.
    pub fn write_summaries(&self) -> Result<()> {
        let write = |name: &str, is_empty: bool, csv: Vec<u8>| {
            if is_empty { Ok(()) } else { files::replace(&self.folder.join(name), &csv) }
        };
        write("summary.csv", self.runs.is_empty(), to_csv(&summary::COLUMNS, &self.runs)?)?;
        write("sweep-summary.csv", self.sweep.is_empty(), to_csv(&summary::COLUMNS, &self.sweep)?)?;
        let (fits, ratios, frontier) = (self.fits(), self.ratios(), self.frontier_rows());
        write("fits.csv", fits.is_empty(), to_csv(&fits::COLUMNS, &fits)?)?;
        write("ratios.csv", ratios.is_empty(), to_csv(&comparison::COLUMNS, &ratios)?)?;
        write("frontier.csv", frontier.is_empty(), to_csv(&matrix::COLUMNS, &frontier)?)
    }

    /// Where a figure goes, without its extension.
    fn figure_path(&self, figure: &str) -> PathBuf {
        let root_above = |inner: &str| {
            let parent = self.folder.parent().filter(|parent| parent.ends_with(inner))?;
            Some((parent.ancestors().nth(Path::new(inner).iter().count())?, self.folder.file_name()?))
        };
        if let Some((root, name)) = root_above(REFERENCE_RESULTS) {
            return root.join("plots/reference").join(name).join(figure);
        }
        match root_above("results").filter(|_| self.manifest.is_some_and(|manifest| !manifest.self_contained)) {
            Some((root, name)) => {
                let is_headline =
                    HEADLINES.iter().any(|&(experiment, headline)| name == experiment && figure == headline);
                root.join("plots").join(if is_headline { "".as_ref() } else { name }).join(figure)
            }
            None => self.folder.join("plots").join(figure),
        }
    }

    /// Draws every figure as SVG and PNG, and gives the SVGs' paths.
    pub fn write_figures(&self, folder: Option<&Path>) -> Result<Vec<PathBuf>> {
        let write = |figure: chart::Figure| {
            let path = folder.map_or_else(|| self.figure_path(&figure.name), |folder| folder.join(&figure.name));
            files::create_folder(path.parent().unwrap_or(&path))?;
            files::replace(&path.with_extension("png"), &canvas::png(&figure)?)?;
            files::replace(&path.with_extension("svg"), canvas::svg(&figure)?.as_bytes())?;
            Ok(path.with_extension("svg"))
        };
        self.figures().into_iter().map(write).collect()
    }

    /// Writes `report.html` and `tables.tex`, and gives their paths.
    pub fn write_pages(&self) -> Result<[PathBuf; 2]> {
        let (page, latex) = (self.folder.join("report.html"), self.folder.join("tables.tex"));
        let tables = self.all_tables();
        files::replace(&page, html::page(self, &tables)?.as_bytes())?;
        let text: String = tables.iter().map(Table::latex).collect();
        files::replace(
            &latex,
            format!("% Needs \\usepackage{{booktabs, longtable}} and \\usepackage[T1]{{fontenc}}.\n{text}").as_bytes(),
        )?;
        Ok([page, latex])
    }
}
