//! Picks the build of the search that suits the instance's size and the processor.
//!
//! All builds run the same source and make the same decisions. Setting `WSP_PORTABLE` turns the AVX2 builds off.

use super::problem::is_small_at_most;
use super::tactic::Tactic;
use super::tree::Search;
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
    #[allow(dead_code, reason = "proofs are about to use it")]
    fn path(&self) -> &Path;

    /// Whether its matchings fail often.
    fn is_short_of_users(&self) -> bool;
}

/// [`Search::run`], compiled for some processor.
type Run<const W: usize, const C: usize> = fn(&mut Search<W, C>, u64, &dyn Supervisor) -> Option<Verdict>;

struct Build<const W: usize, const C: usize> {
    search: Box<Search<W, C>>,
    run: Run<W, C>,
}

impl<const W: usize, const C: usize> Engine for Build<W, C> {
    fn run(&mut self, work: u64, supervisor: &dyn Supervisor) -> Option<Verdict> {
        (self.run)(&mut self.search, work, supervisor)
    }

    fn nodes(&self) -> u64 {
        self.search.nodes
    }

    fn bytes(&self) -> usize {
        self.search.bytes()
    }
}

impl<const W: usize, const C: usize> TreeSearch for Build<W, C> {
    fn position(&self) -> Path {
        self.search.position()
    }

    fn path(&self) -> &Path {
        &self.search.path
    }

    fn is_short_of_users(&self) -> bool {
        self.search.is_short_of_users()
    }
}

/// A search of the tree from `path` on.
pub(in crate::solve::native) fn start(
    instance: &Instance,
    family: &Family,
    tactic: Tactic,
    weights: &Weights,
    path: &Path,
) -> Box<dyn TreeSearch> {
    macro_rules! build {
        ($run:expr) => {
            Box::new(Build { search: Search::new(instance, family, tactic, weights, path), run: $run })
        };
    }
    let small_at_most = family.rules.iter().filter(|rule| is_small_at_most(rule)).count();
    // Each build adds seconds to compiling, so only benchmark sizes get their own. Small at-most constraints past a
    // build's capacity become general rules.
    match (instance.step_count(), small_at_most) {
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=64) if *avx2::IS_AVAILABLE => build!(avx2::run::<1, 1>),
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<1, 2>),
        #[cfg(target_arch = "x86_64")]
        (..=128, ..=128) if *avx2::IS_AVAILABLE => build!(avx2::run::<2, 2>),
        #[cfg(not(target_arch = "x86_64"))]
        (..=64, ..=64) => build!(portable::<1, 1>),
        (..=128, ..=128) => build!(portable::<2, 2>),
        (..=256, _) => build!(portable::<4, 4>),
        _ => build!(portable::<16, 4>),
    }
}

#[inline(never)]
fn portable<const W: usize, const C: usize>(
    search: &mut Search<W, C>,
    work: u64,
    supervisor: &dyn Supervisor,
) -> Option<Verdict> {
    search.run(work, supervisor)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::sync::LazyLock;

    use super::{Search, Supervisor, Verdict};

    pub static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("WSP_PORTABLE").is_none()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    #[expect(unsafe_code)]
    pub fn run<const W: usize, const C: usize>(
        search: &mut Search<W, C>,
        work: u64,
        supervisor: &dyn Supervisor,
    ) -> Option<Verdict> {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn vectorised<const W: usize, const C: usize>(
            search: &mut Search<W, C>,
            work: u64,
            supervisor: &dyn Supervisor,
        ) -> Option<Verdict> {
            search.run(work, supervisor)
        }

        assert!(*IS_AVAILABLE);
        // SAFETY: the processor has every feature that the function was compiled for.
        unsafe { vectorised(search, work, supervisor) }
    }
}
