//! The sentence that opens each answer for people, in the program and in Python alike.

use super::{Estimate, FewestUsers, Repair, RepairVerdict, Resilience, Shortage, StepOptions, Verdict};
use crate::format::Names;
use crate::words::{counted, in_one_unit, in_round_figures};

const UNDECIDED: &str = "Not final: the search was stopped before it knew whether there is a plan.";

#[doc(hidden)]
impl Repair {
    #[must_use]
    pub fn heading(&self) -> String {
        let [cost, lower_bound] = [self.cost, self.lower_bound].map(Option::unwrap_or_default);
        match self.verdict {
            RepairVerdict::Impossible => "There is no plan, even with every change that is allowed.".into(),
            RepairVerdict::Unknown => "Not final: the search was stopped before it found a repair.".into(),
            RepairVerdict::Optimal if self.waived.is_empty() && self.granted.is_empty() => {
                "There is a valid plan, so nothing has to change.".into()
            }
            RepairVerdict::Optimal => format!("The cheapest repair costs {cost}:"),
            RepairVerdict::Feasible => {
                format!("Not final: the cheapest repair costs at least {lower_bound}. The best so far costs {cost}:")
            }
        }
    }
}

#[doc(hidden)]
impl Resilience {
    #[must_use]
    pub fn heading(&self) -> String {
        let Some(absences) = self.absences else {
            return if self.is_final { "There is no plan even when everyone is there." } else { UNDECIDED }.into();
        };
        let any = if absences == 1 { "Any one user".into() } else { format!("Any {absences} users") };
        match (self.is_final, &self.blocking, absences) {
            (false, ..) => format!(
                "Not final: at least {} can be away, whoever they are. More may be found:",
                counted(absences, "user")
            ),
            (true, None, _) => format!("{any} can be away. More were not tried."),
            (true, Some(_), 0) => "One absence can leave no plan.".into(),
            (true, Some(blocking), _) => format!("{any} can be away, but not any {}.", blocking.len()),
        }
    }
}

#[doc(hidden)]
impl StepOptions {
    #[must_use]
    pub fn heading(&self) -> &'static str {
        match self.verdict {
            Verdict::Unknown => UNDECIDED,
            Verdict::Unsat => "There is no plan that agrees with the given steps, if any, so nobody can take a step.",
            Verdict::Sat(_) if self.is_final() => "Each of these users has the step in some valid plan:",
            Verdict::Sat(_) => {
                "Not final: each of these users has the step in some valid plan, and the undecided may too:"
            }
        }
    }
}

#[doc(hidden)]
impl FewestUsers {
    /// There is none without a plan.
    #[must_use]
    pub fn heading(&self) -> Option<String> {
        let users = self.users()?;
        Some(if self.is_minimal() {
            format!("users: {users}, the fewest possible")
        } else {
            format!("users: {users}, not final. At least {} are needed", self.lower_bound)
        })
    }
}

#[doc(hidden)]
impl Shortage {
    #[must_use]
    pub fn sentence(&self, names: &Names) -> String {
        let Self { steps, needed, users } = self;
        let (steps, count, users) = (names.all_of(steps), users.len(), names.listed_users(users, "and"));
        format!(
            "There are too few people: {steps} need {needed} different users, and only {count} may do them: {users}."
        )
    }
}

#[doc(hidden)]
impl Estimate {
    #[must_use]
    pub fn heading(&self) -> String {
        match (&self.verdict, self.refutation) {
            (Verdict::Sat(_), _) => "A plan has turned up, so there is nothing to refute.".into(),
            (_, None) => "There is no estimate: the sampling was stopped too soon.".into(),
            (Verdict::Unsat, Some(size)) => format!("There is no plan. Showing that took {} nodes.", size.nodes),
            (Verdict::Unknown, Some(size)) => {
                let [nodes, low, high] = [size.nodes, size.nodes_low, size.nodes_high].map(in_round_figures);
                let caveat = if self.other_engines_lead {
                    "\nOther engines lead here, and are likely to end far sooner."
                } else {
                    ""
                };
                format!(
                    "If there is no plan, the tree search needs about {nodes} nodes to show it, or {} on this machine.\n\
                     95% interval: {low} to {high} nodes{caveat}",
                    in_one_unit(size.seconds)
                )
            }
        }
    }
}
