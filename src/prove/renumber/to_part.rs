//! The way back: a proof for the whole formula as one for the formula of the part that it names.

use std::io::{self, BufRead, Write};

use super::{Reference, first_swap, rewrite};
use crate::model::Instance;
use crate::prove::correspondence::Correspondence;
use crate::prove::formula::Formula;
use crate::prove::{Part, unauthorised_step};

/// The inner error says why it is no proof of this part.
pub(crate) fn to_part(
    instance: &Instance,
    part: &Part,
    proof: impl BufRead,
    out: &mut dyn Write,
) -> io::Result<Result<(), String>> {
    let (None, Ok(of_whole), Ok(of_part)) =
        (unauthorised_step(instance), Formula::new(instance), Formula::new(&part.instance))
    else {
        return Ok(Err("it has the numbers of another formula".into()));
    };
    let correspondence = Correspondence::new(part, &of_part, &of_whole);
    let mut translator = Translator { correspondence: &correspondence, opening: &[] };
    for (number, line) in (1..).zip(proof.split(b'\n')) {
        let line = String::from_utf8_lossy(&line?).split_whitespace().collect::<Vec<_>>().join(" ");
        match translator.translate(&line) {
            Ok(text) => writeln!(out, "{text}")?,
            Err(cause) => return Ok(Err(format!("line {number} {cause}"))),
        }
    }
    Ok(Ok(()))
}

struct Translator<'a> {
    correspondence: &'a Correspondence<'a>,
    /// The lines that are still to derive the part's capacities.
    opening: &'a [String],
}

impl Translator<'_> {
    /// A line that the part does not need becomes an empty one, so that the checker's messages have the right lines.
    fn translate(&mut self, line: &str) -> Result<String, String> {
        let Correspondence { whole, rows, variables, opening, .. } = self.correspondence;
        if line.starts_with("f ") {
            if line.trim_end_matches([' ', ';']) != format!("f {}", whole.last_row) {
                return Err("counts the rows of another formula".into());
            }
            self.opening = opening;
            return Ok(format!("f {};", rows.last_in_part()));
        }
        if line.starts_with("pol")
            && let Some(expected) = self.opening.split_off_first()
        {
            return if line == expected {
                Ok(String::new())
            } else {
                Err("does not derive a capacity of its part".into())
            };
        }

        let swaps_outside = first_swap(line).and_then(|swap| self.correspondence.swaps_outside(swap));
        let without_those = swaps_outside.and_then(|outside| Some(format!("{};", line.strip_suffix(&outside)?)));
        let in_part = |reference| match reference {
            Reference::Row(row) => rows.to_part(row),
            Reference::Variable(variable) => variables.to_part(variable),
        };
        let mut text = String::new();
        match rewrite(without_those.as_deref().unwrap_or(line), &mut text, in_part) {
            Ok(()) => Ok(text),
            Err(Reference::Row(row)) => Err(format!("uses row {row}, which its part lacks")),
            Err(Reference::Variable(variable)) => Err(format!("uses x{variable}, which its part lacks")),
        }
    }
}
