//! Measures: the questions that an experiment asks of each instance, after its timed runs.

use serde::{Deserialize, Serialize};

use crate::model::{Instance, RepairWeights, Weight};
use crate::solve::limits::SolveClock;
use crate::solve::{
    DEFAULT_ABSENT, ESTIMATE_WORK, Limits, Verdict, estimate, fewest_users, frozen_share, repair, resilience,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Measure {
    RepairCost,
    Resilience,
    FewestUsers,
    FrozenShare,
    EstimatedNodes,
}

/// What came of taking a measure.
#[derive(Clone, Copy)]
pub(crate) enum Taken {
    Value(f64),
    /// The instance has none, as one without a plan has no backbone.
    Undefined,
    /// The limits were reached.
    Unfinished,
}

impl Measure {
    pub const ALL: [Self; 5] =
        [Self::RepairCost, Self::Resilience, Self::FewestUsers, Self::FrozenShare, Self::EstimatedNodes];

    /// In experiment files, and as a column.
    pub fn name(self) -> &'static str {
        match self {
            Self::RepairCost => "repair_cost",
            Self::Resilience => "resilience",
            Self::FewestUsers => "fewest_users",
            Self::FrozenShare => "frozen_share",
            Self::EstimatedNodes => "estimated_nodes",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|measure| measure.name() == name)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::RepairCost => "Cost of repair",
            Self::Resilience => "Resilience",
            Self::FewestUsers => "Fewest users",
            Self::FrozenShare => "Frozen share of pairs",
            Self::EstimatedNodes => "Estimated nodes to refute",
        }
    }

    /// What a figure says of its ranges, and of the instances that have a value.
    pub fn range_words(self) -> &'static str {
        match self {
            Self::RepairCost => "95% intervals",
            Self::Resilience | Self::FewestUsers | Self::FrozenShare => "95% intervals, over the satisfiable",
            Self::EstimatedNodes => "95% intervals, of estimates where no plan is known",
        }
    }

    /// No value is larger.
    pub fn greatest(self) -> f64 {
        match self {
            Self::Resilience => DEFAULT_ABSENT as f64,
            Self::FrozenShare => 1.0,
            Self::RepairCost | Self::FewestUsers | Self::EstimatedNodes => f64::INFINITY,
        }
    }

    /// A bound is no value, so an answer that is not final gives none.
    pub fn take(self, instance: &Instance, weights: &RepairWeights, limits: &Limits) -> Taken {
        let (is_final, value) = match self {
            Self::RepairCost => {
                let found = repair(instance, &weights.clone().with_grant(Weight::HARD), limits);
                (found.verdict.is_final(), found.cost)
            }
            Self::Resilience => {
                let found = resilience(instance, DEFAULT_ABSENT, limits);
                (found.is_final, found.absences.map(|absences| absences as f64))
            }
            Self::FewestUsers => {
                let found = fewest_users(instance, limits);
                (found.is_minimal() || found.verdict == Verdict::Unsat, found.users().map(|users| users as f64))
            }
            Self::FrozenShare => {
                let clock = SolveClock::start(limits);
                let share = frozen_share(instance, limits);
                (share.is_some() || !clock.expired(), share)
            }
            Self::EstimatedNodes => {
                let clock = SolveClock::start(limits);
                let found = estimate(instance, ESTIMATE_WORK, limits);
                (found.verdict != Verdict::Unknown || !clock.expired(), found.refutation.map(|size| size.nodes))
            }
        };
        if is_final { value.map_or(Taken::Undefined, Taken::Value) } else { Taken::Unfinished }
    }
}
