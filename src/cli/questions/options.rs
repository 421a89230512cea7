//! `wsp options`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;

use super::{Question, exit, listed};
use crate::cli::check::describe;
use crate::cli::input::{load_instance, load_with_plan};
use crate::cli::json::{self, ByStep};
use crate::cli::{Exit, Out, print_json};
use crate::format::{Document, read_partial_plan};
use crate::model::{PartialPlan, UserSet, Violation};
use crate::solve::{StepOptions, Verdict, options};
use crate::system::files;

/// List who can still take each step
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wsp options process.yaml\n  echo 'raise order: Ann' | wsp options process.yaml --given -"
)]
pub(in crate::cli) struct OptionsCommand {
    #[command(flatten)]
    question: Question,
    /// A half-done plan, with the steps that have their users already
    #[arg(long, value_name = "PLAN")]
    given: Option<PathBuf>,
}

#[derive(Serialize)]
struct OptionsJson {
    verdict: &'static str,
    options: ByStep,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<ByStep>,
    r#final: bool,
    solve_seconds: f64,
}

impl OptionsCommand {
    pub fn run(self, out: Out) -> Result<Exit> {
        let (document, given) = match &self.given {
            Some(path) => self.load_given(path)?,
            None => (load_instance(&self.question.file)?, PartialPlan::default()),
        };
        let (found, solve_seconds) = self.question.ask(|limits| options(&document.instance, &given, limits))?;
        if self.question.json {
            let names = &document.names;
            let by_step = |sets: &[UserSet]| ByStep::object(names, sets.iter().map(|users| json::users(names, users)));
            let answer = OptionsJson {
                verdict: found.verdict.word(),
                options: by_step(&found.options),
                undecided: (!found.is_final()).then(|| by_step(&found.undecided)),
                r#final: found.is_final(),
                solve_seconds,
            };
            print_json(out, &answer)?;
        } else {
            print_text(out, &found, &document)?;
        }
        Ok(exit(found.is_final()))
    }

    /// Steps that are invalid already are a slip, where steps that merely leave no plan are an answer.
    fn load_given(&self, path: &Path) -> Result<(Document, PartialPlan)> {
        let (document, given) = load_with_plan(&self.question.file, path, read_partial_plan)?;
        let mut in_order: Vec<_> =
            given.plan.pairs().map(|(step, user)| (given.lines.get(&step), step, user)).collect();
        in_order.sort_unstable();
        let violation_within = |count: usize| {
            let so_far: PartialPlan = in_order[..count].iter().map(|&(_, step, user)| (step, user)).collect();
            so_far.violations(&document.instance).first().copied()
        };
        let counts: Vec<usize> = (1..=in_order.len()).collect();
        let first_invalid = counts.partition_point(|&count| violation_within(count).is_none());
        let Some((&(line, step, user), violation)) =
            in_order.get(first_invalid).and_then(|it| Some((it, violation_within(first_invalid + 1)?)))
        else {
            return Ok((document, given.plan));
        };
        let place = format!("{}{}", files::shown(path), line.map(|line| format!(", line {line}")).unwrap_or_default());
        let (step, user) = (document.names.shown_step(step), document.names.shown_user(user));
        if let Violation::Unauthorised(at) = violation {
            bail!(
                "{place}: {user} is not authorised for {step}, which may go to {}",
                document.names.one_of(document.instance.authorised(at))
            );
        }
        let broken = describe(violation, &document, &given.plan);
        bail!("{place}: {step} cannot go to {user}, since that breaks {}, {broken}", files::shown(&self.question.file))
    }
}

fn print_text(out: Out, found: &StepOptions, document: &Document) -> Result<()> {
    let names = &document.names;
    writeln!(out, "{}\n{}", found.verdict.word(), found.heading())?;
    for step in document.instance.steps().filter(|_| matches!(found.verdict, Verdict::Sat(_))) {
        let undecided = Some(&found.undecided[step.index()]).filter(|users| !users.is_empty());
        let undecided = undecided.map(|users| format!(" (undecided: {})", listed(names, users))).unwrap_or_default();
        writeln!(out, "  {}: {}{undecided}", names.shown_step(step), listed(names, &found.options[step.index()]))?;
    }
    Ok(())
}
