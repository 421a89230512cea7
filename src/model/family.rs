//! Authorisation families: for each pattern, a list of authorisation functions.
//!
//! A family is never tabulated. It is kept as the intersection of simple ones, each of which says "on patterns
//! like this, one of these functions", and that is the form that solvers and encoders work from.

use std::collections::BTreeMap;

use super::by_class::Lazy;
use super::{
    AuthorisationFunction, ClassBound, ClassSeparation, Condition, Constraint, Pattern, Plan, Step, User, UserSet,
    distinct,
};

/// A simple family. For a pattern that meets all the conditions, its list is `options`. For any other pattern, its
/// list is one unrestricted function. No condition is constant.
#[derive(Clone, Debug)]
pub(crate) struct Disjunction {
    pub conditions: Vec<Condition>,
    pub options: Vec<AuthorisationFunction>,
}

impl Disjunction {
    /// Every step that it mentions, perhaps more than once.
    pub fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        let in_conditions = self.conditions.iter().flat_map(|condition| condition.scope.iter().copied());
        in_conditions.chain(self.options.iter().flat_map(AuthorisationFunction::steps))
    }

    fn applies(&self, pattern: &Pattern) -> bool {
        self.conditions.iter().all(|condition| condition.holds(pattern))
    }
}

/// A simple family with one function for each pattern, which keeps `user` off the blocks larger than `limit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockCap {
    pub user: User,
    pub limit: usize,
}

/// Maps each pattern to a list of authorisation functions. A plan is authorised if one function on its
/// pattern's list allows it.
#[derive(Clone, Debug, Default)]
pub struct Family {
    pub(crate) disjunctions: Vec<Disjunction>,
    pub(crate) caps: Vec<BlockCap>,
    pub(crate) class_bounds: Vec<ClassBound>,
    pub(crate) class_separations: Vec<ClassSeparation>,
}

impl Family {
    /// The family that allows every plan.
    #[must_use]
    pub fn unrestricted() -> Self {
        Self::default()
    }

    /// The same list for every pattern.
    #[must_use]
    pub fn any_of(options: Vec<AuthorisationFunction>) -> Self {
        Self::when(Vec::new(), options)
    }

    /// The given list for patterns that meet all the conditions, and no restriction on the others.
    /// With an empty list it forbids those patterns, which makes it user-independent.
    #[must_use]
    pub fn when(mut conditions: Vec<Condition>, options: Vec<AuthorisationFunction>) -> Self {
        conditions.retain(|condition| condition.constant() != Some(true));
        if conditions.iter().any(|condition| condition.constant() == Some(false)) {
            return Self::unrestricted();
        }
        Self { disjunctions: vec![Disjunction { conditions, options }], ..Self::default() }
    }

    /// Keeps the user off the steps of blocks larger than `limit`.
    #[must_use]
    pub fn block_size_cap(user: User, limit: usize) -> Self {
        Self { caps: vec![BlockCap { user, limit }], ..Self::default() }
    }

    /// Pattern by pattern, every function of one list intersected with every function of the other.
    #[must_use]
    pub fn intersection(mut self, other: Self) -> Self {
        self.intersect(other);
        self
    }

    pub(crate) fn intersect(&mut self, other: Self) {
        self.disjunctions.extend(other.disjunctions);
        self.caps.extend(other.caps);
        self.class_bounds.extend(other.class_bounds);
        self.class_separations.extend(other.class_separations);
    }

    /// Constraints that files can hold, and that together allow the same plans. So a
    /// [`CustomConstraint`](super::CustomConstraint) can be saved.
    #[must_use]
    pub fn to_constraints(&self) -> Vec<Constraint> {
        let lists = self.disjunctions.iter().cloned();
        let lists = lists.map(|Disjunction { conditions, options }| Constraint::When { conditions, options });
        let caps = self.caps.iter().map(|&BlockCap { user, limit }| Constraint::Capacity { user, limit });
        let bounds = self.class_bounds.iter().map(|bound| Constraint::ByClass {
            attribute: bound.attribute.clone(),
            count: bound.count(),
            scope: bound.scope.clone(),
        });

        lists.chain(caps).chain(bounds).collect()
    }

