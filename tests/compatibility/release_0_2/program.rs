//! The subcommands, flags, keys and columns that `wsp` 0.2.0 added. Never edit this file: see mod.rs.

use std::process::{Command, Stdio};

use super::{Folder, veripb};

/// The recipe of an instance whose stored proof replays the tree search.
const REPLAY: &str = "k=16 n=60 model=density:share=0.3 sod=20 bod=1 at-most=16 at-least=1 sual=1 wl=1:team_size=28 \
                      ada=1 capacity=2:limit=2 seed=1 instance=23";
/// And of one whose proof has the learner's definitions and its ordering of interchangeable users.
const LEARNER: &str =
    "k=8 n=4 model=all sod=12:distinct at-least=2:scope=5:limit=4 at-most=1 capacity=4:limit=2 seed=1 instance=24";
/// Names that a later column or function might want, and that parameters may have.
const NAMES: &str = "cost repeat cause wins losses p_value resilience transition measures ties repeats measure weight \
                     gap seconds threads";

impl Folder {
    /// The arguments are split at spaces, except in quotes.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wsp"));
        for (at, part) in arguments.split('\'').enumerate() {
            command.args(if at % 2 == 0 { part.split_whitespace().collect() } else { vec![part] });
        }
        command.current_dir(&self.0).env("WSP_VERIPB", veripb()).stdin(Stdio::null());
        command
    }

    /// The standard output of a call that must succeed.
    #[track_caller]
    fn wsp(&self, arguments: &str) -> String {
        output_of(&mut self.command(arguments), 0)
    }

    /// The cells of the one column that has the name.
    #[track_caller]
    fn column(&self, file: &str, name: &str) -> Vec<String> {
        let csv = self.read(file);
        let mut rows = csv.lines().map(|line| {
            let mut is_quoted = false;
            let ends_cell = move |letter| {
                is_quoted ^= letter == '"';
                letter == ',' && !is_quoted
            };
            line.split(ends_cell).collect::<Vec<_>>()
        });
        let header = rows.next().unwrap();
        let places: Vec<usize> = (0..header.len()).filter(|&at| header[at] == name).collect();
        assert_eq!(places.len(), 1, "{file} needs one column {name}: {header:?}");
        rows.map(|row| row[places[0]].into()).collect()
    }
}

