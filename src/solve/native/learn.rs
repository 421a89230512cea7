//! The learner: conflict-driven clause learning (CDCL) over which steps share a user.
//!
//! Its main variables say "these two steps have the same user". Transitivity and the users' sets are not clauses:
//! propagators enforce them, and explain a consequence only when conflict analysis asks (lazy clause generation). The
//! rest is a SAT solver: watched literals, first UIP, VSIDS, phase saving, restarts and clause-database reduction.
//!
//! Invariant: every clause holds in every valid plan, so a conflict at level 0 refutes the instance. A full assignment
//! whose blocks can be given users is a valid plan. `docs/native-solver.md` has the argument.
//!
//! | Part | Files |
//! | --- | --- |
//! | The SAT solver, on top of `solve::cdcl` | `reason`, `clauses`, `analyse`, `vsids`, `restarts`, `settings` |
//! | From disjunctions to variables | `vocabulary`, `translate`, `listing`, `symmetry` |
//! | Blocks and their users | `blocks`, `propagate`, `explain`, `staffing`, `matching` |
//! | Bounds and counting | `at_most`, `at_least`, `counting` |

mod analyse;
mod at_least;
mod at_most;
mod blocks;
mod clauses;
mod counting;
mod explain;
mod listing;
mod matching;
mod propagate;
mod reason;
mod restarts;
mod settings;
mod staffing;
mod symmetry;
#[cfg(test)]
mod tests;
mod translate;
mod vocabulary;
mod vsids;

use std::collections::HashMap;

use self::at_least::AtLeastBounds;
use self::at_most::AtMost;
use self::blocks::Blocks;
use self::clauses::Clauses;
use self::counting::{Cardinality, Workload};
use self::explain::Explainer;
use self::listing::Listing;
use self::propagate::{OpenPair, Worklist};
use self::reason::LitReason;
use self::restarts::Restarts;
use self::settings::Settings;
use self::vocabulary::{Meaning, Vocabulary};
use self::vsids::Vsids;
use super::engine::{Controller, Engine};
use crate::model::{Family, Instance, Plan, UserSet};
use crate::solve::Verdict;
use crate::solve::cdcl::{Analysis, Lit, Trail};
use crate::solve::sets::{self, SetId, StampSet};

/// The engine counts its work in ticks, each about one look at a watch or a pair. So many make a unit of work.
const TICKS_PER_UNIT: u64 = 200;
const TICKS_BETWEEN_CHECKS: u64 = 50 * TICKS_PER_UNIT;
/// Learning pays while the mean LBD of the learnt clauses is below this.
const PROMISING_LBD: f32 = 8.0;
const CONFLICTS_TO_JUDGE_BY: u64 = 100;
/// What a variable takes in all the tables that have an entry for it or its literals, roughly.
const BYTES_PER_VARIABLE: usize = 200;

/// Setting up is done piece by piece, so that it counts as work and can be stopped.
#[derive(Clone, Copy)]
enum LearnerStage {
    /// The disjunction with this index is next.
    Translating(usize),
    Listing,
    /// The wide at-most bound with this index is next.
    Preparing(usize),
    Searching,
}

/// A search that can be carried on in turns. Its course does not depend on where the turns end.
pub(super) struct Learner<'a> {
    instance: &'a Instance,
    constraints: &'a Family,
    settings: Settings,
    stage: LearnerStage,
    is_refuted: bool,

    vocabulary: Vocabulary,
    /// The sets of users that the disjunctions name.
    stored_sets: HashMap<&'a UserSet, SetId>,
    /// The pair variables that some constraint may need to be false.
    separations: Vec<Lit>,
    at_most: Vec<AtMost>,
    at_least: AtLeastBounds,
    cardinalities: Vec<Cardinality>,
    listing: Listing,

    trail: Trail<LitReason>,
    clauses: Clauses,
    blocks: Blocks,
    workload: Workload,
    worklist: Worklist,
    vsids: Vsids,
    restarts: Restarts,

    analysis: Analysis,
    explainer: Explainer,
    /// Scratch space for a set of steps. No function relies on what another has left in it, unless it says so.
    marks: StampSet,
    /// By root, for the marked roots: a false pair between the block that is being revised and that one, as
    /// its inner step, its outer step and its position on the trail.
    false_pairs: Vec<(usize, usize, usize)>,
    open_pairs: Vec<OpenPair>,

    ticks: u64,
    ticks_granted: u64,
    decisions: u64,
    conflicts: u64,
    #[cfg(test)]
    audit: tests::Audit,
}

impl Engine for Learner<'_> {
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        self.search(work.saturating_mul(TICKS_PER_UNIT), &|| controller.should_stop())
    }

    fn nodes(&self) -> u64 {
        self.decisions
    }

    fn is_promising(&self) -> bool {
        self.conflicts >= CONFLICTS_TO_JUDGE_BY && self.restarts.mean_lbd < PROMISING_LBD
    }

    fn bytes(&self) -> usize {
        self.clauses.bytes() + self.blocks.sets.bytes_allocated() + self.trail.variables() * BYTES_PER_VARIABLE
    }
}

