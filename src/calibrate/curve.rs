//! The whole satisfiability curve of a sample, from its instances' thresholds.

use std::collections::BTreeMap;

use super::ladder::Bounds;
use super::tally::Tally;

/// How the share of satisfiable instances falls as the count rises.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Curve {
    /// The verdicts at count 0, and at every count where they change.
    pub tallies: BTreeMap<usize, Tally>,
    /// The count whose sat share is nearest to 75%, unless the share never falls that far.
    pub count_sat75: Option<usize>,
    /// The count whose sat share is nearest to 25%, unless the share never falls that far.
    pub count_sat25: Option<usize>,
}

impl Curve {
    pub(super) fn of(sample: impl Iterator<Item = Bounds>, ceiling: usize) -> Self {
        let (mut sat_ends, unsat_starts): (Vec<usize>, Vec<Option<usize>>) =
            sample.map(|bounds| (bounds.sat_below, bounds.unsat_from)).unzip();
        let mut unsat_starts: Vec<usize> = unsat_starts.into_iter().flatten().collect();
        sat_ends.sort_unstable();
        unsat_starts.sort_unstable();

        let mut tallies = BTreeMap::new();
        for &count in [0].iter().chain(&sat_ends).chain(&unsat_starts).filter(|&&count| count <= ceiling) {
            let not_sat = sat_ends.partition_point(|&end| end <= count);
            let unsat = unsat_starts.partition_point(|&start| start <= count);
            tallies
                .insert(count, Tally { sat: sat_ends.len() - not_sat, unsat, unknown: not_sat.saturating_sub(unsat) });
        }
        Self::of_tallies(tallies)
    }

    pub(super) fn of_tallies(tallies: BTreeMap<usize, Tally>) -> Self {
        Self { count_sat75: nearest_count(&tallies, 3), count_sat25: nearest_count(&tallies, 1), tallies }
    }
}

/// The count whose sat share is nearest to so many quarters. As for the calibrated count, it is one of the two between
/// which the curve crosses that share, and a time-out counts for half of each verdict.
fn nearest_count(tallies: &BTreeMap<usize, Tally>, quarters: usize) -> Option<usize> {
    // Both are in quarters of an instance.
    let sat = |tally: &Tally| 4 * tally.sat + 2 * tally.unknown;
    let aim = |tally: &Tally| quarters * (tally.sat + tally.unsat + tally.unknown);
    let distance = |tally: &Tally| sat(tally).abs_diff(aim(tally));

    let (&crossing, below) = tallies.iter().find(|(_, tally)| sat(tally) <= aim(tally))?;
    match tallies.range(..crossing).next_back() {
        Some((_, above)) if distance(above) < distance(below) => Some(crossing - 1),
        _ => Some(crossing),
    }
}
