//! Which kind of decision a search makes next. It reports a plan only when no constraint is open,
//! no disjunction is armed, and the blocks have been matched to users.

use super::branch::{Breadth, Next};
use super::headcount::Headcount;
use super::problem::Problem;
use super::propagate::{Conflict, SearchNode};
use super::weights::Weights;
use super::workspace::Workspace;
use crate::solve::native::random::Random;

/// Users count as scarce while matchings fail at more than one node in this many.
const SCARCITY_RATIO: u64 = 32;
/// Reasoning about single users costs about this many ordinary steps of the search.
const WORK_ON_USERS: u64 = 8;
/// Pigeonhole arguments are tried at every node until so many in a row have found nothing, then once in so many nodes.
const COUNTING_INTERVAL: u64 = 16;
/// A subtree that is expected to have this many nodes is worth a thorough choice at its root.
const NODES_WORTH_CARE: u64 = 256;

/// Makes the decisions of one search.
pub(super) struct Chooser {
    /// In steps of the search, with costly ones counted as several.
    pub work: u64,
    /// A guess at the size of the tree below the current node.
    pub expected_nodes: u64,
    pub headcount: Option<Headcount>,
    weights: Weights,
    /// Breaks ties between users.
    random: Random,
    failed_matchings: u64,
    fruitless_counts: u64,
}

impl Chooser {
    pub fn new(weights: &Weights) -> Self {
        Self {
            work: 0,
            expected_nodes: 0,
            headcount: None,
            weights: weights.clone(),
            random: Random::new(),
            failed_matchings: 0,
            fruitless_counts: 0,
        }
    }

    #[inline(always)]
    pub fn is_short_of_users(&self, nodes: u64) -> bool {
        self.failed_matchings * SCARCITY_RATIO > nodes
    }

    #[inline(always)]
    pub fn choose<const W: usize, const C: usize>(
        &mut self,
        workspace: &mut Workspace<W, C>,
        problem: &Problem<W, C>,
        nodes: u64,
    ) -> Result<Next, Conflict> {
        let node = &mut workspace.node(problem);
        if !problem.class_graphs.is_empty() {
            node.check_colourings(&mut self.work)?;
        }
        let is_short = self.is_short_of_users(nodes);
        if is_short && let Some(next) = self.look_at_users(node)? {
            return Ok(next);
        }
        if let Some(headcount) = &mut self.headcount
            && let Some(next) = headcount.choose(node, &mut self.random)?
        {
            return Ok(next);
        }
        let breadth = if self.expected_nodes < NODES_WORTH_CARE { Breadth::Quick } else { Breadth::Thorough };
        match node.pair_decision(&self.weights, breadth) {
            Some(next) => Ok(next),
            None => self.finish(node, is_short),
        }
    }

    #[inline(never)]
    fn look_at_users<const W: usize, const C: usize>(
        &mut self,
        node: &mut SearchNode<W, C>,
    ) -> Result<Option<Next>, Conflict> {
        self.work += WORK_ON_USERS;
        if node.follow_pinned_blocks()? {
            return Ok(Some(Next::Retry));
        }
        self.fruitless_counts += 1;
        if self.fruitless_counts < COUNTING_INTERVAL || self.fruitless_counts.is_multiple_of(COUNTING_INTERVAL) {
            self.work += 4 * WORK_ON_USERS;
            if node.count_users().inspect_err(|_| self.fruitless_counts = 0)? {
                self.fruitless_counts = 0;
                return Ok(Some(Next::Retry));
            }
        }
        Ok(None)
    }

    /// Once the small at-most constraints hold: the other disjunctions, then the matching.
    #[inline(never)]
    fn finish<const W: usize, const C: usize>(
        &mut self,
        node: &mut SearchNode<W, C>,
        has_looked: bool,
    ) -> Result<Next, Conflict> {
        self.work += 1;
        if let Some(decision) = node.disjunction_decision() {
            return Ok(Next::Branch(decision));
        }
        let crowded = match node.match_blocks() {
            Ok(plan) => return Ok(Next::Found(plan)),
            Err(crowded) => crowded,
        };
        self.failed_matchings += 1;
        if !has_looked && let Some(next) = self.look_at_users(node)? {
            return Ok(next);
        }
        // Blocks with the same single user have been merged by now, so some crowded block has a choice.
        let decision = node.user_decision(crowded, &mut self.random).expect("a crowded block has two users");
        Ok(Next::Branch(decision))
    }
}
