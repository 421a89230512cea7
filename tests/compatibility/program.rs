//! Every subcommand, flag, exit status and column of `wsp` 0.1.0. Never edit this file: see main.rs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Its only plan gives s1 to u2 and s2 to u1.
const SAT: &str = "#Steps: 2\n#Users: 2\n#Constraints: 3\n\
                   Authorisations u1 s1 s2\nAuthorisations u2 s1\nSeparation-of-duty s1 s2\n";
const UNSAT: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\nSeparation-of-duty s1 s2\n";
const EXPERIMENT: &str = "name: small\nkind: scaling\nseed: 1\nrule: published\nshapes: {wl_teams: 2}\n\
                          points: {k: [8, 9, 20], n: [10k, 500]}\nfamilies: [sod]\nsolvers: [native]\n\
                          instances: 50\ntime_limit: 10m\nwall_limit: 1h\nmemory_limit: 8GB\n\
                          calibration_instances: 10\ncalibration_time_limit: 10m\ncalibrate_up_to: 20\n";
/// The flags that `run`, `submit` and `export` share. They leave two points of the experiment, and eight runs.
const CHOICE: &str = "--solvers native,reference --instances 2 --time-limit 20m --memory-limit 4GB --max-k 9 \
                      --max-n 100 --retry-failed --keep-trying --allow-mixed";
const SOLVERS: &str = "native reference cadical-udpb cadical-pbpb cadical-pbpb-notrans cpsat-udpb \
                       cpsat-udpb-nopresolve cpsat-pbpb cpsat-pbpb-notrans cpsat-pbpb-nopresolve cpsat-cs \
                       cpsat-cs-nopresolve z3-udpb z3-pbpb z3-pbpb-notrans z3-cs sat4j-udpb sat4j-pbpb \
                       sat4j-pbpb-notrans";

