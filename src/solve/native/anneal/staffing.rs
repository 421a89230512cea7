//! The blocks and their users.
//!
//! Invariant: every block that has steps holds one user, whom no other block holds. Each of its steps *fits*, or else
//! is a misfit, which is a flaw. The block's common users are those whom all its fitting steps want. The held user is
//! one of them, and has the capacity for those steps.

use super::flaws::Flaws;
use crate::model::{Family, Instance, Plan, User, UserSet};
use crate::solve::sets::{self, SetTable};

const NOBODY: u16 = u16::MAX;

#[derive(Clone, Default)]
struct StaffedBlock {
    members: Vec<usize>,
    user: usize,
    misfits: usize,
}

/// Who may take a block.
struct Availability {
    /// By user: the block that holds the user, or `NOBODY`.
    holders: Vec<u16>,
    /// By user: the most steps that the user may do.
    capacities: Vec<u16>,
}

impl Availability {
    #[inline]
    fn can_take(&self, user: usize, block: usize, steps: usize) -> bool {
        let holder = self.holders[user];
        (holder == NOBODY || usize::from(holder) == block) && usize::from(self.capacities[user]) >= steps
    }
}

/// A user for a block, worked out but not yet given to it.
#[derive(Default)]
struct Proposal {
    common: Vec<u64>,
    user: usize,
    misfits: Vec<usize>,
}

pub(super) struct Staffing {
    block_of: Vec<usize>,
    /// One more than there are steps, so that one is always empty.
    blocks: Vec<StaffedBlock>,
    empty_blocks: Vec<usize>,
    users: Availability,
    everyone: UserSet,
    /// By step.
    wanted: SetTable,
    /// By block.
    common: SetTable,
    proposal: Proposal,
    /// Where searches for a user start. Changing it keeps the same users from being taken every time.
    pub first_user: usize,
    pub effort: u64,
}

fn saturating_u16(number: usize) -> u16 {
    u16::try_from(number).unwrap_or(u16::MAX)
}

impl Staffing {
    /// The blocks of a plan. The invariant holds once [`Self::staff_all`] has been called.
    pub fn new(instance: &Instance, constraints: &Family, plan: &Plan) -> Self {
        let (step_count, user_count) = (instance.step_count(), instance.user_count());
        let mut users = Availability { holders: vec![NOBODY; user_count], capacities: vec![u16::MAX; user_count] };
        for (user, limit) in constraints.tightest_caps() {
            users.capacities[user.index()] = saturating_u16(limit);
        }
        let mut blocks = vec![StaffedBlock::default(); step_count + 1];
        let mut block_of = Vec::new();
        for (step, user) in plan.users().iter().enumerate() {
            let holder = &mut users.holders[user.index()];
            *holder = saturating_u16(step).min(*holder);
            let block = usize::from(*holder);
            blocks[block].user = user.index();
            blocks[block].members.push(step);
            block_of.push(block);
        }
        let everyone = UserSet::all(user_count);
        let mut sets = SetTable::new(user_count);
        for _ in &blocks {
            sets.push(everyone.words());
        }
        Self {
            block_of,
            empty_blocks: (0..blocks.len()).filter(|&block| blocks[block].members.is_empty()).collect(),
            blocks,
            users,
            proposal: Proposal { common: everyone.words().to_vec(), ..Proposal::default() },
            everyone,
            wanted: sets.clone(),
            common: sets,
            first_user: 0,
            effort: 0,
        }
    }

    pub fn staff_all(&mut self, flaws: &mut Flaws) {
        for block in 0..self.blocks.len() {
            if !self.members(block).is_empty() {
                self.staff(block, flaws);
            }
        }
    }

    #[inline]
    pub fn block_of(&self) -> &[usize] {
        &self.block_of
    }

    #[inline]
    pub fn members(&self, block: usize) -> &[usize] {
        &self.blocks[block].members
    }

    #[inline]
    pub fn empty_block(&self) -> usize {
        self.empty_blocks[self.empty_blocks.len() - 1]
    }

    #[inline]
    pub fn user_count(&self) -> usize {
        self.users.holders.len()
    }

    /// After a change, the step's block must be staffed again.
    pub fn wanted_mut(&mut self, step: usize) -> &mut [u64] {
        &mut self.wanted[step]
    }

    pub fn plan(&self) -> Plan {
        self.block_of.iter().map(|&block| User::new(self.blocks[block].user)).collect()
    }

    #[inline]
    pub fn has_misfits(&self, block: usize) -> bool {
        self.blocks[block].misfits > 0
    }

    /// The weight of a block's misfits.
    #[inline]
    pub fn cost(&self, block: usize, flaws: &Flaws) -> f32 {
        let misfits = self.members(block).iter().filter(|&&step| flaws.is_present(step));
        misfits.map(|&step| flaws.weight(step)).sum()
    }

