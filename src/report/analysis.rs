//! Everything that is worked out from the rows of one results folder.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::path::Path;

use anyhow::{Result, ensure};

use super::axis::ascending;
use super::comparison::{self, PairedRuns};
use super::labels::Labels;
use super::summary::Wanted;
use super::{fits, frontier, repeats, summary};
use crate::experiment::{Experiment, Purpose};
use crate::measure::Measure;
use crate::model::distinct;
use crate::schema::{Comparison, Fit, FrontierRow, RunRow, Summary};
use crate::store::Tables;
use crate::store::manifest::Manifest;
use crate::tabular::Text;

pub(crate) struct Report<'a> {
    pub(super) folder: &'a Path,
    pub(super) manifest: Option<&'a Manifest>,
    pub(super) tables: &'a Tables,
    /// One row for each instance and solver, in which repeats are averaged.
    pub(super) timed: Vec<Cow<'a, RunRow>>,
    pub(super) runs: Vec<Summary>,
    pub(super) sweep: Vec<Summary>,
    /// The solvers that have rows, in the experiment's order. The first is the baseline.
    pub(super) solvers: Vec<Text>,
    /// The positions in `timed` of each run and the baseline's run of its instance, if there are solvers to compare.
    pub(super) pairs: Vec<(usize, usize)>,
    pub(super) ratios: Vec<Comparison>,
    pub(super) fits: Vec<Fit>,
    pub(super) frontier: Vec<FrontierRow>,
}

fn paired<'a>(timed: &'a [Cow<RunRow>], (own, baseline): (usize, usize)) -> PairedRuns<'a> {
    PairedRuns { own: &timed[own], baseline: &timed[baseline] }
}

impl<'a> Report<'a> {
    pub fn new(folder: &'a Path, manifest: Option<&'a Manifest>, tables: &'a Tables) -> Result<Self> {
        let experiment = manifest.map(|manifest| &manifest.experiment);
        let search = experiment.filter(|experiment| experiment.kind == Purpose::Frontier);
        // A frontier search stops a batch early by design, so it has no number of instances to fall short of.
        let wanted = Wanted {
            instances: experiment.filter(|_| search.is_none()).map_or(0, |experiment| experiment.instances),
            repeats: experiment.map_or(0, |experiment| experiment.repeats.unwrap_or(0) as u64),
        };
        let statistics = &tables.runs.added_columns().statistics;
        let [timed, swept] = [&tables.runs, &tables.sweep].map(repeats::averaged);
        let rows: Vec<&RunRow> = timed.iter().map(AsRef::as_ref).collect();
        let runs = summary::of(&rows, wanted, statistics)?;
        let sweep = summary::of(&swept.iter().map(AsRef::as_ref).collect::<Vec<_>>(), wanted, statistics)?;

        let listed = experiment.map_or(&[][..], |experiment| &experiment.solvers);
        let mut solvers = distinct(runs.iter().chain(&sweep).map(|summary| summary.solver.clone()));
        solvers.sort_by_key(|solver| listed.iter().position(|name| **name == **solver).unwrap_or(usize::MAX));
        let pairs = match &solvers[..] {
            [baseline, _, ..] => comparison::pairs(&rows, baseline)?,
            _ => Vec::new(),
        };
        let ratios = comparison::of(&pairs.iter().map(|&pair| paired(&timed, pair)).collect::<Vec<_>>(), &solvers)?;

        // Nor are the means of its batches fit for a fit.
        let fits = fits::of(if search.is_some() { &[] } else { &runs }, &tables.pt.rows().collect::<Vec<_>>());
        let frontier = search.map(|experiment| frontier::of(experiment, tables, &solvers)).unwrap_or_default();
        Ok(Self { folder, manifest, tables, timed, runs, sweep, solvers, pairs, ratios, fits, frontier })
    }

    pub fn ensure_rows(&self) -> Result<()> {
        let has_rows = !(self.runs.is_empty() && self.sweep.is_empty() && self.tables.pt.is_empty());
        ensure!(has_rows, "{} has no rows in a runs.csv or a pt.csv: name a results folder", self.folder.display());
        Ok(())
    }

    pub(super) fn experiment(&self) -> Option<&'a Experiment> {
        self.manifest.map(|manifest| &manifest.experiment)
    }

    pub(super) fn labels(&self) -> Labels<'a> {
        Labels::of(self.manifest)
    }

    /// The measures that its rows have columns for.
    pub(super) fn measures(&self) -> Vec<Measure> {
        self.tables.runs.added_columns().statistics.iter().filter_map(|name| Measure::named(name)).collect()
    }

    /// The runs of `pairs`, from a position on.
    pub(super) fn paired_runs(&self, start: usize) -> impl Iterator<Item = PairedRuns<'_>> {
        self.pairs[start..].iter().map(|&pair| paired(&self.timed, pair))
    }

    /// The experiment, if it is a frontier search.
    pub(super) fn frontier_search(&self) -> Option<&'a Experiment> {
        self.experiment().filter(|experiment| experiment.kind == Purpose::Frontier)
    }

    /// The values that a parameter has in the rows, ascending.
    pub(super) fn values_of(&self, parameter: &str) -> Vec<f64> {
        let timed = self.runs.iter().map(|summary| &summary.parameters);
        let settings = timed.chain(self.tables.pt.rows().map(|row| &row.parameters));
        ascending(&settings.filter_map(|setting| setting.get(parameter)).collect::<Vec<_>>())
    }

    /// The parameters that figures have on their axes: none, one, or the two with the most values, as written.
    pub(super) fn axis_parameters(&self) -> Vec<&'a str> {
        let written = self.experiment().map_or(&[][..], |experiment| &experiment.parameters);
        let position = |name: &str| written.iter().position(|parameter| *parameter.name == *name);
        let mut names: Vec<&str> = self.tables.parameter_names().iter().map(|name| &**name).collect();
        names.retain(|name| self.values_of(name).len() > 1);
        names.sort_by_key(|name| (Reverse(self.values_of(name).len()), position(name)));
        names.truncate(2);
        if matches!(names[..], [first, second] if position(first) > position(second)) {
            names.reverse();
        }
        names
    }
}