    /// The pattern's list in an instance with so many users. It is made as it is read, since it can be long.
    pub fn functions<'a>(
        &'a self,
        pattern: &Pattern,
        users: usize,
    ) -> impl Iterator<Item = AuthorisationFunction> + use<'a> {
        let capped = self.function_of_caps(pattern, users);
        let lists: Vec<_> = self
            .disjunctions
            .iter()
            .filter(|disjunction| disjunction.applies(pattern))
            .map(|disjunction| &disjunction.options)
            .collect();
        let lengths = lists.iter().map(|list| list.len()).collect();
        let of_lists = combinations(lengths).map(move |picks| {
            let mut function = capped.clone();
            for (list, pick) in lists.iter().zip(picks) {
                for (steps, users) in list[pick].restrictions() {
                    function = function.restrict(steps, users.clone());
                }
            }
            function
        });
        self.class_bounds.iter().fold(Box::new(of_lists) as Lazy<'a, AuthorisationFunction>, |so_far, bound| {
            Box::new(so_far.flat_map(move |function| bound.functions().map(move |other| function.intersection(&other))))
        })
    }

    /// The function that keeps each user off the pattern's blocks that are larger than that user's cap.
    fn function_of_caps(&self, pattern: &Pattern, users: usize) -> AuthorisationFunction {
        let mut function = AuthorisationFunction::unrestricted();
        for block in pattern.blocks() {
            let barred: UserSet = self.caps.iter().filter(|cap| block.len() > cap.limit).map(|cap| cap.user).collect();
            if !barred.is_empty() {
                function = function.restrict(&block, UserSet::all(users).difference(&barred));
            }
        }
        function
    }

    pub(super) fn highest_step(&self) -> Option<Step> {
        let bounded = self.class_bounds.iter().flat_map(|bound| bound.scope.iter().copied());
        self.disjunctions.iter().flat_map(Disjunction::steps).chain(bounded).max()
    }

    pub(super) fn highest_user(&self) -> Option<User> {
        let functions = self.disjunctions.iter().flat_map(|disjunction| &disjunction.options);
        let in_functions =
            functions.flat_map(AuthorisationFunction::restrictions).filter_map(|(_, users)| users.last());
        in_functions.chain(self.caps.iter().map(|cap| cap.user)).max()
    }

    /// The lowest cap of each user who has one.
    pub(crate) fn tightest_caps(&self) -> BTreeMap<User, usize> {
        let mut tightest = BTreeMap::new();
        for cap in &self.caps {
            tightest.entry(cap.user).and_modify(|limit| *limit = cap.limit.min(*limit)).or_insert(cap.limit);
        }
        tightest
    }

    /// Whether some function on the list of the plan's pattern allows the plan.
    #[must_use]
    pub fn allows(&self, plan: &Plan) -> bool {
        let pattern = Pattern::of(plan);
        let allows_plan =
            |function: &AuthorisationFunction| function.steps().all(|step| function.authorises(step, plan.user(step)));
        let meets_disjunction =
            |disjunction: &Disjunction| !disjunction.applies(&pattern) || disjunction.options.iter().any(allows_plan);
        let meets_cap = |cap: &BlockCap| plan.users().iter().filter(|&&user| user == cap.user).count() <= cap.limit;
        self.disjunctions.iter().all(meets_disjunction)
            && self.caps.iter().all(meets_cap)
            && self.class_bounds.iter().all(|bound| bound.allows(plan))
    }

    /// The length of the longest list, saturating at `usize::MAX`.
    ///
    /// Parts that only forbid patterns count as 1, as user-independent constraints do. Where lists of several
    /// functions depend on conditions, this enumerates the patterns of the steps that those conditions name.
    #[must_use]
    pub fn branching_factor(&self) -> usize {
        let branching: Vec<&Disjunction> =
            self.disjunctions.iter().filter(|disjunction| disjunction.options.len() > 1).collect();
        let conditions = branching.iter().flat_map(|disjunction| &disjunction.conditions);
        let named_steps = distinct(conditions.flat_map(|condition| &condition.scope).copied());
        let list_length = |of_named_steps: Pattern| {
            let pattern = spread(&of_named_steps, &named_steps);
            let applying = branching.iter().filter(|disjunction| disjunction.applies(&pattern));
            applying.map(|disjunction| disjunction.options.len()).fold(1, usize::saturating_mul)
        };
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it saturates, as it should")]
        let of_bounds = self.class_bounds.iter().map(|bound| bound.function_count().round() as usize);
        of_bounds.fold(Pattern::all(named_steps.len()).map(list_length).max().unwrap_or(1), usize::saturating_mul)
    }
}

/// A pattern in which `steps`, which ascend, share blocks as the first steps of `compact` do. The steps between them
/// go into one further block.
fn spread(compact: &Pattern, steps: &[Step]) -> Pattern {
    let step_count = steps.last().map_or(0, |last| last.index() + 1);
    let label = |index| {
        let position = steps.binary_search(&Step::new(index)).ok()?;
        Some(compact.block_of(Step::new(position)))
    };
    Pattern::from_labels((0..step_count).map(label))
}

/// Every way to pick one position from each of some lists with these lengths.
fn combinations(lengths: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = (!lengths.contains(&0)).then(|| vec![0; lengths.len()]);
    std::iter::successors(first, move |picks| {
        // Counts as an odometer does: the first list that has a next position moves on, and those before it restart.
        let list = (0..picks.len()).find(|&list| picks[list] + 1 < lengths[list])?;
        let mut next = picks.clone();
        next[..list].fill(0);
        next[list] += 1;
        Some(next)
    })
}
