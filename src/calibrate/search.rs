//! Bracketing and bisection over the counts, given a way to tally verdicts at a count.
//!
//! Unsat proofs are the cost. One holds for all higher counts, and a plan is extended upwards for little, so the
//! search starts just below the interval and works up. Small pilot samples find where that is.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use statrs::distribution::{Binomial, DiscreteCDF};

const FIRST_PILOT: usize = 4;
const PILOT_GROWTH: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub sat: usize,
    pub unsat: usize,
    pub unknown: usize,
}

/// Why a count needs care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Note {
    Undecided,
    BelowHalfAtZero,
    Flat,
    Coarse,
    Extrapolated,
}

impl std::fmt::Display for Note {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Note {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Undecided => "time-outs leave it open on which side of a half the share lies",
            Self::BelowHalfAtZero => "fewer than half are satisfiable with no added constraint at all",
            Self::Flat => "the curve flattens, and no count is clearly below a half",
            Self::Coarse => "one constraint moves the share so far that no count is near a half",
            Self::Extrapolated => "the count is extrapolated from smaller k",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Calibration {
    /// The count whose sat share is nearest to a half.
    pub count: usize,
    pub tally: Tally,
    /// A 95% interval: the last count that is significantly above a half, and the first significantly below.
    pub low: usize,
    pub high: Option<usize>,
    pub note: Option<Note>,
    /// Every count tried on the whole sample.
    pub probes: BTreeMap<usize, Tally>,
}

impl Tally {
    /// Among the instances with a verdict.
    pub fn sat_share(self) -> Option<f64> {
        (self.sat + self.unsat > 0).then(|| self.sat as f64 / (self.sat + self.unsat) as f64)
    }
}

struct Curve<'a> {
    tally: &'a mut dyn FnMut(usize, usize) -> Result<Tally>,
    instances: usize,
    ceiling: usize,
    probes: BTreeMap<usize, Tally>,
}

impl Curve<'_> {
    fn at(&mut self, count: usize) -> Result<Tally> {
        if let Some(&known) = self.probes.get(&count) {
            return Ok(known);
        }
        let tally = (self.tally)(count, self.instances)?;
        self.probes.insert(count, tally);
        Ok(tally)
    }

    /// The first count with a property that all later ones have too, if there is one up to the ceiling.
    fn first(&mut self, start: usize, holds: impl Fn(Tally) -> bool) -> Result<Option<usize>> {
        let (mut without, mut with, mut stride) = (None, start, 1);
        while !holds(self.at(with)?) {
            if with == self.ceiling {
                return Ok(None);
            }
            (without, with, stride) = (Some(with), (with + stride).min(self.ceiling), stride * 2);
        }
        stride = start.div_ceil(32).max(1);
        while without.is_none() && with > 0 {
            let lower = with.saturating_sub(stride);
            if holds(self.at(lower)?) {
                (with, stride) = (lower, stride * 2);
            } else {
                without = Some(lower);
            }
        }
        while let Some(known) = without.filter(|known| known + 1 < with) {
            let middle = known.midpoint(with);
            if holds(self.at(middle)?) { with = middle } else { without = Some(middle) }
        }
        Ok(Some(with))
    }
}

/// The fewest sat verdicts that put the share above a half with 97.5% confidence. It may exceed the sample.
fn significant(instances: usize) -> Result<usize> {
    let fair = Binomial::new(0.5, instances as u64)?;
    Ok((instances / 2..instances).find(|&most| fair.sf(most as u64) <= 0.025).map_or(instances + 1, |most| most + 1))
}

