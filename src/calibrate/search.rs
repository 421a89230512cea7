//! Bracketing and bisection over the counts, given a way to tally verdicts at a count.
//!
//! Unsat proofs are the cost. One holds for all higher counts, and a plan is extended upwards for little, so the
//! search starts just below the interval and works up. Unless the caller knows where that is, small pilot samples find
//! it.

use std::collections::BTreeMap;

use super::error::CalibrationError;
use super::note::Note;
use super::tally::Tally;

const FIRST_PILOT: usize = 4;
const PILOT_GROWTH: usize = 4;
/// The chance of error on each side of the interval.
const SIGNIFICANCE: f64 = 0.025;

type Result<T> = std::result::Result<T, CalibrationError>;

/// Gives the verdicts at a count of the first so many instances.
type TallyAt<'a> = &'a mut dyn FnMut(usize, usize) -> Result<Tally>;

/// What the search finds. [`Calibration`](super::Calibration) explains the fields.
#[derive(Debug)]
pub(super) struct FoundCount {
    pub count: usize,
    pub tally: Tally,
    pub low: usize,
    pub high: Option<usize>,
    pub note: Option<Note>,
    pub probes: BTreeMap<usize, Tally>,
}

/// Tallies one sample at the counts that a search asks for, each once.
struct Prober<'a> {
    tally_at: TallyAt<'a>,
    instances: usize,
    ceiling: usize,
    /// Whether the counts that are sought are near, so that long strides would overshoot and cost needless refutations.
    is_near: bool,
    probes: BTreeMap<usize, Tally>,
}

impl<'a> Prober<'a> {
    fn new(tally_at: TallyAt<'a>, instances: usize, ceiling: usize) -> Self {
        Self { tally_at, instances, ceiling, is_near: false, probes: BTreeMap::new() }
    }

    fn at(&mut self, count: usize) -> Result<Tally> {
        if let Some(&known) = self.probes.get(&count) {
            return Ok(known);
        }
        let tally = (self.tally_at)(count, self.instances)?;
        self.probes.insert(count, tally);
        Ok(tally)
    }

    /// The first count with a property that all later ones have too, if there is one up to the ceiling.
    fn first(&mut self, start: usize, holds: &dyn Fn(Tally) -> bool) -> Result<Option<usize>> {
        let mut highest_without = None;
        let mut lowest_with = start;

        // Stride upwards to a count that has it.
        let mut stride = 1;
        while !holds(self.at(lowest_with)?) {
            if lowest_with == self.ceiling {
                return Ok(None);
            }
            highest_without = Some(lowest_with);
            lowest_with = (lowest_with + stride).min(self.ceiling);
            stride = if self.is_near { 1 + (lowest_with - start) / 8 } else { 2 * stride };
        }

        // If the start had it, stride downwards to a count that lacks it.
        stride = start.div_ceil(32).max(1);
        while highest_without.is_none() && lowest_with > 0 {
            let lower = lowest_with.saturating_sub(stride);
            if holds(self.at(lower)?) {
                lowest_with = lower;
                stride *= 2;
            } else {
                highest_without = Some(lower);
            }
        }

        while let Some(without) = highest_without.filter(|without| without + 1 < lowest_with) {
            let middle = without.midpoint(lowest_with);
            if holds(self.at(middle)?) {
                lowest_with = middle;
            } else {
                highest_without = Some(middle);
            }
        }
        Ok(Some(lowest_with))
    }
}

/// The fewest sat verdicts that put the share significantly above a half, by the exact binomial test. It may exceed
/// the sample.
pub(super) fn fewest_significant(instances: usize) -> usize {
    // The chance of each number of sat verdicts from the middle upwards, relative to that of the middle.
    let middle = instances.div_ceil(2);
    let next = |&(sat, chance): &(usize, f64)| {
        let next_chance = chance * (instances - sat) as f64 / (sat + 1) as f64;
        (next_chance > f64::MIN_POSITIVE).then_some((sat + 1, next_chance))
    };
    let upper_half: Vec<(usize, f64)> = std::iter::successors(Some((middle, 1.0)), next).collect();
    let shared_middle = if instances.is_multiple_of(2) { 1.0 } else { 0.0 };
    let total = 2.0 * upper_half.iter().map(|&(_, chance)| chance).sum::<f64>() - shared_middle;

    let mut tail = 0.0;
    for &(sat, chance) in upper_half.iter().rev() {
        tail += chance;
        if tail > SIGNIFICANCE * total {
            return sat + 1;
        }
    }
    middle
}

/// A count just below the interval, found on ever larger pilot samples.
fn starting_count(tally_at: TallyAt<'_>, instances: usize, ceiling: usize) -> Result<usize> {
    let mut start = 0;
    let mut pilot = FIRST_PILOT;
    while pilot * 2 < instances {
        // Aim at a share of three quarters from a small pilot, and nearer to a half from a large one.
        let aim = pilot / 2 + pilot.isqrt();
        if let Some(below_aim) = Prober::new(tally_at, pilot, ceiling).first(start, &|tally| tally.sat < aim)? {
            start = below_aim.saturating_sub(1);
        }
        pilot *= PILOT_GROWTH;
    }
    Ok(start)
}

