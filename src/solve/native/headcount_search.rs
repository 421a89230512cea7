//! The tree search under a headcount, with restarts, for finding the fewest users.

use super::Path;
use super::search::{self, Headcount, TreeEngine, Weights};
use super::shadows::Shadowed;
use crate::model::{Instance, Plan};
use crate::solve::Verdict;
use crate::solve::limits::SolveClock;

pub(crate) struct HeadcountSearch<'a> {
    shadowed: Shadowed<'a>,
    steps: usize,
    tree: Box<dyn TreeEngine>,
}

impl<'a> HeadcountSearch<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let shadowed = Shadowed::new(instance);
        let tree = search::start(&shadowed.instance, &shadowed.constraints, &Weights::FITTED, &Path::default());
        Self { shadowed, steps: instance.step_count(), tree }
    }

    /// Restarts, and looks for a plan with at most `limit` users for about so much work. The limit must not rise from
    /// one call to the next. `guide` is a plan to stay near.
    pub fn run(&mut self, limit: usize, guide: Option<&Plan>, work: u64, clock: &SolveClock) -> Verdict {
        self.tree.restart_under(Headcount::new(limit, self.steps, guide.cloned()));
        self.shadowed.verdict(self.tree.run(work, clock).unwrap_or(Verdict::Unknown))
    }
}
