//! Where the general-purpose solvers are looked for.

use std::process::Command;

use super::{UNSAT, write_executable};
use crate::sandbox::{Ended, PROJECT, Sandbox, WSP};

/// Answers unsat, and keeps the formula that it was given.
const Z3: &str = "#!/bin/sh\n[ $1 = --version ] && echo 'Z3 version 4.15.4 - 64 bit' && exit\n\
                  /bin/cp \"$2\" formula.smt2; echo unsat\n";

/// Leaves no solver to be found in the usual places.
fn without_solvers<'a>(sandbox: &Sandbox, command: &'a mut Command) -> &'a mut Command {
    command.env("PATH", sandbox.path("bin")).env("WSP_VENV", "none").env("XDG_DATA_HOME", "none")
}

#[test]
fn a_missing_solver_is_reported_before_any_work() {
    let sandbox = Sandbox::new();
    let wsp = |arguments| Ended::of(without_solvers(&sandbox, &mut sandbox.command(arguments)));
    let hints = ["z3-cs", "wsp solvers --install", "sat4j-pbpb", "WSP_SAT4J"];
    wsp("run quick --solvers native,z3-cs,sat4j-pbpb").exits(2).says(&hints);
    assert!(!sandbox.path("results").exists());

    let listed = wsp("solvers").exits(0).out;
    let status = |name: &str| listed.lines().find(|line| line.starts_with(name)).unwrap().split_whitespace().nth(1);
    assert_eq!(status("cadical-pbpb"), Some("found"));
    assert_eq!(status("cpsat-cs"), Some("missing"));
}

#[test]
fn solvers_are_found_in_the_environment_that_wsp_is_installed_in() {
    let sandbox = Sandbox::with("one.txt", UNSAT);
    write_executable(&sandbox, "environment/bin/z3", Z3);
    Ended::of(sandbox.program("cp").args([WSP, "environment/bin/wsp"])).exits(0);
    let mut wsp = sandbox.program(sandbox.path("environment/bin/wsp"));
    wsp.args(["solve", "one.txt", "--solver", "z3-pbpb"]);
    assert_eq!(Ended::of(without_solvers(&sandbox, &mut wsp)).exits(0).out, "unsat\n");
}

#[test]
#[ignore = "needs OR-Tools"]
fn or_tools_is_found_on_the_python_path_but_never_in_the_current_folder() {
    let sandbox = Sandbox::with("one.txt", UNSAT);
    let python = format!("{PROJECT}/.venv/bin/python3");
    let ask = "import sysconfig; print(sysconfig.get_path('platlib'))";
    let packages = Ended::of(sandbox.program(&python).args(["-c", ask])).exits(0).out;
    Ended::of(sandbox.program(&python).args(["-m", "venv", "--without-pip", "."])).exits(0);
    for module in ["ortools", "pathlib", "sitecustomize"] {
        sandbox.write(&format!("{module}.py"), "open('imported', 'w')");
    }
    let solve = |python_path: &str| {
        let mut command = sandbox.command("solve one.txt --solver cpsat-pbpb");
        Ended::of(without_solvers(&sandbox, &mut command).env("PYTHONPATH", python_path))
    };
    solve(".").exits(2).says(&["OR-Tools was not found"]);
    assert_eq!(solve(&format!(":{}:", packages.trim())).exits(0).out, "unsat\n");
    assert!(!sandbox.path("imported").exists());
}

#[test]
fn z3_gets_the_logic_that_suits_it_and_its_version_says_so() {
    let sandbox = Sandbox::with("one.txt", UNSAT);
    write_executable(&sandbox, "bin/z3", Z3);
    let wsp = |arguments: &str| Ended::of(without_solvers(&sandbox, &mut sandbox.command(arguments)));
    for (formulation, logic, standard_logic) in [("pbpb", "QF_FD", "QF_UF"), ("cs", "QF_IDL", "QF_LIA")] {
        sandbox.write("e.yaml", format!("files: [one.txt]\nsolvers: [z3-{formulation}]\n"));
        let run = format!("run e.yaml --out {formulation}");
        wsp(&run).exits(0);
        assert!(sandbox.read("formula.smt2").contains(&format!("(set-logic {logic})")));
        let exported = wsp(&format!("encode one.txt --formulation {formulation} --to smt2")).exits(0).out;
        assert!(exported.contains(&format!("(set-logic {standard_logic})")));

        // A folder whose times were taken under the standard logic has the bare version.
        let manifest = format!("{formulation}/manifest.json");
        sandbox.write(&manifest, sandbox.read(&manifest).replace(&format!("+{logic}"), ""));
        wsp(&run).exits(2).says(&["was 4.15.4 and", logic, "--allow-mixed"]);
    }
}

#[test]
fn a_solver_that_cannot_be_installed_does_not_keep_the_others_out() {
    let sandbox = Sandbox::with("venv/bin/pip", "");
    write_executable(&sandbox, "z3", Z3);
    let python = "#!/bin/sh\ncase $* in *ortools*) exit 1;; *z3-solver*) /bin/cp z3 venv/bin;; esac\n";
    write_executable(&sandbox, "venv/bin/python3", python);
    write_executable(&sandbox, "bin/cargo", "#!/bin/sh\n: > checker-built\n");
    let mut install = sandbox.command("solvers --install --install-checker");
    let ended = Ended::of(without_solvers(&sandbox, &mut install).env("WSP_VENV", "venv"));
    let ended = ended.exits(2).says(&["cannot install OR-Tools"]);
    assert!(!ended.err.contains("Z3"), "{}", ended.err);
    assert!(ended.out.lines().any(|line| line.starts_with("z3-cs") && line.contains("found")), "{}", ended.out);
    assert!(sandbox.path("checker-built").exists());
}

#[test]
fn a_program_that_is_named_or_present_but_unusable_is_told_why() {
    let sandbox = Sandbox::with("one.txt", UNSAT);
    for name in ["bin/z3", "bin/veripb"] {
        write_executable(&sandbox, name, "#!/bin/sh\necho 'version GLIBC_2.99 not found' >&2; exit 1\n");
    }
    write_executable(&sandbox, "foreign", "#!/no/such/loader\n");
    let refusal = |arguments: &str, variable: &str, value: &str| {
        Ended::of(without_solvers(&sandbox, &mut sandbox.command(arguments)).env(variable, value)).exits(2)
    };
    for (named, cause) in [
        ("/no/such/veripb", "no such file"),
        ("no-such-veripb", "no such file"),
        ("./bin", "a folder"),
        ("./one.txt", "not executable"),
        ("foreign", "not on PATH"),
        ("./foreign", "loader or interpreter is missing"),
        ("bin/veripb", "GLIBC_2.99"),
        ("", "GLIBC_2.99"),
    ] {
        refusal("verify one.txt one.txt", "WSP_VERIPB", named).says(&[named, cause]);
    }
    refusal("solve one.txt --solver sat4j-pbpb", "WSP_SAT4J", "one.txt:no.jar").says(&["`no.jar`", "no such file"]);
    refusal("solve one.txt --solver z3-pbpb", "WSP_VENV", "none").says(&["bin/z3", "GLIBC_2.99"]);
}