/// A folder with `sat.txt`, `unsat.txt` and `small.yaml`, in which to run the program.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Self {
        let name = format!("compatibility-{test}-{}", std::process::id());
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        fs::create_dir_all(&folder.0).unwrap();
        folder.write("sat.txt", SAT);
        folder.write("unsat.txt", UNSAT);
        folder.write("small.yaml", EXPERIMENT);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).expect(name)
    }

    fn has(&self, name: &str) -> bool {
        self.0.join(name).is_file()
    }

    /// The arguments are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wsp"));
        command.current_dir(&self.0).args(arguments.split_whitespace()).stdin(Stdio::null());
        command
    }

    /// The standard output of a call that must succeed.
    #[track_caller]
    fn wsp(&self, arguments: &str) -> String {
        output_of(&mut self.command(arguments), 0)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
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

/// The header has at least these columns, which are split at spaces.
#[track_caller]
fn assert_columns(csv: &str, columns: &str) {
    let header = csv.lines().next().unwrap();
    for column in columns.split_whitespace() {
        assert!(header.split(',').any(|found| found == column), "no {column} in {header}");
    }
}

fn row_count(csv: &str) -> usize {
    csv.lines().count() - 1
}

#[test]
fn solve() {
    let folder = Folder::new("solve");
    assert_eq!(folder.wsp("solve sat.txt --time-limit 10m --jobs 2"), "sat\ns1: u2\ns2: u1\n");
    assert_eq!(folder.wsp("solve unsat.txt --solver cadical-pbpb --memory-limit 4GB"), "unsat\n");
    let standard_input = fs::File::open(folder.0.join("unsat.txt")).unwrap();
    assert_eq!(output_of(folder.command("solve - --solver reference").stdin(standard_input), 0), "unsat\n");
    assert_json(
        &folder.wsp("solve sat.txt --json --unique"),
        r#""verdict":"sat" "plan":[2,1] "solver":"native" "solve_seconds": "nodes": "unique":true"#,
    );

    let csv = folder.wsp("solve sat.txt unsat.txt --csv");
    assert_columns(&csv, "file verdict solver solve_seconds nodes unique plan");
    assert_eq!(row_count(&csv), 2);
    assert!(folder.wsp("solve .").contains("unsat.txt"));
    output_of(&mut folder.command("solve missing.txt"), 2);
}

#[test]
fn solve_with_a_solver_of_ones_own() {
    let folder = Folder::new("own");
    folder.write(
        "own.yaml",
        "files: [unsat.txt]\nsolvers:\n\
         - {name: mine, command: [sh, -c, 'echo go; echo unsat', '{dir}', '{time_limit}', '{file}'], input: dimacs,\n  \
            formulation: udpb, transitivity: false, plans: false, ready_marker: go, version: one}\n\
         - {name: spinning, command: [sh, -c, 'while :; do :; done']}\n",
    );
    assert_eq!(folder.wsp("solve unsat.txt --experiment own.yaml --solver mine"), "unsat\n");
    let mut out_of_time = folder.command("solve unsat.txt --experiment own.yaml --solver spinning --time-limit 0.05");
    assert_eq!(output_of(&mut out_of_time, 3), "unknown\n");
}

#[test]
fn check_and_explain() {
    let folder = Folder::new("check");
    folder.write("right.txt", "s1: u2\ns2: u1\n");
    folder.write("wrong.txt", "s1: u1\ns2: u1\n");
    assert_eq!(folder.wsp("check sat.txt right.txt"), "valid\n");
    assert!(output_of(&mut folder.command("check sat.txt wrong.txt"), 1).starts_with("invalid\nline 6"));

    assert!(folder.wsp("explain unsat.txt").starts_with("unsat\n"));
    assert_json(
        &folder.wsp("explain unsat.txt --time-limit 10m --jobs 2 --json"),
        r#""verdict":"unsat" "lines":[4] "constraints":[" "steps":[] "minimal":true"#,
    );
}

#[test]
fn generate_and_convert() {
    let folder = Folder::new("generate");
    let generate = "generate -k 8 -n 20 --seed 3 --instance 4 --rule text --shapes sual_limit=2,wl_teams=3 \
                    --am3 1 --sod 2 --sual 3 --wl 4 --ada 5";
    let matrix = folder.wsp(&format!("{generate} --format matrix"));
    let listing = folder.wsp(&format!("{generate} --format listing"));
    assert!(matrix.starts_with("#Steps: 8\n#Users: 20\n#Constraints: 15\nAuthorizations:\n"));
    assert_eq!(folder.wsp(generate), matrix);
    assert_ne!(folder.wsp(&generate.replace("text", "published")), matrix);

    folder.write("generated.txt", &matrix);
    assert_eq!(folder.wsp("convert generated.txt --to listing"), listing);
    assert_eq!(folder.wsp("convert generated.txt --to matrix"), matrix);
}

#[test]
fn encode() {
    let folder = Folder::new("encode");
    for (flags, part) in [
        ("--formulation udpb --to dimacs", "p cnf"),
        ("--formulation pbpb --to opb --no-transitivity", "#variable="),
        ("--formulation cs --to smt2", "(check-sat"),
        ("--to cpsat --map map.csv", "variables"),
    ] {
        assert!(folder.wsp(&format!("encode sat.txt {flags}")).contains(part), "{flags}");
    }
    assert_columns(&folder.read("map.csv"), "variable step user");
}

#[test]
fn calibrate() {
    let folder = Folder::new("calibrate");
    let flags = "-k 8 -n 40 --seed 1 --rule published --shapes wl_teams=3 --family sod --instances 10 \
                 --time-limit 10m --jobs 1";
    assert!(!folder.wsp(&format!("calibrate {flags}")).is_empty());
    assert_json(
        &folder.wsp(&format!("calibrate {flags} --json")),
        r#""family":"sod" "k":8 "n":40 "count": "sat_share": "count_low": "count_high": "instances":10
           "undecided":0 "base_sod": "time_limit_seconds":600 "note":"#,
    );
}

#[test]
fn run_merge_plot_and_report() {
    let folder = Folder::new("run");
    let run = format!("run small.yaml {CHOICE} --jobs 1 --budget 1h");
    assert!(!folder.wsp(&format!("{run} --out counts --dry-run")).is_empty());
    assert!(!folder.has("counts/manifest.json"));
    folder.wsp(&format!("{run} --out counts --only-calibrate"));
    assert_columns(&folder.read("counts/pt-probes.csv"), "family k n count sat unsat unknown");
    assert_columns(&folder.read("counts/pt-thresholds.csv"), "family k n base_sod instance sat_below unsat_from");

    for shard in ["1/2", "2/2"] {
        folder.wsp(&format!("{run} --out out --calibration counts --shard {shard}"));
    }
    folder.wsp("merge out --allow-mixed");
    let runs = folder.read("out/runs.csv");
    assert_eq!(row_count(&runs), 8);
    assert_columns(
        &runs,
        "family k n am3 sod sual wl ada seed instance solver status solve_seconds encode_seconds startup_seconds \
         wall_seconds nodes peak_memory_mb time_limit_seconds memory_limit_mb rule shapes file detail",
    );
    assert_columns(
        &folder.read("out/summary.csv"),
        "family k n count file solver instances sat unsat timeout memout error sat_share sat_share_low \
         sat_share_high mean_seconds mean_low_seconds mean_high_seconds q1_seconds median_seconds q3_seconds \
         par2_seconds mean_nodes mean_is_lower_bound median_is_lower_bound complete",
    );
    assert_columns(
        &folder.read("out/pt.csv"),
        "family k n count sat_share count_low count_high instances undecided base_sod time_limit_seconds note",
    );
    assert_columns(
        &folder.read("out/ratios.csv"),
        "family k n solver baseline instances timeouts baseline_timeouts total_seconds baseline_total_seconds \
         ratio mean_nodes microseconds_per_node",
    );

    folder.wsp("plot out --out figures");
    assert!(folder.has("figures/scaling-10k.svg") && folder.has("figures/scaling-10k.png"));
    folder.wsp("report out counts");
    assert!(folder.has("out/report.html") && folder.has("out/tables.tex") && folder.has("counts/report.html"));
}

#[test]
fn calibration_and_frontier_experiments() {
    let folder = Folder::new("kinds");
    let points = "points: {k: 8..11, n: 10k}\ninstances: 5\n";
    folder.write("sweep.yaml", &format!("kind: calibration\n{points}sweep: {{k: 8, n: 10k, family: sod}}\n"));
    folder.wsp("run sweep.yaml --out sweep");
    assert_columns(&folder.read("sweep/sweep.csv"), "family k n sod instance solver status solve_seconds nodes");
    assert_columns(&folder.read("sweep/sweep-summary.csv"), "family k n count sat_share mean_seconds median_seconds");
    assert_columns(&folder.read("sweep/fits.csv"), "slice family solver model parameter estimate low high points");

    folder.write("frontier.yaml", &format!("kind: frontier\n{points}calibration_instances: 5\n"));
    folder.wsp("run frontier.yaml --out frontier");
    assert_columns(
        &folder.read("frontier/frontier.csv"),
        "solver largest_k first_missed_k settled paper_k instances time_limit_seconds",
    );
}

#[test]
fn built_in_experiments() {
    let folder = Folder::new("built-in");
    for name in ["quick", "pt-calibrate", "scaling-10k", "scaling-k18", "solver-matrix"] {
        assert!(folder.wsp(&format!("run {name} --solvers native --dry-run")).contains(name));
    }
}

#[test]
fn export() {
    let folder = Folder::new("export");
    folder.wsp(&format!("run small.yaml {CHOICE} --out counts --only-calibrate"));
    let choice = CHOICE.replace("--solvers native,reference", "");
    folder.wsp(&format!("export small.yaml {choice} --calibration counts --out set --format listing --jobs 1"));
    let verdicts = folder.read("set/verdicts.csv");
    assert_columns(&verdicts, "file verdict family k n seed instance");
    assert_eq!(row_count(&verdicts), 4);
    assert_eq!(fs::read_dir(folder.0.join("set/instances")).unwrap().count(), 4);
}

#[test]
fn bench() {
    let folder = Folder::new("bench");
    folder.write("rival.sh", "exec \"$WSP\" solve --json \"$@\"\n");
    let mut bench = folder.command("bench -k 8,9 --families sod --instances 2 --cpsat-instances 0 --seed 2 --out out");
    bench.args(["--against", "sh rival.sh"]).env("WSP", env!("CARGO_BIN_EXE_wsp"));
    assert!(output_of(&mut bench, 0).contains("native"));
    assert_eq!(row_count(&folder.read("out/runs.csv")), 8);
}

/// The experiment is missing, so no job is sent. That it is missed shows that the arguments were accepted.
#[test]
fn submit() {
    let flags = format!("{CHOICE} --calibration . --out out --shards 3 --throttle 2 --wait -- --partition=short");
    let output = Folder::new("submit").command(&format!("submit missing.yaml {flags}")).output().unwrap();
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && error.contains("missing.yaml"), "{error}");
}

#[test]
fn solvers() {
    let folder = Folder::new("solvers");
    let list = folder.wsp("solvers");
    for solver in SOLVERS.split_whitespace() {
        assert!(list.split_whitespace().any(|word| word == solver), "no {solver} in:\n{list}");
    }
    // Nothing is installed here. Help is shown only if the arguments before it are accepted.
    folder.wsp("solvers --install --into venv --help");
    output_of(&mut folder.command("solvers --install --onto venv --help"), 2);
}

#[test]
fn version_help_and_completions() {
    let folder = Folder::new("help");
    for flag in ["-V", "--version"] {
        assert!(folder.wsp(flag).starts_with("wsp "));
    }
    for arguments in ["-h", "--help", "help", "help solve", "solve -h", "solve --help"] {
        assert!(folder.wsp(arguments).contains("solve"), "{arguments}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.wsp(&format!("completions {shell}")).contains("calibrate"), "{shell}");
    }
}
