//! The rows as the library's users see them.

use super::Status;
use super::rows::{PtRow, RunRow};
use crate::experiment::Point;
use crate::generate::Recipe;
use crate::race::RowCause;

/// One solve: a row of `runs.csv`.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a>(pub(super) &'a RunRow);

impl<'a> Run<'a> {
    /// The instance's family. A file has none unless the experiment gives it one.
    #[must_use]
    pub fn family(&self) -> Option<String> {
        self.0.family.as_ref().map(ToString::to_string)
    }

    /// The name of an instance that came from a file.
    #[must_use]
    pub fn file(&self) -> Option<&'a str> {
        Some(&*self.0.file).filter(|name| !name.is_empty())
    }

    /// The instance's size.
    #[must_use]
    pub fn point(&self) -> Point {
        self.0.point()
    }

    /// The value of one of the experiment's parameters.
    #[must_use]
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.0.parameters.get(name)
    }

    /// The calibrated count, if the family has one.
    #[must_use]
    pub fn count(&self) -> Option<usize> {
        self.0.count
    }

    /// The instance's number within its sample.
    #[must_use]
    pub fn instance(&self) -> u64 {
        self.0.instance
    }

    /// What gives a generated instance back.
    #[must_use]
    pub fn recipe(&self) -> Option<Recipe> {
        self.0.recipe.parse().ok()
    }

    /// The solver's name.
    #[must_use]
    pub fn solver(&self) -> &'a str {
        &self.0.solver
    }

    /// Which of the solver's runs on the instance it is, from 1.
    #[must_use]
    pub fn repeat(&self) -> u64 {
        self.0.repeat
    }

    /// The value of one of the solver's `statistics`, if its output had one, or of one of the experiment's `measures`.
    #[must_use]
    pub fn statistic(&self, name: &str) -> Option<f64> {
        self.0.statistics.get(name)
    }

    /// How the run ended.
    #[must_use]
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// Why there is no verdict, or what else the solver had to say.
    #[must_use]
    pub fn detail(&self) -> &'a str {
        &self.0.detail
    }

    /// Why there is no verdict or no verified proof, as one of the words that `docs/limits.md` lists.
    #[must_use]
    pub fn cause(&self) -> Option<&'static str> {
        self.0.cause.map(|cause| RowCause::NAMES[cause as usize].0)
    }

    /// The CPU time of solving alone.
    #[must_use]
    pub fn solve_seconds(&self) -> f64 {
        self.0.solve_seconds
    }

    /// The size of the search, where the solver tells it.
    #[must_use]
    pub fn nodes(&self) -> Option<u64> {
        self.0.nodes
    }

    /// Whether VeriPB verified a proof of this run's `unsat`, if the experiment asked for one.
    #[must_use]
    pub fn certified(&self) -> Option<bool> {
        self.0.certified
    }

    /// The CPU time of checking that proof.
    #[must_use]
    pub fn check_seconds(&self) -> Option<f64> {
        self.0.check_seconds
    }
}

/// One calibrated count: a row of `pt.csv`.
#[derive(Clone, Copy, Debug)]
pub struct Transition<'a>(pub(super) &'a PtRow);

impl Transition<'_> {
    /// The family's name.
    #[must_use]
    pub fn family(&self) -> String {
        self.0.family.to_string()
    }

    /// The instances' size.
    #[must_use]
    pub fn point(&self) -> Point {
        self.0.point()
    }

    /// The value of one of the experiment's parameters.
    #[must_use]
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.0.parameters.get(name)
    }

    /// The count whose share of satisfiable instances is nearest to a half.
    #[must_use]
    pub fn count(&self) -> usize {
        self.0.count
    }

    /// That share. An extrapolated count has none.
    #[must_use]
    pub fn sat_share(&self) -> Option<f64> {
        self.0.sat_share
    }

    /// The ends of the count's 95% interval, where they are known.
    #[must_use]
    pub fn interval(&self) -> (Option<usize>, Option<usize>) {
        (self.0.count_low, self.0.count_high)
    }

    /// The counts whose shares are nearest to 75% and to 25%, if the experiment asked for curves.
    #[must_use]
    pub fn quartiles(&self) -> (Option<usize>, Option<usize>) {
        (self.0.count_sat75, self.0.count_sat25)
    }

    /// For a plans-only count: the local search's work, and how much the count rose with the last fourfold of it.
    #[must_use]
    pub fn plans_only(&self) -> Option<crate::calibrate::PlansOnly> {
        Some(crate::calibrate::PlansOnly { work: self.0.plans_only_work?, rise: self.0.plans_only_rise? })
    }

    /// Why the count needs care, if it does.
    #[must_use]
    pub fn note(&self) -> Option<crate::calibrate::Note> {
        self.0.note
    }
}
