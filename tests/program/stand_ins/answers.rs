//! What solvers print, and what is made of it.

use super::{SAT, SOLVE, StandIn, UNSAT, run_to_status, write_executable};
use crate::sandbox::{Ended, Sandbox};

/// Solves an instance with a solver that prints this, and nothing else. `keys` are more keys of the solver.
fn solve_with_output(instance: &str, keys: &str, output: &str) -> Ended {
    let sandbox = StandIn { instance, keys, ..StandIn::new("cat output") }.set_up();
    sandbox.write("output", output);
    sandbox.wsp("solve one.txt --experiment e.yaml --solver mine")
}

#[test]
fn a_verdict_after_a_label_is_read() {
    for output in [
        "Status: unsat\n",
        "Reading\r\nRESULT = UNSATISFIABLE\r\n",
        "Solver status: INFEASIBLE (0.02 s)\n",
        "[info] final verdict -> \"unsat\".\n",
        "\u{feff}s  UNSATISFIABLE\n",
        "Result: sat\nunsat\n",
        "SCIP Status        : problem is solved [infeasible]\n  Primal Bound     : infeasible\n",
        "Problem is infeasible - 0.01 seconds\n",
        "Result - Problem proven infeasible\n",
        "Presolve: Infeasible\n  Status            Infeasible\n  Solution status   -\n",
        "The formula is unsatisfiable.\n",
        "=====UNSATISFIABLE=====\n",
    ] {
        assert_eq!(solve_with_output(UNSAT, "", output).exits(0).out, "unsat\n", "{output}");
    }
    assert!(solve_with_output(SAT, "", "Answer: SAT\ns1: u1\ns2: u2\n").exits(0).out.starts_with("sat"));
}

#[test]
fn a_line_that_only_mentions_a_verdict_is_none() {
    for output in [
        "checking whether the instance is unsat",
        "Expected result: unsat",
        "Status: not unsat",
        "Status: unsat cores are off",
        "Result: sat/unsat",
        "Result: unsat?",
        "c status: unsat",
        "# status: unsat",
        "(set-info :status unsat)",
        "unsat: 0",
        "SCIP Status        : problem is solved [infeasible or unbounded]",
        "LP status: optimal solution found",
        "The relaxed problem is infeasible",
        "The problem is not infeasible",
        "  primal-dual      :          -          - (problem infeasible)",
    ] {
        solve_with_output(UNSAT, "", output).exits(1).says(&["no verdict"]);
    }
}

#[test]
fn a_model_is_read_with_or_without_the_competitions_prefixes() {
    // Variables 1 to 4 are s1 by u1, s1 by u2, s2 by u1 and s2 by u2.
    let solve = |output| solve_with_output(SAT, "input: dimacs, formulation: udpb", output);
    for output in [
        "s SATISFIABLE\nv -1 2\nv\t3 -4 0\n",
        "SAT\n-1 2 3 -4 0\n",
        "1 4\nsat\r\n-1 2\r\n3 -4 0\r\n1\r\n",
        "-x1 x2 x3 -x4\nSATISFIABLE\n",
    ] {
        assert_eq!(solve(output).exits(0).out, "sat\ns1: u2\ns2: u1\n", "{output}");
    }
    solve("SAT\n1 -2 3 -4 0\n").exits(1).says(&["plan is invalid"]);
}

#[test]
fn scips_statuses_and_its_table_of_values_are_read() {
    let solve = |output: &str| solve_with_output(SAT, "input: opb, formulation: udpb", output);
    let solved = "SCIP Status        : problem is solved [optimal solution found]\nSolving Nodes      : 0\n";
    let values = "objective value:      0\nx2       1 \t(obj:0)\nx3   0.9999999 \t(obj:0)\nx4   -1e-09 \t(obj:0)\n";
    assert_eq!(solve(&format!("{solved}{values}")).exits(0).out, "sat\ns1: u2\ns2: u1\n");
    solve("SCIP Status        : solving was interrupted [time limit reached]\n").exits(1).says(&["gave up"]);
    solve("SCIP Status        : solving was interrupted [memory limit reached]\n").exits(3).says(&["memout"]);
}

#[test]
fn a_missing_model_is_told_from_a_wrong_one() {
    for (input, without_model, all_false) in [
        ("dimacs", "restarts : 1\n\nSATISFIABLE\n", "SAT\n-1 -2 -3 -4 0\n"),
        ("opb", "Result - Optimal solution found\n", "s SATISFIABLE\nv -x1 -x2 -x3 -x4\n"),
        ("smt2", "sat\n", "sat\n((x1 false) (x2 false))\n"),
    ] {
        let solve = |output| solve_with_output(SAT, &format!("input: {input}"), output).exits(1);
        solve(without_model).says(&["printed no model", "{solution}", "plans: false"]);
        solve(all_false).says(&["does not give each step one user"]);
    }
}

