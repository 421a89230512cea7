//! Follows the native search's decisions, and proves each of its branches refuted.
//!
//! The search says only where to branch. What follows from a decision is worked out again here, from the formula's
//! rows, with a reason for every change. Each refuted decision costs one line: the conflict, resolved with those
//! reasons back to the decision. A branch that this propagation cannot close is handed to the [`Learner`].

mod explain;
mod fact;
mod lemmas;
mod network;
mod propagate;
mod trail;
mod user_sets;

use super::formula::{Formula, STEP_WORDS};
use super::learn::Learner;
use super::literal::Literal;
use super::log::Log;
use super::stop::Stop;
use crate::solve::native::guide::{Branch, Clock, Guide, Move};
use explain::Explainer;
use fact::Fact;
use network::Network;
use propagate::Propagator;
use trail::Reason;
use user_sets::UserSets;

/// Deeper branches go to the learner, which bounds the stack and the saved states.
const MOST_DEPTH: usize = 500;

/// Derives a contradiction.
pub(super) fn refute(formula: &Formula, guide: Guide, clock: &Clock, log: &mut Log) -> Result<(), Stop> {
    match formula.steps() {
        ..=64 => refute_with_width::<1>(formula, guide, clock, log),
        65..=128 => refute_with_width::<2>(formula, guide, clock, log),
        _ => refute_with_width::<STEP_WORDS>(formula, guide, clock, log),
    }
}

fn refute_with_width<const W: usize>(
    formula: &Formula,
    guide: Guide,
    clock: &Clock,
    log: &mut Log,
) -> Result<(), Stop> {
    let mut sets = UserSets::new(formula.instance.user_count());
    let network = Network::<W>::new(formula, &mut sets);
    let mut replay = Replay {
        formula,
        network: &network,
        guide,
        clock,
        propagator: Propagator::new(&network, sets),
        explainer: Explainer::new(formula, &network),
        learner: None,
    };
    replay.refute_branch(0, log)?;
    replay.explainer.unwind(&mut replay.propagator, 0, log);
    replay.explainer.derive(log);
    Ok(())
}

/// `W` words hold a set of steps.
struct Replay<'a, 'g, const W: usize> {
    formula: &'a Formula<'a>,
    network: &'a Network<W>,
    guide: Guide<'g>,
    clock: &'a Clock<'a>,
    propagator: Propagator<'a, W>,
    explainer: Explainer<'a, W>,
    /// Started when it is first needed, since it loads the whole formula.
    learner: Option<Learner<'a>>,
}

impl<const W: usize> Replay<'_, '_, W> {
    /// Carries on until the explainer has a conflict in the present state. The guide has then left this branch.
    fn refute_branch(&mut self, depth: usize, log: &mut Log) -> Result<(), Stop> {
        loop {
            log.write_out()?;
            if let Err(conflict) = self.propagator.propagate() {
                self.explainer.begin(conflict, &mut self.propagator, log);
                break;
            }
            let Move::Open(branch) = self.guide.next()? else { return self.hand_over(log) };
            let Some(fact) = self.fact_of(branch).filter(|_| depth < MOST_DEPTH) else {
                self.hand_over(log)?;
                self.guide.leave_branch()?;
                break;
            };
            match self.propagator.state.value(fact) {
                Some(false) => self.guide.leave_branch()?,
                Some(true) => {
                    self.refute_branch(depth + 1, log)?;
                    break;
                }
                None if self.deny(fact, depth, log)? => {}
                None => break,
            }
        }
        // At the root nothing is left to follow.
        if depth > 0 {
            self.guide.leave_branch()?;
        }
        Ok(())
    }

    /// Refutes the branch in which a fact holds, and asserts its negation. Says false instead if the conflict does not
    /// rest on the fact, and so refutes the present state too.
    fn deny(&mut self, fact: Fact, depth: usize, log: &mut Log) -> Result<bool, Stop> {
        let trail_length = self.propagator.save();
        self.propagator.assert(fact, Reason::Decision);
        self.refute_branch(depth + 1, log)?;
        self.explainer.unwind(&mut self.propagator, trail_length, log);
        self.propagator.restore();
        let is_denied = self.explainer.derive_denial(fact, log);
        if is_denied {
            self.propagator.assert(!fact, Reason::Denial);
        }
        Ok(is_denied)
    }

    /// Single users are the learner's business.
    fn fact_of(&self, branch: Branch) -> Option<Fact> {
        match branch {
            Branch::Merge(first, second) => Some(Fact::pair(first, second, true)),
            Branch::Take(option) => self.network.fact_of(self.formula.constraints.selectors[option]?),
            Branch::Other => None,
        }
    }

    /// Lets the learner refute the present state.
    #[cold]
    fn hand_over(&mut self, log: &mut Log) -> Result<(), Stop> {
        let learner = match &mut self.learner {
            Some(learner) => learner,
            none => none.insert(Learner::new(self.formula, self.clock, log)?),
        };
        let assumptions: Vec<Literal> = self.propagator.facts().map(|fact| fact.literal(self.formula)).collect();
        let refutation = learner.refute(&assumptions, log)?;
        let causes = refutation.assumptions.iter().filter_map(|&literal| self.network.fact_of(literal));
        self.explainer.begin_with(refutation.row, causes);
        if !refutation.assumptions.is_empty() {
            log.forget(refutation.row);
        }
        Ok(())
    }
}
