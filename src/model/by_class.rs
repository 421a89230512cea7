//! The authorisation families of constraints on an attribute.
//!
//! Most are a list with an option for each class. A bound on the number of classes would need an option for each
//! *set* of classes, so it stays a [`ClassBound`], which solvers and encoders state in their own way.

use std::sync::Arc;

use super::{Attribute, AuthorisationFunction, Constraint, Family, Plan, Step, UserSet, distinct};

/// With more classes, "these two differ" has an option for each binary digit of a class, and not for each class.
const MOST_LISTED_CLASSES: usize = 8;

/// How many classes the users of a scope must come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassCount {
    /// One for each step: separation of duty. A step listed twice makes that impossible.
    AllDifferent,
    /// One: binding of duty.
    AllSame,
    /// At most so many.
    AtMost(usize),
    /// At least so many.
    AtLeast(usize),
}

impl ClassCount {
    /// What an SoD, BoD, at-most or at-least constraint asks of the number of its users, and its scope.
    pub(crate) fn of(constraint: Constraint) -> Option<(Self, Vec<Step>)> {
        match constraint {
            Constraint::SeparationOfDuty { scope } => Some((Self::AllDifferent, scope)),
            Constraint::BindingOfDuty { scope } => Some((Self::AllSame, scope)),
            Constraint::AtMost { limit, scope } => Some((Self::AtMost(limit), scope)),
            Constraint::AtLeast { limit, scope } => Some((Self::AtLeast(limit), scope)),
            _ => None,
        }
    }

    /// The constraint that asks the same of users.
    pub(crate) fn of_users(self, scope: &[Step]) -> Constraint {
        let scope = scope.to_vec();
        match self {
            Self::AllDifferent => Constraint::SeparationOfDuty { scope },
            Self::AllSame => Constraint::BindingOfDuty { scope },
            Self::AtMost(limit) => Constraint::AtMost { limit, scope },
            Self::AtLeast(limit) => Constraint::AtLeast { limit, scope },
        }
    }
}

/// The scope meets at most `limit` classes if `at_most` is set, and at least `limit` otherwise. Either can fail.
#[derive(Clone, Debug)]
pub(crate) struct ClassBound {
    pub attribute: Attribute,
    /// Ascending, without repeats.
    pub scope: Vec<Step>,
    pub limit: usize,
    pub at_most: bool,
}

/// Two steps go to different classes. The family's disjunctions say so too: this only lets a solver see the graph.
#[derive(Clone, Debug)]
pub(crate) struct ClassSeparation {
    pub attribute: Attribute,
    pub steps: [Step; 2],
}

fn only(steps: &[Step], users: UserSet) -> AuthorisationFunction {
    AuthorisationFunction::unrestricted().restrict(steps, users)
}

/// Steps in different classes have different users, and solvers are quick to use that.
fn at_least_users(limit: usize, scope: &[Step]) -> Family {
    ClassCount::AtLeast(limit).of_users(scope).family(0)
}

pub(super) fn family(attribute: &Attribute, count: ClassCount, scope: &[Step]) -> Family {
    let (limit, at_most) = match count {
        ClassCount::AllDifferent => (scope.len(), false),
        ClassCount::AllSame => (1, true),
        ClassCount::AtMost(limit) => (limit, true),
        ClassCount::AtLeast(limit) => (limit, false),
    };
    let scope = distinct(scope.iter().copied());
    let most_possible = scope.len().min(attribute.class_count());
    let bounded = |scope| {
        let bound = ClassBound { attribute: attribute.clone(), scope, limit, at_most };
        Family { class_bounds: vec![bound], ..Family::unrestricted() }
    };
    match (at_most, limit, scope.as_slice()) {
        (true, ..) if limit >= most_possible => Family::unrestricted(),
        (true, 0, _) => Family::any_of(Vec::new()),
        (true, 1, _) => Family::any_of(attribute.classes().into_iter().map(|class| only(&scope, class)).collect()),
        (true, ..) => bounded(scope),
        (false, ..) if limit > most_possible => Family::any_of(Vec::new()),
        (false, 0 | 1, _) => Family::unrestricted(),
        (false, _, &[first, second]) => at_least_users(2, &scope).intersection(separation(attribute, first, second)),
        (false, ..) => at_least_users(limit, &scope).intersection(bounded(scope)),
    }
}

