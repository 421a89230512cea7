//! The counting as an engine. It refutes, and never finds a plan.

use super::engine::{Controller, Engine};
use crate::solve::Verdict;
use crate::solve::counting::Counting;

impl Engine for Counting {
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        match self.find(work, &|| controller.should_stop()) {
            Some(_) => Some(Verdict::Unsat),
            None => controller.should_stop().then_some(Verdict::Unknown),
        }
    }

    fn nodes(&self) -> u64 {
        0
    }

    fn bytes(&self) -> usize {
        self.facts.bytes()
    }
}
