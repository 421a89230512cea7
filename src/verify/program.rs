//! Finding and installing VeriPB. It has a dependency under the LGPL, so it is run and never linked.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::race::install::InstallStep;
use crate::race::tools::{candidates, remark_on_broken_copy};
use crate::system::program::{executable, output_of, why_variable_is_wrong};

pub(crate) const NAME: &str = "veripb";
const VARIABLE: &str = "WSP_VERIPB";
const PINNED_VERSION: &str = "3.0.2";
/// Earlier ones cannot read the proofs' syntax.
const LEAST_MAJOR_VERSION: u32 = 3;

/// The program's path and version, or else how to get it.
pub(super) fn find() -> Result<(PathBuf, String), String> {
    let with_version = |path: PathBuf| version_of(&path).map(|version| (path, version));
    if let Some(named) = env::var_os(VARIABLE).filter(|named| !named.is_empty()) {
        let expected = format!("VeriPB {LEAST_MAJOR_VERSION} or later");
        let wrong = || why_variable_is_wrong(VARIABLE, named.as_ref(), &expected);
        return executable(&named).and_then(with_version).ok_or_else(wrong);
    }
    candidates(NAME).into_iter().find_map(with_version).ok_or_else(|| {
        let advice = "run `wsp solvers --install-checker`, or `make checker` in a checkout";
        format!("VeriPB, which checks proofs, was not found: {advice}{}", remark_on_broken_copy(NAME))
    })
}

fn version_of(path: &Path) -> Option<String> {
    // The last line is "veripb 3.0.2".
    let banner = output_of(Command::new(path).arg("--version"))?;
    let version = banner.split_whitespace().next_back()?;
    let major: u32 = version.split('.').next()?.parse().ok()?;
    (banner.to_lowercase().contains(NAME) && major >= LEAST_MAJOR_VERSION).then(|| version.into())
}

/// The command that builds the pinned version into a folder's `bin/`. It does nothing if that is there already.
pub(crate) fn install_step(environment: &Path) -> InstallStep {
    let mut command = Command::new("cargo");
    command.args(["install", "--locked", NAME, "--version", PINNED_VERSION, "--root"]).arg(environment);
    InstallStep { command, purpose: "build VeriPB, which needs cargo".into() }
}
