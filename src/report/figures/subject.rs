//! What a line or a heat map is about, in words and in a file name.

use crate::experiment::{Cell, FamilyName, Parameters, Point};
use crate::report::labels::Labels;
use crate::report::units::exact;

const LONGEST_WORD_IN_NAME: usize = 32;
/// File systems allow 255 bytes, and the file is first written under a longer name.
const LONGEST_NAME: usize = 160;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum CellPart {
    Family(FamilyName),
    Point(Point),
    /// The value of a single parameter.
    Parameter(Parameters),
}

impl CellPart {
    pub fn label(&self, labels: Labels) -> String {
        match self {
            Self::Family(family) => labels.family(family),
            Self::Point(point) => point.to_string(),
            Self::Parameter(one) => {
                one.iter().map(|(name, value)| [labels.or_name(name), " = ", &exact(value)].concat()).collect()
            }
        }
    }

    pub fn file_word(&self) -> String {
        match self {
            Self::Family(family) => file_word(&family.to_string()),
            Self::Point(point) => format!("k{}-n{}", point.k, point.n),
            Self::Parameter(one) => one.iter().map(|(name, value)| file_word(name) + &exact(value)).collect(),
        }
    }
}

/// The parts of a cell that are not on a figure's axes. The family always comes first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Subject(pub Vec<CellPart>);

impl Subject {
    /// For a figure that has these parameters on its axes.
    pub fn apart_from(cell: &Cell, on_axes: &[&str]) -> Self {
        let others = cell.parameters.iter().map(|(name, _)| name).filter(|name| !on_axes.contains(name));
        let parameters = others.map(|name| CellPart::Parameter(cell.parameters.filtered(|other| other == name)));
        let first = [CellPart::Family(cell.family.clone()), CellPart::Point(cell.point)];
        Self(first.into_iter().chain(parameters).collect())
    }

    /// For a figure that has k or n on its axis.
    pub fn apart_from_point(cell: &Cell) -> Self {
        let mut subject = Self::apart_from(cell, &[]);
        subject.0.retain(|part| !matches!(part, CellPart::Point(_)));
        subject
    }

    pub fn family(&self) -> Option<&FamilyName> {
        match self.0.first() {
            Some(CellPart::Family(family)) => Some(family),
            _ => None,
        }
    }

    /// Only the parts at these places.
    pub fn only(&self, places: &[usize]) -> Self {
        Self(places.iter().map(|&place| self.0[place].clone()).collect())
    }

    /// Such as `dense, k = 20, n = 200, p = 0.1`.
    pub fn label(&self, labels: Labels) -> String {
        self.0.iter().map(|part| part.label(labels)).collect::<Vec<_>>().join(", ")
    }

    /// The start of a subtitle: a sentence that names the subject and the solver, or nothing.
    pub fn introduction(&self, solver: Option<&str>, labels: Labels) -> String {
        let subject = match self.family() {
            Some(_) => format!("Family {}. ", self.label(labels)),
            None if self.0.is_empty() => String::new(),
            None => format!("At {}. ", self.label(labels)),
        };
        subject + &solver.map(|solver| format!("Solver {}. ", labels.solver(solver))).unwrap_or_default()
    }

    /// The name of a figure of this subject.
    pub fn file_name(&self, stem: &str) -> String {
        let words: Vec<String> = std::iter::once(stem.into()).chain(self.0.iter().map(CellPart::file_word)).collect();
        let mut name = words.join("-");
        name.truncate(name.floor_char_boundary(LONGEST_NAME));
        name
    }
}

/// A user's name as part of a file name: its letters and digits, with one hyphen for whatever lies between them.
pub(super) fn file_word(name: &str) -> String {
    let pieces: Vec<&str> = name.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|s| !s.is_empty()).collect();
    let mut word = if pieces.is_empty() { "_".into() } else { pieces.join("-") };
    word.truncate(word.floor_char_boundary(LONGEST_WORD_IN_NAME));
    word
}
