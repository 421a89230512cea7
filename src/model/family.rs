//! Authorisation families: for each pattern, a list of authorisation functions.
//!
//! A family is never tabulated. It is kept as the intersection of simple ones, each of which says "on patterns
//! like this, one of these functions", and that is the form that solvers and encoders work from.

use std::collections::BTreeMap;

use super::{Pattern, Plan, Step, User, UserSet, distinct};

/// Maps each step to the users who may do it. Steps that it does not name may take any user.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AuthorisationFunction {
    restrictions: Vec<(Vec<Step>, UserSet)>,
}

impl AuthorisationFunction {
    /// The function that allows every plan.
    #[must_use]
    pub fn unrestricted() -> Self {
        Self::default()
    }

    /// This function, with the given steps further restricted to the given users.
    #[must_use]
    pub fn restrict(mut self, steps: &[Step], users: UserSet) -> Self {
        self.restrictions.push((steps.to_vec(), users));
        self
    }

    /// Whether the user may do the step.
    #[must_use]
    pub fn authorises(&self, step: Step, user: User) -> bool {
        self.restrictions.iter().all(|(steps, users)| !steps.contains(&step) || users.contains(user))
    }

    /// The function that allows what both allow, step by step.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { restrictions: [self.restrictions.as_slice(), &other.restrictions].concat() }
    }

    pub(crate) fn restrictions(&self) -> &[(Vec<Step>, UserSet)] {
        &self.restrictions
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        self.restrictions.iter().flat_map(|(steps, _)| steps).copied()
    }
}

/// A statement about a pattern. Any single pattern is a conjunction of [`same`](Self::same) and
/// [`different`](Self::different), so conditions can describe every family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    /// Ascending, without repeats.
    pub(crate) scope: Vec<Step>,
    pub(crate) limit: usize,
    /// The scope meets at most `limit` blocks if this is set, and more than `limit` otherwise.
    pub(crate) at_most: bool,
}

impl Condition {
    /// The scope meets at most `limit` blocks.
    #[must_use]
    pub fn at_most_blocks(limit: usize, scope: &[Step]) -> Self {
        Self { scope: distinct(scope.iter().copied()), limit, at_most: true }
    }

    /// The scope meets more than `limit` blocks.
    #[must_use]
    pub fn more_blocks_than(limit: usize, scope: &[Step]) -> Self {
        Self::at_most_blocks(limit, scope).negation()
    }

    /// The two steps share a user.
    #[must_use]
    pub fn same(first: Step, second: Step) -> Self {
        Self::at_most_blocks(1, &[first, second])
    }

    /// The two steps have different users.
    #[must_use]
    pub fn different(first: Step, second: Step) -> Self {
        Self::same(first, second).negation()
    }

    /// Whether the pattern meets the condition.
    #[must_use]
    pub fn holds(&self, pattern: &Pattern) -> bool {
        (pattern.blocks_meeting(&self.scope) <= self.limit) == self.at_most
    }

    pub(crate) fn negation(&self) -> Self {
        Self { at_most: !self.at_most, ..self.clone() }
    }

    /// The answer, if it is the same for every pattern.
    pub(crate) fn constant(&self) -> Option<bool> {
        if self.scope.len() <= self.limit { Some(self.at_most) } else { (self.limit == 0).then_some(!self.at_most) }
    }
}

/// Where all the conditions hold the list is `options`, and elsewhere it is one unrestricted function.
/// No condition is constant.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub conditions: Vec<Condition>,
    pub options: Vec<AuthorisationFunction>,
}

impl Rule {
    /// Every step that it mentions, perhaps more than once.
    pub fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        let in_conditions = self.conditions.iter().flat_map(|condition| condition.scope.iter().copied());
        in_conditions.chain(self.options.iter().flat_map(AuthorisationFunction::steps))
    }

    fn applies(&self, pattern: &Pattern) -> bool {
        self.conditions.iter().all(|condition| condition.holds(pattern))
    }
}

