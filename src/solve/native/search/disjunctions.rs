//! General disjunctions: wide at-most constraints, at-least constraints, and everything that depends on users.
//!
//! Merging only lowers the number of blocks in a scope, so a trigger or an escape that is true stays true. A
//! disjunction is *armed* once all its triggers are. At a fixed point, an armed disjunction that is still live has a
//! choice left.

use super::problem::{Bound, GeneralDisjunction, Restriction};
use super::propagate::{Conflict, Consistent, SearchNode};
use crate::model::{UserSet, ones};
use crate::solve::native::path::Decision;
use crate::solve::sets::Bits;

/// One block more than a bound allows, chosen to have few mergeable pairs. One of those pairs has to merge.
#[derive(Clone, Copy)]
struct Crowd {
    pairs: usize,
    first_pair: Option<(usize, usize)>,
}

impl<'a, const W: usize, const C: usize> SearchNode<'a, W, C> {
    /// Draws the consequences of every live disjunction whose steps are on the agenda.
    #[inline(always)]
    pub fn revise_disjunctions(&mut self) -> Consistent {
        let narrowed = std::mem::replace(&mut self.agenda.narrowed, Bits::EMPTY);
        let changed = narrowed | std::mem::replace(&mut self.agenda.separated, Bits::EMPTY);
        let disjunctions = &self.problem.disjunctions;
        for word in 0..self.disjunctions.live.words().len() {
            let mut woken = 0;
            for bit in ones(self.disjunctions.live.words()[word]) {
                let disjunction = &disjunctions[word * 64 + bit];
                let news = if disjunction.escapes.is_empty() { narrowed } else { changed };
                woken |= u64::from(!(disjunction.scope & news).is_empty()) << bit;
            }
            for bit in ones(woken) {
                self.revise_disjunction(word * 64 + bit)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn revise_disjunction(&mut self, index: usize) -> Consistent {
        let result = self.enforce(index, &self.problem.disjunctions[index]);
        if result.is_err() {
            self.failures.of_disjunction[index] += 1.0;
            self.blame(self.problem.disjunctions[index].scope);
        }
        result
    }

    /// How many blocks too many the scope meets.
    #[inline(always)]
    pub fn surplus(&self, bound: &Bound<W>) -> usize {
        self.state.roots_of(bound.scope).len().saturating_sub(bound.limit)
    }

    /// A disjunction's triggers, or none once it is known that too few users are left for any of them to be false.
    #[inline(always)]
    fn open_triggers(&self, index: usize) -> &'a [Bound<W>] {
        if self.disjunctions.avoidable.contains(index) { &self.problem.disjunctions[index].triggers } else { &[] }
    }

    pub fn is_armed(&self, index: usize) -> bool {
        self.open_triggers(index).iter().all(|trigger| self.surplus(trigger) == 0)
    }

    /// Whether a disjunction has an option left, or an escape that a merge could bring nearer.
    pub fn has_choice(&self, index: usize) -> bool {
        let disjunction = &self.problem.disjunctions[index];
        disjunction
            .options
            .clone()
            .any(|option| self.disjunctions.live_options.contains(option) && self.is_possible(option))
            || disjunction.escapes.iter().any(|escape| self.crowd(escape).pairs > 0)
    }

    #[inline(always)]
    fn enforce(&mut self, index: usize, disjunction: &GeneralDisjunction<W>) -> Consistent {
        // The trigger that keeps the disjunction from being armed, if there is just one and one merge would make it
        // true.
        let mut last_trigger = None;
        for trigger in self.open_triggers(index) {
            match (self.surplus(trigger), last_trigger) {
                (0, _) => {}
                (1, None) => last_trigger = Some(trigger),
                _ => return Ok(()),
            }
        }
        let mut escapes = 0;
        let mut crowd = None;
        for escape in &disjunction.escapes {
            if self.surplus(escape) == 0 {
                self.disjunctions.live.remove(index);
                return Ok(());
            }
            let found = self.crowd(escape);
            if found.pairs > 0 {
                escapes += 1;
                crowd = Some(found);
            }
        }
        let mut options = 0;
        let mut last_option = 0;
        for option in disjunction.options.clone() {
            if self.disjunctions.live_options.contains(option) && self.is_possible(option) {
                options += 1;
                last_option = option;
            } else {
                self.disjunctions.live_options.remove(option);
            }
        }
        match (last_trigger, escapes, options) {
            (Some(trigger), 0, 0) => {
                self.disjunctions.live.remove(index);
                self.separate_all(trigger.scope);
                Ok(())
            }
            (None, 0, 0) => Err(Conflict),
            (None, 0, 1) => self.take(last_option),
            // On one block, every user of the union satisfies some option.
            (None, 0, _) if self.state.roots_of(disjunction.scope).len() == 1 => {
                self.disjunctions.live.remove(index);
                self.restrict_to_union(disjunction)
            }
            // With two options on separate blocks, the union has rarely changed since the start.
            (None, 0, 3..) => self.restrict_to_union(disjunction),
            (None, 1, 0) => match crowd {
                Some(Crowd { pairs: 1, first_pair: Some((first, second)) }) => self.merge_rarely(first, second),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Whether every step that the option restricts has a user that it allows.
    #[inline(always)]
    fn is_possible(&self, option: usize) -> bool {
        let mut possible = true;
        for restriction in &self.problem.options[option].restrictions {
            for step in restriction.steps {
                possible &= self.arena.meet(self.state.users_of(step), restriction.users);
            }
        }
        possible
    }

    /// Whether the option allows every user that its steps have left.
    fn is_certain(&self, option: usize) -> bool {
        let within = |restriction: &Restriction<W>| {
            restriction.steps.into_iter().all(|step| self.arena.is_subset(self.state.users_of(step), restriction.users))
        };
        self.problem.options[option].restrictions.iter().all(within)
    }

    /// Satisfies a disjunction by one of its options.
    #[inline(always)]
    pub fn take(&mut self, option: usize) -> Consistent {
        let option = &self.problem.options[option];
        self.disjunctions.live.remove(option.disjunction);
        for restriction in &option.restrictions {
            for step in restriction.steps {
                self.restrict(step, restriction.users)?;
            }
        }
        Ok(())
    }

    /// Denies an option, so that its disjunction must hold in another way.
    #[inline(always)]
    pub fn drop_option(&mut self, option: usize) {
        self.disjunctions.live_options.remove(option);
        self.agenda.narrowed |= self.problem.disjunctions[self.problem.options[option].disjunction].scope;
    }

    #[inline(never)]
    fn separate_all(&mut self, scope: Bits<W>) {
        let roots = self.state.roots_of(scope);
        for root in roots {
            self.set_apart(root, roots & self.state.blocks[root].mergeable & !Bits::single(root));
        }
    }

    /// Applies [`Self::restrict_to_union`] to the disjunctions that have no conditions.
    pub fn restrict_to_unions(&mut self) -> Consistent {
        for disjunction in &self.problem.disjunctions {
            if disjunction.triggers.is_empty() && disjunction.escapes.is_empty() {
                if disjunction.options.is_empty() {
                    return Err(Conflict);
                }
                self.restrict_to_union(disjunction)?;
            }
        }
        Ok(())
    }

    /// Keeps each block to the users that some live option allows it.
    #[inline(never)]
    fn restrict_to_union(&mut self, disjunction: &GeneralDisjunction<W>) -> Consistent {
        for root in self.state.roots_of(disjunction.scope) {
            let block = self.state.blocks[root];
            let union = self.arena.store(&UserSet::new());
            let scratch = self.arena.mark();
            for option in disjunction.options.clone().filter(|&option| self.disjunctions.live_options.contains(option))
            {
                let restrictions = self.problem.options[option].restrictions.iter();
                let on_block = restrictions.filter(|restriction| !(restriction.steps & block.steps).is_empty());
                let allowed = on_block.fold(block.users, |users, next| self.arena.intersection(users, next.users));
                self.arena.extend(union, allowed);
                self.arena.release(scratch);
            }
            if self.arena.is_subset(block.users, union) {
                self.arena.release(union);
            } else {
                self.set_users(root, union)?;
            }
        }
        Ok(())
    }

    /// Grows the crowd greedily, always by the block that can merge with the fewest in it, as DSATUR does.
    #[inline(always)]
    fn crowd(&self, bound: &Bound<W>) -> Crowd {
        let roots = self.state.roots_of(bound.scope);
        let mut chosen = Bits::EMPTY;
        let mut crowd = Crowd { pairs: 0, first_pair: None };
        for _ in 0..=bound.limit {
            let mut best = (usize::MAX, 0);
            for root in roots & !chosen {
                let mergeable = self.state.blocks[root].mergeable;
                let partners_in_crowd_then_in_scope = (mergeable & chosen).len() * 64 * W + (mergeable & roots).len();
                best = best.min((partners_in_crowd_then_in_scope, root));
            }
            let (_, root) = best;
            let partners = self.state.blocks[root].mergeable & chosen;
            crowd.pairs += partners.len();
            crowd.first_pair = crowd.first_pair.or(partners.first().map(|partner| (root, partner)));
            chosen.insert(root);
        }
        crowd
    }

    /// The most urgent decision for an armed disjunction, if any is left. Merges come before options, since users are
    /// best chosen once the blocks are known.
    pub fn disjunction_decision(&mut self) -> Option<Decision> {
        let mut best: Option<((bool, f32), Decision)> = None;
        // Counting a block's users takes time in n, so it is done once for all its disjunctions.
        let mut users_of_root = vec![None; self.problem.steps];
        for index in self.disjunctions.live.iter().collect::<Vec<_>>() {
            let disjunction = &self.problem.disjunctions[index];
            if !self.is_armed(index) {
                continue;
            }
            let options =
                || disjunction.options.clone().filter(|&option| self.disjunctions.live_options.contains(option));
            if options().any(|option| self.is_certain(option)) {
                self.disjunctions.live.remove(index);
                continue;
            }
            let crowds = disjunction.escapes.iter().map(|escape| self.crowd(escape));
            let merge = crowds.filter_map(|crowd| Some((crowd.pairs, crowd.first_pair?))).min();
            let (breadth, decision) = match (merge, options().next()) {
                (Some((pairs, (first, second))), _) => (pairs, Decision::Merge(first, second)),
                (None, Some(option)) => {
                    let sizes = disjunction.scope.into_iter().map(|step| {
                        *users_of_root[self.state.root(step)]
                            .get_or_insert_with(|| self.arena.len(self.state.users_of(step)))
                    });
                    (sizes.sum::<usize>() * options().count() / disjunction.scope.len().max(1), Decision::Take(option))
                }
                (None, None) => unreachable!("propagation fails on an armed disjunction without a choice"),
            };
            let cost = (merge.is_none(), breadth as f32 / (1.0 + self.failures.of_disjunction[index]));
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, decision));
            }
        }
        best.map(|(_, decision)| decision)
    }
}
