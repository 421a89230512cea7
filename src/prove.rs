//! Proofs that an instance has no valid plan, for a checker that is no part of this crate.
//!
//! A proof is in VeriPB's format 3.0. It refutes exactly the formula that [`Encoding`](crate::encode::Encoding) writes
//! as OPB under the PBPB formulation. For a large instance it names the part that it needs, so that less has to be
//! checked. `docs/proofs.md` says what a proof shows, and what is still trusted.
//!
//! ```
//! use wsp_lab::encode::{Encoding, Formulation, Language};
//! use wsp_lab::format::read_instance;
//! use wsp_lab::prove::prove;
//! use wsp_lab::solve::{Limits, Verdict};
//!
//! let text = "#Steps: 3\n#Users: 2\n#Constraints: 1\nSeparation-of-duty s1 s2 s3\n";
//! let instance = read_instance(text.as_bytes())?.instance;
//!
//! let mut proof = Vec::new();
//! assert_eq!(prove(&instance, &Limits::default(), &mut proof)?.verdict, Verdict::Unsat);
//! assert!(proof.starts_with(b"pseudo-Boolean proof version 3.0"));
//!
//! // With both in files, `veripb formula.opb proof.pbp` prints `s VERIFIED UNSATISFIABLE`.
//! let mut formula = Vec::new();
//! Encoding::new(&instance, Formulation::Pbpb).write(Language::Opb, &mut formula)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod argument;
mod correspondence;
mod definitions;
mod draft;
mod formula;
pub(crate) mod heading;
mod learn;
mod locate;
mod log;
mod part;
pub(crate) mod renumber;
mod replay;
mod stop;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::path::Path;

#[cfg(feature = "harness")]
pub(crate) use draft::draft_of;
pub(crate) use part::Part;
pub use stop::{MAX_FORMULA_ROWS, ProveError};

use crate::encode::numbering::Numbering;
use crate::model::Instance;
use crate::solve::counting::{Counting, has_something_to_count};
use crate::solve::limits::SolveClock;
use crate::solve::native::guide::Guide;
use crate::solve::native::{self, SolveReport};
use crate::solve::{Limits, Outcome, Verdict};
use correspondence::Correspondence;
use draft::Draft;
use formula::Formula;
use heading::Numbers;
use learn::CdclProver;
use log::{Log, Sum};
use renumber::ToWhole;
use stop::Stop;

/// The work that a search for a counting argument gets, beyond what the solve took.
const COUNTING_WORK: u64 = 20_000;

/// Decides an instance as [`solve::native`](crate::solve::native()) does, and writes a proof if it is unsat.
///
/// The limits hold for solving and proving together. Proving takes one thread, and streams its output. What has been
/// written is a whole proof only if the verdict is [`Verdict::Unsat`]. The proof does not take the solver's word for
/// anything, so a wrong `unsat` would come out as a plan.
///
/// # Errors
/// If writing fails, or the instance is unsat and the part to be refuted has a formula of more than
/// [`MAX_FORMULA_ROWS`] rows.
pub fn prove(instance: &Instance, limits: &Limits, out: &mut dyn Write) -> Result<Outcome, ProveError> {
    let clock = SolveClock::start(limits);
    let report = native::resume(instance, limits, &native::Path::default());
    if report.outcome.verdict != Verdict::Unsat {
        return Ok(report.outcome);
    }
    if let Some(counts) = clock.node_counts() {
        counts.has_verdict.store(true, std::sync::atomic::Ordering::Relaxed);
    }
    match write_proof(instance, &report, locate::FEW_ROWS, &clock, out) {
        Ok(()) => Ok(report.outcome),
        Err(Stop::Verdict(verdict)) => Ok(Outcome { verdict, ..report.outcome }),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// As [`prove`], into a file. Afterwards the file exists only if the verdict is [`Verdict::Unsat`].
///
/// A proof is written beside the file and then renamed, so the file never holds part of one. A pipe or a device is
/// written to directly.
///
/// # Errors
/// As for [`prove`]. A file that cannot be written is reported before anything is solved.
pub fn prove_to_file(instance: &Instance, limits: &Limits, path: impl AsRef<Path>) -> Result<Outcome, ProveError> {
    let mut draft = Draft::create(path.as_ref())?;
    let outcome = prove(instance, limits, &mut draft.file)?;
    if outcome.verdict == Verdict::Unsat {
        draft.keep()?;
    }
    Ok(outcome)
}

/// An instance whose formula has at most `few_rows` is refuted whole.
fn write_proof(
    instance: &Instance,
    report: &SolveReport,
    few_rows: u64,
    clock: &SolveClock,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    if let Some(step) = unauthorised_step(instance) {
        // The formula then opens with two rows that contradict each other, and so does that of the step alone.
        let mut log = Log::new(out);
        if Numbering::least_rows(instance) > few_rows {
            log.comment(&heading::write(Numbers::OfPart, &[step]));
        }
        log.sum(&Sum::of([1, 2]));
        return Ok(log.conclude()?);
    }
    let Some(part) = locate::unsat_part(instance, report.work, few_rows, clock) else {
        if clock.expired() {
            return Err(Verdict::Unknown.into());
        }
        return refute(&Formula::new(instance)?, report, clock, Log::new(out));
    };
    match refute_part(instance, &part, clock, out) {
        Err(Stop::Verdict(Verdict::Sat(_))) => Err(ProveError::RefutedWrongly.into()),
        ending => ending,
    }
}

fn unauthorised_step(instance: &Instance) -> Option<usize> {
    instance.steps().position(|step| instance.authorised(step).is_empty())
}

fn refute_part(instance: &Instance, part: &Part, clock: &SolveClock, out: &mut dyn Write) -> Result<(), Stop> {
    let report = native::solve_in_series(&part.instance, clock);
    if report.outcome.verdict != Verdict::Unsat {
        return Err(report.outcome.verdict.into());
    }
    let formula = Formula::new(&part.instance)?;
    let Ok(whole) = Formula::new(instance) else {
        let mut log = Log::new(out);
        log.comment(&heading::write(Numbers::OfPart, &part.steps));
        return refute(&formula, &report, clock, log);
    };
    let formula = Formula { whole: instance, ..formula };
    let correspondence = Correspondence::new(part, &formula, &whole);
    refute(&formula, &report, clock, Log::new(&mut ToWhole { correspondence: &correspondence, out }))
}

/// `report` is of a solve that has refuted the formula's instance.
fn refute(formula: &Formula, report: &SolveReport, clock: &SolveClock, mut log: Log) -> Result<(), Stop> {
    log.follow(formula.last_row);
    if let Some(mut counting) = counting_for(formula.instance)
        && let Some(argument) = counting.find(COUNTING_WORK + report.work, &|| clock.expired())
    {
        argument::refute(formula, &argument, &counting.facts, clock, &mut log)?;
    } else if let Some(guide) = Guide::after(report, formula.instance, clock) {
        replay::refute(formula, guide, clock, &mut log)?;
    } else {
        CdclProver::new(formula, clock, &mut log)?.refute(&[], &mut log)?;
    }
    Ok(log.conclude()?)
}

/// Where users are few, the tree search makes counts of its own, which a replay cannot follow.
fn counting_for(instance: &Instance) -> Option<Counting> {
    let constraints = native::authorisation_family(instance);
    let counting = Counting::new(instance, &constraints);
    let has_few_users = counting.facts.users.iter().any(|users| users.len() < instance.step_count());
    (has_something_to_count(&constraints) || has_few_users).then_some(counting)
}
