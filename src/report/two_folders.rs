//! The runs of one results folder against those of an older one.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::comparison::{self, PairedRuns, is_of_instance};
use super::labels::Labels;
use super::summary::seconds;
use super::table::TextTable;
use super::{FigureStyle, figures, frame, output, repeats, tables};
use crate::model::distinct;
use crate::schema::{Comparison, RunRow, to_table};
use crate::store::Results;
use crate::store::manifest::{Manifest, listed};
use crate::tabular::Text;

pub(crate) struct TwoFolders<'a> {
    old: &'a Results,
    new: &'a Results,
    old_rows: Vec<Cow<'a, RunRow>>,
    new_rows: Vec<Cow<'a, RunRow>>,
    /// The positions of a new and an old run of one instance.
    matched: Vec<(usize, usize)>,
    pub comparisons: Vec<Comparison>,
}

fn solvers(rows: &[Cow<RunRow>]) -> Vec<Text> {
    rows.iter().map(|row| &row.solver).collect::<BTreeSet<_>>().into_iter().cloned().collect()
}

impl<'a> TwoFolders<'a> {
    /// Solvers are paired by name, unless each folder has just one.
    pub fn new(old: &'a Results, new: &'a Results) -> Result<Self> {
        let [old_rows, new_rows] = [old, new].map(|results| repeats::averaged(&results.tables.runs));
        let (old_solvers, new_solvers) = (solvers(&old_rows), solvers(&new_rows));
        let pairs_by_name = old_solvers.len() > 1 || new_solvers.len() > 1;
        if pairs_by_name && !new_solvers.iter().any(|solver| old_solvers.contains(solver)) {
            let names = |solvers: &[Text]| solvers.iter().map(Text::to_string).collect::<Vec<_>>().join(", ");
            bail!(
                "the folders have no solver in common: the old has {}, and the new {}",
                names(&old_solvers),
                names(&new_solvers)
            );
        }
        let keys = |rows: &[Cow<RunRow>]| {
            let rows: Vec<&RunRow> = rows.iter().map(AsRef::as_ref).collect();
            frame::of_runs(&rows, |column| is_of_instance(column) || pairs_by_name && column.name == "solver")
        };
        let has_same_parameters = old.tables.parameter_names() == new.tables.parameter_names();
        let mut matched =
            if has_same_parameters { frame::matches(&keys(&new_rows)?, &keys(&old_rows)?)? } else { Vec::new() };
        matched.retain(|&(in_new, in_old)| is_same_instance((old, &old_rows[in_old]), (new, &new_rows[in_new])));
        if matched.is_empty() {
            bail!(
                "the folders have no run of one instance in common. That takes the same family, point, parameters, seed and count, or the same file"
            );
        }
        let mut folders = Self { old, new, old_rows, new_rows, matched, comparisons: Vec::new() };
        folders.comparisons = comparison::of(&folders.timed_pairs(), &new_solvers)?;
        Ok(folders)
    }

    fn pairs(&self) -> impl Iterator<Item = PairedRuns<'_>> {
        self.matched
            .iter()
            .map(|&(own, baseline)| PairedRuns { own: &self.new_rows[own], baseline: &self.old_rows[baseline] })
    }

    fn timed_pairs(&self) -> Vec<PairedRuns<'_>> {
        self.pairs().filter(|pair| seconds(pair.own).and(seconds(pair.baseline)).is_some()).collect()
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        to_table(self.new.tables.runs.added_columns(), &self.comparisons)
    }

    pub fn table(&self) -> Option<TextTable> {
        let note = "A ratio is the geometric mean of the new time over the old, on the instances that both ran.";
        tables::test_table(
            "New against old",
            note,
            self.new.tables.parameter_names(),
            &self.comparisons.iter().collect::<Vec<_>>(),
        )
    }

    /// A sentence for each run that ended otherwise than before, and whether one verdict became the other.
    pub fn changes(&self) -> Vec<(String, bool)> {
        let change = |PairedRuns { own, baseline }| {
            let sentence = format!(
                "{} on {}: {} before, and {} now",
                own.solver,
                own.instance_name(),
                baseline.status,
                own.status
            );
            (sentence, own.status.is_verdict() && baseline.status.is_verdict())
        };
        self.pairs().filter(|pair| pair.own.status != pair.baseline.status).map(change).collect()
    }

    /// What else differs between the folders, and may explain a difference in time.
    pub fn differences(&self) -> Vec<String> {
        let (Some(old), Some(new)) = (&self.old.manifest, &self.new.manifest) else {
            return vec!["a folder has no manifest, so it is not known whether both were timed on one machine".into()];
        };
        let facts = |manifest: &Manifest| {
            let mut facts = vec![
                ("the CPU".into(), listed(&manifest.cpus)),
                ("the number of cores".into(), manifest.cores.to_string()),
                ("the system".into(), manifest.system.clone()),
                ("the time limit".into(), format!("{} s", manifest.experiment.time_limit_seconds)),
            ];
            facts.extend(
                manifest.solver_versions.iter().map(|(name, it)| (format!("the version of {name}"), listed(it))),
            );
            facts
        };
        let before: Vec<(String, String)> = facts(old);
        let difference = |(what, now): (String, String)| {
            let (_, was) = before.iter().find(|(other, was)| *other == what && *was != now)?;
            Some(format!("{what} was {was}, and is {now}"))
        };
        facts(new).into_iter().filter_map(difference).collect()
    }

    /// Draws a scatter plot for each solver.
    pub fn write_figures(&self, folder: &Path, style: FigureStyle) -> Result<Vec<PathBuf>> {
        let pairs = self.timed_pairs();
        let labels = Labels::of(self.new.manifest.as_ref());
        let figure = |solver: &Text| {
            figures::old_against_new(
                &pairs.iter().copied().filter(|pair| pair.own.solver == *solver).collect::<Vec<_>>(),
                labels,
            )
        };
        let mut figures: Vec<_> =
            distinct(self.comparisons.iter().map(|each| &each.solver)).into_iter().filter_map(figure).collect();
        figures::make_names_unique(&mut figures);
        output::write_each(figures, style, &|_| folder.into())
    }
}

/// Rows with one key may still be of different instances: the seeds, the definitions or the files may differ.
fn is_same_instance(old: (&Results, &RunRow), new: (&Results, &RunRow)) -> bool {
    fn content<'a>((results, row): (&'a Results, &RunRow)) -> Option<&'a String> {
        results.manifest.as_ref()?.instance_files.get(&*row.file)
    }
    // A rights file may have moved. Its hash, which comes first, says whether it is the same.
    let parts =
        |recipe: &'_ Text| recipe.split([' ', ':']).filter(|part| !part.starts_with("path=")).collect::<String>();
    let has_same_recipe = old.1.recipe == new.1.recipe || parts(&old.1.recipe) == parts(&new.1.recipe);
    has_same_recipe
        && old.1.instance_hash == new.1.instance_hash
        && content(old).zip(content(new)).is_none_or(|(a, b)| a == b)
}
