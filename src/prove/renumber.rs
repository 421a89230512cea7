//! Rewrites the proof of a part with the numbers of the whole formula, and back.
//!
//! The prover writes for the part, and users get the proof for the whole. `verify` goes back to the part, so that the
//! checker has less to hold. Neither direction is trusted: the checker judges whatever comes out.

#[cfg(any(feature = "harness", test))]
mod to_part;

use std::io::{self, Write};

#[cfg(any(feature = "harness", test))]
pub(crate) use to_part::to_part;

use super::correspondence::Correspondence;
use super::heading::{self, Numbers};

/// A number that stands for something.
#[derive(Clone, Copy)]
enum Reference {
    Row(usize),
    Variable(usize),
}

/// Adds a line to a text, with a new number for each reference. It stops at one that has none, and returns that.
fn rewrite(line: &str, out: &mut String, new_number: impl Fn(Reference) -> Option<usize>) -> Result<(), Reference> {
    let statement = line.trim_end().trim_end_matches(';');
    let mut words = statement.split_ascii_whitespace().peekable();
    let rule = words.next().unwrap_or_default();
    if !["pol", "rup", "red", "del"].contains(&rule) {
        out.push_str(line.trim_end());
        return Ok(());
    }
    out.push_str(rule);
    // A clause's numbers are weights, and so is a factor or a divisor.
    let mut are_numbers_rows = ["pol", "del"].contains(&rule);
    while let Some(word) = words.next() {
        are_numbers_rows |= rule == "rup" && word == ":";
        let (prefix, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let reference = digits.parse().ok().and_then(|number| match prefix {
            "x" | "~x" => Some(Reference::Variable(number)),
            "" if are_numbers_rows && !matches!(words.peek(), Some(&("*" | "d"))) => Some(Reference::Row(number)),
            _ => None,
        });
        out.push(' ');
        match reference {
            Some(old) => out.extend([prefix, itoa::Buffer::new().format(new_number(old).ok_or(old)?)]),
            None => out.push_str(word),
        }
    }
    out.push_str(&line.trim_end()[statement.len()..]);
    Ok(())
}

/// The two variables that a `red` line swaps first, if it renames users. Those of further steps follow them.
fn first_swap(line: &str) -> Option<[usize; 2]> {
    let mut words = line.strip_prefix("red")?.split_once(':')?.1.split_ascii_whitespace().step_by(2);
    let mut variable = || words.next()?.strip_prefix('x')?.parse().ok();
    Some([variable()?, variable()?])
}

impl Correspondence<'_> {
    /// What a line that renames two users in the part must add, to rename them in the whole.
    fn swaps_outside(&self, [first, second]: [usize; 2]) -> Option<String> {
        let numbering = &self.whole.numbering;
        let users = [numbering.assignment_of(first)?.1, numbering.assignment_of(second)?.1];
        let swap = |step| {
            let [first, second] = [numbering.assignment(step, users[0])?, numbering.assignment(step, users[1])?];
            Some(format!(" x{first} -> x{second} x{second} -> x{first}"))
        };
        let outside = (0..self.whole.steps()).filter(|step| self.steps.binary_search(step).is_err());
        Some(outside.filter_map(swap).chain([";".into()]).collect())
    }

    fn add_in_whole(&self, line: &str, out: &mut String) {
        if line.starts_with("f ") {
            out.extend([heading::write(Numbers::OfWhole, self.steps), format!("f {};", self.whole.last_row)]);
            out.extend(self.opening.iter().flat_map(|line| ["\n", line]));
            return;
        }
        let start = out.len();
        let in_whole = |reference| match reference {
            Reference::Row(row) => Some(self.rows.to_whole(row)),
            Reference::Variable(variable) => Some(self.variables.to_whole(variable)),
        };
        assert!(rewrite(line, out, in_whole).is_ok(), "the whole has all that a part has");
        if let Some(more) = first_swap(&out[start..]).and_then(|swap| self.swaps_outside(swap)) {
            out.pop();
            out.push_str(&more);
        }
    }
}

/// Takes the prover's text for the part, and passes it on for the whole.
pub(super) struct ToWhole<'a> {
    pub correspondence: &'a Correspondence<'a>,
    pub out: &'a mut dyn Write,
}

impl Write for ToWhole<'_> {
    /// The log writes whole lines.
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let mut text = String::new();
        for line in str::from_utf8(lines).map_err(io::Error::other)?.lines() {
            self.correspondence.add_in_whole(line, &mut text);
            text.push('\n');
        }
        self.out.write_all(text.as_bytes()).map(|()| lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
