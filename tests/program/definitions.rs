//! Experiment files: what their YAML means, what is mended, and what is refused.

use crate::sandbox::Sandbox;
use crate::support::{Random, mutate, resaved};

const CLEAN: &str = "kind: scaling\nseed: 7\npoints:\n  - {k: [10, 12], n: 10k}\nfamilies: [sod, wl]\n\
                     solvers:\n  - native\n  - cadical-pbpb\ninstances: 3\ntime_limit: 2m\n";
const UNSAT: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\nSeparation-of-duty s1 s2\n";
/// A solver that saves its arguments, each ended by a zero byte.
const ECHO: &str = "printf '%s\\0' \"$@\" > arguments; echo unsat\n";
/// An experiment that ends within the list of that solver's arguments.
const UP_TO_ARGUMENTS: &str =
    "files: [unsat.txt]\nsolvers:\n  - name: echo\n    command:\n      - sh\n      - echo.sh\n";

/// Runs an experiment in a folder with `unsat.txt` and `echo.sh`, and gives the folder and the warnings.
#[track_caller]
fn run(experiment: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::with("e.yaml", experiment);
    sandbox.write("unsat.txt", UNSAT);
    sandbox.write("echo.sh", ECHO);
    let warnings = sandbox.wsp("run e.yaml --out out").exits(0).err;
    (sandbox, warnings)
}

/// What `echo.sh` was given before the instance file.
fn arguments(sandbox: &Sandbox) -> Vec<String> {
    let mut arguments: Vec<String> = sandbox.read("arguments").split_terminator('\0').map(String::from).collect();
    arguments.pop();
    arguments
}

fn stored_experiment(sandbox: &Sandbox) -> serde_json::Value {
    let manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    assert!(manifest["experiment"].is_object());
    manifest["experiment"].clone()
}

/// Lists arguments as they are typed in YAML, and checks what the solver gets for each.
#[track_caller]
fn assert_arguments(above: &str, cases: &[(&str, &str)]) {
    let mut experiment = format!("{above}{UP_TO_ARGUMENTS}");
    for (typed, _) in cases {
        experiment.extend(["      - ", &typed.replace('\n', "\n        "), "\n"]);
    }
    let expected: Vec<&str> = cases.iter().map(|(_, meant)| *meant).collect();
    assert_eq!(arguments(&run(&experiment).0), expected);
}