impl<'a> Learner<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Family) -> Self {
        Self::with_settings(instance, constraints, Settings::default())
    }

    fn with_settings(instance: &'a Instance, constraints: &'a Family, settings: Settings) -> Self {
        let steps = instance.step_count();
        let blocks = Blocks::new(instance, constraints);
        let mut learner = Self {
            instance,
            constraints,
            settings,
            stage: LearnerStage::Translating(0),
            is_refuted: (0..steps).any(|step| sets::members(blocks.users(step)).next().is_none()),
            vocabulary: Vocabulary::new(steps),
            stored_sets: HashMap::new(),
            separations: Vec::new(),
            at_most: Vec::new(),
            at_least: AtLeastBounds { bounds: Vec::new(), of_step: vec![Vec::new(); steps] },
            cardinalities: Vec::new(),
            listing: Listing::new(steps),
            trail: Trail::default(),
            clauses: Clauses::default(),
            workload: Workload::new(&blocks),
            blocks,
            worklist: Worklist::default(),
            vsids: Vsids::new(),
            restarts: Restarts::default(),
            analysis: Analysis::default(),
            explainer: Explainer::new(steps),
            marks: StampSet::new(steps),
            false_pairs: vec![(0, 0, 0); steps],
            open_pairs: Vec::new(),
            ticks: 0,
            ticks_granted: 0,
            decisions: 0,
            conflicts: 0,

            #[cfg(test)]
            audit: tests::Audit::default(),
        };
        let truth = learner.new_variable(Meaning::True);
        learner.trail.assign(truth, LitReason::Given);
        (0..steps).for_each(|step| learner.worklist.changed_blocks.push(step));
        learner
    }

    /// Carries on for so many ticks, less what earlier turns overran, and returns the verdict if there is one by then.
    fn search(&mut self, ticks: u64, should_stop: &dyn Fn() -> bool) -> Option<Verdict> {
        self.ticks_granted = self.ticks_granted.saturating_add(ticks);
        while self.ticks() < self.ticks_granted {
            if should_stop() {
                return Some(Verdict::Unknown);
            }
            let next_check = self.ticks_granted.min(self.ticks() + TICKS_BETWEEN_CHECKS);
            while self.ticks() < next_check {
                if let Some(verdict) = self.advance() {
                    return Some(verdict);
                }
            }
        }
        None
    }

    fn ticks(&self) -> u64 {
        self.ticks + self.clauses.ticks + self.explainer.ticks
    }

    /// The work of one operation on sets of users.
    fn set_ticks(&self) -> u64 {
        1 + self.blocks.sets.width() as u64 / 8
    }

    /// Does the next small piece of work.
    fn advance(&mut self) -> Option<Verdict> {
        if self.is_refuted {
            return Some(Verdict::Unsat);
        }
        self.ticks += 2;
        if let LearnerStage::Translating(disjunction) = self.stage {
            if disjunction < self.constraints.disjunctions.len() {
                self.translate(disjunction);
                self.stage = LearnerStage::Translating(disjunction + 1);
            } else {
                self.stage = LearnerStage::Listing;
            }
            return None;
        }
        match self.propagate() {
            Err(conflict) => self.resolve(conflict),
            Ok(true) => {}
            Ok(false) => match self.stage {
                LearnerStage::Listing => {
                    self.list_contested_steps();
                    self.stage = LearnerStage::Preparing(0);
                }
                LearnerStage::Preparing(bound) if bound < self.at_most.len() => {
                    self.prepare_at_most(bound);
                    self.stage = LearnerStage::Preparing(bound + 1);
                }
                LearnerStage::Searching => return self.branch().map(Verdict::Sat),
                _ => self.stage = LearnerStage::Searching,
            },
        }
        None
    }

    /// Moves on from an assignment that propagation has nothing to add to.
    fn branch(&mut self) -> Option<Plan> {
        if self.clauses.is_full(&self.settings) {
            self.clauses.reduce(&mut self.trail, &self.settings);
        }
        if let Some(step) = self.listing.due.pop() {
            self.backtrack(0);
            self.list(step);
        } else if self.restarts.is_due(self.settings.shortest_run) {
            self.backtrack(0);
        } else if let Some(lit) = self.vsids.next(&self.trail) {
            // Giving a step a user says far more than denying it one.
            let is_about_user = matches!(self.vocabulary.meanings[lit.var()], Meaning::Takes { .. });
            self.decide(if is_about_user { Lit::positive(lit.var()) } else { lit });
        } else if !self.enforce_at_most() {
            return self.staff();
        }
        None
    }

    fn decide(&mut self, lit: Lit) {
        self.decisions += 1;
        self.ticks += 20;
        self.trail.decide(lit);
    }

    fn backtrack(&mut self, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        let undone = self.trail.above(level);
        self.ticks += 4 * undone.len() as u64;
        for &lit in undone {
            self.vsids.release(lit);
        }
        self.trail.backtrack(level);
        self.blocks.undo(|cause| self.trail.is_open(cause));
        self.worklist.rewind(self.trail.lits().len());
    }
}
