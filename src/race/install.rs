//! The commands that install the general-purpose solvers.

use std::path::Path;
use std::process::Command;

const PINNED_PACKAGES: [(&str, &str); 3] =
    [("OR-Tools", "ortools==9.15.6755"), ("Z3", "z3-solver==4.15.4.0"), ("HiGHS", "highspy==1.16.1")];

/// One command of an installation.
pub(crate) struct InstallStep {
    pub command: Command,
    /// Completes "cannot …".
    pub purpose: String,
}

/// The command that makes a Python virtual environment, unless it is there.
pub(crate) fn environment_step(environment: &Path) -> Option<InstallStep> {
    let mut command = Command::new("python3");
    command.args(["-m", "venv"]).arg(environment);
    let purpose = "make a virtual environment for the solvers, which needs python3 with its venv module".into();
    (!environment.join("bin/pip").exists()).then_some(InstallStep { command, purpose })
}

/// A command for each solver, since pip installs nothing if one of its packages is not to be had.
pub(crate) fn solver_steps(environment: &Path) -> [InstallStep; PINNED_PACKAGES.len()] {
    PINNED_PACKAGES.map(|(name, package)| {
        let mut command = Command::new(environment.join("bin/python3"));
        command.args(["-m", "pip", "install", "--quiet", package]);
        InstallStep { command, purpose: format!("install {name} ({package})") }
    })
}