fn separation(attribute: &Attribute, first: Step, second: Step) -> Family {
    let sides = if attribute.class_count() <= MOST_LISTED_CLASSES {
        attribute.classes()
    } else {
        let digits = 0..=(attribute.class_count() - 1).ilog2();
        let side = |digit, value| attribute.users_where(|class| class >> digit & 1 == value);
        digits.flat_map(|digit| [side(digit, 0), side(digit, 1)]).collect()
    };
    let across = |side: UserSet| only(&[second], attribute.everyone().difference(&side)).restrict(&[first], side);
    let class_separations = vec![ClassSeparation { attribute: attribute.clone(), steps: [first, second] }];
    Family { class_separations, ..Family::any_of(sides.into_iter().map(across).collect()) }
}

/// An option for each class that the junior step can have.
pub(super) fn seniority(attribute: &Attribute, senior: Step, junior: Step) -> Family {
    let mut above = attribute.everyone();
    let mut options = Vec::new();
    for class in attribute.classes() {
        above = above.difference(&class);
        if !above.is_empty() {
            options.push(only(&[senior], above.clone()).restrict(&[junior], class));
        }
    }
    at_least_users(2, &[senior, junior]).intersection(Family::any_of(options))
}

impl ClassBound {
    pub(super) fn allows(&self, plan: &Plan) -> bool {
        let classes = distinct(self.scope.iter().map(|&step| self.attribute.class_of(plan.user(step)))).len();
        if self.at_most { classes <= self.limit } else { classes >= self.limit }
    }

    /// Its list, made as it is read: a function for each set of `limit` classes under an upper bound, and for each
    /// way to give the steps enough classes under a lower one.
    pub(super) fn functions(&self) -> Lazy<'_, AuthorisationFunction> {
        let classes = self.attribute.class_count();
        if self.at_most {
            let next = move |chosen: &[usize]| {
                (chosen.last().map_or(0, |last| last + 1)..=classes - (self.limit - chosen.len())).collect()
            };
            let within = |chosen: Vec<usize>| self.attribute.users_where(|class| chosen.contains(&class));
            let sets = sequences(Vec::new(), self.limit, Arc::new(next));
            return Box::new(sets.map(move |chosen| only(&self.scope, within(chosen))));
        }
        let next = move |given: &[usize]| {
            let may_repeat = distinct(given).len() + (self.scope.len() - given.len()) > self.limit;
            (0..classes).filter(|class| may_repeat || !given.contains(class)).collect()
        };
        Box::new(sequences(Vec::new(), self.scope.len(), Arc::new(next)).map(|given| {
            let mut function = AuthorisationFunction::unrestricted();
            for (&step, class) in self.scope.iter().zip(given) {
                function = function.restrict(&[step], self.attribute.users_where(|other| other == class));
            }
            function
        }))
    }

    pub fn count(&self) -> ClassCount {
        if self.at_most { ClassCount::AtMost(self.limit) } else { ClassCount::AtLeast(self.limit) }
    }

    /// The length of its list.
    pub fn function_count(&self) -> f64 {
        let classes = self.attribute.class_count();
        if self.at_most {
            return (0..self.limit).fold(1.0, |sets, taken| sets * (classes - taken) as f64 / (taken + 1) as f64);
        }
        // The ways to give the steps so far exactly so many classes.
        let mut ways = vec![0.0; self.scope.len().min(classes) + 1];
        ways[0] = 1.0;
        for _ in &self.scope {
            for met in (1..ways.len()).rev() {
                ways[met] = ways[met] * met as f64 + ways[met - 1] * (classes - met + 1) as f64;
            }
            ways[0] = 0.0;
        }
        ways[self.limit..].iter().sum()
    }
}

/// A list that is made as it is read.
pub(super) type Lazy<'a, T> = Box<dyn Iterator<Item = T> + Send + Sync + 'a>;
type NextItems<'a> = Arc<dyn Fn(&[usize]) -> Vec<usize> + Send + Sync + 'a>;

/// Every way to extend a sequence to a length, where `next` lists what may follow.
fn sequences(start: Vec<usize>, length: usize, next: NextItems<'_>) -> Lazy<'_, Vec<usize>> {
    if start.len() == length {
        return Box::new(std::iter::once(start));
    }
    let items = next(&start).into_iter();
    Box::new(items.flat_map(move |item| sequences([start.as_slice(), &[item]].concat(), length, next.clone())))
}
