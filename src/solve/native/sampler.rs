//! Estimates the size of the tree search's tree by walking random parts of it.
//!
//! A *pass* is the real search, but it skips branches at random. A branch that is entered with a chance of one in ten
//! stands for ten, so each pass gives an unbiased count, as a dive does in Knuth's method. The chances are set so that a
//! pass enters about equally many branches at each *level*. A branch's level goes by its number of blocks, which tells
//! more of its size than its depth does.

use super::engine::Controller;
use super::path::{BranchSide, Decision, Path};
use super::random::Random;
use super::search::{self, TreeEngine, Weights};
use super::shadows::Shadowed;
use crate::model::Instance;
use crate::solve::Verdict;

/// A pass enters up to so many branches. There is about a level for each step, and each gets a part within the range.
const BRANCHES_PER_PASS: usize = 4096;
const BRANCHES_PER_LEVEL: [usize; 2] = [4, 32];
/// These passes only learn how wide the levels are. Their counts vary too much to be of use.
const WARM_UP_PASSES: usize = 2;

/// What all passes have seen of one level.
#[derive(Clone, Copy, Default)]
struct Level {
    /// Its branches, added up over the passes.
    branches: f64,
    /// How many were entered and left again, and their estimated nodes together.
    walked: f64,
    nodes_of_walked: f64,
}

/// A branch that the pass is in.
#[derive(Clone, Copy)]
struct Branch {
    /// The length of the path at its top.
    depth: usize,
    level: usize,
    /// The decisions above it that are not about merges. Each counts as a level, so that levels always rise.
    other_decisions: usize,
    /// How many branches it stands for. It is 0 if it is skipped.
    weight: f64,
    /// The pass's counts when it was entered.
    before: Counts,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    /// The estimate.
    weighted_nodes: f64,
    nodes: u64,
    skips: u64,
}

struct Pass {
    tree: Box<dyn TreeEngine>,
    /// From the root down.
    branches: Vec<Branch>,
    counts: Counts,
    /// The length of the tree's path when it was last seen, and its last side.
    seen: (usize, Option<BranchSide>),
}

pub(crate) struct TreeSampler<'a> {
    shadowed: Shadowed<'a>,
    weights: Weights,
    random: Random,
    levels: Vec<Level>,
    pass: Option<Pass>,
    /// The count of each finished pass.
    counts: Vec<f64>,
}

impl<'a> TreeSampler<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let shadowed = Shadowed::new(instance);
        let weights = Weights::for_steps(shadowed.instance.step_count()).clone();
        Self { shadowed, weights, random: Random::new(), levels: Vec::new(), pass: None, counts: Vec::new() }
    }

    pub fn with_weights(self, weights: &Weights) -> Self {
        Self { weights: weights.clone(), ..self }
    }

    /// Independent estimates of the tree's nodes, whose mean is the best one.
    pub fn samples(&self) -> &[f64] {
        self.counts.get(WARM_UP_PASSES..).unwrap_or_default()
    }

    /// Runs the search for so much work without a skip, and gives its nodes.
    pub fn search_plainly(&self, work: u64, controller: &dyn Controller) -> u64 {
        let mut tree = self.new_pass().tree;
        tree.run(work, controller);
        tree.nodes()
    }

    /// Carries on for about so much work. It gives a plan that it comes across, or [`Verdict::Unknown`] if it is
    /// stopped.
    pub fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        let mut pass = self.pass.take().unwrap_or_else(|| self.new_pass());
        let mut spent = 0;
        while spent < work {
            spent += 1;
            // One unit of work changes the path once at most.
            match pass.tree.run(1, controller) {
                None => self.follow(&mut pass),
                Some(Verdict::Unsat) => {
                    self.leave_branches(&mut pass, 1);
                    self.counts.push(pass.counts.weighted_nodes);
                    pass = self.new_pass();
                    spent +=
                        (self.shadowed.instance.step_count() + self.shadowed.constraints.disjunctions.len()) as u64;
                }
                Some(other) => return Some(self.shadowed.verdict(other)),
            }
        }
        self.pass = Some(pass);
        None
    }

    fn new_pass(&self) -> Pass {
        let tree = search::start(&self.shadowed.instance, &self.shadowed.constraints, &self.weights, &Path::default());
        let root = Branch { depth: 0, level: 0, other_decisions: 0, weight: 1.0, before: Counts::default() };
        Pass { tree, branches: vec![root], counts: Counts::default(), seen: (0, None) }
    }

    /// Looks at what the search has just done, and decides on a branch that it is about to enter.
    fn follow(&mut self, pass: &mut Pass) {
        let path = &pass.tree.path().branches;
        let (Some(&(decision, side)), depth) = (path.last(), path.len()) else { return };
        let before = std::mem::replace(&mut pass.seen, (depth, Some(side)));
        // Looking ahead denies a decision without branching on it.
        if pass.seen == before || side == BranchSide::Denied && depth > before.0 {
            return;
        }
        if let Some(nodes_of_first_side) = self.leave_branches(pass, depth) {
            #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it saturates, as it should")]
            pass.tree.expect_nodes(nodes_of_first_side as u64);
        }
        let parent = pass.branches[pass.branches.len() - 1];
        if side == BranchSide::Open {
            pass.counts.weighted_nodes += parent.weight;
            pass.counts.nodes += 1;
        }

        let other_decisions = parent.other_decisions + usize::from(!matches!(decision, Decision::Merge(..)));
        let level = self.shadowed.instance.step_count() - pass.tree.blocks() + other_decisions;
        let weight = self.draw_weight(level, parent.weight);
        pass.branches.push(Branch { depth, level, other_decisions, weight, before: pass.counts });
        if weight == 0.0 {
            pass.counts.skips += 1;
            pass.tree.skip_node();
        }
    }

    /// Russian roulette: a branch that stands for too few is skipped, or else stands for enough.
    fn draw_weight(&mut self, level: usize, weight: f64) -> f64 {
        self.levels.resize(self.levels.len().max(level + 1), Level::default());
        let [fewest, most] = BRANCHES_PER_LEVEL;
        let wanted = (BRANCHES_PER_PASS / self.shadowed.instance.step_count()).clamp(fewest, most);
        let least = self.levels[level].branches / ((self.counts.len() + 1) * wanted) as f64;
        self.levels[level].branches += weight;
        if weight >= least {
            weight
        } else if self.random.share() * least < weight {
            least
        } else {
            0.0
        }
    }

    /// Leaves the branches from a depth on, and gives the likely nodes of the highest. The real search would know
    /// those, and would choose more carefully on the other side if they are many.
    fn leave_branches(&mut self, pass: &mut Pass, depth: usize) -> Option<f64> {
        let mut likely_nodes = None;
        while let Some(branch) = pass.branches.pop_if(|branch| branch.depth >= depth) {
            let level = &mut self.levels[branch.level];
            if branch.weight > 0.0 {
                level.walked += 1.0;
                level.nodes_of_walked += (pass.counts.weighted_nodes - branch.before.weighted_nodes) / branch.weight;
            }
            let seen = (pass.counts.nodes - branch.before.nodes) as f64;
            let is_whole = pass.counts.skips == branch.before.skips;
            likely_nodes = Some(if is_whole { seen } else { seen.max(level.nodes_of_walked / level.walked.max(1.0)) });
        }
        likely_nodes
    }
}
