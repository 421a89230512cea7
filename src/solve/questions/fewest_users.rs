//! How few people can do it.

use super::{assert_valid, decide, decide_within};
use crate::model::{Constraint, Instance, Plan};
use crate::solve::limits::SolveClock;
use crate::solve::moves::{Moves, block_of};
use crate::solve::native::HeadcountSearch;
use crate::solve::{Limits, Verdict};

/// The work before the first restart. It grows by half with each, so the search is complete.
const FIRST_WORK: u64 = 500;

/// A valid plan with as few users as were found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FewestUsers {
    /// Whether there is a valid plan, and the best one.
    pub verdict: Verdict,
    /// No valid plan has fewer users.
    pub lower_bound: usize,
}

impl FewestUsers {
    /// How many users the plan has.
    #[must_use]
    pub fn users(&self) -> Option<usize> {
        match &self.verdict {
            Verdict::Sat(plan) => Some(plan.staff().len()),
            Verdict::Unsat | Verdict::Unknown => None,
        }
    }

    /// Whether there is a plan, and none has fewer users.
    #[must_use]
    pub fn is_minimal(&self) -> bool {
        self.users() == Some(self.lower_bound)
    }
}

/// Finds a valid plan with the fewest users. The limits cover the whole search.
#[must_use]
pub fn fewest_users(instance: &Instance, limits: &Limits) -> FewestUsers {
    let clock = SolveClock::start(limits);
    let mut best = match decide(instance, &clock) {
        Verdict::Sat(plan) => plan,
        verdict => return FewestUsers { verdict, lower_bound: 1 },
    };
    let moves = Moves::new(instance);
    let mut search = HeadcountSearch::new(instance);
    let mut lower_bound = 1;
    let mut work = FIRST_WORK;
    for round in 1.. {
        dismiss_users(&mut best, &moves);
        let limit = best.staff().len() - 1;
        if limit < lower_bound || clock.expired() {
            break;
        }
        let mut verdict = search.run(limit, Some(&best).filter(|_| round % 2 == 0), work, &clock);
        if verdict == Verdict::Unknown && round % 3 == 0 {
            // The other engines find some plans sooner, and a lower bound is something to show if time runs out.
            verdict = decide_within(&with_headcount(instance, limit), work / 4, &clock).0;
            // Each try needs a search of its own, since one keeps what it has derived under a lower limit.
            while lower_bound < limit
                && HeadcountSearch::new(instance).run(lower_bound, None, work / 8, &clock) == Verdict::Unsat
            {
                lower_bound += 1;
            }
        }
        match verdict {
            Verdict::Sat(plan) => (best, work) = (plan, FIRST_WORK),
            Verdict::Unsat => lower_bound = limit + 1,
            Verdict::Unknown => work += work / 2,
        }
    }
    assert_valid(instance, &best);
    FewestUsers { verdict: Verdict::Sat(best), lower_bound }
}

fn with_headcount(instance: &Instance, limit: usize) -> Instance {
    let mut limited = instance.clone();
    limited.add(Constraint::AtMost { limit, scope: instance.steps().collect() }).expect("the steps are its own");
    limited
}

/// Does without each user whose steps the others can take over.
fn dismiss_users(plan: &mut Plan, moves: &Moves) {
    for user in plan.staff().iter() {
        let mut others = plan.staff();
        others.remove(user);
        let block = block_of(plan, user);
        if !others.iter().any(|other| moves.make(plan, &block, other)) {
            for step in block {
                others.iter().any(|other| moves.make(plan, &[step], other));
            }
        }
    }
}
