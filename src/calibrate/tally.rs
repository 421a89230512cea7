//! The verdicts of a sample at one count.

/// The verdicts of a sample at one count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Instances with a valid plan.
    pub sat: usize,
    /// Instances without one.
    pub unsat: usize,
    /// Instances on which the solver ran out of time.
    pub unknown: usize,
}

impl Tally {
    /// The share of satisfiable instances among those with a verdict, if any has one.
    #[must_use]
    pub fn sat_share(self) -> Option<f64> {
        let decided = self.sat + self.unsat;
        (decided > 0).then(|| self.sat as f64 / decided as f64)
    }
}
