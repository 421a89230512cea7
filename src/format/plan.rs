//! Plans as `s1: u7` or `Step 1 -> User 7`, one step a line.

use std::io::{self, Write};

use super::Diagnostic;
use super::text::{decode, numbered_lines, plain_line};
use super::tokens::{Cursor, Size, Token};
use crate::model::{Instance, Plan, Step, User};

/// Writes one line `s1: u7` for each step.
///
/// # Errors
/// If writing fails.
pub fn write_plan(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    plan.users().iter().enumerate().try_for_each(|(step, user)| writeln!(out, "{}: {user}", Step::new(step)))
}

/// Reads a plan for an instance. A title, the word `sat` and a time may stand above it.
///
/// # Errors
/// If a line is malformed, or a step has no user or two.
pub fn read_plan(bytes: &[u8], instance: &Instance) -> Result<Plan, Diagnostic> {
    read_plan_lines(numbered_lines(&decode(bytes)), instance)
}

pub(crate) fn read_plan_lines<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    instance: &Instance,
) -> Result<Plan, Diagnostic> {
    let size = Size { steps: instance.step_count(), users: instance.user_count() };
    let mut assigned: Vec<Option<(User, usize)>> = vec![None; size.steps];
    let (mut started, mut last_line) = (false, 1);
    for (number, text) in lines {
        last_line = number;
        let at_line = |cause: String| Diagnostic::new(number, text, cause);
        let line = plain_line(text).replace("->", ":").replace("=>", ":").replace('→', ":");
        let mut cursor = Cursor::new(&line, size);
        if cursor.skip_word("unsat") {
            return Err(at_line("the file says `unsat`, so it holds no plan to check".into()));
        }
        // Nothing is lost by passing over a heading: a step that it hid would be reported as missing.
        let opens_assignment = matches!(cursor.next, Token::Step(_)) || cursor.clone().skip_word("step");
        if cursor.next == Token::End || !(started || opens_assignment) {
            continue;
        }
        started = true;
        let (step, user) = assignment(&mut cursor).map_err(at_line)?;
        if let Some((_, first)) = assigned[step.index()].replace((user, number)) {
            return Err(at_line(format!("{step} already has a user on line {first}")));
        }
    }
    let user_of = |step: Step| {
        let missing = || Diagnostic::new(last_line, "", format!("{step} has no user: add a line such as `{step}: u1`"));
        assigned[step.index()].map(|(user, _)| user).ok_or_else(missing)
    };
    instance.steps().map(user_of).collect()
}

fn assignment(cursor: &mut Cursor) -> Result<(Step, User), String> {
    cursor.bare_numbers = cursor.skip_word("step");
    let step = cursor.step()?;
    let _ = cursor.skip_symbol(':') || cursor.skip_symbol('=') || cursor.skip_word("-");
    cursor.bare_numbers = cursor.skip_word("user");
    let user = cursor.user()?;
    cursor.end().map(|()| (step, user))
}