/// Twice the number of instances by which a tally misses a half.
fn distance_from_half(tally: Tally) -> usize {
    tally.sat.abs_diff(tally.unsat)
}

/// `start` is a count just below the interval, if one is known. It affects the cost and the probes alone.
pub(super) fn run(tally_at: TallyAt<'_>, start: Option<usize>, instances: usize, ceiling: usize) -> Result<FoundCount> {
    let is_near = start.is_some();
    let start = start.map_or_else(|| starting_count(tally_at, instances, ceiling), Ok)?;
    let mut prober = Prober { is_near, ..Prober::new(tally_at, instances, ceiling) };

    // A time-out counts for whichever side makes the interval wider, and for half of each in the estimate.
    let enough = fewest_significant(instances);
    let can_be_significant = enough <= instances;
    let low = prober.first(start, &|tally| tally.sat < enough)?.map_or(ceiling, |first| first.saturating_sub(1));
    let crossing = prober.first(low, &|tally| tally.sat <= tally.unsat)?;
    let high = match crossing {
        Some(crossing) if can_be_significant => prober.first(crossing, &|tally| tally.unsat >= enough)?,
        _ => None,
    };
    let count = match crossing {
        Some(0) => 0,
        Some(crossing) => {
            let above = distance_from_half(prober.at(crossing - 1)?);
            let below = distance_from_half(prober.at(crossing)?);
            if above < below { crossing - 1 } else { crossing }
        }
        None => {
            let plateau = prober.at(ceiling)?;
            prober.first(low, &|tally| tally.unsat >= plateau.unsat)?.unwrap_or(ceiling)
        }
    };

    let tally = prober.at(count)?;
    let distance = distance_from_half(tally);
    let note = if tally.unknown > 0 && tally.unknown >= distance {
        Some(Note::Undecided)
    } else if count == 0 && tally.sat < tally.unsat {
        Some(Note::BelowHalfAtZero)
    } else if crossing.is_none() || (high.is_none() && can_be_significant) {
        Some(Note::Flat)
    } else if distance * 10 > instances && distance > 1 {
        Some(Note::Coarse)
    } else {
        None
    };
    Ok(FoundCount { count, tally, low: low.min(count), high, note, probes: prober.probes })
}

/// The verdicts at enough counts to draw the curve around a count that was found: where its share passes a quarter and
/// three quarters, and evenly from where it leaves the top to where it reaches the bottom.
#[cfg(feature = "harness")]
pub(super) fn along_curve(
    tally_at: TallyAt<'_>,
    found: &FoundCount,
    instances: usize,
    ceiling: usize,
) -> Result<BTreeMap<usize, Tally>> {
    const COUNTS_ON_A_CURVE: usize = 20;
    let mut prober = Prober { probes: found.probes.clone(), ..Prober::new(tally_at, instances, ceiling) };
    let mut passes = Vec::new();
    for percent in [97, 75, 25, 3] {
        let is_past = |tally: Tally| 100 * (2 * tally.sat + tally.unknown) <= 2 * percent * instances;
        let Some(count) = prober.first(found.count, &is_past)? else { break };
        passes.push(count);
    }
    if let [top, .., bottom] = passes[..] {
        for count in (top..bottom).step_by(bottom.saturating_sub(top).div_ceil(COUNTS_ON_A_CURVE).max(1)) {
            prober.at(count)?;
        }
    }
    Ok(prober.probes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Instance i is sat below `thresholds[i]`, except that `unknown` says where it times out.
    fn calibrate(thresholds: &[usize], unknown: impl Fn(usize, usize) -> bool) -> FoundCount {
        let mut tally = |count: usize, instances: usize| {
            let decided = || (0..instances).filter(|&instance| !unknown(instance, count));
            let sat = decided().filter(|&instance| count < thresholds[instance]).count();
            Ok(Tally { sat, unsat: decided().count() - sat, unknown: instances - decided().count() })
        };
        run(&mut tally, None, thresholds.len(), 500).unwrap()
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

    #[test]
    fn significance_is_that_of_the_exact_binomial_test() {
        let mut ways: Vec<u128> = vec![1];
        for instances in 1..=120 {
            ways = (0..=instances)
                .map(|sat| ways.get(sat).unwrap_or(&0) + sat.checked_sub(1).map_or(0, |fewer| ways[fewer]))
                .collect();
            let is_significant = |&sat: &usize| 40 * ways[sat..].iter().sum::<u128>() <= 1 << instances;
            assert_eq!(Some(fewest_significant(instances)), (0..=instances + 1).find(is_significant), "{instances}");
        }
        assert_eq!([1000, 10_000].map(fewest_significant), [532, 5099]);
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
