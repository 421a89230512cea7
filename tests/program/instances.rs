//! The commands that work on single instances: `solve`, `check`, `explain` and `convert`.

use wsp_lab::format::Format;

use crate::sandbox::{Ended, PROJECT, Sandbox, parse_csv};
use crate::support::{Random, small_instance, text};

const ORDER: &str = include_str!("../../examples/purchase-order.txt");

#[test]
fn typed_files_have_their_expected_outcomes() {
    let sandbox = Sandbox::new();
    let folder = format!("{PROJECT}/tests/fixtures/inputs");
    let rows = parse_csv(&std::fs::read_to_string(format!("{folder}/expected.csv")).unwrap());
    assert_eq!(rows.len(), 17);
    for row in rows {
        let ended = Ended::of(sandbox.command("solve").arg(format!("{folder}/{}", row["file"])));
        let message: &[&str] = match row["file"].as_str() {
            "same-step-twice.txt" => &["warning", "line 4"],
            "step-out-of-range.txt" => &["line 4", "s7", "3 steps"],
            "zero-based.txt" => &["line 4", "numbering starts at 1"],
            "misspelt.txt" => &["line 4", "did you mean `Separation-of-duty`"],
            "cut-short.txt" => &["line 6", "1 missing"],
            "huge-header.txt" => &["line 1", "size limit"],
            _ => &[],
        };
        if row["outcome"] == "error" {
            assert_eq!(ended.exits(2).says(message).says(&[&row["file"]]).out, "");
        } else {
            let answer = ended.exits(0).says(message).out;
            assert_eq!(answer.lines().next(), Some(row["outcome"].as_str()), "{}", row["file"]);
        }
    }
}

#[test]
fn a_printed_plan_passes_check() {
    let sandbox = Sandbox::with("order.txt", ORDER);
    let solved = sandbox.wsp("solve order.txt --unique").exits(0).out;
    assert!(solved.starts_with("sat\ns1: u1\n") && solved.contains("s3: u1\n"), "{solved}");
    assert!(solved.contains("# unique: no"), "{solved}");
    for flags in ["--unique", "--json"] {
        let pipeline = format!("$WSP convert order.txt --to matrix | $WSP solve - {flags} | $WSP check order.txt -");
        assert_eq!(sandbox.shell(&pipeline).exits(0).out, "valid\n");
    }
}

#[test]
fn a_solver_may_print_remarks_below_its_plan() {
    let sandbox = Sandbox::with("order.txt", ORDER);
    let plan = sandbox.wsp("solve order.txt").exits(0).out;
    sandbox.write("e.yaml", "files: [order.txt]\nsolvers: [{name: chatty, command: [sh, -c, cat answer.txt]}]\n");
    for remark in ["other solutions exist", "this is the only solution", "12ms"] {
        sandbox.write("answer.txt", format!("{plan}{remark}\n"));
        assert_eq!(sandbox.wsp("solve order.txt --experiment e.yaml --solver chatty").exits(0).out, plan, "{remark}");
    }
}

#[test]
fn check_names_each_violation_with_its_line() {
    let sandbox = Sandbox::with("order.txt", ORDER);
    sandbox.write("plan.txt", "s1: u2\ns2: u2\ns3: u1\ns4: u4\ns5: u3\ns6: u8\n");
    let expected = "invalid\nline 13: u8 is not authorised for s6\nline 14: s1 and s2 must go to different users\n\
                    line 18: s1 and s3 must go to the same user\n";
    assert_eq!(sandbox.wsp("check order.txt plan.txt").exits(1).out, expected);
}

#[test]
fn json_has_the_documented_fields() {
    let sandbox = Sandbox::with(
        "one.txt",
        "#Steps: 2\n#Users: 2\n#Constraints: 1\nAuthorisations u2 s1\nSeparation-of-duty s1 s2\n",
    );
    let answer = sandbox.wsp("solve one.txt --json --unique").exits(0).json();
    assert_eq!(answer["verdict"], "sat");
    assert_eq!(answer["plan"], serde_json::json!([2, 1]));
    assert_eq!(answer["unique"], true);
    assert_eq!(answer["solver"], "native");
    assert!(answer["solve_seconds"].is_f64() && answer["nodes"].is_u64(), "{answer}");
    assert!(sandbox.wsp("solve one.txt --json --solver reference").json().get("unique").is_none());
}

#[test]
fn explain_names_the_conflicting_lines_or_the_steps_that_nobody_may_do() {
    let sandbox = Sandbox::with("order.txt", format!("{ORDER}Binding-of-duty s3 s2\n"));
    let lines = sandbox.wsp("explain order.txt --json").exits(0).json()["lines"].clone();
    assert_eq!(lines, serde_json::json!([18, 19]));
    assert!(sandbox.wsp("explain order.txt").out.contains("line 19: s3 and s2 must go to the same user"));
    sandbox.write("idle.txt", "#Steps: 3\n#Users: 1\n#Constraints: 0\nAuthorisations u1 s2\n");
    assert_eq!(sandbox.wsp("explain idle.txt").exits(0).out, "unsat\nNobody is authorised for s1, s3.\n");
}

#[test]
fn running_out_of_time_is_unknown() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.txt", sandbox.wsp("generate -k 110 -n 1100 --am3 110 --sod 260").out);
    for command in
        ["solve hard.txt", "solve hard.txt --jobs 2", "solve hard.txt --solver cadical-pbpb", "explain hard.txt"]
    {
        assert!(sandbox.wsp(&format!("{command} --time-limit 0.1s")).exits(3).out.starts_with("unknown\n"));
    }
}

