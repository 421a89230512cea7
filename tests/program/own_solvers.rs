//! Grids of options, repeats, statistics and kept output.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

/// Every instance is unsat, so a script can answer without solving.
const UNSAT: &str = "points: {k: 3, n: 2}
instances: 2
families: [{name: tight, authorisations: {model: all}, constraints: [{type: sod, count: 3}]}]
";

fn with_script(script: &str, settings: &str) -> Sandbox {
    let sandbox = Sandbox::with("e.yaml", format!("{UNSAT}{settings}"));
    sandbox.write("mine.sh", script);
    sandbox
}

const GRID: &str = r#"repeats: 3
solvers:
  - name: mine
    command: [sh, "{dir}/mine.sh", "{depth}", "{order}", "{repeat}", "{file}"]
    options: {depth: [1, 2], order: [lex, dom]}
    statistics: {conflicts: 'conflicts: (-?\d+)', nodes: 'nodes=(\d+)'}
"#;
const COUNTING: &str =
    "echo c conflicts: 0; echo c conflicts: -$1$3; echo nodes=$3 >&2; echo c solve_seconds 0.0$3; echo unsat";

#[test]
fn each_combination_of_options_is_a_solver_and_each_repeat_a_row() {
    let sandbox = with_script(COUNTING, GRID);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let rows = sandbox.rows("out/runs.csv");
    assert_eq!(rows.len(), 2 * 4 * 3);
    for row in &rows {
        assert_eq!(row["conflicts"], format!("-{}{}", &row["solver"][11..12], row["repeat"]));
        assert_eq!(row["nodes"], row["repeat"]);
    }
    let names =
        ["1][order=lex]", "1][order=dom]", "2][order=lex]", "2][order=dom]"].map(|it| format!("mine[depth={it}"));
    assert_eq!(sandbox.column("out/ratios.csv", "solver"), names);
    // The instances are the sample.
    let summary = &sandbox.rows("out/summary.csv")[0];
    let cells = ["instances", "mean_seconds", "q1_seconds", "median_conflicts", "mean_nodes", "complete"];
    assert_eq!(cells.map(|cell| &summary[cell]), ["2", "0.02", "0.02", "-12", "2.0", "true"]);
    assert_eq!(sandbox.column("out/ratios.csv", "instances"), ["2"; 4]);
    for figure in ["cactus-conflicts", "scatter", "scatter-mine-depth-2-order-dom"] {
        assert!(sandbox.path(&format!("out/plots/{figure}.svg")).exists(), "{figure}");
    }

    let before = sandbox.read("out/runs.csv");
    sandbox.wsp("run e.yaml --out out --solvers mine").exits(0);
    assert_eq!(sandbox.read("out/runs.csv"), before);
    let summary = sandbox.read("out/summary.csv");
    sandbox.shell("mkdir bare; cp out/runs.csv bare").exits(0);
    sandbox.wsp("report bare").exits(0);
    assert_eq!(sandbox.read("bare/summary.csv"), summary);
}

#[test]
fn other_commands_allow_for_repeats() {
    let sandbox = with_script(COUNTING, GRID);
    sandbox.wsp("export e.yaml --out set").exits(0);
    assert_eq!(sandbox.column("set/verdicts.csv", "instance"), ["0", "1"]);
    let solve = "solve set/instances --csv --experiment e.yaml --solver mine[depth=2][order=dom]";
    let solved = crate::sandbox::parse_csv(&sandbox.wsp(solve).exits(0).out);
    assert_eq!(solved[0]["nodes"], "1");
    sandbox.write("open.yaml", "points: {k: 9, n: 77}\ninstances: 5\nrepeats: 3");
    assert!(sandbox.wsp("run open.yaml --dry-run").exits(0).out.contains("15 runs"));
}

