//! Picks the build of the search that suits the instance's size and the processor.
//!
//! All builds run the same source and make the same decisions. Setting `WSP_PORTABLE` turns the AVX2 builds off.

use super::budget::{BudgetSearch, BudgetVerdict};
use super::headcount::Headcount;
use super::one_word::OneWordSearch;
use super::problem::is_small_at_most;

use super::tree::{Pause, SearchProgress, TreeSearch};
use super::weights::Weights;
use crate::model::{Family, Instance};
use crate::solve::Verdict;
use crate::solve::native::engine::{Controller, Engine};
use crate::solve::native::path::Path;

/// A tree search of any word width.
pub(in crate::solve::native) trait TreeEngine: Engine {
    /// Where it stands in its tree.
    fn position(&self) -> Path;

    /// The decisions in force.
    fn path(&self) -> &Path;

    /// Whether its matchings fail often.
    fn is_short_of_users(&self) -> bool;

    /// Goes back to the root, and searches on under a headcount, which is no higher than an earlier one. It keeps its
    /// counts of failures, and may be called after a plan was found.
    fn restart_under(&mut self, headcount: Headcount);

    /// The number of blocks at the current node.
    fn blocks(&self) -> usize;

    /// Tells it how large the tree below the current node is, which decides how carefully it chooses.
    fn expect_nodes(&mut self, nodes: u64);

    /// Takes the current node for refuted. Its verdict `unsat` then means nothing.
    fn skip_node(&mut self);
}

/// [`TreeSearch::run`], compiled for some processor.
type RunFn<const W: usize, const C: usize> = fn(&mut TreeSearch<W, C>, &dyn Controller) -> Pause;

struct Build<const W: usize, const C: usize> {
    search: Box<TreeSearch<W, C>>,
    run: RunFn<W, C>,
    one_word: Option<Box<OneWordSearch>>,
    /// Whether the one-word search is at work below the current node of `search`.
    is_handed_over: bool,
}

impl<const W: usize, const C: usize> Build<W, C> {
    fn active_one_word(&self) -> Option<&OneWordSearch> {
        self.one_word.as_deref().filter(|_| self.is_handed_over)
    }

    fn progress(&self) -> &SearchProgress {
        self.active_one_word().map_or(&self.search.progress, |one_word| &one_word.progress)
    }
}

impl<const W: usize, const C: usize> Engine for Build<W, C> {
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        let turn_end = self.progress().turn_end.saturating_add(work);
        loop {
            if let Some(one_word) = self.one_word.as_deref_mut().filter(|_| self.is_handed_over) {
                one_word.progress.turn_end = turn_end;
                match run_one_word(one_word, controller) {
                    Pause::Verdict(Verdict::Unsat) => self.search.take_back_from(one_word),
                    Pause::Verdict(Verdict::Sat(plan)) => return Some(Verdict::Sat(self.search.widen(&plan))),
                    Pause::Verdict(Verdict::Unknown) => return Some(Verdict::Unknown),
                    Pause::TurnIsOver => return None,
                    Pause::FitsOneWord => unreachable!("a one-word search never hands over"),
                }
            } else {
                self.search.progress.turn_end = turn_end;
                match (self.run)(&mut self.search, controller) {
                    Pause::Verdict(verdict) => return Some(verdict),
                    Pause::TurnIsOver => return None,
                    Pause::FitsOneWord => {
                        self.search.hand_over_to(self.one_word.get_or_insert_with(OneWordSearch::blank));
                    }
                }
            }
            self.is_handed_over = !self.is_handed_over;
        }
    }

    fn nodes(&self) -> u64 {
        self.progress().nodes
    }

    fn bytes(&self) -> usize {
        self.search.bytes() + self.one_word.as_ref().map_or(0, |one_word| one_word.bytes())
    }
}

impl<const W: usize, const C: usize> TreeEngine for Build<W, C> {
    fn position(&self) -> Path {
        self.active_one_word().map_or_else(|| self.search.position(), OneWordSearch::position)
    }