pub(super) fn run(
    tally: &mut dyn FnMut(usize, usize) -> Result<Tally>,
    instances: usize,
    ceiling: usize,
) -> Result<Calibration> {
    let mut curve = Curve { tally, instances: FIRST_PILOT, ceiling, probes: BTreeMap::new() };
    let mut start = 0;
    while curve.instances * 2 < instances {
        // Aim at a share of three quarters from a small pilot, and nearer to a half from a large one.
        let aim = curve.instances / 2 + curve.instances.isqrt();
        let below_aim = curve.first(start, |tally| tally.sat < aim)?;
        start = below_aim.map_or(start, |count| count.saturating_sub(1));
        curve = Curve { instances: curve.instances * PILOT_GROWTH, probes: BTreeMap::new(), ..curve };
    }
    curve.instances = instances;

    // A time-out counts for whichever side makes the interval wider, and for half of each in the estimate.
    let enough = significant(instances)?;
    let low = curve.first(start, |tally| tally.sat < enough)?.map_or(ceiling, |first| first.saturating_sub(1));
    let crossing = curve.first(low, |tally| tally.sat <= tally.unsat)?;
    let high = match crossing {
        Some(crossing) if enough <= instances => curve.first(crossing, |tally| tally.unsat >= enough)?,
        _ => None,
    };
    let count = match crossing {
        Some(0) => 0,
        Some(crossing) => {
            let distance = |tally: Tally| tally.sat.abs_diff(tally.unsat);
            if distance(curve.at(crossing - 1)?) < distance(curve.at(crossing)?) { crossing - 1 } else { crossing }
        }
        None => {
            let plateau = curve.at(ceiling)?;
            curve.first(low, |tally| tally.unsat >= plateau.unsat)?.unwrap_or(ceiling)
        }
    };
    let tally = curve.at(count)?;
    let distance = tally.sat.abs_diff(tally.unsat);
    let note = if tally.unknown > 0 && tally.unknown >= distance {
        Some(Note::Undecided)
    } else if count == 0 && tally.sat < tally.unsat {
        Some(Note::BelowHalfAtZero)
    } else if crossing.is_none() || high.is_none() && enough <= instances {
        Some(Note::Flat)
    } else {
        (distance * 10 > instances && distance > 1).then_some(Note::Coarse)
    };
    Ok(Calibration { count, tally, low: low.min(count), high, note, probes: curve.probes })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Instance i is sat below `thresholds[i]`, except that `unknown` says where it times out.
    fn calibrate(thresholds: &[usize], unknown: impl Fn(usize, usize) -> bool) -> Calibration {
        let mut tally = |count: usize, instances: usize| {
            let decided = || (0..instances).filter(|&instance| !unknown(instance, count));
            let sat = decided().filter(|&instance| count < thresholds[instance]).count();
            Ok(Tally { sat, unsat: decided().count() - sat, unknown: instances - decided().count() })
        };
        run(&mut tally, thresholds.len(), 500).unwrap()
    }

    #[test]
    fn the_interval_is_the_order_statistic_one() {
        let found = calibrate(&(1..=100).map(|i| i * 37 % 101).collect::<Vec<_>>(), |_, _| false);
        assert_eq!((found.count, found.low, found.high, found.note), (50, 39, Some(61), None));
    }

    #[test]
    fn a_curve_that_never_crosses_ends_at_the_start_of_its_plateau() {
        let found = calibrate(&(0..100).map(|i| if i < 45 { i + 1 } else { 9999 }).collect::<Vec<_>>(), |_, _| false);
        assert_eq!((found.count, found.high, found.note, found.tally.sat), (45, None, Some(Note::Flat), 55));
    }

    #[test]
    fn a_coarse_curve_reports_the_share_reached() {
        let found = calibrate(&[[1; 20], [2; 20], [3; 20], [3; 20], [4; 20]].concat(), |_, _| false);
        assert_eq!((found.count, found.tally.sat_share(), found.note), (2, Some(0.6), Some(Note::Coarse)));
    }

    #[test]
    fn a_family_below_a_half_from_the_start_says_so() {
        let found = calibrate(&[[0; 30], [0; 30], [7; 30]].concat(), |_, _| false);
        assert_eq!((found.count, found.note), (0, Some(Note::BelowHalfAtZero)));
    }

    #[test]
    fn time_outs_widen_the_interval_and_mark_the_point() {
        let found = calibrate(&(1..=100).collect::<Vec<_>>(), |instance, _| instance % 5 == 0);
        assert!(found.low < 39 && found.high > Some(61), "{found:?}");
        assert_eq!(found.note, Some(Note::Undecided));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_count_is_nearer_to_a_half(thresholds in prop::collection::vec(0..60_usize, 1..200)) {
            let distance = |count| (2 * thresholds.iter().filter(|&&t| count < t).count()).abs_diff(thresholds.len());
            let found = calibrate(&thresholds, |_, _| false);
            prop_assert_eq!(Some(distance(found.count)), (0..=60).map(distance).min());
            prop_assert!(found.low <= found.count && found.high.is_none_or(|high| found.count <= high));
        }
    }
}
