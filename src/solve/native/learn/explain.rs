//! Turns a reason into literals, when the analysis of a conflict asks for it.
//!
//! Invariant: an explanation is a list of false literals, all from before a given position on the trail, and every
//! valid plan makes one of them or the explained literal true. Literals may repeat.

use super::Learner;
use super::blocks::Blocks;
use super::reason::LitReason;
use super::vocabulary::Meaning;
use crate::solve::cdcl::{Lit, Trail};
use crate::solve::sets::{self, SetId, StampSet};

/// The position for an explanation that may use the whole trail.
pub(super) const NOW: usize = usize::MAX;

/// A step that merges join to one of the steps that an explanation starts from.
#[derive(Clone, Copy)]
struct JoinedStep {
    step: usize,
    parent: usize,
    /// The merge that joins it to its parent.
    merge: Lit,
    /// The position on the trail since which it has been joined.
    since: usize,
    /// Whether the explanation has the merges that lead to it.
    is_cited: bool,
}

/// A set that holds the user of a node's step: its authorised users, or a restriction with its literal.
#[derive(Clone, Copy)]
struct UserFilter {
    node: usize,
    set: SetId,
    lit: Lit,
    since: usize,
}

/// Buffers that explanations reuse.
pub(super) struct Explainer {
    nodes: Vec<JoinedStep>,
    reached: StampSet,
    filters: Vec<UserFilter>,
    /// The users that the explanation has yet to rule out.
    left: Vec<u64>,
    /// For each filter, one after the other: the users that those before it leave.
    prefixes: Vec<u64>,
    pub ticks: u64,
}

impl Explainer {
    pub fn new(steps: usize) -> Self {
        let reached = StampSet::new(steps);
        Self { nodes: Vec::new(), reached, filters: Vec::new(), left: Vec::new(), prefixes: Vec::new(), ticks: 0 }
    }

    /// Finds the steps that were joined to the anchors before a position, nearest first.
    fn explore(&mut self, anchors: &[usize], before: usize, blocks: &Blocks, trail: &Trail<LitReason>) {
        self.nodes.clear();
        self.reached.clear();
        for &step in anchors {
            self.reached.insert(step);
            self.nodes.push(JoinedStep { step, parent: 0, merge: Lit::TRUE, since: 0, is_cited: true });
        }
        let mut parent = 0;
        while let Some(&node) = self.nodes.get(parent) {
            for merge in &blocks.merges[node.step] {
                let step = merge.other as usize;
                let position = trail.position_of(merge.same);
                if position < before && self.reached.insert(step) {
                    let since = node.since.max(position);
                    self.nodes.push(JoinedStep { step, parent, merge: merge.same, since, is_cited: false });
                }
            }
            parent += 1;
        }
        self.ticks += 4 * self.nodes.len() as u64;
    }

    /// Adds the merges that lead to a node.
    fn cite(&mut self, mut node: usize, out: &mut Vec<Lit>) {
        while !std::mem::replace(&mut self.nodes[node].is_cited, true) {
            out.push(!self.nodes[node].merge);
            node = self.nodes[node].parent;
        }
    }

    /// As [`cite`](Self::cite). The authorisations of the steps on the way then come for free.
    fn cite_with_users(&mut self, node: usize, blocks: &Blocks, out: &mut Vec<Lit>) {
        let mut on_the_way = self.nodes[node];
        while !on_the_way.is_cited {
            sets::intersect(&mut self.left, blocks.sets.get(blocks.authorised[on_the_way.step]));
            on_the_way = self.nodes[on_the_way.parent];
        }
        self.cite(node, out);
    }

