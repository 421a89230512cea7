//! Picks the build of the search that suits the instance's size and the processor.
//!
//! All builds run the same source and make the same decisions. Setting `WSP_PORTABLE` turns the AVX2 builds off.

use super::narrow::Narrow;
use super::problem::is_small_at_most;
use super::tree::{Pause, Progress, Search};
use super::weights::Weights;
use crate::model::{Family, Instance};
use crate::solve::Verdict;
use crate::solve::native::engine::{Engine, Supervisor};
use crate::solve::native::path::Path;

/// A search of any word width.
pub(in crate::solve::native) trait TreeSearch: Engine {
    /// Where it stands in its tree.
    fn position(&self) -> Path;

    /// The decisions in force.
    fn path(&self) -> &Path;

    /// Whether its matchings fail often.
    fn is_short_of_users(&self) -> bool;
}

/// [`Search::run`], compiled for some processor.
type Run<const W: usize, const C: usize> = fn(&mut Search<W, C>, &dyn Supervisor) -> Pause;

struct Build<const W: usize, const C: usize> {
    search: Box<Search<W, C>>,
    run: Run<W, C>,
    narrow: Option<Box<Narrow>>,
    /// Whether the narrow search is at work below the other's current node.
    is_narrowed: bool,
}

impl<const W: usize, const C: usize> Build<W, C> {
    fn narrow_at_work(&self) -> Option<&Narrow> {
        self.narrow.as_deref().filter(|_| self.is_narrowed)
    }

    fn progress(&self) -> &Progress {
        self.narrow_at_work().map_or(&self.search.progress, |narrow| &narrow.progress)
    }
}

impl<const W: usize, const C: usize> Engine for Build<W, C> {
    fn run(&mut self, work: u64, supervisor: &dyn Supervisor) -> Option<Verdict> {
        let turn_end = self.progress().turn_end.saturating_add(work);
        loop {
            if let Some(narrow) = self.narrow.as_deref_mut().filter(|_| self.is_narrowed) {
                narrow.progress.turn_end = turn_end;
                match run_narrow(narrow, supervisor) {
                    Pause::Verdict(Verdict::Unsat) => self.search.take_back_from(narrow),
                    Pause::Verdict(Verdict::Sat(plan)) => return Some(Verdict::Sat(self.search.widen(&plan))),
                    Pause::Verdict(Verdict::Unknown) => return Some(Verdict::Unknown),
                    Pause::TurnIsOver => return None,
                    Pause::Fits => unreachable!("no search is narrower"),
                }
            } else {
                self.search.progress.turn_end = turn_end;
                match (self.run)(&mut self.search, supervisor) {
                    Pause::Verdict(verdict) => return Some(verdict),
                    Pause::TurnIsOver => return None,
                    Pause::Fits => self.search.hand_over_to(self.narrow.get_or_insert_with(Narrow::blank)),
                }
            }
            self.is_narrowed = !self.is_narrowed;
        }
    }

    fn nodes(&self) -> u64 {
        self.progress().nodes
    }

    fn bytes(&self) -> usize {
        self.search.bytes() + self.narrow.as_ref().map_or(0, |narrow| narrow.bytes())
    }
}

impl<const W: usize, const C: usize> TreeSearch for Build<W, C> {
    fn position(&self) -> Path {
        self.narrow_at_work().map_or_else(|| self.search.position(), Narrow::position)
    }

    fn path(&self) -> &Path {
        &self.progress().path
    }

    fn is_short_of_users(&self) -> bool {
        self.progress().chooser.is_short_of_users(self.nodes())
    }
}

/// A search of the tree from `path` on.
pub(in crate::solve::native) fn start(
    instance: &Instance,
    family: &Family,
    weights: &Weights,
    path: &Path,
) -> Box<dyn TreeSearch> {
    macro_rules! build {
        ($run:expr) => {{
            let search = Search::new(instance, family, weights, path);
            Box::new(Build { search, run: $run, narrow: None, is_narrowed: false })
        }};
    }
    let small_at_most = family.rules.iter().filter(|rule| is_small_at_most(rule)).count();
    // Each build adds seconds to compiling, so only benchmark sizes get their own. Small at-most constraints past a
    // build's capacity become general rules.
    match (instance.step_count(), small_at_most) {
        (..=64, ..=64) => build!(run_narrow),
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<1, 2>),
        #[cfg(target_arch = "x86_64")]
        (..=128, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<2, 2>),
        (..=128, ..=128) => build!(portable::<2, 2>),
        (..=256, _) => build!(portable::<4, 4>),
        _ => build!(portable::<16, 4>),
    }
}

fn run_narrow(search: &mut Narrow, supervisor: &dyn Supervisor) -> Pause {
    #[cfg(target_arch = "x86_64")]
    if *avx2::IS_AVAILABLE {
        return avx2::run(search, supervisor);
    }
    portable(search, supervisor)
}

#[inline(never)]
fn portable<const W: usize, const C: usize>(search: &mut Search<W, C>, supervisor: &dyn Supervisor) -> Pause {
    search.run(supervisor)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::sync::LazyLock;

    use super::{Pause, Search, Supervisor};

    pub static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("WSP_PORTABLE").is_none()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    #[expect(unsafe_code)]
    pub fn run<const W: usize, const C: usize>(search: &mut Search<W, C>, supervisor: &dyn Supervisor) -> Pause {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn vectorised<const W: usize, const C: usize>(search: &mut Search<W, C>, supervisor: &dyn Supervisor) -> Pause {
            search.run(supervisor)
        }

        assert!(*IS_AVAILABLE);
        // SAFETY: the processor has every feature that the function was compiled for.
        unsafe { vectorised(search, supervisor) }
    }
}
