//! How many people can be away. This is static resiliency: they leave before the workflow starts.

use super::hitting_sets::{Candidate, HittingSets};
use super::{assert_valid, decide};
use crate::model::{Billionths, Instance, Plan, User, UserSet};
use crate::solve::limits::SolveClock;
use crate::solve::moves::{Moves, block_of};
use crate::solve::{Limits, Verdict};

/// How many stand-ins are tried for each user of a plan.
const MOST_STAND_INS: usize = 16;

/// Who can be away.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resilience {
    /// Whether there is a plan when everyone is there.
    pub verdict: Verdict,
    /// Any so many users can be away. It is at most the number that was asked about, and there is none without a plan.
    pub absences: Option<usize>,
    /// A smallest set of users whose absence leaves no plan, if it is no larger than the number that was asked about.
    /// An answer that is not final has the smallest that was found.
    pub blocking: Option<UserSet>,
    /// The users whose absence alone leaves no plan.
    pub indispensable: UserSet,
    /// Whether the search ended within the limits. If not, `absences` is a lower bound, and more users may be
    /// indispensable.
    pub is_final: bool,
}

/// Finds whether any `most_absent` users can be away, and else the fewest who cannot. The limits cover the whole
/// search.
#[must_use]
pub fn resilience(instance: &Instance, most_absent: usize, limits: &Limits) -> Resilience {
    let clock = SolveClock::start(limits);
    let verdict = decide(instance, &clock);
    let mut answer = Resilience {
        absences: None,
        blocking: (verdict == Verdict::Unsat).then(UserSet::new),
        indispensable: UserSet::new(),
        is_final: verdict == Verdict::Unsat,
        verdict,
    };
    if let Verdict::Sat(plan) = answer.verdict.clone() {
        answer.absences = Some(0);
        let scarcest = instance.steps().map(|step| instance.authorised(step)).min_by_key(|users| users.len());
        answer.blocking = scarcest.filter(|users| users.len() <= most_absent).cloned();
        answer.is_final = AbsenceSearch::new(instance, plan, &clock).complete(&mut answer, most_absent).is_some();
    }
    answer
}

/// Only absences that meet the staff of every known plan can block, so only those are tried.
struct AbsenceSearch<'a> {
    instance: &'a Instance,
    clock: &'a SolveClock<'a>,
    moves: Moves<'a>,
    staffs: HittingSets,
    in_every_plan: UserSet,
    /// By user: the number of known plans in which the user has a step.
    plans_with: Vec<usize>,
}

impl<'a> AbsenceSearch<'a> {
    fn new(instance: &'a Instance, plan: Plan, clock: &'a SolveClock) -> Self {
        let users = instance.user_count();
        let mut search = Self {
            instance,
            clock,
            moves: Moves::new(instance),
            staffs: HittingSets::new(vec![1; users]),
            in_every_plan: UserSet::all(users),
            plans_with: vec![0; users],
        };
        search.keep(plan, &UserSet::new());
        search
    }

    /// There is nothing if the limits were reached.
    fn complete(&mut self, answer: &mut Resilience, most_absent: usize) -> Option<()> {
        while let Some(user) = self.next_in_every_plan(&answer.indispensable) {
            let alone = UserSet::from_iter([user]);
            if self.blocks(&alone)? {
                if answer.indispensable.is_empty() && most_absent > 0 {
                    answer.blocking = Some(alone);
                }
                answer.indispensable.insert(user);
            }
        }
        for size in 1..=most_absent {
            if answer.blocking.as_ref().is_some_and(|blocking| blocking.len() == size) {
                break;
            }
            self.staffs.restart(size as Billionths);
            loop {
                let absent = match self.staffs.next(self.clock) {
                    Candidate::Items(users) => users.into_iter().map(User::new).collect(),
                    Candidate::Beyond(_) => break,
                    Candidate::Stopped => return None,
                };
                if self.blocks(&absent)? {
                    answer.blocking = Some(absent);
                    return Some(());
                }
            }
            answer.absences = Some(size);
        }
        Some(())
    }

    fn next_in_every_plan(&self, settled: &UserSet) -> Option<User> {
        self.in_every_plan.difference(settled).iter().next()
    }

    fn blocks(&mut self, absent: &UserSet) -> Option<bool> {
        let mut without = self.instance.clone();
        for step in self.instance.steps() {
            without.set_authorised(step, self.instance.authorised(step).difference(absent));
        }
        match decide(&without, self.clock) {
            Verdict::Sat(plan) => self.keep(plan, absent),
            Verdict::Unsat => return Some(true),
            Verdict::Unknown => return None,
        }
        Some(false)
    }

    /// The less the staffs overlap, the fewer sets meet them all. So steps first go to users whom few plans have.
    fn keep(&mut self, mut plan: Plan, absent: &UserSet) {
        for user in plan.staff().iter() {
            self.relieve(&mut plan, user, absent);
        }
        assert_valid(self.instance, &plan);
        let staff = plan.staff();
        staff.iter().for_each(|user| self.plans_with[user.index()] += 1);
        self.staffs.add(staff.iter().map(User::index).collect());
        self.in_every_plan = self.in_every_plan.intersection(&staff);
    }

    fn relieve(&self, plan: &mut Plan, user: User, absent: &UserSet) {
        let block = block_of(plan, user);
        let able = block.iter().fold(self.instance.authorised(block[0]).difference(absent), |able, &step| {
            able.intersection(self.instance.authorised(step))
        });
        let plans_with = |user: &User| self.plans_with[user.index()];
        let mut stand_ins: Vec<User> = able.iter().filter(|other| plans_with(other) < plans_with(&user)).collect();
        stand_ins.sort_by_key(plans_with);
        stand_ins.into_iter().take(MOST_STAND_INS).any(|other| self.moves.make(plan, &block, other));
    }
}
