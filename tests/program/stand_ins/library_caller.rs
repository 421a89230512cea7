//! A program other than `wsp` that runs an experiment through the library. This test binary plays that program.

use std::process::Command;

use wsp_lab::experiment::Experiment;
use wsp_lab::run::{self, Options};

use super::{UNSAT, write_executable};
use crate::sandbox::{Ended, Sandbox, WSP};

const TEST: &str = "stand_ins::library_caller::a_caller_of_the_library_finds_wsp_or_is_told_before_any_work";
const IS_CALLER: &str = "WSP_TEST_IS_CALLER";

/// The line of /proc that lists the signals which this process handles.
fn handled_signals() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.lines().find(|line| line.starts_with("SigCgt")).unwrap().into()
}

fn call_the_library() {
    let experiment = Experiment::parse("files: [one.txt]\nsolvers: [cadical-pbpb]", "e.yaml").unwrap();
    let before = handled_signals();
    if let Err(error) = run::run(&experiment, &Options::new("out"), &|_| {}) {
        eprintln!("{error}");
        std::process::exit(2);
    }
    assert_eq!(handled_signals(), before);
}

fn caller(sandbox: &Sandbox) -> Command {
    let mut command = sandbox.program(std::env::current_exe().unwrap());
    command.args([TEST, "--exact", "--nocapture"]).env(IS_CALLER, "1");
    command.env("PATH", sandbox.path("bin")).env_remove("WSP_PROGRAM");
    command
}

#[test]
fn a_caller_of_the_library_finds_wsp_or_is_told_before_any_work() {
    if std::env::var_os(IS_CALLER).is_some() {
        return call_the_library();
    }
    let sandbox = Sandbox::with("one.txt", UNSAT);
    write_executable(&sandbox, "bin/wsp", "#!/bin/sh\necho wsp 0.0.1\n");
    Ended::of(&mut caller(&sandbox)).exits(2).says(&["cadical-pbpb", "WSP_PROGRAM"]);
    Ended::of(caller(&sandbox).env("WSP_PROGRAM", "bin/wsp")).exits(2).says(&["`bin/wsp`", "version"]);
    assert!(!sandbox.path("out").exists());

    let path_with_wsp = format!("{}:{}", sandbox.path("bin").display(), WSP.strip_suffix("/wsp").unwrap());
    for (variable, value) in [("WSP_PROGRAM", WSP), ("PATH", &path_with_wsp)] {
        Ended::of(caller(&sandbox).env(variable, value)).exits(0);
        assert_eq!(sandbox.column("out/runs.csv", "status"), ["unsat"]);
        std::fs::remove_dir_all(sandbox.path("out")).unwrap();
    }
}
