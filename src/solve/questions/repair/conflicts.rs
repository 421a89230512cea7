//! Repair by implicit hitting sets: a repair makes one change of every conflict, so try only sets that meet those
//! known.

use std::collections::BTreeSet;

use super::BRIEF_WORK;
use super::gap::Gap;
use crate::solve::Verdict;
use crate::solve::explain::{PartOfConflict, shrink_conflict};
use crate::solve::questions::hitting_sets::{Candidate, HittingSets};

/// With up to so many changes in a conflict, few sets meet them all.
const SMALL_CONFLICT: usize = 20;
/// Finding larger ones may take so many times the work of testing sets of changes.
const SHRINKING_SHARE: u64 = 2;

/// Goes on until the gap is closed or the limits are reached.
pub(super) fn close(gap: &mut Gap) {
    let conflicts = HittingSets::new(gap.changes.prices.clone());
    let mut search = ConflictSearch { conflicts, suspects: BTreeSet::new(), refuting_work: 0, shrinking_work: 0 };
    while gap.is_worth_more_work() {
        let budget = gap.next_budget();
        search.conflicts.restart(budget);
        while gap.is_open_at(budget) {
            match search.conflicts.next(gap.clock) {
                Candidate::Items(changes) => search.test(changes, gap),
                Candidate::Beyond(least) => gap.rule_out(least.min(gap.cost) - 1),
                Candidate::Stopped => return,
            }
        }
    }
}

struct ConflictSearch {
    conflicts: HittingSets,
    /// The changes in those conflicts.
    suspects: BTreeSet<usize>,
    refuting_work: u64,
    shrinking_work: u64,
}

impl ConflictSearch {
    fn test(&mut self, mut changes: Vec<usize>, gap: &mut Gap) {
        let Some(mut refuted) = self.refute(&changes, gap) else { return };
        if changes.is_empty() {
            gap.rule_out(0);
        }
        // A large conflict takes many solves to find and rules out few sets, so they get only their share of the work.
        if !gap.are_conflicts_small
            && self.shrinking_work > SHRINKING_SHARE * self.refuting_work
            && self.conflicts.skip()
        {
            return;
        }
        // Conflicts that share nothing raise the bound most, so each is put aside whole to find the next.
        loop {
            let conflict = self.shrink(refuted, gap);
            changes.extend(&conflict);
            self.suspects.extend(&conflict);
            self.conflicts.add(conflict);
            let Some(next) = self.refute(&changes, gap) else { return };
            refuted = next;
        }
    }

    /// Some changes of which one is still needed after these, and the work that it took to show that. There are none if
    /// these give a plan, or the search is over. Conflicts cluster, so it tries the suspects first, where solves are
    /// small.
    fn refute(&mut self, changes: &[usize], gap: &mut Gap) -> Option<(Vec<usize>, u64)> {
        let near: Vec<usize> = self.suspects.iter().copied().filter(|change| !changes.contains(change)).collect();
        let tries = [(near, BRIEF_WORK), (gap.changes.all_but(changes), u64::MAX)];
        tries.into_iter().find_map(|(refused, most_work)| {
            let (verdict, work) =
                gap.is_worth_more_work().then(|| gap.solve(&gap.changes.refusing(&refused), most_work))?;
            self.refuting_work += work;
            (verdict == Verdict::Unsat).then_some((refused, work))
        })
    }

    fn shrink(&mut self, (refused, work): (Vec<usize>, u64), gap: &mut Gap) -> Vec<usize> {
        // A conflict need not be minimal, so a part that is slow to refute is not waited for.
        let patience = BRIEF_WORK.max(4 * work);
        let (conflict, _) = shrink_conflict(refused, |part| {
            let (verdict, work) = gap.solve(&gap.changes.refusing(part), patience);
            self.shrinking_work += work;
            gap.is_worth_more_work().then(|| match verdict {
                Verdict::Unsat => PartOfConflict::Conflicts,
                Verdict::Sat(plan) => PartOfConflict::Holds { broken: gap.changes.made_by(&plan) },
                Verdict::Unknown => PartOfConflict::Holds { broken: Vec::new() },
            })
        });
        gap.are_conflicts_small = conflict.len() <= SMALL_CONFLICT;
        conflict
    }
}