#[track_caller]
fn output_of(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each part, split at spaces, stands in the JSON once its own spaces are gone.
#[track_caller]
fn assert_json(json: &str, parts: &str) {
    let json = json.replace(char::is_whitespace, "");
    for part in parts.split_whitespace() {
        assert!(json.contains(part), "no {part} in {json}");
    }
}

#[test]
fn generate_calibrate_and_solve() {
    let folder = Folder::new("generate");
    for (name, recipe) in [("replay", REPLAY), ("learner", LEARNER)] {
        assert_eq!(folder.wsp(&format!("generate --recipe '{recipe}'")), folder.read(&format!("{name}.txt")));
    }
    let family = "--experiment study.yaml --family dense --set cost=0.4";
    let recipe = "k=6 n=12 model=density:share=0.4 at-most=2 bod=1 sod=4 seed=1 instance=0";
    assert_eq!(
        folder.wsp(&format!("generate {family} --count 4 --instance 1")),
        folder.wsp(&format!("generate --recipe '{recipe}' --instance 1")),
    );
    assert_json(
        &folder.wsp(&format!("calibrate {family} --curves --json")),
        r#""family":"dense" "cost":0.4 "repeat":2 "cause":1 "count": "count_sat75": "count_sat25": "recipe":"k=6"#,
    );
    for file in ["learner.txt", "learner.txt.gz", "learner.txt.xz"] {
        assert_eq!(folder.wsp(&format!("solve {file} --proof {file}.pbp")), "unsat\n");
        assert!(folder.read(&format!("{file}.pbp")).starts_with("pseudo-Boolean proof"));
    }
}

#[test]
fn every_key_of_a_family_keeps_its_instances() {
    let folder = Folder::new("keys");
    for family in ["uniform", "roles", "all", "file"] {
        let instance = folder.wsp(&format!("generate --experiment keys.yaml --family {family} --set p=0.5"));
        assert_eq!(instance, folder.read(&format!("keys-{family}.txt")), "{family}");
    }
    assert!(folder.wsp("run keys.yaml --dry-run").contains("keys"));
}

#[test]
fn parameters_keep_their_names_in_every_table() {
    let folder = Folder::new("names");
    let names: Vec<&str> = NAMES.split_whitespace().collect();
    let values: Vec<String> = names.iter().zip(1..).map(|(name, value)| format!("{name}: {value}")).collect();
    let (values, sum) = (values.join(", "), names.join(" + "));
    let experiment = format!(
        "points: {{k: 6..8, n: 10k}}\nparameters: {{{values}}}\ninstances: 2\ncalibration_instances: 4\n\
         families: [sod, {{name: own, constraints: [{{type: sod, count: ({sum}) / 68}}]}}]\n"
    );
    folder.write("scaling.yaml", &format!("{experiment}solvers: [native, reference]\nsweep: {{k: 6, n: 60}}\n"));
    folder.write("frontier.yaml", &format!("{experiment}kind: frontier\n"));
    folder.wsp("run scaling.yaml --out out --jobs 1");
    folder.wsp("run frontier.yaml --out search --jobs 1 --max-k 6");
    folder.wsp("export scaling.yaml --out set --max-k 6 --certify none --check-time-limit 10m");
    let nodes = "mean_low_nodes mean_high_nodes q1_nodes median_nodes q3_nodes";
    let runs = "count certified check_seconds recipe";
    for (table, new_columns) in [
        ("out/runs", runs),
        ("out/sweep", runs),
        ("out/summary", nodes),
        ("out/sweep-summary", nodes),
        ("out/pt", "count_sat75 count_sat25"),
        ("out/pt-probes", ""),
        ("out/pt-thresholds", ""),
        ("out/ratios", ""),
        ("out/fits", ""),
        ("search/frontier", "family"),
        ("set/verdicts", "count recipe"),
    ] {
        let column = |name: &str| folder.column(&format!("{table}.csv"), name);
        assert!(new_columns.split_whitespace().all(|name| !column(name).is_empty()), "{table}");
        for (name, value) in names.iter().zip(1..) {
            assert_eq!(column(name)[0].parse(), Ok(f64::from(value)), "{name} in {table}");
        }
    }
}

#[test]
fn stored_results_are_reported_on_and_continued() {
    let folder = Folder::new("continue");
    let rows = || {
        let names = ["cost", "repeat", "cause", "instance", "solver", "status", "solve_seconds", "nodes", "recipe"];
        let columns = names.map(|name| folder.column("study/runs.csv", name));
        (0..columns[0].len()).map(|row| columns.each_ref().map(|cells| cells[row].clone())).collect::<Vec<_>>()
    };
    let stored = rows();
    folder.wsp("report study");
    assert!(folder.read("study/report.html").contains("cost") && folder.read("study/tables.tex").contains("cost"));
    assert_eq!(folder.column("study/summary.csv", "cost"), ["0.4", "0.4", "0.6", "0.6"]);

    // The stored times are those of another CPU, and of the solvers of release 0.2.0.
    folder.wsp("run study.yaml --out study --instances 3 --allow-mixed --jobs 1");
    let continued = rows();
    assert!(continued.len() == 12 && stored.iter().all(|row| continued.contains(row)), "{continued:?}");
    assert_eq!(folder.column("study/pt.csv", "count"), ["4", "8"]);
    assert_json(
        &folder.read("study/manifest.json"),
        r#""format_version": "parameters": "custom_families": "curves":true "program_versions": "0.2.0""#,
    );
}

/// Nothing is run or installed here. Help is shown only if the arguments before it are accepted.
#[test]
fn built_in_experiments_and_costly_flags() {
    let folder = Folder::new("costly");
    for name in ["phase-diagram", "roles", "transition-width"] {
        assert!(folder.wsp(&format!("run {name} --dry-run")).contains(name));
    }
    for command in ["run", "submit", "export"] {
        folder.wsp(&format!("{command} study.yaml --out out --certify all --check-time-limit 5m --help"));
    }
    folder.wsp("solvers --install-checker --into venv --help");
    folder.wsp("bench --shapes --help");
    output_of(&mut folder.command("bench --unheard-of --help"), 2);
}

#[test]
#[ignore = "needs VeriPB"]
fn stored_proofs_are_verified_and_rows_certified() {
    let folder = Folder::new("verify");
    for name in ["replay", "learner"] {
        assert!(folder.wsp(&format!("verify {name}.txt {name}.pbp")).starts_with("verified\n"));
    }
    assert_json(
        &folder.wsp("verify replay.txt replay.pbp --time-limit 10m --memory-limit 4GB --json"),
        r#""status":"verified" "detail":" "check_seconds": "checker_version":""#,
    );
    assert!(output_of(&mut folder.command("verify replay.txt learner.pbp"), 1).starts_with("refused\n"));
    output_of(&mut folder.command("verify replay.txt missing.pbp"), 2);
    let endless = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compatibility/release_0_2/endless-checker.sh");
    let mut out_of_time = folder.command("verify replay.txt replay.pbp --time-limit 0.05");
    assert!(output_of(out_of_time.env("WSP_VERIPB", endless).env("REAL_VERIPB", veripb()), 3).starts_with("unknown\n"));

    folder.write("proved.yaml", "files: [replay.txt]\ncertify: all\ncheck_time_limit: 10m\n");
    folder.wsp("run proved.yaml --out out --certify 1");
    assert_eq!(folder.column("out/runs.csv", "certified"), ["true"]);
    assert_json(&folder.read("out/manifest.json"), r#""checker_versions":[""#);
}
