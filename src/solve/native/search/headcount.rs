//! Branching under a *headcount*: a bound on the users of the whole workflow.
//!
//! As an ordinary at-most constraint it would be decided last, and once for every way to meet the others. Here it
//! leads. The *anchors* are blocks of which no two can merge, so each takes one user. Every other block must join an
//! anchor or become one, as DSATUR colours a graph, and blocks that have often failed go first.

use super::branch::Next;
use super::propagate::{Conflict, SearchNode};
use crate::model::{Plan, Step};
use crate::solve::matching::Matching;
use crate::solve::native::path::Decision;
use crate::solve::native::random::Random;
use crate::solve::sets::Bits;

/// A failure makes a block as difficult as so many more blocks that it cannot merge with.
const BLAME: f32 = 4.0;
/// A disjunction goes before a block even if it has so many times more choices for each failure.
const DISJUNCTIONS_LEAD: f32 = 8.0;

pub(in crate::solve::native) struct Headcount {
    limit: usize,
    /// The steps that count, which shadows do not.
    steps: usize,
    /// Blocks that it joins are tried together first.
    guide: Option<Plan>,
    /// A step of each anchor at the last node. Those that are still apart stay anchors.
    anchors: Vec<usize>,
    last_merge: Option<[usize; 2]>,
}

impl Headcount {
    pub fn new(limit: usize, steps: usize, guide: Option<Plan>) -> Self {
        Self { limit, steps, guide, anchors: Vec::new(), last_merge: None }
    }

    /// There is nothing to do once the blocks are few enough.
    #[inline(never)]
    pub(super) fn choose<const W: usize, const C: usize>(
        &mut self,
        node: &mut SearchNode<W, C>,
        random: &mut Random,
    ) -> Result<Option<Next>, Conflict> {
        if let Some([step, anchor]) = self.last_merge.take()
            && node.state.root(step) != node.state.root(anchor)
        {
            node.failures.of_step[step] += BLAME;
        }
        let roots = node.state.roots_of((0..self.steps).collect());
        if roots.len() <= self.limit {
            return Ok(None);
        }
        let anchors = self.find_anchors(node, roots);
        if anchors.len() > self.limit {
            node.failures.of_step[self.anchors[self.limit]] += BLAME;
            return Err(Conflict);
        }
        if !node.problem.capacities.is_empty() && !self.has_capacity(node, roots, anchors) {
            return Err(Conflict);
        }

        let mut most_urgent = (f32::INFINITY, 0);
        for root in roots & !anchors {
            let partners = node.state.blocks[root].mergeable & anchors;
            if let Some(anchor) = partners.first().filter(|_| partners.len() == 1 && anchors.len() == self.limit) {
                node.merge_rarely(root, anchor)?;
                return Ok(Some(Next::Retry));
            }
            let ease = partners.len() as f32 / node.difficulty(root, roots);
            if ease < most_urgent.0 {
                most_urgent = (ease, root);
            }
        }
        let (ease, root) = most_urgent;
        let decision = node.option_easier_than(ease * DISJUNCTIONS_LEAD).unwrap_or_else(|| {
            let anchor = self.best_anchor(node, root, anchors, random);
            self.last_merge = Some([root, anchor]);
            Decision::Merge(root, anchor)
        });
        Ok(Some(Next::Branch(decision)))
    }

    fn find_anchors<const W: usize, const C: usize>(&mut self, node: &SearchNode<W, C>, roots: Bits<W>) -> Bits<W> {
        let mut anchors = Bits::EMPTY;
        let mut apart_from_all = roots;
        let mut earlier = std::mem::take(&mut self.anchors).into_iter().map(|step| node.state.root(step));
        while let Some(root) = earlier.find(|&root| apart_from_all.contains(root)).or_else(|| {
            let difficulty = |root: &usize| node.difficulty(*root, apart_from_all);
            apart_from_all.into_iter().max_by(|a, b| difficulty(a).total_cmp(&difficulty(b)))
        }) {
            self.anchors.push(root);
            anchors.insert(root);
            apart_from_all &= !node.state.blocks[root].mergeable;
        }
        anchors
    }

    /// The anchor that the guide has for a block, or else one that would keep most of its users.
    fn best_anchor<const W: usize, const C: usize>(
        &self,
        node: &SearchNode<W, C>,
        root: usize,
        anchors: Bits<W>,
        random: &mut Random,
    ) -> usize {
        let block = &node.state.blocks[root];
        let appeal = |anchor: usize| {
            let users = node.state.blocks[anchor].users;
            let kept =
                node.arena.estimate_common(users, block.users) / (1.0 + node.arena.estimate_common(users, users));
            let joins = |plan: &Plan| plan.user(Step::new(root)) == plan.user(Step::new(anchor));
            (kept * random.factor() + f32::from(self.guide.as_ref().is_some_and(joins)), anchor)
        };
        let best = (block.mergeable & anchors).into_iter().map(appeal).max_by(|a, b| a.0.total_cmp(&b.0));
        best.expect("a block that can join no anchor is one").1
    }

    /// Whether the steps fit into the anchors and the users yet to be taken on, if each has the largest capacity it
    /// can.
    fn has_capacity<const W: usize, const C: usize>(
        &self,
        node: &SearchNode<W, C>,
        roots: Bits<W>,
        anchors: Bits<W>,
    ) -> bool {
        let largest = |root: usize| {
            let block = &node.state.blocks[root];
            let fits = |size: usize| {
                node.problem.capacities.users_for_size(size).is_some_and(|able| node.arena.meet(block.users, able))
            };
            if fits(self.steps) {
                self.steps
            } else {
                (block.steps.len()..self.steps).find(|&size| !fits(size + 1)).unwrap_or(0)
            }
        };
        // The users yet to be taken on count as one, with the number after the last step.
        let newcomers = self.steps;
        let mut places = vec![0; self.steps + 1];
        for root in roots {
            places[root] = largest(root);
            if !anchors.contains(root) {
                places[newcomers] = places[newcomers].max(places[root] * (self.limit - anchors.len()));
            }
        }
        let takers = |step: usize| {
            let root = node.state.root(step);
            let may_be_new = !anchors.contains(root);
            (node.state.blocks[root].mergeable & anchors).into_iter().chain(may_be_new.then_some(newcomers))
        };
        let competing = (0..self.steps).filter(|&step| takers(step).all(|taker| places[taker] < self.steps));
        Matching::<W>::new(competing.collect(), takers, &|taker| places[taker], 0).unmatched == 0
    }
}

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// How often a block has failed, and how many of some others it cannot merge with.
    fn difficulty(&self, root: usize, among: Bits<W>) -> f32 {
        let block = &self.state.blocks[root];
        let failures: f32 = block.steps.into_iter().map(|step| self.failures.of_step[step]).sum();
        1.0 + failures + (among & !block.mergeable).len() as f32
    }

    /// An option of the disjunction that has the fewest options for each of its failures, if that is below a bound.
    fn option_easier_than(&self, mut bound: f32) -> Option<Decision> {
        let mut easiest = None;
        for index in self.disjunctions.live.iter() {
            let options = self.problem.disjunctions[index].options.clone();
            let mut live = options.filter(|&option| self.disjunctions.live_options.contains(option));
            let ease = live.clone().count() as f32 / self.failures.of_disjunction[index];
            if ease < bound
                && self.is_armed(index)
                && let Some(option) = live.next()
            {
                (bound, easiest) = (ease, Some(Decision::Take(option)));
            }
        }
        easiest
    }
}
