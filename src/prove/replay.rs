//! The replay: follows the tree search's decisions, and proves each of its branches refuted.
//!
//! The search says only where to branch. What follows from a decision is worked out again here, from the formula's
//! rows, with a reason for every change: the search itself keeps none, since they would slow it. Each refuted decision
//! costs one line, which resolves the conflict with those reasons back to the decision. A branch that this propagation
//! cannot close is handed to the [`CdclProver`].
//!
//! Invariant: every fact on the trail is a decision, or follows from earlier facts by rows of the formula or the proof.
//! So a wrong search can make a proof long, but not wrong.

mod fact;
mod lemmas;
mod network;
mod propagate;
mod resolve;
mod trail;

use super::formula::{Formula, STEP_WORDS};
use super::learn::CdclProver;
use super::log::Log;
use super::stop::Stop;
use crate::solve::cdcl::Lit;
use crate::solve::limits::SolveClock;
use crate::solve::native::guide::{Decision, Guide, Move};
use crate::solve::sets::Arena;
use fact::Fact;
use network::Network;
use propagate::Propagator;
use resolve::Resolver;
use trail::FactReason;

/// Deeper branches go to the CDCL prover, which bounds the stack and the saved states.
const MOST_DEPTH: usize = 500;

/// Derives a contradiction.
pub(super) fn refute(formula: &Formula, guide: Guide, clock: &SolveClock, log: &mut Log) -> Result<(), Stop> {
    match formula.steps() {
        ..=64 => refute_with_width::<1>(formula, guide, clock, log),
        65..=128 => refute_with_width::<2>(formula, guide, clock, log),
        _ => refute_with_width::<STEP_WORDS>(formula, guide, clock, log),
    }
}

fn refute_with_width<const W: usize>(
    formula: &Formula,
    guide: Guide,
    clock: &SolveClock,
    log: &mut Log,
) -> Result<(), Stop> {
    let mut sets = Arena::new(formula.instance.user_count());
    let network = Network::<W>::new(formula, &mut sets);
    let mut replay = Replay {
        formula,
        network: &network,
        guide,
        clock,
        propagator: Propagator::new(&network, sets),
        resolver: Resolver::new(formula, &network),
        prover: None,
    };
    replay.refute_branch(0, log)?;
    replay.resolver.unwind(&mut replay.propagator, 0, log);
    replay.resolver.derive(log);
    Ok(())
}

/// `W` words hold a set of steps.
struct Replay<'a, 'g, const W: usize> {
    formula: &'a Formula<'a>,
    network: &'a Network<W>,
    guide: Guide<'g>,
    clock: &'a SolveClock<'a>,
    propagator: Propagator<'a, W>,
    resolver: Resolver<'a, W>,
    /// Started when it is first needed, since it loads the whole formula.
    prover: Option<CdclProver<'a>>,
}

impl<const W: usize> Replay<'_, '_, W> {
    /// Carries on until the resolver has a conflict in the present state. The guide has then left this branch.
    fn refute_branch(&mut self, depth: usize, log: &mut Log) -> Result<(), Stop> {
        loop {
            log.write_out()?;
            if let Err(conflict) = self.propagator.propagate() {
                self.resolver.begin(conflict, &mut self.propagator, log);
                break;
            }
            let Move::Open(decision) = self.guide.next()? else { return self.hand_over(log) };
            let Some(fact) = self.fact_of(decision).filter(|_| depth < MOST_DEPTH) else {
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

    /// Refutes the branch in which a fact holds, and asserts its negation. Returns false instead if the conflict does
    /// not rest on the fact, and so refutes the present state too.
    fn deny(&mut self, fact: Fact, depth: usize, log: &mut Log) -> Result<bool, Stop> {
        let trail_length = self.propagator.save();
        self.propagator.assert(fact, FactReason::Decision);
        self.refute_branch(depth + 1, log)?;
        self.resolver.unwind(&mut self.propagator, trail_length, log);
        self.propagator.restore();
        let is_denied = self.resolver.derive_denial(fact, log);
        if is_denied {
            self.propagator.assert(!fact, FactReason::Denial);
        }
        Ok(is_denied)
    }

    /// The fact that a decision asserts. One that gives a step a user has none: the replay has no facts about the
    /// x[s,u], and hands such a branch to the CDCL prover.
    fn fact_of(&self, decision: Decision) -> Option<Fact> {
        match decision {
            Decision::Merge(first, second) => Some(Fact::pair(first, second, true)),
            Decision::Take(option) => self.network.fact_of(self.formula.constraints.selectors[option]?),
            Decision::Assign(..) => None,
        }
    }

    /// Lets the CDCL prover refute the present state.
    #[cold]
    fn hand_over(&mut self, log: &mut Log) -> Result<(), Stop> {
        let prover = match &mut self.prover {
            Some(prover) => prover,
            none => none.insert(CdclProver::new(self.formula, self.clock, log)?),
        };
        let assumptions: Vec<Lit> = self.propagator.facts().map(|fact| fact.literal(self.formula)).collect();
        let refutation = prover.refute(&assumptions, log)?;
        let causes = refutation.assumptions.iter().filter_map(|&literal| self.network.fact_of(literal));
        self.resolver.begin_with(refutation.row, causes);
        if !refutation.assumptions.is_empty() {
            log.forget(refutation.row);
        }
        Ok(())
    }
}
