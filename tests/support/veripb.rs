//! Runs the real proof checker, without any of the crate's code in between.

#![allow(dead_code, reason = "each user of this file needs a part of it")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// `$WSP_VERIPB`, or else the one that `make checker` installs, or else the one on the path.
pub fn program() -> PathBuf {
    let installed = Some(Path::new(env!("CARGO_MANIFEST_DIR")).join(".venv/bin/veripb")).filter(|path| path.exists());
    std::env::var_os("WSP_VERIPB").map(PathBuf::from).or(installed).unwrap_or_else(|| "veripb".into())
}

/// The error is what the checker said, unless it verified that the formula is unsatisfiable and had no warning.
pub fn check(formula: &Path, proof: &Path) -> Result<(), String> {
    let output = Command::new(program()).arg(formula).arg(proof).output();
    let output = output.map_err(|error| format!("cannot run VeriPB, which `make checker` installs: {error}"))?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let is_verified = said.lines().any(|line| line == "s VERIFIED UNSATISFIABLE") && !said.contains("Warning");
    if output.status.success() && is_verified { Ok(()) } else { Err(said) }
}

/// The same for a formula and a proof in memory.
pub fn check_text(formula: &[u8], proof: &[u8]) -> Result<(), String> {
    let name = format!("wsp-test-{}-{:?}", std::process::id(), std::thread::current().id());
    let [formula_file, proof_file] = ["opb", "pbp"].map(|kind| std::env::temp_dir().join(&name).with_extension(kind));
    fs::write(&formula_file, formula).unwrap();
    fs::write(&proof_file, proof).unwrap();
    let checked = check(&formula_file, &proof_file);
    fs::remove_file(formula_file).unwrap();
    fs::remove_file(proof_file).unwrap();
    checked
}
