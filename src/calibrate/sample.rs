//! The instances that a family is calibrated on, solved in parallel and only where no known verdict settles them.

use anyhow::Result;
use rayon::prelude::*;

use super::ladder::{Bounds, Ladder};
use super::{Cancelled, FIRST_INSTANCE, Tally};
use crate::format::{MAX_CONSTRAINTS, check_set_memory};
use crate::generate::{Kind, Recipe};
use crate::solve::Limits;

/// Hears of each new verdict, with the instance's number.
pub(crate) type Observer<'a> = &'a (dyn Fn(u64, Bounds) -> Result<()> + Sync);

pub(crate) struct Sample<'a> {
    /// The family's recipe at count 0.
    base: Recipe,
    family: Kind,
    ladders: Vec<Ladder>,
    limits: &'a Limits,
    observer: Observer<'a>,
}

impl<'a> Sample<'a> {
    /// `known` gives what earlier work found out about an instance.
    pub fn new(
        base: Recipe,
        family: Kind,
        size: usize,
        known: impl Fn(u64) -> Bounds,
        limits: &'a Limits,
        observer: Observer<'a>,
    ) -> Result<Self> {
        base.clone().with(family, base.count(family) + 1).validate()?;
        let ladders = (FIRST_INSTANCE..).take(size).map(|instance| Ladder::new(known(instance))).collect();
        Ok(Self { base, family, ladders, limits, observer })
    }

    pub(super) fn size(&self) -> usize {
        self.ladders.len()
    }

    /// Where the search gives up on a flat curve. With 4k² SoD constraints, all but one pair in 3,000 is separated.
    pub(super) fn ceiling(&self) -> usize {
        let fits = |&count: &usize| {
            let sets = self.base.steps + count * self.base.shapes.user_sets(self.family);
            check_set_memory(sets, self.base.users).is_ok()
        };
        let wanted = (4 * self.base.steps * self.base.steps).min(MAX_CONSTRAINTS / 2);
        (0..=wanted).rfind(fits).unwrap_or(0)
    }

    /// The verdicts of the first so many instances at a count.
    pub(super) fn tally(&mut self, count: usize, instances: usize) -> Result<Tally> {
        let numbered = (FIRST_INSTANCE..).zip(&mut self.ladders[..instances]);
        let open =
            numbered.filter(|(_, ladder)| ladder.bounds.is_sat(count).is_none() && !ladder.timed_out.contains(&count));
        // Solves differ a thousandfold in length, so they are handed out one at a time.
        open.collect::<Vec<_>>().into_par_iter().with_max_len(1).try_for_each(|(instance, ladder)| {
            Cancelled::check(self.limits)?;
            let (base, before) = (Recipe::clone(&self.base).numbered(instance), ladder.bounds);
            ladder.decide(&base, self.family, count, self.limits)?;
            if ladder.bounds == before { Ok(()) } else { (self.observer)(instance, ladder.bounds) }
        })?;
        Cancelled::check(self.limits)?;
        let with = |verdict| self.ladders[..instances].iter().filter(|l| l.bounds.is_sat(count) == verdict).count();
        Ok(Tally { sat: with(Some(true)), unsat: with(Some(false)), unknown: with(None) })
    }
}
