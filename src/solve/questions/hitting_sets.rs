//! Lists the cheap sets of items that meet each of some sets, while those sets are still being found.
//!
//! A repair must meet every conflict, and the absences that block a workflow must meet the staff of every plan. The
//! caller tests each candidate, and answers a bad one with a set that it misses. A new set only rules candidates out,
//! so the depth-first search goes on from where it stands.

use std::cmp::Reverse;

use crate::model::Billionths;
use crate::solve::limits::SolveClock;

pub(super) enum Candidate {
    /// These items are within the budget, and meet every set so far.
    Items(Vec<usize>),
    /// There is none left. Meeting all the sets costs at least so much, which is past the budget.
    Beyond(Billionths),
    Stopped,
}

/// The items of one set, which are tried in turn. Each is ruled out once it has been tried.
struct ItemChoice {
    items: Vec<usize>,
    tried: usize,
}

pub(super) struct HittingSets {
    /// By item. None is 0.
    weights: Vec<Billionths>,
    cheapest: Billionths,
    sets: Vec<Vec<usize>>,
    /// By item.
    sets_with: Vec<Vec<usize>>,
    /// By set: how many of its items are chosen.
    hits: Vec<usize>,
    is_ruled_out: Vec<bool>,
    choices: Vec<ItemChoice>,
    budget: Billionths,
    /// The least cost of what the budget has cut off.
    least_excess: Billionths,
    is_candidate_skipped: bool,
}

impl HittingSets {
    pub fn new(weights: Vec<Billionths>) -> Self {
        Self {
            cheapest: weights.iter().copied().min().unwrap_or(1),
            sets: Vec::new(),
            sets_with: vec![Vec::new(); weights.len()],
            hits: Vec::new(),
            is_ruled_out: vec![false; weights.len()],
            choices: Vec::new(),
            budget: 0,
            least_excess: Billionths::MAX,
            is_candidate_skipped: false,
            weights,
        }
    }

    pub fn add(&mut self, set: Vec<usize>) {
        for &item in &set {
            self.sets_with[item].push(self.sets.len());
        }
        self.hits.push(self.chosen().filter(|item| set.contains(item)).count());
        self.sets.push(set);
    }

    /// Begins again, with this budget and the sets so far.
    pub fn restart(&mut self, budget: Billionths) {
        self.choices.clear();
        self.hits.fill(0);
        self.is_ruled_out.fill(false);
        self.budget = budget;
        self.least_excess = Billionths::MAX;
        self.is_candidate_skipped = false;
    }

    /// Drops the candidate without a set to show for it, if the budget has no room to add to it. Returns whether it
    /// did.
    pub fn skip(&mut self) -> bool {
        let with_one_more = self.spent() + self.cheapest;
        self.is_candidate_skipped = with_one_more > self.budget;
        if self.is_candidate_skipped {
            self.least_excess = self.least_excess.min(with_one_more);
        }
        self.is_candidate_skipped
    }

    /// It gives the same candidate again until that is skipped, or a set is added that it misses.
    pub fn next(&mut self, clock: &SolveClock) -> Candidate {
        if std::mem::take(&mut self.is_candidate_skipped) && !self.advance() {
            return Candidate::Beyond(self.least_excess);
        }
        while !clock.expired() {
            if !self.hits.contains(&0) {
                return Candidate::Items(self.chosen().collect());
            }
            let items = self.items_to_try();
            self.choices.push(ItemChoice { items, tried: 0 });
            if !self.advance() {
                return Candidate::Beyond(self.least_excess);
            }
        }
        Candidate::Stopped
    }

    fn chosen(&self) -> impl Iterator<Item = usize> {
        self.choices.iter().map(|choice| choice.items[choice.tried - 1])
    }

    fn spent(&self) -> Billionths {
        self.chosen().map(|item| self.weights[item]).sum()
    }

    /// Moves on to the next item of the last choice that has one, and returns whether there was any.
    fn advance(&mut self) -> bool {
        while let Some(choice) = self.choices.last_mut() {
            if let Some(&last) = choice.items[..choice.tried].last() {
                self.sets_with[last].iter().for_each(|&set| self.hits[set] -= 1);
                self.is_ruled_out[last] = true;
            }
            if let Some(&item) = choice.items.get(choice.tried) {
                choice.tried += 1;
                self.sets_with[item].iter().for_each(|&set| self.hits[set] += 1);
                return true;
            }
            choice.items.iter().for_each(|&item| self.is_ruled_out[item] = false);
            self.choices.pop();
        }
        false
    }

    /// Of the smallest set that is not met yet: the items that might stay within the budget, the most useful first.
    fn items_to_try(&mut self) -> Vec<usize> {
        let allowed = |set: &Vec<usize>| set.iter().copied().filter(|&item| !self.is_ruled_out[item]).collect();
        let unmet = self.sets.iter().zip(&self.hits).filter(|&(_, &hits)| hits == 0);
        let mut unmet: Vec<Vec<usize>> = unmet.map(|(set, _)| allowed(set)).collect();
        unmet.sort_by_key(Vec::len);

        // Each set takes what it can from the weights of all its items. Meeting them all costs at least the total.
        let spent = self.spent();
        let mut bound = spent;
        let mut untaken = self.weights.clone();
        let mut sets_met = vec![0; self.weights.len()];
        for set in &unmet {
            let share = set.iter().map(|&item| untaken[item]).min().unwrap_or(0);
            bound += share;
            for &item in set {
                untaken[item] -= share;
                sets_met[item] += 1;
            }
        }
        let unmet_count = unmet.len();
        let mut items = unmet.swap_remove(0);
        items.retain(|&item| {
            let further = if sets_met[item] < unmet_count { self.cheapest } else { 0 };
            let cost = (bound + untaken[item]).max(spent + self.weights[item] + further);
            if cost > self.budget {
                self.least_excess = self.least_excess.min(cost);
            }
            cost <= self.budget
        });
        items.sort_by_key(|&item| (untaken[item], Reverse(sets_met[item])));
        items
    }
}
