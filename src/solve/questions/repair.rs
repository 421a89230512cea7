//! The cheapest change that gives a plan: the Valued WSP, with waivers and grants.
//!
//! Two searches take turns to close the gap between a lower bound and the best plan. One looks for changes that meet
//! all the conflicts it has found. It handles everything, and is quick where conflicts are small, as in real workflows.
//! The other is the tree search within a budget, which is quick at the phase transition, where conflicts are large.

mod changes;
mod conflicts;
mod gap;

use self::changes::Changes;
use self::gap::Gap;
use super::{decide, decide_within};
use crate::model::{Instance, Plan, RepairWeights, Step, Violation, as_number, violations};
use crate::solve::limits::SolveClock;
use crate::solve::{Limits, Verdict};

/// The work of a solve that is only worth making if it is quick.
const BRIEF_WORK: u64 = 20_000;

/// What is known about the cheapest repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairVerdict {
    /// No repair costs less than the one that was found.
    Optimal,
    /// A repair was found, but the limits were reached before a cheaper one was ruled out.
    Feasible,
    /// There is no plan even with every change that is allowed.
    Impossible,
    /// The limits were reached before any repair was found.
    Unknown,
}

impl RepairVerdict {
    /// `optimal`, `feasible`, `impossible` or `unknown`.
    #[must_use]
    pub fn word(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Impossible => "impossible",
            Self::Unknown => "unknown",
        }
    }

    /// Whether more time would change nothing.
    #[must_use]
    pub fn is_final(self) -> bool {
        matches!(self, Self::Optimal | Self::Impossible)
    }
}

/// The cheapest repair that was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// What is known about it.
    pub verdict: RepairVerdict,
    /// The weights of the waivers and grants together.
    pub cost: Option<f64>,
    /// No repair costs less. There is none if no repair is possible.
    pub lower_bound: Option<f64>,
    /// A plan that is valid but for the waivers and grants.
    pub plan: Option<Plan>,
    /// The positions of the constraints that it breaks.
    pub waived: Vec<usize>,
    /// The steps that it gives to a user who is not authorised for them.
    pub granted: Vec<Step>,
}

/// Finds a plan whose waivers and grants weigh least. A valid plan costs 0. The limits cover the whole search.
///
/// ```
/// use wsp_lab::format::read_instance;
/// use wsp_lab::model::RepairWeights;
/// use wsp_lab::solve::{Limits, repair};
///
/// let instance = read_instance(b"#Steps: 2\n#Users: 1\n#Constraints: 1\nSeparation-of-duty s1 s2\n")?.instance;
/// let found = repair(&instance, &RepairWeights::default(), &Limits::default());
/// assert_eq!((found.cost, found.waived), (Some(1.0), vec![0]));
/// # Ok::<(), wsp_lab::format::Diagnostic>(())
/// ```
#[must_use]
pub fn repair(instance: &Instance, weights: &RepairWeights, limits: &Limits) -> Repair {
    let clock = SolveClock::start(limits);
    let changes = Changes::new(instance, weights);
    let without_plan = |verdict, lower_bound| Repair {
        verdict,
        cost: None,
        lower_bound,
        plan: None,
        waived: Vec::new(),
        granted: Vec::new(),
    };

    // A valid plan is better than one with changes that are free.
    let (as_it_is, _) = decide_within(instance, BRIEF_WORK, &clock);
    let first_plan = match &as_it_is {
        Verdict::Sat(plan) => plan.clone(),
        _ => match decide(&changes.refusing(&[]), &clock) {
            Verdict::Sat(plan) => plan,
            Verdict::Unsat => return without_plan(RepairVerdict::Impossible, None),
            Verdict::Unknown => return without_plan(RepairVerdict::Unknown, Some(0.0)),
        },
    };
    let mut gap = Gap::new(&changes, first_plan, &clock);
    if as_it_is == Verdict::Unsat && !changes.has_free_ones() {
        gap.rule_out(0);
    }
    gap.let_budget_search_work(BRIEF_WORK);
    improve(&mut gap);
    conflicts::close(&mut gap);
    if changes.has_free_ones() {
        drop_needless_changes(&mut gap);
    }

    let mut repair = without_plan(
        if gap.is_closed() { RepairVerdict::Optimal } else { RepairVerdict::Feasible },
        Some(as_number(gap.lower_bound)),
    );
    for violation in violations(instance, &gap.best) {
        match violation {
            Violation::Constraint(position) => repair.waived.push(position),
            Violation::Unauthorised(step) => repair.granted.push(step),
            Violation::WrongLength => {}
        }
    }
    Repair { cost: Some(as_number(gap.cost)), plan: Some(gap.best), ..repair }
}

/// Does without one change of the best plan after another, the dearest first, wherever a brief solve allows.
fn improve(gap: &mut Gap) {
    let mut made = gap.changes.made_by(&gap.best);
    for change in gap.changes.dearest_first() {
        let Ok(at) = made.binary_search(&change) else { continue };
        if !gap.is_worth_more_work() {
            return;
        }
        let others = [&made[..at], &made[at + 1..]].concat();
        if let (Verdict::Sat(plan), _) = gap.solve(&gap.changes.making(&others), BRIEF_WORK) {
            made = gap.changes.made_by(&plan);
        }
    }
}

/// Changes that weigh nothing were made from the start. This takes back those that a brief solve can do without.
fn drop_needless_changes(gap: &mut Gap) {
    let mut made = violations(gap.changes.instance, &gap.best);
    for change in made.clone() {
        let others: Vec<Violation> = made.iter().copied().filter(|&other| other != change).collect();
        if others.len() < made.len()
            && let (Verdict::Sat(plan), _) = decide_within(&gap.changes.tolerating(&others), BRIEF_WORK, gap.clock)
        {
            made = violations(gap.changes.instance, &plan);
            (gap.cost, gap.best) = (gap.changes.cost_of(&plan), plan);
        }
    }
}
