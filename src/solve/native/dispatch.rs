//! Picks the build of the search that suits the instance's size and the processor.
//!
//! All builds run the same source and make the same decisions. Setting `WSP_PORTABLE` turns the AVX2 build off.

use super::engine::Supervisor;
use super::portfolio;
use super::problem::is_small_at_most;
use super::search::{Path, Report, Search};
use crate::model::{Family, Instance};
use crate::solve::Verdict;

pub(super) fn search(instance: &Instance, start: &Path, supervisor: &dyn Supervisor) -> Report {
    let families = instance.constraints().iter().map(|constraint| constraint.family(instance.user_count()));
    let family = families.fold(Family::unrestricted(), Family::intersection);
    let small_at_most = family.rules.iter().filter(|rule| is_small_at_most(rule)).count();
    // Each build adds seconds to compiling, so only benchmark sizes get their own. Small at-most constraints past a
    // build's capacity become general rules.
    macro_rules! with {
        ($engine:expr) => {
            portfolio::search($engine, instance, &family, start, supervisor)
        };
    }
    match (instance.step_count(), small_at_most) {
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=64) if *avx2::IS_AVAILABLE => with!(avx2::run::<1, 1>),
        #[cfg(target_arch = "x86_64")]
        (..=64, ..=128) if *avx2::IS_AVAILABLE => with!(avx2::run::<1, 2>),
        #[cfg(target_arch = "x86_64")]
        (..=128, ..=128) if *avx2::IS_AVAILABLE => with!(avx2::run::<2, 2>),
        #[cfg(not(target_arch = "x86_64"))]
        (..=64, ..=64) => with!(run::<1, 1>),
        (..=128, ..=128) => with!(run::<2, 2>),
        (..=256, _) => with!(run::<4, 4>),
        _ => with!(run::<16, 4>),
    }
}

#[inline(never)]
fn run<const W: usize, const C: usize>(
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