/// Text that even mending leaves alone.
const LITERAL_ARGUMENTS: [(&str, &str); 12] = [
    ("|\necho ${#0}", "echo ${#0}\n"),
    ("|\necho one # two\n# three\n\n\techo “four” [[", "echo one # two\n# three\n\n\techo “four” [[\n"),
    (">- # folded\none –\n#two", "one – #two"),
    ("--tags=a,#b", "--tags=a,#b"),
    ("a[0]#b # a comment", "a[0]#b"),
    (r#""say \"run #1\" （twice）""#, "say \"run #1\" （twice）"),
    ("'it''s #1 – “so”'", "it's #1 – “so”"),
    ("\"two\n#lines （x）\"", "two #lines （x）"),
    ("null", "null"),
    ("~", "~"),
    ("1.10", "1.10"),
    ("!!str 007", "007"),
];

#[test]
fn valid_yaml_gives_a_solver_its_arguments_unchanged() {
    assert_arguments("", &LITERAL_ARGUMENTS);
    let typographic = ["結果（最終）.log", "“quoted”", "a\u{A0}b\tc", "1–2", "👩\u{200D}🔬"];
    assert_arguments("", &typographic.map(|text| (text, text)));
}

#[test]
fn mending_leaves_quotes_and_block_scalars_alone() {
    assert_arguments("A title, which makes it invalid\n\n", &LITERAL_ARGUMENTS);
}

#[test]
fn valid_yaml_keeps_a_solvers_name() {
    let names = ["探索（改）", "sandbox 👩\u{200D}🔬", "null"];
    let solvers = names.map(|name| format!("  - name: {name}\n    command: [sh, echo.sh]\n")).concat();
    let (sandbox, _) = run(&format!("files: [unsat.txt]\nsolvers:\n{solvers}"));
    assert_eq!(stored_experiment(&sandbox)["solvers"], serde_json::json!(names));
}

#[test]
fn a_null_for_an_optional_key_means_its_default() {
    let experiment = |own_keys: &str, solver_keys: &str| {
        let solver = format!("  - name: echo\n    command: [sh, echo.sh]\n{solver_keys}");
        stored_experiment(&run(&format!("files: [unsat.txt]\n{own_keys}solvers:\n{solver}")).0)
    };
    let own_keys = "name: null\nmemory_limit: null\nwall_limit: ~\ntime_limit:\nseed: NULL\npoints: !!null ''\n";
    let solver_keys = "    version: Null\n    ready_marker:\n    input: ~\n    plans: null\n";
    assert_eq!(experiment(own_keys, solver_keys), experiment("", ""));
    assert_eq!(experiment("name: 'null'\n", "")["name"], "null");

    let sandbox = Sandbox::with("e.yaml", format!("{CLEAN}shapes: {{wl_teams: null}}\nfiles: null\n"));
    sandbox.wsp("run e.yaml --dry-run").exits(0);
}

#[test]
fn merged_keys_yield_to_a_maps_own_and_to_earlier_ones() {
    let (sandbox, _) = run("files: [unsat.txt]\nsolvers:\n\
         - &first {name: first, command: &echo [sh, echo.sh], input: listing}\n\
         - &second {name: second, <<: *first, version: two}\n\
         - {<<: [{input: matrix, command: *echo}, *second], name: third, version: null}\n");
    let stored = stored_experiment(&sandbox);
    let solvers = stored["custom_solvers"].as_array().unwrap();
    let found: Vec<_> = solvers.iter().map(|solver| [&solver["name"], &solver["input"], &solver["version"]]).collect();
    let expected =
        serde_json::json!([["first", "listing", null], ["second", "listing", "two"], ["third", "matrix", null]]);
    assert_eq!(serde_json::json!(found), expected);
}

#[test]
fn a_loosely_typed_file_is_mended() {
    let (sandbox, warnings) = run("My first race\n\nfiles: [unsat.txt]\nsolvers:\n\t- name: echo\n\
         \t  command: [sh, echo.sh, “{time_limit}”, 1.10, ‘it’s’, –v, -,# more below\n\
         \"last\"]# done \u{7}\n\
         time_limit: 5\n");
    assert_eq!(arguments(&sandbox), ["5", "1.10", "it’s", "-v", "-", "last"]);
    assert!(warnings.contains("line 1") && warnings.contains("title"), "{warnings}");
}

#[test]
fn a_tab_among_spaces_takes_the_width_that_fits() {
    let (sandbox, _) = run("files: [unsat.txt]\nsolvers:\n  - native\n\t- {name: echo, command: [sh, echo.sh, one]}\n");
    assert_eq!(arguments(&sandbox)[0], "one");
}

#[test]
fn valid_yaml_is_mended_if_that_makes_it_an_experiment() {
    let (sandbox, warnings) = run("name: “race”\nfiles: [unsat.txt]\nsolvers: [“native”]\ntime_limit: “５s”\n");
    let stored = stored_experiment(&sandbox);
    assert_eq!(stored["name"], "race");
    assert_eq!(stored["time_limit_seconds"], 5.0);
    assert!(!warnings.contains("mended"), "{warnings}");

    let (_, warnings) = run("name: 探索（改）\nfiles: [unsat.txt]\ntime_limit: “5s”\n");
    assert!(warnings.contains("line 1: the file had to be mended"), "{warnings}");
}

#[test]
fn an_experiment_reads_the_same_however_it_was_saved_or_typed() {
    let sandbox = Sandbox::with("e.yaml", CLEAN);
    let expected = sandbox.wsp("run e.yaml --dry-run").exits(0).out;
    assert!(expected.contains("24 runs are planned, of at most 120 s each"), "{expected}");

    let json = serde_json::json!({
        "seed": 7, "points": {"k": [10, 12], "n": "10k"}, "families": ["sod", "wl"],
        "solvers": ["native", "cadical-pbpb"], "instances": 3, "time_limit": 120.0, "memory_limit": null,
    });
    let mut variants = resaved(CLEAN);
    variants.extend([
        ("commas without brackets", CLEAN.replace("[sod, wl]", "sod, wl").into()),
        ("keys as words", CLEAN.replace("time_limit", "Time limit").into()),
        ("curly quotes", CLEAN.replace("10k", "\u{201C}10k\u{201D}").into()),
        ("brackets over several lines", CLEAN.replace("[sod, wl]", "[\nsod,\nwl\n]").into()),
        ("document markers", format!("%YAML 1.2\n---\n{CLEAN}...\n").into()),
        ("an end-of-file character", format!("{CLEAN}\u{1A}").into()),
        ("a Markdown fence", format!("```yaml\n{CLEAN}```\n").into()),
        ("JSON on one line", json.to_string().into()),
        ("JSON with tabs", format!("{json:#}").replace("  ", "\t").into()),
    ]);
    for (change, bytes) in variants {
        sandbox.write("e.yaml", bytes);
        let ended = sandbox.wsp("run e.yaml --dry-run");
        assert_eq!(ended.out, expected, "{change}: {}", ended.err);
    }
    assert!(!sandbox.path("results").exists());
}

#[test]
fn json_may_write_an_emoji_as_two_escapes() {
    let (sandbox, _) = run(r#"{"name": "\u00e9\u00e8 \ud83d\ude00 \\ud83d", "files": ["unsat.txt"]}"#);
    assert_eq!(stored_experiment(&sandbox)["name"], "éè 😀 \\ud83d");
}

#[test]
fn a_guessed_code_page_gets_a_warning_where_it_matters() {
    let sandbox = Sandbox::with("e.yaml", [b"# \x8a\x81\x8d\nname: Caf\xe9\n", CLEAN.as_bytes()].concat());
    let ended = sandbox.wsp("run e.yaml --dry-run").exits(0).says(&["line 2", "Windows-1252"]);
    assert!(ended.out.starts_with("Café"));
}

#[test]
fn a_wrong_value_is_refused_with_its_line_and_the_nearest_choice() {
    for (right, wrong, message) in [
        ("instances:", "instanses:", ["line 9", "did you mean `instances`"]),
        ("wl]", "wli]", ["line 5", "did you mean `wl`"]),
        ("cadical-pbpb", "cadical-pbp", ["line 8", "did you mean `cadical-pbpb`"]),
        ("scaling", "scalling", ["line 1", "did you mean `scaling`"]),
        ("instances: 3", "instances: 0", ["line 9", "from 1"]),
        ("instances: 3", "instances: 1,000", ["line 9", "thousands separators"]),
        ("instances: 3", "instances: ''", ["line 9", "missing"]),
        ("instances: 3", "instances: 'null'", ["line 9", "`null`"]),
        ("2m", "soon", ["line 10", "not a duration"]),
        ("3\ntime_limit: 2m", "none\ntime_limit: “2m”", ["line 9", "`none`"]),
        ("seed: 7", "seed: -7", ["line 2", "whole number"]),
        ("seed: 7", "seed: 7\nSeed: 8", ["line 3", "twice"]),
        ("seed: 7", "seed: 7\0", ["line 2", "control character"]),
        ("seed: 7", "seed: !big 7", ["line 2", "`!big`"]),
        ("seed: 7", "seed: &loop [*loop]", ["line 2", "alias"]),
        ("seed: 7", "<<: 7", ["line 2", "`<<` takes"]),
        ("instances: 3", "---\ninstances: 3", ["line 10", "second YAML document"]),
        ("[10, 12]", "[3, 12]", ["line 4", "need 5 steps"]),
        ("10k}", "[46,080]}", ["line 4", "`080`"]),
        ("seed: 7", "shapes: {wl_team: 3}", ["line 2", "did you mean `wl_teams`"]),
        ("- native", "- name:\n    command: [x]", ["line 7", "missing"]),
        ("- native", "- {name: mine, command: ./mine x}", ["line 7", "a list"]),
        ("- native", "- {name: mine, command: [x], input: opb, formulation: cs}", ["line 7", "cannot express"]),
        ("[sod, wl]", "[sod, wl", ["line 6", "not YAML"]),
    ] {
        let sandbox = Sandbox::with("e.yaml", CLEAN.replace(right, wrong));
        sandbox.wsp("run e.yaml").exits(2).says(&["e.yaml"]).says(&message);
        assert!(!sandbox.path("results").exists());
    }
    Sandbox::new().wsp("run quik").exits(2).says(&["did you mean `quick`"]);
}

#[test]
fn the_built_in_experiments_have_their_documented_sizes() {
    let preview = |arguments: &str| Sandbox::new().wsp(&format!("run {arguments} --dry-run")).exits(0).out;
    for (name, runs) in [("scaling-10k", 5000), ("scaling-k18", 5000), ("pt-calibrate", 2100)] {
        assert!(preview(name).contains(&format!("\n{runs} runs")), "{name}");
    }
    assert!(preview("solver-matrix --solvers native").contains("k = 8, n = 80"));
}

#[test]
fn damaged_experiment_and_result_files_cause_no_panic() {
    let sandbox = Sandbox::with("clean.yaml", CLEAN);
    sandbox.wsp("run clean.yaml --out out").exits(0);
    sandbox.write("e.yaml", CLEAN);
    let mut random = Random::new(5);
    let mut codes = Vec::new();
    for (name, command) in [
        ("e.yaml", "run e.yaml --dry-run"),
        ("out/runs.csv", "run clean.yaml --out out --dry-run"),
        ("out/manifest.json", "run clean.yaml --out out --dry-run"),
    ] {
        let original = sandbox.read(name);
        for _ in 0..300 {
            let damaged = mutate(original.as_bytes(), &mut random);
            sandbox.write(name, &damaged);
            let ended = sandbox.wsp(command);
            assert!(matches!(ended.code, Some(0 | 2)), "{}\n{}", String::from_utf8_lossy(&damaged), ended.err);
            codes.push(ended.code);
        }
        sandbox.write(name, original);
    }
    assert!(codes.contains(&Some(0)) && codes.contains(&Some(2)));
}

#[test]
fn whatever_yaml_reads_as_a_whole_value_is_a_whole_number() {
    let stored = |experiment: &str| {
        let sandbox = Sandbox::with("e.yaml", experiment);
        sandbox.wsp("run e.yaml --out out --certify none").exits(0);
        sandbox.untimed("out/runs.csv")
    };
    let plain = "points: {k: [6, 8], n: 12}\ninstances: 10\ncalibration_instances: 16\nseed: 1000\n\
        shapes: {am3_limit: 2}\ncertify: 3";
    let as_floats = "points: {k: [6.0, 8.], n: +1.2e1}\ninstances: 1e1\ncalibration_instances: 0x10\nseed: 1_000\n\
        shapes: {am3_limit: 2.0}\ncertify: 3.0";
    assert_eq!(stored(as_floats), stored(plain));

    for unclear in ["6.5", "1e-1", "1.000", "012", "-6.0", ".inf", "1e400"] {
        let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 6, n: 12}}\ninstances: {unclear}"));
        sandbox.wsp("run e.yaml --dry-run").exits(2).says(&["line 2", "whole number", unclear]);
    }
}

#[test]
fn scopes_that_memory_could_not_hold_are_refused_before_any_work() {
    let family = "{name: f, constraints: [{type: at-most, count: k^2, scope: k}]}";
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 1000, n: 10}}\nfamilies: [{family}]"));
    sandbox.wsp("run e.yaml --dry-run").exits(2).says(&["line 2", "1000000000 steps in all", "size limit"]);
}
