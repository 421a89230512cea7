//! The cells that an experiment spans, and the recipe of each.

use std::collections::BTreeSet;

use anyhow::Context;

use super::family::{CustomFamily, Evaluated, FamilyError, Generator, Request, transition_in};
use super::{Basis, Cell, Experiment, FamilyName, Parameters, Point};
use crate::calibrate::Growing;
use crate::generate::Recipe;
use crate::tabular::Text;

/// Extrapolation fits a line to this many calibrated points at most, from the upper half of the calibrated range.
const ANCHORS: usize = 6;

impl Experiment {
    /// In alphabetical order, as the tables have them.
    pub(crate) fn parameter_names(&self) -> Vec<Text> {
        crate::model::distinct(self.parameters.iter().map(|parameter| parameter.name.clone()))
    }

    /// How many combinations of values the parameters have. Without parameters there is one, which is empty.
    pub(crate) fn setting_count(&self) -> usize {
        self.parameters.iter().map(|parameter| parameter.values.len()).fold(1, usize::saturating_mul)
    }

    /// Every combination of values. The last parameter changes fastest.
    pub(crate) fn settings(&self) -> Vec<Parameters> {
        let setting = |mut index: usize| {
            Parameters::new(self.parameters.iter().rev().map(|parameter| {
                let value = parameter.values[index % parameter.values.len()];
                index /= parameter.values.len();
                (parameter.name.clone(), value)
            }))
        };
        (0..self.setting_count()).map(setting).collect()
    }

    /// The cells at a point: each family with each setting.
    pub(crate) fn cells_at(&self, point: Point) -> Vec<Cell> {
        self.cells_of(&self.families, point)
    }

    pub(crate) fn sweep_cells(&self) -> Vec<Cell> {
        self.sweep.iter().flat_map(|sweep| self.cells_of(std::slice::from_ref(&sweep.family), sweep.point)).collect()
    }

    fn cells_of(&self, families: &[FamilyName], point: Point) -> Vec<Cell> {
        let settings = self.settings();
        let mut cells = Vec::new();
        for family in families {
            cells.extend(settings.iter().map(|setting| Cell {
                point,
                family: family.clone(),
                parameters: setting.clone(),
            }));
        }
        cells
    }

    pub(crate) fn custom_family(&self, name: &FamilyName) -> Option<&CustomFamily> {
        let FamilyName::Own(name) = name else { return None };
        self.custom_families.iter().find(|family| Text::new(family.name()) == *name)
    }

    /// Whether a family has a count to find. If not, it is run at the counts that it gives.
    pub(crate) fn has_count(&self, family: &FamilyName) -> bool {
        self.custom_family(family).is_none_or(CustomFamily::is_calibrated)
    }

    pub(crate) fn generator(&self, family: &FamilyName) -> Option<&Generator> {
        self.custom_family(family)?.generator()
    }

    /// The first thing that was doubtful in the instances of each generator so far.
    pub(crate) fn generator_warnings(&self) -> impl Iterator<Item = &str> {
        self.custom_families.iter().filter_map(|family| family.generator()?.warning())
    }

    /// The parameters that a family's instances depend on, also through the transitions of others.
    pub(crate) fn parameters_of(&self, family: &FamilyName) -> BTreeSet<&str> {
        let mut used = self.custom_family(family).map(CustomFamily::parameters).unwrap_or_default();
        used.extend(self.transitions_in(family).iter().flat_map(|other| self.parameters_of(other)));
        used
    }

    /// The cell without the parameters that its family ignores. Cells with the same essence have the same instances.
    pub(crate) fn essence(&self, cell: &Cell) -> Cell {
        let used = self.parameters_of(&cell.family);

        Cell { parameters: cell.parameters.filtered(|name| used.contains(name)), ..cell.clone() }
    }

    /// The smaller cells from which a cell's count is extrapolated, or nothing if it is calibrated itself.
    pub(crate) fn anchors(&self, cell: &Cell) -> Option<Vec<Cell>> {
        let Point { k, n } = cell.point;
        let most =
            self.calibrate_up_to.filter(|&most| k > most && cell.base().is_none() && self.plans_only_work.is_none())?;
        let spacing = (most / (2 * (ANCHORS - 1))).max(1);
        let least = most - (ANCHORS - 1) * spacing;
        // A user may have up to (k - 1) / 2 steps, rounded down, so the counts of odd and of even k lie on two lines.
        let highest = most - (k - most) % 2;
        let even_spacing = (spacing - spacing % 2).max(2);
        let steps = (0..ANCHORS).rev().map(|index| highest - index * even_spacing).filter(|&steps| steps >= least);
        Some(steps.map(|steps| cell.at(Point { k: steps, n: (n * steps).div_ceil(k) })).collect())
    }

    /// A recipe without constraints.
    pub(crate) fn blank_recipe(&self, point: Point) -> Recipe {
        let mut recipe = Recipe::new(point.k, point.n);
        recipe.seed = self.seed;
        recipe.rule = self.rule;
        recipe.shapes = self.shapes.clone();
        recipe
    }

    /// A cell's recipe, with its calibrated count left open. That of a family with a generator is blank.
    pub(crate) fn evaluate(&self, cell: &Cell, basis: &Basis) -> Result<Evaluated, FamilyError> {
        let blank = self.blank_recipe(cell.point);
        match (&cell.family, self.custom_family(&cell.family)) {
            (_, Some(family)) => family.evaluate(&blank, &|name| value_at(cell, basis, name)),
            (FamilyName::Paper(kind), None) => Ok(Evaluated::Calibrated(Growing::paper(&blank, *kind, basis.base_sod))),
            (FamilyName::Own(name), None) => unreachable!("a checked experiment defines its family {name}"),
        }
    }

    /// A cell's recipe at a count, which a family of fixed counts ignores.
    pub(crate) fn recipe(&self, cell: &Cell, basis: &Basis, count: usize) -> Result<Recipe, FamilyError> {
        Ok(match self.evaluate(cell, basis)? {
            Evaluated::Fixed(recipe) => recipe,
            Evaluated::Calibrated(growing) => growing.at(count),
        })
    }

    /// What a cell's generator is asked for an instance. `count` is the calibrated count, if the family has one.
    pub(crate) fn request<'a>(
        &'a self,
        cell: &'a Cell,
        basis: &Basis,
        count: Option<usize>,
        instance: u64,
    ) -> anyhow::Result<Request<'a>> {
        let family = self.custom_family(&cell.family).context("the family is not the experiment's own")?;
        let generator = family.generator().context("the family has no generator")?;
        let given = family.given_count(&self.blank_recipe(cell.point), &|name| value_at(cell, basis, name))?;
        Ok(Request { generator, cell, seed: self.seed, count: given.or(count), instance })
    }
}

/// The value of a parameter or of a transition.
fn value_at(cell: &Cell, basis: &Basis, name: &str) -> Option<f64> {
    match transition_in(name) {
        Some(family) => basis.transition(family).map(|count| count as f64),
        None => cell.parameters.get(name),
    }
}
