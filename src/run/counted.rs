//! A cell's count, as the rows that record it.

use crate::calibrate::Calibration;
use crate::experiment::{Basis, Cell};
use crate::store::rows::{ProbeRow, PtRow};

/// A count, with the verdicts that it rests on.
pub(super) struct Counted {
    pub row: PtRow,
    pub probes: Vec<ProbeRow>,
}

impl Counted {
    pub fn new(cell: &Cell, basis: &Basis, found: &Calibration, time_limit_seconds: f64) -> Self {
        let curve = found.curve.as_ref();
        let row = PtRow {
            sat_share: found.sat_share(),
            count_low: Some(found.low),
            count_high: found.high,
            instances: found.tally.sat + found.tally.unsat + found.tally.unknown,
            undecided: found.tally.unknown,
            time_limit_seconds: found.plans_only.is_none().then_some(time_limit_seconds),
            plans_only_work: found.plans_only.map(|it| it.work),
            plans_only_rise: found.plans_only.map(|it| it.rise),
            note: found.note,
            count_sat75: curve.and_then(|curve| curve.count_sat75),
            count_sat25: curve.and_then(|curve| curve.count_sat25),
            ..PtRow::bare(cell, found.count).resting_on(basis.clone())
        };
        let tallies = found.probes.iter().chain(curve.into_iter().flat_map(|curve| &curve.tallies));
        Self { row, probes: tallies.map(|(&count, &tally)| ProbeRow::new(cell, count, tally)).collect() }
    }
}
