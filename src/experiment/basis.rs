//! The counts of other families on which a cell's instances rest.

use super::{Basis, Cell, Experiment, FamilyName};
use crate::calibrate::base_sod;

use crate::tabular::Text;
use crate::words::folded;

impl Experiment {
    /// The families that a family's expressions name in `transition(…)`. A checked experiment has no circle of them.
    pub(crate) fn transitions_in(&self, family: &FamilyName) -> Vec<FamilyName> {
        let names = self.custom_family(family).map(super::CustomFamily::transitions).unwrap_or_default();
        names.into_iter().filter_map(|name| self.family_named(name).ok()).collect()
    }

    /// The cells whose counts a cell needs before it has instances.
    pub(crate) fn bases(&self, cell: &Cell) -> Vec<Cell> {
        let named = self.transitions_in(&cell.family).into_iter().map(|family| Cell { family, ..cell.clone() });
        cell.base().into_iter().chain(named).collect()
    }

    /// What a cell rests on, unless `count_of` lacks the count of one of its bases.
    pub(crate) fn basis(&self, cell: &Cell, mut count_of: impl FnMut(&Cell) -> Option<usize>) -> Option<Basis> {
        if let Some(base) = cell.base() {
            return Some(Basis { base_sod: base_sod(count_of(&base)?), ..Basis::default() });
        }
        let pair = |base: Cell| Some(format!("{}={}", folded(base.family.as_str()), count_of(&base)?));
        let pairs: Vec<String> = self.bases(cell).into_iter().map(pair).collect::<Option<_>>()?;
        Some(Basis { base_sod: 0, transitions: Text::new(&pairs.join(" ")) })
    }

    /// A family, and after it the others that lead back to it through `transition(…)`, if there are such.
    pub(super) fn circle_from(&self, start: &FamilyName) -> Option<Vec<FamilyName>> {
        let mut paths = vec![vec![start.clone()]];
        let mut reached = Vec::new();
        while let Some(path) = paths.pop() {
            for next in self.transitions_in(&path[path.len() - 1]) {
                if next == *start {
                    return Some(path);
                } else if !reached.contains(&next) {
                    reached.push(next.clone());
                    paths.push([path.as_slice(), &[next]].concat());
                }
            }
        }
        None
    }
}
