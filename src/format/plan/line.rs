//! Tells a line of a plan from a remark, and reads its assignments.

use crate::format::text::plain_line;
use crate::format::tokens::{Cursor, Size, Token};
use crate::model::{Step, User};

const ARROWS: [&str; 5] = ["->", "=>", "→", "<-", "←"];

pub(super) enum PlanLine {
    /// Nothing, a comment, or a user without steps.
    Blank,
    /// The verdict that there is no plan.
    Unsat,
    /// Any line that does not set out to assign a step. `cause` says why it is no assignment.
    Remark { cause: String, starts_with_step: bool },
    /// A line that sets out to assign steps, and what it assigns or why it fails to.
    Assignments { order: Order, pairs: Result<Vec<(Step, User)>, String> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// `s1: u7` or `Step 1 -> User 7`.
    StepFirst,
    /// `u7 s1`, or `u7: s1 s3`.
    UserFirst,
}

pub(super) fn read(text: &str, size: Size) -> PlanLine {
    let mut text = plain_line(text);
    for arrow in ARROWS {
        if text.contains(arrow) {
            text = text.replace(arrow, ":").into();
        }
    }
    let mut cursor = Cursor::new(&text, size);
    if cursor.is_at_end() || names_idle_user(cursor.clone()) {
        return PlanLine::Blank;
    }
    if says_unsat(cursor.clone()) {
        return PlanLine::Unsat;
    }
    if assigns_step_first(cursor.clone()) {
        return PlanLine::Assignments { order: Order::StepFirst, pairs: step_first(&mut cursor) };
    }
    if assigns_user_first(cursor.clone()) {
        return PlanLine::Assignments { order: Order::UserFirst, pairs: user_first(&mut cursor) };
    }
    let starts_with_step = skip_step(&mut cursor.clone());
    PlanLine::Remark { cause: step_first(&mut cursor).err().unwrap_or_default(), starts_with_step }
}

/// `u7:`, `u7: -` or `u7: none`.
fn names_idle_user(mut cursor: Cursor) -> bool {
    if !skip_user(&mut cursor) {
        return false;
    }
    skip_link(&mut cursor);
    cursor.skip_word("none");
    cursor.ahead().all(|token| matches!(token, Token::Word("-") | Token::Symbol('(' | ')')))
}

fn says_unsat(mut cursor: Cursor) -> bool {
    (cursor.skip_word("unsat") || cursor.skip_word("unsatisfiable")) && cursor.is_at_end()
}

/// True of `s1: anything` and `Step 1 -> User 7`, but not of `Step 1: reading the file` or `s1 was the hardest`.
fn assigns_step_first(mut cursor: Cursor) -> bool {
    let is_short_name = matches!(cursor.next, Token::Step(_));
    if !skip_step(&mut cursor) {
        return false;
    }
    let has_link = skip_link(&mut cursor);
    let ends_with_number = matches!(cursor.next, Token::Number(_)) && cursor.ahead().nth(1).is_none();
    is_short_name && has_link || ends_with_number || skip_user(&mut cursor)
}

/// True of `u7: s1` and `User 7 -> Step 1`, but not of `u7: 2 steps` or `User 7 is idle`.
fn assigns_user_first(mut cursor: Cursor) -> bool {
    if !skip_user(&mut cursor) {
        return false;
    }
    skip_link(&mut cursor);
    skip_step(&mut cursor)
}

/// One `s1: u7` or several.
fn step_first(cursor: &mut Cursor) -> Result<Vec<(Step, User)>, String> {
    let mut pairs = Vec::new();
    loop {
        let step = step(cursor)?;
        skip_link(cursor);
        // After a step, a number can only be its user.
        cursor.skip_word("user");
        cursor.bare_numbers = true;
        pairs.push((step, cursor.user()?));
        if !skip_step(&mut cursor.clone()) {
            return cursor.end().map(|()| pairs);
        }
    }
}

/// One `u7: s1 s3` or several.
fn user_first(cursor: &mut Cursor) -> Result<Vec<(Step, User)>, String> {
    let mut pairs = Vec::new();
    while skip_user(&mut cursor.clone()) {
        cursor.bare_numbers = cursor.skip_word("user");
        let user = cursor.user()?;
        skip_link(cursor);
        while skip_step(&mut cursor.clone()) {
            pairs.push((step(cursor)?, user));
        }
    }
    cursor.end().map(|()| pairs)
}

/// `s1`, `Step 1` or `Step s1`.
fn step(cursor: &mut Cursor) -> Result<Step, String> {
    cursor.bare_numbers = cursor.skip_word("step");
    cursor.step()
}

/// Moves past the name of a step, whether or not the instance has that step, and says whether there was one.
fn skip_step(cursor: &mut Cursor) -> bool {
    cursor.bare_numbers = cursor.skip_word("step");
    let is_step = cursor.step_number().is_some();
    if is_step {
        cursor.advance();
    }
    is_step
}

/// As [`skip_step`], for a user.
fn skip_user(cursor: &mut Cursor) -> bool {
    cursor.bare_numbers = cursor.skip_word("user");
    let is_user = cursor.user_number().is_some();
    if is_user {
        cursor.advance();
    }
    is_user
}

/// Moves past what stands between a step and its user, and says whether there was anything.
fn skip_link(cursor: &mut Cursor) -> bool {
    cursor.skip_symbol(':') || cursor.skip_symbol('=') || cursor.skip_word("-")
}
