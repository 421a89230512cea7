//! Taking a count over from another results folder, or from another shard.

use std::cmp::Reverse;

use anyhow::Result;

use super::Event;
use super::count_source::{CountSource, read_count_sources};
use super::counted::Counted;
use super::session::Session;
use crate::experiment::{Basis, Cell, Purpose};
use crate::store::shard_folders;
use crate::system::lock;

impl Session<'_> {
    /// What the other shards have found by now.
    pub fn counts_of_shards(&self) -> Vec<CountSource> {
        if self.options.shard.is_some() {
            read_count_sources(&shard_folders(&self.options.folder), true)
        } else {
            Vec::new()
        }
    }

    /// A count from the folder that has the largest sample of the same instances, if that is large enough. Among
    /// equals it names the folder that did the calibrating, and not one that took the count over.
    pub fn reuse(&self, cell: &Cell, basis: &Basis, of_shards: &[CountSource]) -> Result<Option<Counted>> {
        let experiment = self.experiment;
        let others = self.count_sources.get_or_init(|| match experiment.kind {
            Purpose::Calibration => Vec::new(),
            _ => read_count_sources(&self.options.calibrations, false),
        });
        let essence = experiment.essence(cell);
        let fitting = others.iter().chain(of_shards).filter_map(|source| {
            let (row, probes) = source.counts.get(cell).or_else(|| source.counts.get(&essence))?;
            let is_sound = source.counts.manifest.generates_as(experiment, &cell.family)
                && row.basis() == *basis
 // Nothing says that another folder's generator gave the same instances.
 && (source.is_shard || experiment.generator(&cell.family).is_none())
                && row.instances >= experiment.calibration_sample(cell.point)
                && row.plans_only_work == experiment.plans_only_work_at(cell.point)
                && (row.is_plans_only() || row.undecided == 0 && (row.has_curve() || !experiment.curves));
            is_sound.then_some((source, row, probes))
        });
        let is_second_hand = |source: &CountSource| !source.counts.manifest.calibrations_reused.is_empty();
        let best = fitting.min_by_key(|(source, row, _)| (Reverse(row.instances), is_second_hand(source)));
        let Some((source, row, probes)) = best else { return Ok(None) };

        let folder = source.folder.display().to_string();
        let mut store = lock(&self.store);
        if !source.is_shard && store.manifest.calibrations_reused.insert(folder.clone()) {
            (self.observer)(Event::Note(&format!("reusing the calibration in {folder}")));
            store.save_manifest()?;
        }
        Ok(Some(Counted { row: row.clone(), probes: probes.into_iter().cloned().collect() }))
    }
}
