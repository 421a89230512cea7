//! Picks the build of the search that suits the instance's size and the processor.
//!
//! All builds run the same source and make the same decisions. Setting `WSP_PORTABLE` turns the AVX2 build off.

use super::problem::is_small_at_most;
use super::search::{Path, Report, Search, Supervisor};
use crate::model::{Family, Instance};

pub(super) fn search(instance: &Instance, start: &Path, supervisor: &dyn Supervisor) -> Report {
    let families = instance.constraints().iter().map(|constraint| constraint.family(instance.user_count()));
    let family = families.fold(Family::unrestricted(), Family::intersection);
    let small_at_most = family.rules.iter().filter(|rule| is_small_at_most(rule)).count();
    // Each build adds seconds to compiling, so only benchmark sizes get their own. Small at-most constraints past a
    // build's capacity become general rules.
    match (instance.step_count(), small_at_most) {
        #[cfg(target_arch = "x86_64")]
        (..=128, ..=128) if *avx2::IS_AVAILABLE => match (instance.step_count(), small_at_most) {
            (..=64, ..=64) => avx2::run(&mut Search::<1, 1>::new(instance, family), start, supervisor),
            (..=64, _) => avx2::run(&mut Search::<1, 2>::new(instance, family), start, supervisor),
            _ => avx2::run(&mut Search::<2, 2>::new(instance, family), start, supervisor),
        },
        #[cfg(not(target_arch = "x86_64"))]
        (..=64, ..=64) => run(&mut Search::<1, 1>::new(instance, family), start, supervisor),
        (..=128, ..=128) => run(&mut Search::<2, 2>::new(instance, family), start, supervisor),
        (..=256, _) => run(&mut Search::<4, 4>::new(instance, family), start, supervisor),
        _ => run(&mut Search::<16, 4>::new(instance, family), start, supervisor),
    }
}

#[inline(never)]
fn run<const W: usize, const C: usize>(search: &mut Search<W, C>, start: &Path, supervisor: &dyn Supervisor) -> Report {
    search.run(start, supervisor)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::sync::LazyLock;

    use super::{Path, Report, Search, Supervisor};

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
        start: &Path,
        supervisor: &dyn Supervisor,
    ) -> Report {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn vectorised<const W: usize, const C: usize>(
            search: &mut Search<W, C>,
            start: &Path,
            supervisor: &dyn Supervisor,
        ) -> Report {
            search.run(start, supervisor)
        }

        assert!(*IS_AVAILABLE);
        // SAFETY: the processor has every feature that the function was compiled for.
        unsafe { vectorised(search, start, supervisor) }
    }
}
