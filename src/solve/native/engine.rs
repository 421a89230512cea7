//! What all engines have in common. An engine is one way to decide an instance that can stop and carry on.
//!
//! Engines count work and never read a clock to make a choice, so each gives the same result on every machine.

use std::cell::Cell;

use super::path::Path;
use crate::solve::Verdict;
use crate::solve::gauge::NodeCounts;
use crate::solve::limits::SolveClock;

/// One way to decide an instance, in turns.
pub(super) trait Engine: Send {
    /// Carries on for about so much work, and returns the verdict if there is one by then. A unit of work is one step
    /// of the tree search, which takes about a microsecond.
    ///
    /// The verdict is [`Verdict::Unknown`] only if the controller said to stop. After any verdict the engine is not
    /// run again.
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict>;

    /// The branching decisions that it has made.
    fn nodes(&self) -> u64;

    /// Whether its search so far suggests that it suits the instance. The schedule then gives it longer turns.
    fn is_promising(&self) -> bool {
        false
    }

    /// The memory that it holds.
    fn bytes(&self) -> usize;
}

/// Tells an engine when to stop, and can take over part of its work.
pub(crate) trait Controller {
    /// Engines ask this every few dozen units of work.
    fn should_stop(&self) -> bool;

    /// Lets an idle thread take part of a search tree. `split` cuts that part off, if there is one to spare.
    fn share(&self, _split: &mut dyn FnMut() -> Option<Path>) {}

    /// Where to add up the nodes after each turn, if someone is watching.
    fn node_counts(&self) -> Option<&NodeCounts> {
        None
    }
}

impl Controller for SolveClock<'_> {
    fn should_stop(&self) -> bool {
        self.expired()
    }

    fn node_counts(&self) -> Option<&NodeCounts> {
        SolveClock::node_counts(self)
    }
}

/// Stops the engines after about so much work, which it tells from how often they ask.
pub(super) struct Ration<'a> {
    most_work: u64,
    spent: Cell<u64>,
    clock: &'a SolveClock<'a>,
}

impl<'a> Ration<'a> {
    const WORK_PER_QUESTION: u64 = 32;

    pub fn new(most_work: u64, clock: &'a SolveClock) -> Self {
        Self { most_work, spent: Cell::new(0), clock }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}

impl Controller for Ration<'_> {
    fn should_stop(&self) -> bool {
        self.spent.set(self.spent() + Self::WORK_PER_QUESTION);
        self.spent() > self.most_work || self.clock.expired()
    }
}
