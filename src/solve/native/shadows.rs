//! States bounds on the number of classes as bounds on the number of users, which the engines know.
//!
//! Each step under such a bound gets a *shadow*: one more step, whose users stand for the attribute's classes. A
//! disjunction with an option for each class ties the two together. So the size grows in proportion to the classes.
//!
//! Invariant: shadows and their users are numbered in order of first use, so a constraint at the end of an instance
//! changes no number, and a [`Path`](super::Path) stays good.

use std::borrow::Cow;

use crate::model::{Attribute, AuthorisationFunction, ClassBound, Family, Instance, Plan, Step, User, UserSet};
use crate::solve::Verdict;

struct Shadow {
    attribute: Attribute,
    step: Step,
    /// The user who stands for the attribute's first class.
    first_user: usize,
}

impl Shadow {
    fn user_for(&self, class: usize) -> User {
        User::new(self.first_user + class)
    }
}

/// An instance as the engines take it.
pub(super) struct Shadowed<'a> {
    original: &'a Instance,
    /// Only its steps, users and authorisations count.
    pub instance: Cow<'a, Instance>,
    /// It has no class bounds.
    pub constraints: Family,
    shadows: Vec<Shadow>,
    users: usize,
}

impl<'a> Shadowed<'a> {
    pub fn new(original: &'a Instance) -> Self {
        let mut shadowed = Self {
            original,
            instance: Cow::Borrowed(original),
            constraints: Family::unrestricted(),
            shadows: Vec::new(),
            users: original.user_count(),
        };
        for constraint in original.constraints() {
            let mut family = constraint.family(original.user_count());
            let bounds = std::mem::take(&mut family.class_bounds);
            shadowed.constraints.intersect(family);
            for bound in bounds {
                shadowed.add(&bound);
            }
        }
        if !shadowed.shadows.is_empty() {
            let classes =
                |shadow: &Shadow| (0..shadow.attribute.class_count()).map(|class| shadow.user_for(class)).collect();
            shadowed.instance =
                Cow::Owned(original.with_more_steps(shadowed.users, shadowed.shadows.iter().map(classes)));
        }
        shadowed
    }

    fn add(&mut self, bound: &ClassBound) {
        let shadows: Vec<Step> = bound.scope.iter().map(|&step| self.shadow_of(&bound.attribute, step)).collect();
        self.constraints.intersect(bound.count().of_users(&shadows).family(self.users));
    }

    fn shadow_of(&mut self, attribute: &Attribute, step: Step) -> Step {
        let known = self.shadows.iter().position(|shadow| shadow.step == step && shadow.attribute == *attribute);
        let shadow_step = Step::new(self.original.step_count() + known.unwrap_or(self.shadows.len()));
        if known.is_some() {
            return shadow_step;
        }
        let sibling = self.shadows.iter().find(|shadow| shadow.attribute == *attribute);
        let first_user = sibling.map_or(self.users, |sibling| sibling.first_user);
        self.users = self.users.max(first_user + attribute.class_count());
        let shadow = Shadow { attribute: attribute.clone(), step, first_user };

        let option = |(class, members): (usize, UserSet)| {
            let stand_in = [shadow.user_for(class)].into_iter().collect();
            AuthorisationFunction::unrestricted().restrict(&[step], members).restrict(&[shadow_step], stand_in)
        };
        let classes = attribute.classes_among(self.original.authorised(step));
        self.constraints.intersect(Family::any_of(classes.into_iter().map(option).collect()));
        self.shadows.push(shadow);
        shadow_step
    }

    /// A plan of the original instance, with a user for each shadow too.
    pub fn extended(&self, plan: &Plan) -> Plan {
        let of_shadow = |shadow: &Shadow| shadow.user_for(shadow.attribute.class_of(plan.user(shadow.step)));
        plan.users().iter().copied().chain(self.shadows.iter().map(of_shadow)).collect()
    }

    /// The engines' verdict as one on the original instance.
    pub fn verdict(&self, verdict: Verdict) -> Verdict {
        match verdict {
            Verdict::Sat(plan) => Verdict::Sat(self.original.steps().map(|step| plan.user(step)).collect()),
            other => other,
        }
    }
}