#[test]
fn a_folder_gives_a_row_for_each_instance_and_a_bad_one_stops_nothing() {
    let sandbox = Sandbox::with("set/10.txt", ORDER);
    sandbox.write("set/2.txt", "#Steps: 2\n#Users: 1\n#Constraints: 1\nsod scope 1 2\n");
    sandbox.write("set/2-solution.txt", "unsat\n");
    sandbox.write("set/3.txt", "nonsense");
    sandbox.write("=cmd.txt", ORDER);
    let rows = parse_csv(&sandbox.wsp("solve set =cmd.txt --csv").exits(2).says(&["set/3.txt, line 1"]).out);
    let found: Vec<_> = rows.iter().map(|row| (row["file"].as_str(), row["verdict"].as_str())).collect();
    assert_eq!(found, [("set/2.txt", "unsat"), ("set/3.txt", "error"), ("set/10.txt", "sat"), ("'=cmd.txt", "sat")]);
    assert!(sandbox.wsp("solve set/2.txt set/10.txt").exits(0).out.starts_with("file        verdict"));
}

#[test]
fn the_portable_build_makes_the_same_search() {
    let sandbox = Sandbox::new();
    for seed in 0..300 {
        sandbox.write(&format!("set/{seed}.txt"), text(&small_instance(seed, 9, 6), Format::Matrix));
    }
    let hard = ["--am3 32 --sod 66", "--am3 32 --sod 50 --ada 15 --wl 1 --sual 3", "--am3 70"];
    for (number, flags) in hard.iter().enumerate() {
        sandbox.write(&format!("set/hard-{number}.txt"), sandbox.wsp(&format!("generate -k 32 -n 900 {flags}")).out);
    }
    let searches = |ended: Ended| -> Vec<_> {
        let rows = parse_csv(&ended.exits(0).out);
        rows.iter().map(|row| ["verdict", "nodes", "plan"].map(|column| row[column].clone())).collect()
    };
    let portable = searches(Ended::of(sandbox.command("solve set --csv").env("WSP_PORTABLE", "1")));
    assert_eq!(portable, searches(sandbox.wsp("solve set --csv")));
}

#[test]
fn oversized_input_is_refused_within_little_memory() {
    let sandbox = Sandbox::with("steps.txt", "#Steps: 1025\n#Users: 2\n");
    sandbox.write("users.txt", "#Steps: 2\n#Users: 10000001\n");
    sandbox.write("product.txt", "#Steps: 1000\n#Users: 10000000\n");
    sandbox.write("count.txt", "#Steps: 2\n#Users: 2\n#Constraints: 99999999999\n");
    std::fs::File::create(sandbox.path("bytes.txt")).unwrap().set_len(2 << 30).unwrap();
    sandbox.write("deep.yaml", format!("points: {}", "[".repeat(500_000)));
    sandbox.write("dashes.yaml", format!("points:\n{}1", "- ".repeat(100)));
    let aliases =
        (1..30).map(|level| format!("a{level}: &a{level} [{}]", vec![format!("*a{}", level - 1); 9].join(", ")));
    sandbox.write("aliases.yaml", format!("a0: &a0 [x]\n{}\n", aliases.collect::<Vec<_>>().join("\n")));
    sandbox.write("grid.yaml", format!("points: {{k: 5..1000, n: {:?}}}", (100..200).collect::<Vec<_>>()));
    sandbox.write("runs.yaml", "points: {k: 5..100, n: 10k}\ninstances: 9000000\n");
    sandbox.write("long.yaml", "# filler\n".repeat(200_000));
    let instances = ["steps", "users", "product", "count", "bytes"].map(|name| format!("solve {name}.txt"));
    let experiments = ["deep", "dashes", "aliases", "grid", "runs", "long"].map(|name| format!("run {name}.yaml"));
    for arguments in instances.into_iter().chain(experiments).chain(["generate -k 900 -n 9000000".into()]) {
        sandbox.shell(&format!("ulimit -d 100000; $WSP {arguments}")).exits(2).says(&["limit"]);
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let sandbox = Sandbox::with("big.txt", text(&Random::new(1).instance(20, 3000, 5), Format::Matrix));
    for arguments in ["generate -k 18 -n 100000", "convert big.txt --to listing", "encode big.txt --to dimacs"] {
        let ended = sandbox.shell(&format!("$WSP {arguments} | head -1; exit ${{PIPESTATUS[0]}}")).exits(141);
        assert!(!ended.err.contains("error"), "{}", ended.err);
    }
}

#[test]
fn version_help_completions_and_colours_follow_the_conventions() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.wsp("--version").exits(0).out, format!("wsp {}\n", env!("CARGO_PKG_VERSION")));
    assert!(sandbox.wsp("completions bash").exits(0).out.contains("calibrate"));
    let commands =
        "solve check explain generate convert encode calibrate run submit merge export plot report solvers bench";
    for command in commands.split(' ') {
        assert!(sandbox.wsp(&format!("{command} --help")).exits(0).out.contains("Example"), "{command}");
    }
    let on_terminal = |environment: &str| {
        sandbox.shell(&format!("env -u NO_COLOR TERM=xterm {environment} script -qc '$WSP --help' /dev/null")).out
    };
    assert!(on_terminal("").contains('\u{1b}') && !on_terminal("NO_COLOR=1").contains('\u{1b}'));
}

#[test]
fn an_unknown_file_or_solver_is_named() {
    let sandbox = Sandbox::new();
    sandbox.wsp("solve - --solver cadical-cs").exits(2).says(&["the nearest is `cadical-"]);
    sandbox.wsp("solve missing.txt").exits(2).says(&["missing.txt"]);
    sandbox.wsp("solve - --solver cpsat-pbbp").exits(2).says(&["did you mean `cpsat-pbpb`"]);
}
