//! Has a proof of unsatisfiability checked by VeriPB, a program that is no part of this crate.
//!
//! The checker is given the formula that [`Encoding`] writes, and never one that came with the proof. If the proof
//! names a part of the instance, that part is cut from the instance here, and the formula is the part's.
//!
//! ```no_run
//! use wsp_lab::generate::{Kind, Recipe};
//! use wsp_lab::prove::prove_to_file;
//! use wsp_lab::solve::{Limits, Verdict};
//! use wsp_lab::verify::{Checker, Finding};
//!
//! let instance = Recipe::new(18, 180).with(Kind::Am3, 18).with(Kind::Sod, 60).generate()?;
//! assert_eq!(prove_to_file(&instance, &Limits::default(), "proof.pbp")?.verdict, Verdict::Unsat);
//!
//! let check = Checker::find()?.verify(&instance, "proof.pbp", &Limits::default())?;
//! assert_eq!(check.finding, Finding::Verified);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! VeriPB runs under the `wsp` program, which must be on the path or named by `WSP_PROGRAM`.

mod finding;
mod named_part;
pub(crate) mod program;

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

pub use finding::Finding;

use crate::encode::{Encoding, Formulation, Language};
use crate::format::text::decode;
use crate::model::Instance;
use crate::solve::Limits;
use crate::system::job::{Ending, Job, default_wall_seconds};
use crate::system::program::Wsp;
use crate::system::scratch::{Scratch, ScratchError};
use crate::system::{child, files};

const PROOF_HEADER: &[u8] = b"pseudo-Boolean proof";
/// For a proof that has to be unpacked first, which happens in memory.
const MAX_UNPACKED_BYTES: usize = 2 << 30;
/// The checker says what it has found at the very end.
const KEPT_OUTPUT_BYTES: usize = 1 << 16;
/// Why a proof was not checked at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// VeriPB or `wsp` is not on this machine. The text says how to get it.
    #[error("{0}")]
    Missing(String),
    /// The proof cannot be read.
    #[error("{0}")]
    Input(String),
    /// The flag of the limits was set.
    #[error("the check was cancelled")]
    Cancelled,
    /// The machine cannot run the checker.
    #[error("cannot run VeriPB: {0}")]
    System(String),
}

/// What came of checking a proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Whether the proof holds.
    pub finding: Finding,
    /// The checker's CPU time, if it was started.
    pub seconds: Option<f64>,
    /// The end of what it printed.
    pub output: String,
    pub(crate) is_out_of_time: bool,
}

impl Check {
    /// For a check that never reached the checker.
    pub(crate) fn without_running(finding: Finding) -> Self {
        Self { finding, seconds: None, output: String::new(), is_out_of_time: false }
    }
}

/// A copy of VeriPB that has been found on this machine.
#[derive(Clone, Debug)]
pub struct Checker {
    wsp: &'static Wsp,
    path: PathBuf,
    version: String,
    memory_bytes: Option<u64>,
}

impl Checker {
    /// Takes the program that `WSP_VERIPB` names, or else looks where it looks for solvers.
    ///
    /// # Errors
    /// If there is no VeriPB of version 3 or later, or no `wsp` to run it under.
    pub fn find() -> Result<Self, VerifyError> {
        let (path, version) = program::find().map_err(VerifyError::Missing)?;
        let wsp = Wsp::find().map_err(|cause| VerifyError::Missing(format!("VeriPB cannot be run: {cause}")))?;
        Ok(Self { wsp, path, version, memory_bytes: None })
    }

    /// The version that it reports.
    #[must_use]
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Gives up on a check that takes more memory than this.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_bytes: Some(bytes), ..self }
    }

    /// Checks that the proof in a file refutes the instance, within the limits' CPU time.
    ///
    /// # Errors
    /// If the proof cannot be read, the checker cannot be started, or the work is cancelled.
    pub fn verify(&self, instance: &Instance, proof: impl AsRef<Path>, limits: &Limits) -> Result<Check, VerifyError> {
        let checked = match self.check_in_scratch_folder(instance, proof.as_ref(), limits) {
            Ok(check) => Ok(check),
            Err(Obstacle::Disk(cause)) => Ok(Check::without_running(Finding::Unfinished(cause.to_string()))),
            Err(Obstacle::Other(error)) => Err(error),
        };
        if limits.is_cancelled() { Err(VerifyError::Cancelled) } else { checked }
    }

    fn check_in_scratch_folder(&self, instance: &Instance, proof: &Path, limits: &Limits) -> Result<Check, Obstacle> {
        let scratch = Scratch::new()?;
        let proof = as_plain_file(proof, scratch.path())?;
        let (part, proof) = match named_part::cut(instance, proof, scratch.path(), limits)? {
            Ok(part_and_proof) => part_and_proof,
            Err(cause) => return Ok(Check::without_running(Finding::Refused(cause))),
        };
        let instance = part.as_ref().map_or(instance, |part| &part.instance);
        let formula = scratch.path().join("formula.opb");
        files::BoundedFile::create(&formula, || limits.is_cancelled())
            .and_then(|mut file| Encoding::new(instance, Formulation::Pbpb).write(Language::Opb, &mut file))
            .map_err(ScratchError::new)?;

        let cpu_seconds = limits.time.map(|time| time.as_secs_f64());
        let job = Job {
            command: [&self.path, &formula, &proof].into_iter().map(as_argument).collect::<Result<_, _>>()?,
            environment: Vec::new(),
            scratch: scratch.path().into(),
            harness_pid: std::process::id(),
            cpu_seconds,
            wall_seconds: cpu_seconds.map(default_wall_seconds),
            memory_bytes: self.memory_bytes,
            marker: None,
            refuses_more_output: false,
            output_bytes: KEPT_OUTPUT_BYTES,
        };
        let report = child::run(self.wsp, &job, &|| limits.is_cancelled());
        let report = report.map_err(|failure| VerifyError::System(failure.to_string()))?;
        Ok(Check {
            finding: Finding::of(&report)?,
            is_out_of_time: matches!(report.ending, Ending::CpuLimit | Ending::WallLimit),
            seconds: Some(report.cpu_seconds),
            output: format!("{}{}", report.stdout, report.stderr),
        })
    }
}

/// A full disk is a limit like any other, and no error.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
enum Obstacle {
    Disk(#[from] ScratchError),
    Other(#[from] VerifyError),
}

fn as_argument(path: &PathBuf) -> Result<String, VerifyError> {
    let argument = std::path::absolute(path).ok().and_then(|path| path.into_os_string().into_string().ok());
    argument.ok_or_else(|| VerifyError::Input(format!("the path {} is not UTF-8", path.display())))
}

/// The checker maps its proof into memory, so a pipe, or a file that is compressed or in another encoding, is copied.
fn as_plain_file(proof: &Path, scratch: &Path) -> Result<PathBuf, Obstacle> {
    let starts_as_written = || {
        let mut start = [0; PROOF_HEADER.len()];
        File::open(proof).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == PROOF_HEADER
    };
    if proof != "-"
        && proof.is_file()
        && starts_as_written()
        && let Ok(path) = proof.canonicalize()
    {
        return Ok(path);
    }
    let bytes = files::read(proof, MAX_UNPACKED_BYTES).map_err(|error| VerifyError::Input(format!("{error:#}")))?;
    let copy = scratch.join("proof.pbp");
    fs::write(&copy, decode(&bytes).as_bytes()).map_err(ScratchError::new)?;
    Ok(copy)
}