/// One function per pattern: steps in blocks larger than `limit` do not take `user`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockCap {
    pub user: User,
    pub limit: usize,
}

/// Maps each pattern to a list of authorisation functions. A plan is authorised if one function on its
/// pattern's list allows it.
#[derive(Clone, Debug, Default)]
pub struct Family {
    pub(crate) rules: Vec<Rule>,
    pub(crate) caps: Vec<BlockCap>,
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
        Self { rules: vec![Rule { conditions, options }], caps: Vec::new() }
    }

    /// Keeps the user off the steps of blocks larger than `limit`.
    #[must_use]
    pub fn block_size_cap(user: User, limit: usize) -> Self {
        Self { rules: Vec::new(), caps: vec![BlockCap { user, limit }] }
    }

    /// Pattern by pattern, every function of one list intersected with every function of the other.
    #[must_use]
    pub fn intersection(mut self, other: Self) -> Self {
        self.rules.extend(other.rules);
        self.caps.extend(other.caps);
        self
    }

    /// The pattern's list in an instance with so many users. It is made as it is read, since it can be long.
    pub fn functions<'a>(
        &'a self,
        pattern: &Pattern,
        users: usize,
    ) -> impl Iterator<Item = AuthorisationFunction> + use<'a> {
        let mut capped = AuthorisationFunction::unrestricted();
        for block in pattern.blocks() {
            let barred: UserSet = self.caps.iter().filter(|cap| block.len() > cap.limit).map(|cap| cap.user).collect();
            if !barred.is_empty() {
                capped = capped.restrict(&block, UserSet::all(users).difference(&barred));
            }
        }
        let lists: Vec<_> = self.rules.iter().filter(|rule| rule.applies(pattern)).map(|rule| &rule.options).collect();
        let lengths: Vec<_> = lists.iter().map(|list| list.len()).collect();
        combinations(lengths).map(move |picks| {
            let mut function = capped.clone();
            for (list, pick) in lists.iter().zip(picks) {
                function.restrictions.extend_from_slice(&list[pick].restrictions);
            }
            function
        })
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
        let allows = |function: &AuthorisationFunction| function.steps().all(|s| function.authorises(s, plan.user(s)));
        self.rules.iter().all(|rule| !rule.applies(&pattern) || rule.options.iter().any(allows))
            && self.caps.iter().all(|cap| plan.users().iter().filter(|&&user| user == cap.user).count() <= cap.limit)
    }

    /// The length of the longest list, saturating at `usize::MAX`.
    ///
    /// Parts that only forbid patterns count as 1, as user-independent constraints do. Where lists of several
    /// functions depend on conditions, this enumerates the patterns of the steps that those conditions name.
    #[must_use]
    pub fn branching_factor(&self) -> usize {
        let branching: Vec<&Rule> = self.rules.iter().filter(|rule| rule.options.len() > 1).collect();
        let named = distinct(branching.iter().flat_map(|rule| &rule.conditions).flat_map(|c| &c.scope).copied());
        let list_length = |of_named: Pattern| {
            let label = |step| named.binary_search(&Step::new(step)).ok().map(|at| of_named.block_of(Step::new(at)));
            let pattern = Pattern::from_labels((0..named.last().map_or(0, |last| last.index() + 1)).map(label));
            let lengths = branching.iter().filter(|rule| rule.applies(&pattern)).map(|rule| rule.options.len());
            lengths.fold(1, usize::saturating_mul)
        };
        Pattern::all(named.len()).map(list_length).max().unwrap_or(1)
    }
}

/// Every way to pick one position from each of some lists with these lengths.
fn combinations(lengths: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = (!lengths.contains(&0)).then(|| vec![0; lengths.len()]);
    std::iter::successors(first, move |picks| {
        let list = (0..picks.len()).find(|&list| picks[list] + 1 < lengths[list])?;
        let mut next = picks.clone();
        next[..list].fill(0);
        next[list] += 1;
        Some(next)
    })
}
