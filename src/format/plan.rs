//! Plans as text: lines such as `s1: u7` among headings and remarks, or the object of `wsp solve --json`.
//!
//! Passing over a remark is safe, because a step that it hid would be reported as having no user.

mod json;
mod line;
mod named;

use std::io::{self, Write};

use line::{Order, PlanLine};
pub(crate) use named::read_partial_plan;
pub use named::{read_named_plan, write_named_plan};

use super::Diagnostic;
use super::text::{decode, numbered_lines};
use super::tokens::Size;
use crate::model::{Instance, Plan, Step, User};

/// Writes one line `s1: u7` for each step.
///
/// # Errors
/// If writing fails.
pub fn write_plan(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    for (index, user) in plan.users().iter().enumerate() {
        writeln!(out, "{}: {user}", Step::new(index))?;
    }
    Ok(())
}

/// Reads a plan for an instance, from lines such as `s1: u7`, `Step 1 -> User 7` or `u7: s1 s3`, or from the output
/// of `wsp solve --json`. Headings above the plan and remarks below it are passed over.
///
/// ```
/// use wsp_lab::format::{read_instance, read_plan};
/// use wsp_lab::model::User;
///
/// let instance = read_instance(b"#Steps: 2\n#Users: 3\n#Constraints: 0\n")?.instance;
/// let plan = read_plan(b"sat\ns1: u3\ns2: u1\n12 ms\n", &instance)?;
/// assert_eq!(plan.users(), [User::new(2), User::new(0)]);
/// # Ok::<(), wsp_lab::format::Diagnostic>(())
/// ```
///
/// # Errors
/// If a line is malformed, or a step has no user or two.
pub fn read_plan(bytes: &[u8], instance: &Instance) -> Result<Plan, Diagnostic> {
    let text = decode(bytes);
    read_plan_lines(numbered_lines(&text), instance)
        .or_else(|refusal| json::read(&text, size_of_instance(instance)).unwrap_or(Err(refusal)))
}

/// Reads a plan from numbered lines.
pub(crate) fn read_plan_lines<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    instance: &Instance,
) -> Result<Plan, Diagnostic> {
    let size = size_of_instance(instance);
    // A solver may echo authorisations, `u7: s1 s3`, before it prints its plan step by step. So the text is read
    // twice over: from its first line that starts with a step, and, if that gives no plan, from the top.
    let mut from_the_top = PlanSoFar::new(size.steps);
    let mut from_first_step = None;
    let mut last_number = 1;
    for (number, text) in lines {
        let line = line::read(text, size);
        if matches!(line, PlanLine::Assignments { order: Order::StepFirst, .. }) {
            from_first_step.get_or_insert_with(|| PlanSoFar::new(size.steps));
        }
        if matches!(line, PlanLine::Unsat) {
            return Err(Diagnostic::new(number, text, "the file says `unsat`, so it holds no plan to check"));
        }
        for plan in std::iter::once(&mut from_the_top).chain(&mut from_first_step) {
            plan.take(&line, number, text);
        }
        last_number = number;
    }
    match from_first_step.map(|plan| plan.finish(last_number)) {
        Some(Ok(plan)) => Ok(plan),
        _ => from_the_top.finish(last_number),
    }
}

fn size_of_instance(instance: &Instance) -> Size {
    Size { steps: instance.step_count(), users: instance.user_count() }
}

#[derive(Clone, Copy)]
struct Assigned {
    user: User,
    line: usize,
    order: Order,
}

/// The assignments so far.
struct PlanSoFar {
    assigned: Vec<Option<Assigned>>,
    has_started: bool,
    /// The first remark after the plan's start. It is an error if the plan goes on below it.
    interruption: Option<Diagnostic>,
    /// The first remark that starts with a step. It is the likely cause if a step ends up without a user.
    near_miss: Option<Diagnostic>,
    error: Option<Diagnostic>,
}

impl PlanSoFar {
    fn new(steps: usize) -> Self {
        Self { assigned: vec![None; steps], has_started: false, interruption: None, near_miss: None, error: None }
    }

    fn take(&mut self, line: &PlanLine, number: usize, text: &str) {
        if self.error.is_some() {
            return;
        }
        let here = |cause: &str| Diagnostic::new(number, text, cause);
        match line {
            PlanLine::Blank | PlanLine::Unsat => {}
            PlanLine::Remark { cause, starts_with_step } => {
                if self.has_started {
                    self.interruption.get_or_insert_with(|| here(cause));
                }
                if *starts_with_step {
                    self.near_miss.get_or_insert_with(|| here(cause));
                }
            }
            PlanLine::Assignments { pairs: Err(cause), .. } => self.error = Some(here(cause)),
            PlanLine::Assignments { pairs: Ok(pairs), order } => {
                let mut assign =
                    |&(step, user)| self.assign(step, Assigned { user, line: number, order: *order }, text);
                self.error = pairs.iter().try_for_each(&mut assign).err();
            }
        }
    }

    fn assign(&mut self, step: Step, new: Assigned, text: &str) -> Result<(), Diagnostic> {
        self.has_started = true;
        let slot = &mut self.assigned[step.index()];
        match *slot {
            // The same plan may be shown both by step and by user.
            Some(first) if first.user == new.user && first.order != new.order => Ok(()),
            Some(first) => {
                Err(Diagnostic::new(new.line, text, format!("{step} already has a user on line {}", first.line)))
            }
            None => {
                *slot = Some(new);
                self.interruption.take().map_or(Ok(()), Err)
            }
        }
    }

    fn finish(self, last_line: usize) -> Result<Plan, Diagnostic> {
        if let Some(error) = self.error {
            return Err(error);
        }
        if let Some(index) = self.assigned.iter().position(Option::is_none) {
            let step = Step::new(index);
            let missing = format!("{step} has no user: add a line such as `{step}: u1`");
            return Err(self.near_miss.unwrap_or_else(|| Diagnostic::new(last_line, "", missing)));
        }
        Ok(self.assigned.into_iter().flatten().map(|assigned| assigned.user).collect())
    }
}
