//! The list of engines.

use crate::model::{Family, Instance};
use crate::solve::counting::Counting;
use crate::solve::native::anneal::Anneal;
use crate::solve::native::engine::Engine;
use crate::solve::native::learn::Learner;
use crate::solve::native::path::Path;
use crate::solve::native::regions::RegionSearch;
use crate::solve::native::search::{self, Weights};

/// The engines of the native solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    /// The tree search on the whole instance.
    Tree,
    /// The search that learns clauses.
    Learn,
    /// The tree search, on one region of a long workflow after another.
    Regions,
    /// A local search over blocks. It never says unsat.
    Anneal,
    /// Flows and sums. It never finds a plan.
    Count,
}

impl EngineKind {
    /// Every engine, in the order of their turns.
    pub const ALL: [Self; 5] = [Self::Tree, Self::Count, Self::Anneal, Self::Learn, Self::Regions];

    /// Whether it decides every instance, given enough work.
    #[must_use]
    pub fn is_complete(self) -> bool {
        !matches!(self, Self::Anneal | Self::Count)
    }

    pub(in crate::solve::native) fn start<'a>(
        self,
        instance: &'a Instance,
        constraints: &'a Family,
        weights: &Weights,
    ) -> Box<dyn Engine + 'a> {
        match self {
            Self::Tree => search::start(instance, constraints, weights, &Path::default()),
            Self::Learn => Box::new(Learner::new(instance, constraints)),
            Self::Regions => Box::new(RegionSearch::new(instance, constraints, weights)),
            Self::Count => Box::new(Counting::new(instance, constraints)),
            Self::Anneal => Box::new(Anneal::new(instance, constraints)),
        }
    }
}
