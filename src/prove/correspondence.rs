//! Which rows and variables of the whole formula those of a part's formula are.
//!
//! The part's rows are rows of the whole, but for its capacities, which have fewer terms. A proof for the whole opens
//! with a line that derives each of those.

use std::collections::HashMap;
use std::fmt::Write;

use super::formula::{Formula, FormulaRow};
use super::log::RowId;
use super::part::Part;
use crate::encode::numbering::Numbering;
use crate::model::Constraint;

/// Numbers in the whole for those in a part. What a proof derives or defines comes after all of these, in both.
pub(super) struct NumberMap {
    /// By the number in the part. Numbers start at 1.
    in_whole: Vec<usize>,
    /// The number in the whole before the first that the proof brings.
    last_in_whole: usize,
    /// The numbers in the part, in the order of those in the whole.
    sorted: Vec<usize>,
}

impl NumberMap {
    fn new(in_whole: Vec<usize>, last_in_whole: usize) -> Self {
        let mut sorted: Vec<usize> = (1..in_whole.len()).collect();
        sorted.sort_by_key(|&number| in_whole[number]);
        Self { in_whole, last_in_whole, sorted }
    }

    pub fn last_in_part(&self) -> usize {
        self.sorted.len()
    }

    pub fn to_whole(&self, number: usize) -> usize {
        self.in_whole.get(number).copied().unwrap_or_else(|| self.last_in_whole + (number - self.last_in_part()))
    }

    /// There is none if the part lacks it.
    #[cfg(any(feature = "harness", test))]
    pub fn to_part(&self, number: usize) -> Option<usize> {
        if number > self.last_in_whole {
            return self.last_in_part().checked_add(number - self.last_in_whole);
        }
        self.sorted.binary_search_by_key(&number, |&it| self.in_whole[it]).ok().map(|at| self.sorted[at])
    }
}

pub(super) struct Correspondence<'a> {
    pub whole: &'a Formula<'a>,
    /// By step of the part: the step of the whole.
    pub steps: &'a [usize],
    pub rows: NumberMap,
    pub variables: NumberMap,
    /// The lines that derive the part's capacities.
    pub opening: Vec<String>,
}

impl<'a> Correspondence<'a> {
    pub fn new(cut: &'a Part, part: &Formula, whole: &'a Formula<'a>) -> Self {
        let (mut rows, mut variables) = of_steps(&cut.steps, part, whole);
        let mut opening = Vec::new();
        for (own_position, &position) in cut.constraints.iter().enumerate() {
            let [own_rows, their_rows] = [part.constraints.rows_of(own_position), whole.constraints.rows_of(position)];
            if matches!(whole.instance.constraints()[position], Constraint::Capacity { .. }) {
                let with_variable: HashMap<usize, &FormulaRow> =
                    their_rows.iter().flat_map(|row| row.literals().map(move |it| (it.var(), row))).collect();
                for own in own_rows {
                    let kept: Vec<usize> = own.literals().map(|literal| variables[literal.var()]).collect();
                    opening.push(weakening(with_variable[&kept[0]], &kept));
                    rows[own.id] = whole.last_row + opening.len();
                }
                continue;
            }
            for (own, theirs) in own_rows.iter().zip(their_rows) {
                rows[own.id] = theirs.id;
                own.literals().zip(theirs.literals()).for_each(|(own, theirs)| variables[own.var()] = theirs.var());
            }
        }
        let rows = NumberMap::new(rows, whole.last_row + opening.len());
        Self { whole, steps: &cut.steps, rows, variables: NumberMap::new(variables, whole.variables), opening }
    }
}

/// By row and by variable of the part, its number in the whole. Those of the constraints are still 0.
fn of_steps(steps: &[usize], part: &Formula, whole: &Formula) -> (Vec<RowId>, Vec<usize>) {
    let (own, theirs) = (&part.numbering, &whole.numbering);
    let mut rows = vec![0; part.last_row + 1];
    let mut variables = vec![0; part.variables + 1];
    for (first, &their_first) in steps.iter().enumerate() {
        rows[Numbering::some_user_row(first)] = Numbering::some_user_row(their_first);
        rows[Numbering::one_user_row(first)] = Numbering::one_user_row(their_first);
        for ((_, variable), (_, their_variable)) in own.assignments(first).zip(theirs.assignments(their_first)) {
            variables[variable] = their_variable;
        }
        for (second, &their_second) in steps.iter().enumerate().skip(first + 1) {
            variables[own.same(first, second)] = theirs.same(their_first, their_second);
            for (row, their_row) in own.links(first, second).zip(theirs.links(their_first, their_second)) {
                rows[row] = their_row;
            }
            for (middle, &their_middle) in steps.iter().enumerate().filter(|&(it, _)| it != first && it != second) {
                rows[own.transitivity_row(first, middle, second)] =
                    theirs.transitivity_row(their_first, their_middle, their_second);
            }
        }
    }
    (rows, variables)
}

/// The line that takes all but some ascending variables out of a row.
fn weakening(row: &FormulaRow, kept: &[usize]) -> String {
    let mut line = format!("pol {}", row.id);
    for literal in row.literals().filter(|literal| kept.binary_search(&literal.var()).is_err()) {
        let _ = write!(line, " x{} w", literal.var());
    }
    line + ";"
}