#[test]
fn repeats_and_statistics_can_be_added_to_a_folder_and_taken_out_again() {
    let solver = "solvers: [{name: mine, command: [sh, \"{dir}/mine.sh\"]";
    let sandbox = with_script("echo c cuts 7; echo unsat", &format!("{solver}}}]"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.write("more.yaml", format!("{UNSAT}repeats: 2\n{solver}, statistics: {{cuts: 'cuts (.*)'}}}}]"));
    for experiment in ["more.yaml", "e.yaml"] {
        sandbox.wsp(&format!("run {experiment} --out out")).exits(0);
        assert_eq!(sandbox.column("out/runs.csv", "cuts"), ["", "", "7", "7"]);
    }
}

#[test]
fn values_stay_text_and_only_declared_names_are_filled_in() {
    let solver = r#"solvers:
  - {name: mine, command: [sh, "{dir}/mine.sh", "{v}", "{repeat}", "{fiel}", "a{solution}"], options: {v: ["$(x) '{file}', <&>"]}}
keep_output: true"#;
    let sandbox = with_script(r#"echo "c $1|$2|$3|$4"; echo unsat"#, solver);
    sandbox.wsp("run e.yaml --out out").exits(0).says(&["has no `repeats`", "did you mean `{file}`"]);
    assert_eq!(sandbox.column("out/runs.csv", "solver")[0], "mine[v=$(x) '{file}', <&>]");
    let kept = sandbox.shell("zcat out/output/*.gz").exits(0).out;
    assert_eq!(kept.matches("c $(x) '{file}', <&>|{repeat}|{fiel}|a{solution}\n").count(), 2, "{kept}");
}

#[test]
fn a_failing_option_and_a_pattern_that_never_matches_are_named() {
    let sandbox = with_script("[ $1 = 2 ] && { echo too deep >&2; exit 3; }; echo nodes=1 >&2; echo unsat", GRID);
    let ended = sandbox.wsp("run e.yaml --out out");
    assert_ne!(ended.code, Some(0));
    let ended = ended.says(&["mine[depth=2][order=", "too deep", "of `conflicts` matched no number"]);
    assert!(!ended.err.contains("of `nodes` matched"));
    let failed = sandbox.rows("out/runs.csv").into_iter().filter(|row| row["status"] == "error");
    assert_eq!(failed.map(|row| row["solver"].contains("depth=2")).collect::<Vec<_>>(), [true; 12]);
    assert_eq!(sandbox.shell("ls out/failures/*.log").out.lines().count(), 12);
}

#[test]
fn repeats_that_disagree_are_errors() {
    let solver = "repeats: 2\nsolvers: [{name: mine, command: [sh, \"{dir}/mine.sh\", \"{repeat}\"], plans: false}]";
    let sandbox = with_script("[ $1 = 1 ] && echo sat || echo unsat", solver);
    sandbox.wsp("run e.yaml --out out").says(&["disagree"]);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["error"; 4]);
}

#[test]
fn a_script_that_has_changed_is_noticed() {
    let sandbox = with_script("echo unsat", "solvers: [{name: mine, command: [sh, \"{dir}/mine.sh\"]}]");
    for instances in [1, 2] {
        assert!(
            !sandbox.wsp(&format!("run e.yaml --out out --instances {instances}")).exits(0).err.contains("changed")
        );
    }
    sandbox.write("mine.sh", "echo unsat # faster");
    sandbox.wsp("run e.yaml --out out --instances 3").exits(0).says(&["mine has changed", "`version`"]);
}

#[test]
fn faults_in_a_solvers_keys_name_their_line() {
    for (solver, cause) in [
        ("{name: a, command: [x], options: {depth: [1]}}", "the command has no `{depth}`"),
        ("{name: a, command: [x], options: {file: [1]}}", "another meaning"),
        ("{name: a, command: [x], statistics: {cuts: '('}}", "no regular expression"),
        ("{name: a, command: [x], statistics: {cuts: '(a)(b)'}}", "several groups"),
        ("{name: a, command: [x], statistics: {status: '.'}}", "there is a column"),
        ("{name: a, solver: native, options: {x: 1}}", "takes no options"),
        ("{name: a, solver: cpsat-pbbp}", "cpsat-pbpb"),
    ] {
        with_script("", &format!("solvers: [{solver}]")).wsp("run e.yaml --dry-run").exits(2).says(&["line 4", cause]);
    }
}

fn race(solvers: &str, settings: &str) -> Sandbox {
    let sandbox =
        Sandbox::with("e.yaml", format!("points: {{k: 10, n: 40}}\n{settings}\nsolvers: [native, {solvers}]"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    let statuses: BTreeSet<String> = sandbox.column("out/runs.csv", "status").into_iter().collect();
    assert_eq!(statuses, ["sat".into(), "unsat".into()].into());
    sandbox
}

#[test]
#[ignore = "needs MiniSat"]
fn an_answer_may_come_in_a_solution_file() {
    race(r#"{name: minisat, command: [minisat, "{file}", "{solution}"], input: dimacs}"#, "instances: 10");
}

#[test]
#[ignore = "needs OR-Tools, Z3, Gecode and HiGHS"]
fn built_in_solvers_take_options_and_seeds() {
    let solvers = "cadical-pbpb, {name: tuned, solver: cpsat-pbpb, options: {cp_model_presolve: false, random_branches_ratio: 0.5}},
  {name: z, solver: z3-pbpb, options: {sat.phase: random}}, {name: g, solver: gecode-pbpb, options: {c-d: 2}},
  {name: h, solver: highs-pbpb, options: {presolve: 'on'}}";
    let sandbox = race(solvers, "instances: 5\nrepeats: 2");
    let nodes = |repeat: &str| -> Vec<String> {
        let rows = sandbox.rows("out/runs.csv").into_iter();
        rows.filter(|row| row["solver"].starts_with("tuned") && row["repeat"] == repeat)
            .map(|row| row["nodes"].clone())
            .collect()
    };
    assert_ne!(nodes("1"), nodes("2"));

    for solver in ["cpsat-pbpb", "z3-pbpb", "gecode-cs", "highs-pbpb"] {
        let sandbox = with_script("", &format!("solvers: [{{name: a, solver: {solver}, options: {{misspelt: 1}}}}]"));
        sandbox.wsp("run e.yaml --out out --instances 1").says(&["a[misspelt=1]"]);
        assert_eq!(sandbox.column("out/runs.csv", "status"), ["error"], "{solver}");
    }
}

#[test]
fn a_repeat_keeps_its_output_apart_from_that_of_a_solver_with_a_like_name() {
    let solver = |name| format!("{{name: {name}, command: [sh, \"{{dir}}/mine.sh\"]}}");
    let solvers = format!("solvers: [{}, {}]\nrepeats: 2\nkeep_output: true", solver("a"), solver("a-r2"));
    let sandbox = with_script("echo unsat", &solvers);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let kept = sandbox.shell("ls out/output").exits(0).out;
    assert_eq!(kept.lines().count(), sandbox.column("out/runs.csv", "solver").len());
}

#[test]
fn a_solution_file_that_cannot_be_read_is_named_as_the_cause() {
    let solver = r#"solvers: [{name: mine, command: [sh, "{dir}/mine.sh", "{solution}"]}]"#;
    let sandbox = with_script("head -c 9000000 /dev/zero > $1", solver);
    sandbox.wsp("run e.yaml --out out");
    assert!(sandbox.column("out/runs.csv", "detail")[0].contains("past the size limit"));
}
