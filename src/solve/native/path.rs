//! A position in the search tree, as the list of decisions that lead to it.
//!
//! A denied decision is false in every valid plan that agrees with the asserted decisions before it. Adding a
//! constraint only removes valid plans, so that stays true, and a path can be followed again on a larger instance.

/// A statement about the plan, to be tried and then denied.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decision {
    /// Two steps share a user.
    Merge(usize, usize),
    /// A disjunction is satisfied by this option. Options are numbered in the order of their constraints, so a
    /// constraint at the end of the instance changes no number.
    Take(usize),
    /// A step goes to a user.
    Assign(usize, usize),
}

impl Decision {
    /// The same statement with other numbers for its steps.
    #[inline(always)]
    pub(super) fn with_steps(self, number_of: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Merge(first, second) => Self::Merge(number_of(first), number_of(second)),
            Self::Take(_) => self,
            Self::Assign(step, user) => Self::Assign(number_of(step), user),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BranchSide {
    /// Asserted, and to be denied later.
    Open,
    /// Asserted, while another thread denies it.
    Shared,
    Denied,
}

/// The decisions in force, from the root down. The default is the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub(super) branches: Vec<(Decision, BranchSide)>,
}

impl Path {
    /// Gives away the other side of the first open decision, which is likely to have the largest subtree.
    pub(super) fn split(&mut self) -> Option<Self> {
        let first_open = self.branches.iter().position(|&(_, side)| side == BranchSide::Open)?;
        let mut given = self.branches[..=first_open].to_vec();
        given[first_open].1 = BranchSide::Denied;
        self.branches[first_open].1 = BranchSide::Shared;
        Some(Self { branches: given })
    }
}