    /// Explains why none of the users in `left` may do all the anchors, by a minimal set of filters, preferably early.
    fn disjunction_out(
        &mut self,
        anchors: &[usize],
        before: usize,
        blocks: &Blocks,
        trail: &Trail<LitReason>,
        out: &mut Vec<Lit>,
    ) {
        self.explore(anchors, before, blocks, trail);
        self.collect_filters(before, blocks, trail);
        let width = self.left.len();
        self.prefixes.clone_from(&self.left);
        let mut needed = 0;
        while self.prefixes[needed * width..].iter().any(|&word| word != 0) {
            let Some(filter) = self.filters.get(needed) else {
                self.cite_size(blocks, out);
                break;
            };
            self.prefixes.extend_from_within(needed * width..);
            needed += 1;
            sets::intersect(&mut self.prefixes[needed * width..], blocks.sets.get(filter.set));
        }
        self.ticks += (10 + needed as u64) * (4 + width as u64 / 2);
        for at in (0..needed).rev() {
            if sets::meet(&self.prefixes[at * width..][..width], &self.left) {
                let filter = self.filters[at];
                sets::intersect(&mut self.left, blocks.sets.get(filter.set));
                self.cite_with_users(filter.node, blocks, out);
                if filter.lit != Lit::TRUE {
                    out.push(!filter.lit);
                }
            }
        }
    }

    fn collect_filters(&mut self, before: usize, blocks: &Blocks, trail: &Trail<LitReason>) {
        self.filters.clear();
        for (node, &JoinedStep { step, since, .. }) in self.nodes.iter().enumerate() {
            self.filters.push(UserFilter { node, set: blocks.authorised[step], lit: Lit::TRUE, since });
            for narrowing in &blocks.narrowings[step] {
                let position = trail.position_of(narrowing.lit);
                if position < before {
                    self.filters.push(UserFilter {
                        node,
                        set: narrowing.set,
                        lit: narrowing.lit,
                        since: since.max(position),
                    });
                }
            }
        }
        self.filters.sort_by_key(|filter| filter.since);
    }

    /// Adds merges that make the block too large for the users whom all the filters leave.
    fn cite_size(&mut self, blocks: &Blocks, out: &mut Vec<Lit>) {
        let survivors = self.prefixes.len() - self.left.len();
        for node in 0..self.nodes.len() {
            self.cite_with_users(node, blocks, out);
            let able = blocks.users_for_size(node + 1);
            if !sets::meet(&self.prefixes[survivors..], able) {
                sets::intersect(&mut self.left, able);
                return;
            }
        }
        unreachable!("a user is left for a block that was found to have none");
    }
}

