//! The tables that are worked out from the rows, and can be made again at any time.

use super::Statistics;
use super::column::table;
use crate::cell::FamilyName;
use crate::tabular::Text;

table! {
    /// One solver's runs on one sample.
    Summary {
        /// The family. Instances from files have none
        family: Option<FamilyName>, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// The family's calibrated count, if it has one
        count: Option<usize>, since 1, key;
        /// The name of a file that has no family
        file: Text, since 1, key;
        /// The solver's name
        solver: Text, since 1, key;
        /// The number of instances. The repeats of one count as a single run, with their mean and their worst status
        instances: usize, since 1;
        /// The sat runs
        sat: usize, since 1;
        /// The unsat runs
        unsat: usize, since 1;
        /// The runs that ran out of time
        timeout: usize, since 1;
        /// The runs that ran out of memory
        memout: usize, since 1;
        /// The runs that failed
        error: usize, since 1;
        /// The share of sat among the runs with a verdict
        sat_share: Option<f64>, since 1;
        /// The start of Wilson's 95% interval, with every run without a verdict taken for unsat
        sat_share_low: Option<f64>, since 1;
        /// Its end, with every such run taken for sat
        sat_share_high: Option<f64>, since 1;
        /// The mean time, in which a time-out counts at its limit
        mean_seconds: Option<f64>, since 1;
        /// The start of its 95% interval
        mean_low_seconds: Option<f64>, since 1;
        /// Its end, unless a run timed out
        mean_high_seconds: Option<f64>, since 1;
        /// The first quartile of the times
        q1_seconds: Option<f64>, since 1;
        /// The median time
        median_seconds: Option<f64>, since 1;
        /// The third quartile of the times
        q3_seconds: Option<f64>, since 1;
        /// The mean with twice the limit for every run without a verdict
        par2_seconds: Option<f64>, since 1;
        /// The mean over the runs with a verdict, if the solver counts nodes
        mean_nodes: Option<f64>, since 1;
        /// Whether a time-out went into the mean
        mean_is_lower_bound: bool, since 1;
        /// Whether half of the runs or more timed out
        median_is_lower_bound: bool, since 1;
        /// False if instances are missing, or have no time because they failed or ran out of memory
        complete: bool, since 1;
        /// The start of the 95% interval of `mean_nodes`
        mean_low_nodes: Option<f64>, since 2;
        /// Its end, unless a run timed out
        mean_high_nodes: Option<f64>, since 2;
        /// The first quartile of the nodes. A time-out counts with at least as many as any finished run
        q1_nodes: Option<f64>, since 2;
        /// Their median
        median_nodes: Option<f64>, since 2;
        /// Their third quartile
        q3_nodes: Option<f64>, since 2;
    }
    for each statistic Summary;
    in memory {
        statistics: Statistics;
    }
}

table! {
    /// One solver against the baseline, in one cell.
    Comparison {
        /// The family. Instances from files have none
        family: Option<FamilyName>, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// The solver's name
        solver: Text, since 1, key;
        /// The name of the experiment's first solver
        baseline: Text, since 1;
        /// The instances on which both have a time
        instances: usize, since 1;
        /// Those on which the solver timed out
        timeouts: usize, since 1;
        /// Those on which the baseline did
        baseline_timeouts: usize, since 1;
        /// The solver's total time, with time-outs at the limit
        total_seconds: f64, since 1;
        /// The baseline's
        baseline_total_seconds: f64, since 1;
        /// The first total over the second
        ratio: Option<f64>, since 1;
        /// The solver's mean nodes
        mean_nodes: Option<f64>, since 1;
        /// Its total time over its total nodes
        microseconds_per_node: Option<f64>, since 1;
        /// The geometric mean of its time over the baseline's
        geometric_ratio: Option<f64>, since 3;
        /// The start of its 95% interval, unless the baseline timed out
        geometric_low: Option<f64>, since 3;
        /// Its end, unless the solver timed out
        geometric_high: Option<f64>, since 3;
        /// The instances on which it was faster
        wins: usize, since 3;
        /// Those on which it was slower
        losses: usize, since 3;
        /// Of Wilcoxon's two-sided signed-rank test on the logarithms of the ratios
        p_value: Option<f64>, since 3;
        /// The same after Holm's correction for all the comparisons in the file
        p_adjusted: Option<f64>, since 3;
        /// With time-outs, the ratios are only a `lower` or an `upper` bound, or `neither`
        ratio_bound: Text, since 3;
    }
}

table! {
    /// One fitted growth.
    Fit {
        /// The line through the points, such as `n = 10k`
        slice: Text, since 1, key;
        /// The family
        family: FamilyName, since 1, key;
        /// The solver, for a fit to times
        solver: Text, since 1, key;
        /// What is fitted, such as `time ~ n^a`
        model: Text, since 1, key;
        /// The model's constant that is estimated
        parameter: Text, since 1;
        /// Its estimate
        estimate: f64, since 1;
        /// The start of its 95% interval
        low: Option<f64>, since 1;
        /// Its end
        high: Option<f64>, since 1;
        /// The number of points that the fit rests on
        points: usize, since 1;
    }
}

table! {
    /// Where one frontier search stands.
    FrontierRow {
        /// The solver's name
        solver: Text, since 1, key;
        /// The largest k found with a median time under the limit
        largest_k: Option<usize>, since 1;
        /// The smallest k found over it
        first_missed_k: Option<usize>, since 1;
        /// Whether the search has ended
        settled: bool, since 1;
        /// The paper's largest k for this solver, on family `sod`
        paper_k: Option<usize>, since 1;
        /// The instances for each median
        instances: usize, since 1;
        /// The limit
        time_limit_seconds: f64, since 1;
        /// The family
        family: FamilyName, since 2, key;
    }
}
