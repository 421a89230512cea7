//! The tables of a calibration.

use super::column::table;
use crate::calibrate::Note;
use crate::cell::FamilyName;
use crate::tabular::Text;

table! {
    /// One cell's phase transition.
    PtRow {
        /// The family
        family: FamilyName, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// The count whose sat share is nearest to a half
        count: usize, since 1;
        /// That share, among the instances with a verdict. With `plans-only`, the share of all for which a plan was found
        sat_share: Option<f64> = None, since 1;
        /// The start of the count's 95% interval
        count_low: Option<usize> = None, since 1;
        /// Its end, if some count is significantly below a half
        count_high: Option<usize> = None, since 1;
        /// The size of the sample, which is 0 for an extrapolated count
        instances: usize, since 1;
        /// The instances without a verdict at the count
        undecided: usize = 0, since 1;
        /// The SoD constraints that the paper's other four families start from
        base_sod: usize = 0, since 1;
        /// The CPU time that each solve was allowed
        time_limit_seconds: Option<f64> = None, since 1;
        /// Why the count needs care, if it does
        note: Option<Note> = None, since 1;
        /// With `curves: true`, the count whose sat share is nearest to 75%
        count_sat75: Option<usize> = None, since 2;
        /// The same for 25%
        count_sat25: Option<usize> = None, since 2;
        /// The value of each `transition(NAME)` in the family, such as `sod=36`
        transitions: Text = Text::default(), since 3;
        /// With `plans-only`, the local search's work at each count
        plans_only_work: Option<u64> = None, since 3;
        /// How much higher the count is than with a quarter of that work
        plans_only_rise: Option<usize> = None, since 3;
    }
    in memory {
        /// Whether this process found it, so that looking again would find nothing new.
        is_fresh: bool;
    }
}

table! {
    /// The verdicts of a cell's whole calibration sample at one count.
    ProbeRow {
        /// The family
        family: FamilyName, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// A count that was tried. With `curves: true`, every count at which the verdicts change
        count: usize, since 1, key;
        /// The instances with a plan
        sat: usize, since 1;
        /// The instances without one
        unsat: usize, since 1;
        /// The instances that ran out of time
        unknown: usize, since 1;
    }
}

table! {
    /// What is known of one calibration instance's threshold.
    ThresholdRow {
        /// The family
        family: FamilyName, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// As in pt.csv
        base_sod: usize, since 1, key;
        /// The instance's number
        instance: u64, since 1, key;
        /// It is sat at every count below this
        sat_below: usize, since 1;
        /// It is unsat from this count on
        unsat_from: Option<usize> = None, since 1;
        /// As in pt.csv
        transitions: Text = Text::default(), since 3, key;
        /// As in pt.csv. `sat_below` is then the first count at which the local search found no plan
        plans_only_work: Option<u64> = None, since 3, key;
        /// The same with a quarter of that work
        sat_below_with_quarter: Option<usize> = None, since 3;
    }
}

table! {
    /// The verdict of one calibration instance at one count, in a family that has a generator.
    ProbeVerdictRow {
        /// The family
        family: FamilyName, since 3, key;
        /// The number of steps
        k: usize, since 3, key;
        /// The number of users
        n: usize, since 3, key;
        /// The count
        count: usize, since 3, key;
        /// The instance's number
        instance: u64, since 3, key;
        /// Whether it has a plan
        sat: bool, since 3;
        /// As in runs.csv
        instance_hash: Text, since 3;
    }
}
