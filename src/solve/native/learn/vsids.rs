//! The decision heuristic: VSIDS with phase saving. It picks the variable that was most active in recent conflicts,
//! and gives it the value that it last had.
//!
//! Invariant: every variable without a value is in the heap, and no variable there is more active than its parent.

use super::reason::LitReason;
use crate::solve::cdcl::{Lit, Trail, compact};

/// Each conflict counts this much more than the one before.
const GROWTH: f64 = 1.04;
/// Activities are scaled down when they reach this.
const CEILING: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

pub(super) struct Vsids {
    heap: Vec<usize>,
    /// By variable: its index in the heap, or [`ABSENT`].
    places: Vec<u32>,
    activities: Vec<f64>,
    phases: Vec<bool>,
    increment: f64,
}

impl Vsids {
    pub fn new() -> Self {
        Self { heap: Vec::new(), places: Vec::new(), activities: Vec::new(), phases: Vec::new(), increment: 1.0 }
    }

    pub fn add_variable(&mut self, var: usize) {
        self.places.push(ABSENT);
        self.activities.push(0.0);
        self.phases.push(false);
        self.insert(var);
    }

    /// Saves the phase of a literal that is being unassigned, and lets its variable be decided again.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        self.phases[lit.var()] = lit.is_positive();
        self.insert(lit.var());
    }

    #[inline]
    pub fn bump(&mut self, var: usize) {
        self.activities[var] += self.increment;
        if self.places[var] != ABSENT {
            self.sift_up(var, self.places[var] as usize);
        }
    }

    /// Makes all conflicts so far count less than those to come.
    pub fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > CEILING {
            self.activities.iter_mut().for_each(|activity| *activity /= CEILING);
            self.increment /= CEILING;
        }
    }

    /// The literal to decide, unless every variable has a value.
    #[inline]
    pub fn next(&mut self, trail: &Trail<LitReason>) -> Option<Lit> {
        loop {
            let var = self.pop()?;
            let lit = Lit::new(var, self.phases[var]);
            if trail.is_open(lit) {
                return Some(lit);
            }
        }
    }

    #[inline]
    fn insert(&mut self, var: usize) {
        if self.places[var] == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        let top = *self.heap.first()?;
        let last = self.heap.pop()?;
        self.places[top] = ABSENT;
        if last != top {
            self.sift_down(last);
        }
        Some(top)
    }

    #[inline]
    fn activity_at(&self, place: usize) -> f64 {
        self.activities[self.heap[place]]
    }

    #[inline]
    fn put(&mut self, var: usize, place: usize) {
        self.heap[place] = var;
        self.places[var] = compact(place);
    }

    #[inline]
    fn sift_up(&mut self, var: usize, mut place: usize) {
        let activity = self.activities[var];
        while place > 0 && self.activity_at((place - 1) / 2) < activity {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(var, place);
    }

    /// Fills the gap at the top of the heap with a variable.
    #[inline]
    fn sift_down(&mut self, var: usize) {
        let activity = self.activities[var];
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let right = (left + 1).min(self.heap.len() - 1);
            let child = left + usize::from(self.activity_at(right) > self.activity_at(left));
            if self.activity_at(child) <= activity {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(var, place);
    }
}
