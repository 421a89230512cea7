//! The tables with a row for each solve.

use super::column::table;
use super::{Seed, Statistics};
use crate::cell::FamilyName;
use crate::generate::Rule;
use crate::race::{RowCause, Status};
use crate::tabular::Text;

table! {
    /// One solve.
    #[derive(Default)]
    RunRow {
        /// The instance's family. A file has none unless the experiment gives it one
        family: Option<FamilyName>, since 1, key;
        /// The number of steps
        k: usize, since 1, key;
        /// The number of users
        n: usize, since 1, key;
        /// In the paper's families only, like the next four: the at-most constraints, with the k that all have
        am3: Option<usize> = None, since 1, key;
        /// The SoD constraints
        sod: Option<usize> = None, since 1, key;
        /// The SUAL constraints
        sual: Option<usize> = None, since 1, key;
        /// The WL constraints
        wl: Option<usize> = None, since 1, key;
        /// The ADA constraints
        ada: Option<usize> = None, since 1, key;
        /// Chooses the sample
        seed: Option<Seed> = None, since 1;
        /// The instance's number in its sample
        instance: u64, since 1, key;
        /// The solver's name
        solver: Text, since 1, key;
        /// How the run ended
        status: Status, since 1;
        /// CPU time of solving alone
        solve_seconds: f64, since 1;
        /// CPU time of writing an external solver's input
        encode_seconds: Option<f64> = None, since 1;
        /// CPU time that an external solver took to start and read its input
        startup_seconds: Option<f64> = None, since 1;
        /// All three, by the clock. Generating the instance is in none of them
        wall_seconds: Option<f64> = None, since 1;
        /// Branching decisions for `native`, patterns for `reference`, and branches for CP-SAT
        nodes: Option<u64> = None, since 1;
        /// Resident memory of an external solver. For `native`, the size of its search states and user sets
        peak_memory_mb: Option<f64> = None, since 1;
        /// The CPU time that the run was allowed
        time_limit_seconds: Option<f64> = None, since 1;
        /// The memory that the run was allowed
        memory_limit_mb: Option<f64> = None, since 1;
        /// In the paper's families only: the generator's rule
        rule: Option<Rule> = None, since 1;
        /// In the paper's families only: the shapes that differ from the paper's
        shapes: Text = Text::default(), since 1;
        /// The name of an instance from a file
        file: Text = Text::default(), since 1, key;
        /// For people: why there is no verdict, or what else the solver had to say
        detail: Text = Text::default(), since 1;
        /// The family's calibrated count, if it has one. For `am3`, the constraints beyond the first k
        count: Option<usize> = None, since 2, key;
        /// Whether a proof of `unsat` was verified, if that was tried
        certified: Option<bool> = None, since 2;
        /// CPU time of checking that proof, or the time that did not suffice
        check_seconds: Option<f64> = None, since 2;
        /// For programs: why there is no verdict, or no verified proof
        cause: Option<RowCause> = None, since 3;
        /// Of an instance that a family's own generator made
        instance_hash: Text = Text::default(), since 3;
        /// Which of the solver's runs on the instance it is, from 1
        repeat: u64 = 1, since 3, key;
        /// What `wsp generate --recipe` gives the instance for. It comes last, since its end shows that the row is
        /// whole
        recipe: Text = Text::default(), since 2;
    }
    for each statistic Value;
    in memory {
        statistics: Statistics;
        /// Only a row that stands for all the repeats of a run has this.
        averaged: Option<Box<Averaged>>;
        /// Whether this process wrote it. Such a row is not retried, or a run that always fails would never be left.
        is_fresh: bool;
    }
}

/// The means over the repeats of a run, where each repeat has a value.
#[derive(Clone, Debug)]
pub(crate) struct Averaged {
    pub seconds: Option<f64>,
    pub penalised_seconds: Option<f64>,
    pub nodes: Option<f64>,
}

table! {
    /// One exported instance.
    VerdictRow {
        /// The instance's file
        file: Text, since 1, key;
        /// `sat`, `unsat` or `unknown`
        verdict: Text, since 1;
        /// As in runs.csv
        family: Option<FamilyName>, since 1;
        /// The number of steps
        k: usize, since 1;
        /// The number of users
        n: usize, since 1;
        /// As in runs.csv
        seed: Option<Seed>, since 1;
        /// As in runs.csv
        instance: u64, since 1;
        /// As in runs.csv
        count: Option<usize>, since 2;
        /// As in runs.csv
        recipe: Text, since 2;
    }
}
