//! Arithmetic in k, n and parameters, as people write it: `2k`, `k/2`, `0.1*n`, `k*log2(k)`.
//!
//! The parser is our own. Expression crates such as `exmex` read neither `2k` nor `1e-3`, take a name such as
//! `max_roles` for an operator, and give no sign of a division by zero within an expression.

mod parser;
mod tokens;
mod tree;

use std::fmt;

use serde::{Deserialize, Serialize};

use self::tree::{Tree, without_rounding_error};
use crate::words::choose;

pub(crate) use self::tokens::is_name;
pub(crate) use self::tokens::transition_in;
pub(crate) use self::tree::Values;
pub(super) use self::tree::{ArithmeticError, is_function};

/// Far past every size limit, and still exact to the unit after rounding errors are removed.
const LARGEST_WHOLE: f64 = 1e11;

/// A parsed expression. It is stored as text, and two are equal if they differ only in how they are typed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Expression {
    /// Without spaces, and with each name and number in its proper spelling.
    text: String,
    tree: Tree,
}

impl Expression {
    pub fn number(value: f64) -> Self {
        Self { text: value.to_string(), tree: Tree::Number(value) }
    }

    /// Reads an expression in these variables. The error says what is wrong, and names the nearest valid choice.
    pub fn parse(text: &str, variables: &[String]) -> Result<Self, String> {
        let choices: Vec<_> = variables.iter().map(|name| (name.as_str(), name)).collect();
        Self::parse_with(text, &|name| choose("variable", name, &choices).cloned())
    }

    fn parse_with(text: &str, variable: tokens::Variable<'_>) -> Result<Self, String> {
        let in_text = |cause| format!("in `{}`: {cause}", text.trim());
        let tokens = tokens::split(text, variable).map_err(in_text)?;
        let tree = parser::parse(&tokens).map_err(in_text)?;
        Ok(Self { text: tokens::join(&tokens), tree })
    }

    /// The variables that it uses, with repeats. Each `transition(NAME)` is one: see [`transition_in`].
    pub fn variables(&self) -> Vec<&str> {
        self.tree.variables()
    }

    /// Its value. That of a calculation is kept to 12 digits, so that `1 - 0.7` is the same as `0.3`.
    pub fn value(&self, values: Values<'_>) -> Result<f64, ArithmeticError> {
        let value = self.tree.value(values)?;
        let is_calculated = !matches!(self.tree, Tree::Number(_) | Tree::Variable(_));
        Ok(if is_calculated { without_rounding_error(value) } else { value })
    }

    /// Its value, rounded half up.
    pub fn whole(&self, values: Values<'_>) -> Result<usize, ArithmeticError> {
        let value = self.tree.value(values)?;
        match tree::round_half_up(value) {
            rounded if rounded < 0.0 => Err(ArithmeticError::Negative(without_rounding_error(value))),
            rounded if rounded > LARGEST_WHOLE => Err(ArithmeticError::TooLarge),
            #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it is whole and in range")]
            rounded => Ok(rounded as usize),
        }
    }
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text.replace('[', "(").replace(']', ")"))
    }
}

/// A stored expression's names were checked when it was first read.
impl TryFrom<String> for Expression {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse_with(&text, &|name| Ok(name.into()))
    }
}

impl From<Expression> for String {
    fn from(expression: Expression) -> Self {
        expression.text
    }
}