    /// A user with whom a step would fit into another block, as well as those that fit there now.
    #[inline]
    pub fn user_to_join(&mut self, step: usize, block: usize) -> Option<usize> {
        let StaffedBlock { members, misfits, .. } = &self.blocks[block];
        let can_take = |user| self.users.can_take(user, block, members.len() - misfits + 1);
        self.effort += 4 + self.wanted[step].len() as u64;
        sets::find_common(&self.common[block], &self.wanted[step], self.first_user, can_take)
    }

    /// Puts a step first in its block, and the others in a new order, for the next proposal.
    pub fn favour(&mut self, step: usize, turn: usize) {
        let members = &mut self.blocks[self.block_of[step]].members;
        members.rotate_left(turn);
        let at = members.iter().position(|&member| member == step).expect("a step is in its block");
        members.swap(0, at);
    }

    /// Looks for a user who suits as many steps of a block as it can, the earlier ones first. Returns the weight of the
    /// misfits that this would leave. A step that is about to leave does not count.
    pub fn propose_user(&mut self, block: usize, leaving: Option<usize>, flaws: &Flaws) -> f32 {
        let StaffedBlock { members, user, .. } = &self.blocks[block];
        let proposal = &mut self.proposal;
        proposal.common.copy_from_slice(self.everyone.words());
        proposal.user = *user;
        proposal.misfits.clear();
        let mut fitting = 0;
        for &step in members.iter().filter(|&&step| Some(step) != leaving) {
            let wanted = &self.wanted[step];
            let can_take = |user| self.users.can_take(user, block, fitting + 1);
            if !(sets::contains(wanted, proposal.user) && can_take(proposal.user)) {
                self.effort += wanted.len() as u64;
                let Some(user) = sets::find_common(&proposal.common, wanted, self.first_user, can_take) else {
                    proposal.misfits.push(step);
                    continue;
                };
                proposal.user = user;
            }
            sets::intersect(&mut proposal.common, wanted);
            fitting += 1;
        }
        self.effort += (members.len() * (4 + proposal.common.len() / 2)) as u64;
        proposal.misfits.iter().map(|&step| flaws.weight(step)).sum()
    }

    /// Gives a block the user of the last proposal, which must have been made for all its steps.
    pub fn accept_proposal(&mut self, block: usize, flaws: &mut Flaws) {
        self.hand_over(block, self.proposal.user);
        self.common[block].copy_from_slice(&self.proposal.common);
        if self.has_misfits(block) || !self.proposal.misfits.is_empty() {
            for &step in self.members(block) {
                flaws.set(step, self.proposal.misfits.contains(&step));
            }
            self.blocks[block].misfits = self.proposal.misfits.len();
            self.put_misfits_last(block, flaws);
        }
    }

    /// Reorders a block's steps so that the next proposal keeps those that fit now.
    pub fn put_misfits_last(&mut self, block: usize, flaws: &Flaws) {
        self.blocks[block].members.sort_by_key(|&step| flaws.is_present(step));
    }

    pub fn staff(&mut self, block: usize, flaws: &mut Flaws) {
        self.propose_user(block, None, flaws);
        self.accept_proposal(block, flaws);
    }

    fn hand_over(&mut self, block: usize, user: usize) {
        let before = std::mem::replace(&mut self.blocks[block].user, user);
        self.users.holders[before] = NOBODY;
        self.users.holders[user] = saturating_u16(block);
    }

    /// Moves a step to another block, with the user that [`Self::user_to_join`] gave. Without one it is a misfit there,
    /// and the block must not be empty.
    pub fn relocate(&mut self, step: usize, to: usize, user: Option<usize>, flaws: &mut Flaws) {
        let from = std::mem::replace(&mut self.block_of[step], to);
        self.blocks[from].members.retain(|&member| member != step);
        self.blocks[from].misfits -= usize::from(flaws.is_present(step));
        flaws.set(step, user.is_none());
        if let Some(user) = user {
            if self.members(to).is_empty() {
                self.empty_blocks.pop();
                self.blocks[to].user = user;
            }
            self.hand_over(to, user);
            sets::intersect(&mut self.common[to], &self.wanted[step]);
            self.blocks[to].members.insert(0, step);
        } else {
            self.blocks[to].members.push(step);
            self.blocks[to].misfits += 1;
        }
        self.staff(from, flaws);
        if self.members(from).is_empty() {
            self.users.holders[self.blocks[from].user] = NOBODY;
            self.empty_blocks.push(from);
        }
    }

    pub fn bytes(&self) -> usize {
        self.wanted.bytes_in_use() + self.common.bytes_in_use() + 2 * size_of_val(self.users.holders.as_slice())
    }
}
