//! A region of a workflow as an instance of its own.
//!
//! Invariant: the part's plans are exactly the ways to give users to the region's steps that, with the pinned steps,
//! satisfy the capacities and each disjunction that touches the region and has no step without a user.
//!
//! The part's first steps are the region's, in order. After them comes one *stand-in* for each user of a pinned step
//! that those disjunctions name. Only that user may do it.

use std::collections::BTreeMap;

use crate::model::{AuthorisationFunction, Condition, Disjunction, Family, Instance, Step, User, UserSet, distinct};
use crate::solve::native::graph::Graph;

pub(super) struct Subinstance {
    pub instance: Instance,
    pub constraints: Family,
    /// Whether no pinned step restricts it, so that every valid plan of the whole gives a plan of the part.
    pub is_relaxation: bool,
}

impl Subinstance {
    /// `users` is by step. A step outside the region is pinned if it has a user there.
    pub fn new(
        instance: &Instance,
        constraints: &Family,
        graph: &Graph,
        region: &[usize],
        users: &[Option<User>],
    ) -> Self {
        let mut renamed = vec![None; instance.step_count()];
        for (at, &step) in region.iter().enumerate() {
            renamed[step] = Some(Step::new(at));
        }
        let pinned: Vec<Option<User>> = (0..renamed.len())
            .map(|step| users.get(step).copied().flatten().filter(|_| renamed[step].is_none()))
            .collect();
        let mut disjunctions = distinct(region.iter().flat_map(|&step| &graph.disjunctions[step]).copied());
        disjunctions.retain(|&disjunction| {
            graph.scopes[disjunction].iter().all(|&step| renamed[step].is_some() || pinned[step].is_some())
        });

        let mut stand_ins = Vec::new();
        for &step in disjunctions.iter().flat_map(|&disjunction| &graph.scopes[disjunction]) {
            if let Some(user) = pinned[step] {
                let known = stand_ins.iter().position(|&other| other == user);
                renamed[step] = Some(Step::new(region.len() + known.unwrap_or(stand_ins.len())));
                stand_ins.extend(known.is_none().then_some(user));
            }
        }
        let rename = |steps: &[Step]| distinct(steps.iter().filter_map(|step| renamed[step.index()]));
        let restated = disjunctions.iter().map(|&disjunction| restate(&constraints.disjunctions[disjunction], rename));
        let mut own_constraints = restated.fold(Family::unrestricted(), Family::intersection);

        let loads = loads(constraints, &pinned);
        for (user, limit) in constraints.tightest_caps() {
            let room = limit - loads.get(&user).unwrap_or(&0) + usize::from(stand_ins.contains(&user));
            own_constraints = own_constraints.intersection(Family::block_size_cap(user, room));
        }

        let own = region.iter().map(|&step| instance.authorised(Step::new(step)).clone());
        let authorised = own.chain(stand_ins.iter().map(|&user| UserSet::from_iter([user]))).collect();
        Self {
            instance: Instance::new(instance.user_count(), authorised).expect("a part is no larger than the whole"),
            constraints: own_constraints,
            is_relaxation: stand_ins.is_empty() && loads.is_empty(),
        }
    }

    /// About what it takes to make the part and to start a search of it.
    pub fn work(&self) -> u64 {
        let steps = self.instance.step_count();
        let words = self.instance.user_count().div_ceil(64);
        (20 + self.constraints.disjunctions.len() + self.constraints.caps.len() / 4 + steps * steps * words / 1000)
            as u64
    }
}

/// The same disjunction on other steps.
fn restate(disjunction: &Disjunction, rename: impl Fn(&[Step]) -> Vec<Step>) -> Family {
    let condition = |old: &Condition| Condition { scope: rename(&old.scope), limit: old.limit, at_most: old.at_most };
    let option = |old: &AuthorisationFunction| {
        let restrictions = old.restrictions().iter();
        restrictions.fold(AuthorisationFunction::unrestricted(), |new, (steps, users)| {
            new.restrict(&rename(steps), users.clone())
        })
    };
    Family::when(
        disjunction.conditions.iter().map(condition).collect(),
        disjunction.options.iter().map(option).collect(),
    )
}

/// The number of pinned steps of each user who has any, unless nobody has a capacity.
fn loads(constraints: &Family, pinned: &[Option<User>]) -> BTreeMap<User, usize> {
    let mut loads = BTreeMap::new();
    if !constraints.caps.is_empty() {
        for &user in pinned.iter().flatten() {
            *loads.entry(user).or_default() += 1;
        }
    }
    loads
}