    fn path(&self) -> &Path {
        &self.progress().path
    }

    fn is_short_of_users(&self) -> bool {
        self.progress().chooser.is_short_of_users(self.nodes())
    }

    fn restart_under(&mut self, headcount: Headcount) {
        self.search.abandon();
        self.search.progress.chooser.headcount = Some(headcount);
        self.search.progress.turn_end = self.search.progress.chooser.work;
    }

    fn blocks(&self) -> usize {
        match self.active_one_word() {
            Some(one_word) => one_word.workspace.history.state().roots.len(),
            None => self.search.workspace.history.state().roots.len(),
        }
    }

    fn expect_nodes(&mut self, nodes: u64) {
        match self.one_word.as_deref_mut().filter(|_| self.is_handed_over) {
            Some(one_word) => one_word.progress.chooser.expected_nodes = nodes,
            None => self.search.progress.chooser.expected_nodes = nodes,
        }
    }

    fn skip_node(&mut self) {
        match self.one_word.as_deref_mut().filter(|_| self.is_handed_over) {
            Some(one_word) => one_word.has_failed = true,
            None => self.search.has_failed = true,
        }
    }
}

/// Starts a search of the tree from `path` on.
pub(in crate::solve::native) fn start(
    instance: &Instance,
    constraints: &Family,
    weights: &Weights,
    path: &Path,
) -> Box<dyn TreeEngine> {
    macro_rules! build {
        ($run:expr) => {{
            let search = TreeSearch::new(instance, constraints, weights, path);
            Box::new(Build { search, run: $run, one_word: None, is_handed_over: false })
        }};
    }
    let small_at_most = constraints.disjunctions.iter().filter(|disjunction| is_small_at_most(disjunction)).count();
    // Each build adds seconds to compiling, so only benchmark sizes get their own. Small at-most constraints past a
    // build's capacity become general disjunctions.
    match (instance.step_count(), small_at_most) {
        (..=64, ..=64) => build!(run_one_word),
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<1, 2>),
        #[cfg(target_arch = "x86_64")]
        (..=128, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<2, 2>),
        (..=128, ..=128) => build!(portable::<2, 2>),
        (..=256, _) => build!(portable::<4, 4>),
        _ => build!(portable::<16, 4>),
    }
}

pub(super) fn run_one_word(search: &mut OneWordSearch, controller: &dyn Controller) -> Pause {
    #[cfg(target_arch = "x86_64")]
    if *avx2::IS_AVAILABLE {
        return avx2::run(search, controller);
    }
    portable(search, controller)
}

pub(super) fn run_within_budget(
    search: &mut BudgetSearch,
    turn_end: u64,
    controller: &dyn Controller,
) -> Option<BudgetVerdict> {
    #[cfg(target_arch = "x86_64")]
    if *avx2::IS_AVAILABLE {
        return avx2::call(
            #[inline(always)]
            || search.run_until(turn_end, controller),
        );
    }
    search.run_until(turn_end, controller)
}

#[inline(never)]
fn portable<const W: usize, const C: usize>(search: &mut TreeSearch<W, C>, controller: &dyn Controller) -> Pause {
    search.run(controller)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::sync::LazyLock;

    use super::{Controller, Pause, TreeSearch};

    pub static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("WSP_PORTABLE").is_none()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    pub fn run<const W: usize, const C: usize>(search: &mut TreeSearch<W, C>, controller: &dyn Controller) -> Pause {
        call(
            #[inline(always)]
            || search.run(controller),
        )
    }

    /// Compiles all that is inlined into `work` for AVX2.
    #[expect(unsafe_code)]
    pub fn call<T>(work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn vectorised<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        assert!(*IS_AVAILABLE);
        // SAFETY: the processor has every feature that the function was compiled for.
        unsafe { vectorised(work) }
    }
}