#[test]
#[ignore = "needs MiniSat"]
fn minisat_gives_plans_with_the_manuals_command() {
    let command = r#"[minisat, -verb=0, "{file}", "{solution}"]"#;
    assert!(include_str!("../../../docs/solvers.md").contains(command));
    let bare = "{name: bare, command: [minisat], input: dimacs}";
    let solvers = format!("[{{name: minisat, command: {command}, input: dimacs}}, {bare}]");
    let sandbox = Sandbox::with("e.yaml", format!("files: [unsat.txt]\nsolvers: {solvers}\n"));
    sandbox.write("unsat.txt", UNSAT);
    // Its model is longer than a buffer.
    sandbox.write("sat.txt", sandbox.wsp("generate -k 20 -n 400 --sod 10").out);
    let solve = |file, solver| sandbox.wsp(&format!("solve {file} --experiment e.yaml --solver {solver}"));
    assert!(solve("sat.txt", "minisat").exits(0).out.starts_with("sat\ns1: u"));
    assert_eq!(solve("unsat.txt", "minisat").exits(0).out, "unsat\n");
    solve("sat.txt", "bare").exits(1).says(&["printed no model"]);
}

#[test]
fn running_out_of_memory_is_recognised_however_it_is_spelt() {
    let dies_saying = |words: &str| {
        let sandbox = StandIn::new("cat words >&2; exit 1").set_up();
        sandbox.write("words", words);
        sandbox.wsp("solve one.txt --experiment e.yaml --solver mine")
    };
    for words in [
        "fatal error: out-of-memory allocating 4096 bytes",
        "Out Of Memory!",
        "status=OUT_OF_MEMORY",
        "java.lang.OutOfMemoryError: Java heap space",
        "terminate called after throwing an instance of 'std::bad_alloc'",
        "memory allocation of 8 bytes failed",
        "MemoryError",
        "mmap: Cannot allocate memory",
        "s MEMOUT",
    ] {
        dies_saying(words).exits(3).says(&["memout"]);
    }
    for words in ["bad layout of memory", "a memory error was detected"] {
        dies_saying(words).exits(1);
    }
}

#[test]
fn a_script_that_cannot_run_is_told_why() {
    for (command, script, cause) in [
        ("./wrapper", "#!/bin/sh\r\necho unsat\r\n", "line endings"),
        ("./wrapper", "#!/usr/bin/env bash\r\necho unsat\r\n", "line endings"),
        ("bash, wrapper", "if true; then\r\necho unsat\r\nfi\r\n", "line endings"),
        ("./wrapper", "#!/no/such/python\n", "/no/such/python"),
    ] {
        let sandbox = Sandbox::with("one.txt", UNSAT);
        write_executable(&sandbox, "wrapper", script);
        sandbox.write("e.yaml", format!("files: [one.txt]\nsolvers: [{{name: mine, command: [{command}]}}]\n"));
        sandbox.wsp("solve one.txt --experiment e.yaml --solver mine").exits(1).says(&[cause]);
    }
}

#[test]
fn a_crash_keeps_the_last_output_and_says_how_to_repeat_it() {
    let sandbox = StandIn::new("echo thinking; echo lost my way >&2; kill -SEGV $$").set_up();
    assert_eq!(run_to_status(&sandbox, "error")["detail"], "it was ended by signal 11: lost my way");
    assert!(sandbox.read("out/failures/one_txt.mine.log").contains("thinking"));

    let second_run = sandbox.wsp("run e.yaml --out out").exits(1).err;
    assert_eq!(sandbox.lines_in("pids"), 1);
    let repeat = second_run.lines().find_map(|line| line.trim().strip_prefix("repeat it: wsp ")).unwrap();
    sandbox.wsp(repeat).exits(1).says(&["lost my way"]);

    sandbox.write("solver.sh", SOLVE);
    sandbox.wsp("run e.yaml --out out --retry-failed").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["sat", "sat"]);
}

#[test]
fn lies_and_silence_are_errors() {
    for (script, detail) in [
        ("printf 'sat\\ns1: u1\\ns2: u1\\n'", "plan is invalid"),
        ("printf 'sat\\ns1: u1\\ns2: u2\\ns2: u1\\n'", "without a usable plan"),
        ("echo sat", "without a usable plan"),
        ("echo unsat", "solvers disagree: it answered unsat, but native answered sat"),
        ("echo sat; echo unsat", "both"),
        ("echo unknown", "gave up"),
        ("true", "no verdict"),
    ] {
        let sandbox = StandIn::new(script).set_up();
        let row = run_to_status(&sandbox, "error");
        assert!(row["detail"].contains(detail), "{row:?}");
        assert_eq!(sandbox.column("out/runs.csv", "status"), ["error", "sat"]);
        assert!(sandbox.wsp("solve out/failures/one_txt.txt").out.starts_with("sat"));
        assert_eq!(sandbox.rows("out/summary.csv")[0]["mean_seconds"], "");
    }
}

#[test]
fn a_message_on_standard_error_is_kept() {
    let row = StandIn::new(&format!("echo careful >&2; {SOLVE}")).ends_as("sat");
    assert_eq!(row["detail"], "standard error: careful");
}

#[test]
fn clasp_gets_the_only_opb_header_that_it_reads() {
    let solver = |name| format!("{{name: {name}, command: [sh, ./{name}], input: opb}}");
    let experiment = format!("files: [i.txt]\nsolvers: [{}, {}]", solver("clasp"), solver("other"));
    let sandbox = crate::sandbox::Sandbox::with("e.yaml", experiment);
    sandbox.write("i.txt", "#Steps: 2\n#Users: 1\n#Constraints: 1\nSeparation-of-duty s1 s2\n");
    for name in ["clasp", "other"] {
        sandbox.write(name, format!("head -1 $1 > {name}.header; echo s UNSATISFIABLE"));
    }
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert!(!sandbox.read("clasp.header").contains("#equal") && sandbox.read("other.header").contains("#equal"));
}
