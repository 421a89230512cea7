//! The conditions on how many blocks a scope meets.
//!
//! Invariant: each count lists the blocks that its scope meets, and its flaw is present exactly if it is in force and
//! the list is too long or too short. Pairs of steps that must be apart are the most common case, and need no list.

use super::flaws::{Flaw, Flaws};
use crate::model::Condition;

/// A block, and how many steps of some scope are in it.
#[derive(Clone, Copy)]
struct Meeting {
    block: usize,
    steps: usize,
}

/// A scope that must meet at most `limit` blocks, or else more than that.
struct ScopeCount {
    scope: Vec<usize>,
    limit: usize,
    at_most: bool,
    /// False while its disjunction is to be satisfied in another way.
    is_in_force: bool,
    flaw: usize,
    meetings: Vec<Meeting>,
}

impl ScopeCount {
    /// How many steps would have to move for it to hold.
    #[inline]
    fn distance(&self) -> usize {
        let met = self.meetings.len();
        if self.at_most { met.saturating_sub(self.limit) } else { (self.limit + 1).saturating_sub(met) }
    }

    #[inline]
    fn enter(&mut self, block: usize) {
        match self.meetings.iter_mut().find(|meeting| meeting.block == block) {
            Some(meeting) => meeting.steps += 1,
            None => self.meetings.push(Meeting { block, steps: 1 }),
        }
    }

    #[inline]
    fn leave(&mut self, block: usize) {
        let at = self.meetings.iter().position(|meeting| meeting.block == block).expect("the scope meets the block");
        self.meetings[at].steps -= 1;
        if self.meetings[at].steps == 0 {
            self.meetings.swap_remove(at);
        }
    }
}

/// How much less one step's flaws would weigh in each block than in a block of its own.
pub(super) struct Gains {
    by_block: Vec<f32>,
    /// The blocks that something draws the step to, perhaps more than once.
    pub attractive: Vec<usize>,
}

impl Gains {
    pub fn new(blocks: usize) -> Self {
        Self { by_block: vec![0.0; blocks], attractive: Vec::new() }
    }

    #[inline]
    pub fn of(&self, block: usize) -> f32 {
        self.by_block[block]
    }

    /// Returns a block's gain, and sets it to minus infinity so that the block is not considered twice.
    #[inline]
    pub fn take(&mut self, block: usize) -> f32 {
        std::mem::replace(&mut self.by_block[block], f32::NEG_INFINITY)
    }
}

pub(super) struct ScopeCounts {
    all: Vec<ScopeCount>,
    of_step: Vec<Vec<usize>>,
    /// For each step, the steps that it must be apart from, each with the flaw of being together.
    rivals: Vec<Vec<(usize, usize)>>,
}

impl ScopeCounts {
    pub fn new(steps: usize) -> Self {
        Self { all: Vec::new(), of_step: vec![Vec::new(); steps], rivals: vec![Vec::new(); steps] }
    }

    /// Makes it a flaw for the condition to hold.
    pub fn forbid(&mut self, condition: &Condition, block_of: &[usize], flaws: &mut Flaws) {
        if let (&[first, second], true) = (condition.scope.as_slice(), condition.at_most) {
            let (first, second) = (first.index(), second.index());
            let flaw = flaws.add(Flaw::Pair([first, second]));
            flaws.set(flaw, block_of[first] == block_of[second]);
            self.rivals[first].push((second, flaw));
            self.rivals[second].push((first, flaw));
        } else {
            let count = self.add_negation(condition, block_of, flaws);
            self.set_in_force(count, true, flaws);
        }
    }

    /// Returns the number of a new count, not yet in force, that holds when the condition does not.
    pub fn add_negation(&mut self, condition: &Condition, block_of: &[usize], flaws: &mut Flaws) -> usize {
        let number = self.all.len();
        let mut count = ScopeCount {
            scope: condition.scope.iter().map(|step| step.index()).collect(),
            limit: condition.limit,
            at_most: !condition.at_most,
            is_in_force: false,
            flaw: flaws.add(Flaw::Count(number)),
            meetings: Vec::new(),
        };
        for step in &condition.scope {
            count.enter(block_of[step.index()]);
            self.of_step[step.index()].push(number);
        }
        self.all.push(count);
        number
    }

    pub fn set_in_force(&mut self, count: usize, is_in_force: bool, flaws: &mut Flaws) {
        let count = &mut self.all[count];
        count.is_in_force = is_in_force;
        flaws.set(count.flaw, is_in_force && count.distance() > 0);
    }

    pub fn scope(&self, count: usize) -> &[usize] {
        &self.all[count].scope
    }

    pub fn distance(&self, count: usize) -> usize {
        self.all[count].distance()
    }

    /// What a count adds to the weight of the flaws, if it is in force.
    pub fn cost(&self, count: usize, flaws: &Flaws) -> f32 {
        self.distance(count) as f32 * flaws.weight(self.all[count].flaw)
    }

    /// Works out a step's gains, and returns the effort that this took.
    #[inline]
    pub fn weigh(&self, step: usize, block_of: &[usize], flaws: &Flaws, gains: &mut Gains) -> u64 {
        let own = block_of[step];
        let mut effort = self.rivals[step].len() + gains.by_block.len() / 32;
        gains.by_block.fill(0.0);
        gains.attractive.clear();
        for &(rival, flaw) in &self.rivals[step] {
            gains.by_block[block_of[rival]] -= flaws.weight(flaw);
        }
        for &count in &self.of_step[step] {
            let count = &self.all[count];
            effort += 2 * count.meetings.len();
            #[expect(clippy::needless_bitwise_bool, reason = "a branch here would be mispredicted")]
            let is_alone = count.meetings.iter().fold(false, |so_far, at| so_far | (at.block == own) & (at.steps == 1));
            let met_by_others = count.meetings.len() - usize::from(is_alone);
            let matters = if count.at_most { met_by_others >= count.limit } else { met_by_others <= count.limit };
            if !(matters && count.is_in_force) {
                continue;
            }
            let gain = if count.at_most { flaws.weight(count.flaw) } else { -flaws.weight(count.flaw) };
            for meeting in &count.meetings {
                gains.by_block[meeting.block] += gain;
            }
            gains.by_block[own] -= f32::from(is_alone) * gain;
            gains.attractive.extend(count.meetings.iter().map(|meeting| meeting.block));
        }
        effort as u64
    }

    /// Updates the counts and flaws after a step has moved from the block `left`. Returns the effort that this took.
    #[inline]
    pub fn follow(&mut self, step: usize, left: usize, block_of: &[usize], flaws: &mut Flaws) -> u64 {
        let entered = block_of[step];
        let mut effort = self.rivals[step].len();
        for &(rival, flaw) in &self.rivals[step] {
            flaws.set(flaw, block_of[rival] == entered);
        }
        for &count in &self.of_step[step] {
            let count = &mut self.all[count];
            count.leave(left);
            count.enter(entered);
            flaws.set(count.flaw, count.is_in_force && count.distance() > 0);
            effort += 8 + count.meetings.len();
        }
        effort as u64
    }

    pub fn bytes(&self) -> usize {
        let per_step = 2 * size_of::<usize>() + size_of::<Meeting>();
        let counts: usize = self.all.iter().map(|count| size_of::<ScopeCount>() + count.scope.len() * per_step).sum();
        counts + self.rivals.iter().map(|rivals| size_of_val(rivals.as_slice())).sum::<usize>()
    }
}