impl Learner<'_> {
    /// Adds the explanation of a literal that is on the trail, and keeps it for as long as the literal stays.
    #[inline]
    pub(super) fn explain_assigned(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        match self.trail.reason_of(lit) {
            LitReason::Binary(other) => out.push(other),
            LitReason::Clause(place) => out.extend(self.clauses.lits(place as usize).skip(1)),
            LitReason::Written => out.extend(&self.trail.explanations[lit.var()]),
            reason => {
                let start = out.len();
                self.explain(lit, reason, self.trail.position_of(lit), out);
                self.trail.write_explanation(lit, &out[start..]);
            }
        }
    }

    /// Adds the literals from before a position by which a reason implies a literal.
    pub(super) fn explain(&mut self, lit: Lit, reason: LitReason, before: usize, out: &mut Vec<Lit>) {
        let pair = || self.vocabulary.steps_of(lit).expect("only a pair variable is given this reason");
        match reason {
            LitReason::Given => unreachable!("decisions and literals of level 0 are never explained"),
            LitReason::Binary(other) => out.push(other),
            LitReason::Clause(place) => out.extend(self.clauses.lits(place as usize).skip(1)),
            LitReason::Written => out.extend(&self.trail.explanations[lit.var()]),
            LitReason::Joined => {
                let (first, second) = pair();
                self.why_joined(first, second, before, out);
            }
            LitReason::Apart(near, far) => {
                let (first, second) = pair();
                self.why_joined(first, near as usize, before, out);
                self.why_joined(second, far as usize, before, out);
                out.extend(self.vocabulary.same(near as usize, far as usize));
            }
            LitReason::NoCommonUser => {
                let (first, second) = pair();
                self.why_no_common_user(first, second, before, out);
            }
            LitReason::SameSoleUser(user) => {
                let (first, second) = pair();
                self.why_sole_user(first, user as usize, before, out);
                self.why_sole_user(second, user as usize, before, out);
            }
            LitReason::NoUserLeft { step, set } => {
                self.blocks.sets.get(set).clone_into(&mut self.explainer.left);
                self.explainer.disjunction_out(&[step as usize], before, &self.blocks, &self.trail, out);
            }
            LitReason::UserTaken { by } => {
                let Meaning::Takes { step, user } = self.vocabulary.meanings[lit.var()] else {
                    unreachable!("only a user variable is given this reason")
                };
                self.why_sole_user(by as usize, user as usize, before, out);
                out.extend(self.vocabulary.same(by as usize, step as usize));
            }
            LitReason::NoBlockToSpare(bound) => {
                let bound = bound as usize;
                self.why_few_blocks(bound, before, out);
                out.push(!self.at_least.bounds[bound].guard);
            }
            LitReason::CardinalityReached(count) => self.why_cardinality_reached(count as usize, lit, before, out),
        }
    }

    /// Why two steps of one block share a user.
    fn why_joined(&mut self, first: usize, second: usize, before: usize, out: &mut Vec<Lit>) {
        if first == second {
            return;
        }
        if let Some(same) = self.vocabulary.same(first, second)
            && self.trail.is_true(same)
            && self.trail.position_of(same) < before
        {
            out.push(!same);
            return;
        }
        self.explainer.explore(&[first], before, &self.blocks, &self.trail);
        let node = self.explainer.nodes.iter().position(|node| node.step == second);
        self.explainer.cite(node.expect("the steps were joined"), out);
    }

    /// Why the scope of an at-least bound meets no more blocks than it did before a position.
    pub(super) fn why_few_blocks(&mut self, bound: usize, before: usize, out: &mut Vec<Lit>) {
        let scope = &self.at_least.bounds[bound].scope;
        self.marks.clear();
        for &step in scope {
            if self.marks.insert(step) {
                self.explainer.explore(&[step], before, &self.blocks, &self.trail);
                for node in 1..self.explainer.nodes.len() {
                    let joined = self.explainer.nodes[node].step;
                    if scope.binary_search(&joined).is_ok() {
                        self.marks.insert(joined);
                        self.explainer.cite(node, out);
                    }
                }
            }
        }
    }

    fn why_no_common_user(&mut self, first: usize, second: usize, before: usize, out: &mut Vec<Lit>) {
        self.blocks.sets.get(self.blocks.authorised[first]).clone_into(&mut self.explainer.left);
        self.explainer.disjunction_out(&[first, second], before, &self.blocks, &self.trail, out);
    }

    fn why_sole_user(&mut self, step: usize, user: usize, before: usize, out: &mut Vec<Lit>) {
        if let Some(takes) = self.vocabulary.takes(step, user)
            && self.trail.is_true(takes)
            && self.trail.position_of(takes) < before
        {
            out.push(!takes);
            return;
        }
        self.blocks.sets.get(self.blocks.authorised[step]).clone_into(&mut self.explainer.left);
        sets::remove(&mut self.explainer.left, user);
        self.explainer.disjunction_out(&[step], before, &self.blocks, &self.trail, out);
    }

    /// Why a step's user is one of these.
    pub(super) fn why_within(&mut self, step: usize, users: &[u64], out: &mut Vec<Lit>) {
        self.explainer.left.clear();
        self.explainer.left.extend(users.iter().map(|word| !word));
        self.explainer.disjunction_out(&[step], NOW, &self.blocks, &self.trail, out);
    }

    /// Returns whether the blocks of two steps are known to have different users, and if so adds why.
    pub(super) fn why_apart(&mut self, first: usize, second: usize, out: &mut Vec<Lit>) -> bool {
        let ours = self.blocks.members(first);
        let theirs = self.blocks.members(second);
        self.ticks += (ours.len() * theirs.len()) as u64 + self.set_ticks();
        let between = ours.iter().flat_map(|&near| theirs.iter().map(move |&far| (near, far)));
        let false_pair = [(first, second)].into_iter().chain(between).find_map(|(near, far)| {
            self.vocabulary.same(near, far).filter(|&same| self.trail.is_false(same)).map(|same| (near, far, same))
        });
        if let Some((near, far, same)) = false_pair {
            self.why_joined(first, near, NOW, out);
            self.why_joined(second, far, NOW, out);
            out.push(same);
        } else if self.blocks.have_common_user(first, second) {
            return false;
        } else {
            self.why_no_common_user(first, second, NOW, out);
        }
        true
    }
}
