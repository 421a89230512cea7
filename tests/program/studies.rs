//! Experiments with families and parameters of the user's own.

use std::collections::BTreeSet;

use crate::sandbox::{Ended, Row, Sandbox};

/// A calibrated family, one at fixed counts, and one of the paper's.
pub const STUDY: &str = "\
points: {k: [10, 12], n: 5k}
parameters:
  p: [0.4, 0.3]
  extra: {from: 0, to: 4, step: 4}
families:
  - name: dense
    authorisations: {model: density, share: p}
    constraints:
      - {type: at-most, count: k/2 + extra}
      - {type: sod, count: calibrate, distinct: true}
  - name: fixed
    authorisations: {model: density, share: p}
    constraints: [{type: sod, count: 2k + extra}, {type: at-most, count: k}]
  - wl
instances: 3
calibration_instances: 12
";

const RIGHTS_STUDY: &str = "\
points: {k: 5, n: 8}
families:
  - name: office
    authorisations: {model: file, path: rights.csv}
    constraints: [{type: sod, count: 6}]
instances: 4
";

fn rights() -> String {
    let pairs = (0..10).flat_map(|user| (0..7).map(move |permission| (user, permission)));
    let granted = pairs.filter(|(user, permission)| (user * 3 + permission * 5) % 7 < 3);
    let lines: Vec<String> = granted.map(|(user, permission)| format!("user{user},right{permission}\n")).collect();
    lines.concat()
}

fn values(rows: &[Row], column: &str) -> Vec<String> {
    rows.iter().map(|row| row[column].clone()).collect::<BTreeSet<_>>().into_iter().collect()
}

fn generate_from_cell(sandbox: &Sandbox, row: &Row) -> String {
    Ended::of(sandbox.command("generate --recipe").arg(&row["recipe"])).exits(0).out
}

#[test]
fn every_family_is_run_with_every_value_at_every_point() {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    assert!(sandbox.wsp("run e.yaml --out out --dry-run").exits(0).out.contains("72 runs are planned"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    let runs = sandbox.rows("out/runs.csv");
    assert_eq!(runs.len(), 2 * 4 * 3 * 3);
    for table in ["runs", "summary", "pt", "pt-probes", "pt-thresholds"] {
        let rows = sandbox.rows(&format!("out/{table}.csv"));
        assert_eq!(values(&rows, "p"), ["0.3", "0.4"], "{table}");
        assert_eq!(values(&rows, "extra"), ["0", "4"], "{table}");
    }

    let counts = sandbox.rows("out/pt.csv");
    assert_eq!(values(&counts, "family"), ["dense", "sod", "wl"]);
    for run in &runs {
        let is_same_cell = |row: &&Row| ["family", "k", "p", "extra"].iter().all(|&column| row[column] == run[column]);
        assert_eq!(run["count"], counts.iter().find(is_same_cell).map_or("", |row| &row["count"]));
    }
}

#[test]
fn a_row_gives_its_instance_back_by_its_recipe_and_by_its_columns() {
    let sandbox = Sandbox::with("e.yaml", format!("{STUDY}seed: 5\n"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    for row in sandbox.rows("out/runs.csv").iter().step_by(5) {
        let instance = generate_from_cell(&sandbox, row);
        sandbox.write("instance.txt", &instance);
        let answer = sandbox.wsp("solve instance.txt --json").json();
        assert_eq!(answer["verdict"], row["status"]);
        assert_eq!(answer["nodes"].to_string(), row["nodes"]);

        let [family, k, p, extra, number] = ["family", "k", "p", "extra", "instance"].map(|column| &row[column]);
        let mut flags = vec![format!("--family {family} -k {k} --set p={p} --set extra={extra} --instance {number}")];
        flags.extend(
            ["count", "sod"]
                .iter()
                .filter(|&&flag| !row[flag].is_empty())
                .map(|&flag| format!("--{flag} {}", row[flag])),
        );
        assert_eq!(sandbox.wsp(&format!("generate --experiment e.yaml {}", flags.join(" "))).exits(0).out, instance);
    }
}

#[test]
fn calibrate_finds_the_count_and_quartiles_that_an_experiment_does() {
    let sandbox = Sandbox::with("e.yaml", format!("{STUDY}curves: true\n"));
    sandbox.wsp("run e.yaml --out out --only-calibrate").exits(0);
    for row in sandbox.rows("out/pt.csv").iter().step_by(3) {
        let [family, k, p, extra] = ["family", "k", "p", "extra"].map(|column| &row[column]);
        let flags = format!("--family {family} -k {k} --set p={p},extra={extra}");
        let found = sandbox.wsp(&format!("calibrate --experiment e.yaml {flags} --json")).exits(0).json();
        for column in ["count", "count_low", "count_sat75", "count_sat25", "base_sod"] {
            assert_eq!(found[column].to_string().replace("null", ""), row[column], "{column} of {flags}");
        }
    }
}

#[test]
fn flags_that_do_not_settle_one_instance_are_refused() {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    for (flags, message) in [
        ("generate -k 10 --set p=0.3,extra=0", "dense, fixed, wl"),
        ("generate --family dence -k 10", "did you mean `dense`"),
        ("generate --family fixed --set p=0.3,extra=0", "give both -k and -n"),
        ("generate --family fixed -k 10 --set p=0.3", "needs a value for `extra`"),
        ("generate --family fixed -k 10 --set p=0.3,exrta=0", "did you mean `extra`"),
        ("generate --family fixed -k 10 --set p=3,extra=0", "share"),
        ("generate --family fixed -k 10 --set p=0.3,extra=0 --count 4", "--count does not apply"),
        ("generate --family dense -k 10 --set p=0.3,extra=0", "give it with --count"),
        ("generate --family dense -k 10 --set p=0.3,extra=0 --sod 4", "--sod cannot go with a family"),
        ("calibrate --family fixed -k 10 --set p=0.3,extra=0", "nothing to find"),
    ] {
        sandbox.wsp(&format!("{flags} --experiment e.yaml")).exits(2).says(&[message]);
    }
}

#[test]
fn more_values_and_curves_extend_a_folder_and_keep_its_rows() {
    let sandbox = Sandbox::with("first.yaml", STUDY.replace("[0.4, 0.3]", "0.4"));
    sandbox.wsp("run first.yaml --out grown").exits(0);
    let first = sandbox.rows("grown/runs.csv");
    sandbox.write("e.yaml", format!("{STUDY}curves: true\n"));
    sandbox.wsp("run e.yaml --out grown").exits(0);
    sandbox.wsp("run e.yaml --out whole").exits(0);
    assert_eq!(sandbox.untimed("grown/runs.csv"), sandbox.untimed("whole/runs.csv"));
    assert_eq!(sandbox.rows("grown/pt.csv"), sandbox.rows("whole/pt.csv"));
    let grown = sandbox.rows("grown/runs.csv");
    assert!(first.iter().all(|row| grown.contains(row)));
}

#[test]
fn a_changed_family_or_list_of_parameters_is_refused_by_name() {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    sandbox.wsp("run e.yaml --out out --instances 1").exits(0);
    let rows = sandbox.read("out/runs.csv");
    // The folder remembers a family that a later run has left out.
    sandbox.write("fewer.yaml", STUDY.replace("name: fixed", "name: renamed"));
    sandbox.wsp("run fewer.yaml --out out --instances 1").exits(0);
    for (old, new, message) in [("2k + extra", "3k + extra", "fixed"), ("  p:", "  q: 1\n  p:", "[extra, p, q]")] {
        sandbox.write("changed.yaml", STUDY.replace(old, new));
        sandbox.wsp("run changed.yaml --out out --allow-mixed").exits(2).says(&["not be comparable", message]);
    }
    assert!(rows.lines().all(|row| sandbox.read("out/runs.csv").contains(row)));
}

#[test]
fn a_rights_file_may_move_and_be_sorted_but_not_change() {
    let sandbox = Sandbox::with("study/e.yaml", RIGHTS_STUDY);
    sandbox.write("study/rights.csv", rights());
    sandbox.wsp("run study/e.yaml --out out --instances 2").exits(0);
    let first_row = &sandbox.rows("out/runs.csv")[0];
    assert!(generate_from_cell(&sandbox, first_row).starts_with("#Steps: 5\n#Users: 8\n"));

    sandbox
        .shell("mkdir moved; cp study/e.yaml moved; sort -r study/rights.csv > moved/rights.csv; rm -r study")
        .exits(0);
    sandbox.wsp("report out").exits(0);
    sandbox.wsp("run moved/e.yaml --out out").exits(0);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 4);

    sandbox.write("moved/rights.csv", rights() + "newcomer,right1\n");
    sandbox.wsp("run moved/e.yaml --out out").exits(2).says(&["office", "rights.csv"]);
}

#[test]
fn shards_of_every_kind_of_study_merge_into_the_whole() {
    let calibration = STUDY.replace("calibration_instances: 12", "kind: calibration\ncurves: true");
    let frontier = format!("{STUDY}kind: frontier\n");
    let sweep =
        format!("{STUDY}sweep: {{k: 8, n: 40, family: dense}}\nsolvers: [native, reference]\n").replace("10, 12", "7");
    for experiment in [calibration, frontier, sweep] {
        let sandbox = Sandbox::with("e.yaml", &experiment);
        sandbox.wsp("run e.yaml --out whole").exits(0);
        for index in 1..=3 {
            sandbox.wsp(&format!("run e.yaml --out parts --shard {index}/3")).exits(0);
        }
        sandbox.wsp("merge parts").exits(0);
        sandbox.assert_same_results("whole", "parts");
    }
}

#[test]
fn a_frontier_is_searched_for_each_family_and_value() {
    let sandbox = Sandbox::with("e.yaml", format!("{STUDY}kind: frontier\n"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    let rows = sandbox.rows("out/frontier.csv");
    assert_eq!(rows.len(), 3 * 4);
    assert_eq!(values(&rows, "family"), ["dense", "fixed", "wl"]);
    assert_eq!(values(&rows, "p"), ["0.3", "0.4"]);
    assert_eq!(values(&rows, "largest_k"), ["12"]);
}

#[test]
fn counts_are_taken_from_another_folder_only_for_the_same_family() {
    let sandbox = Sandbox::with("e.yaml", STUDY.replace("  - wl\n", ""));
    sandbox.wsp("run e.yaml --out first --only-calibrate").exits(0);
    sandbox.wsp("run e.yaml --out second --calibration first").exits(0).says(&["reusing the calibration in first"]);
    assert!(!sandbox.path("second/pt-thresholds.csv").exists());

    sandbox.write("other.yaml", sandbox.read("e.yaml").replace("k/2", "k"));
    assert!(!sandbox.wsp("run other.yaml --out third --calibration first").exits(0).err.contains("reusing"));
}

#[test]
fn odd_names_stay_text_and_their_exported_files_stay_apart() {
    let names = ["=1+1", "#two", "NA", "../up", "é <b>", "x.1, \"y\""];
    let family = |name| format!("  - {{name: '{name}', constraints: [{{type: sod, count: 12 + shift}}]}}\n");
    let head = "points: {k: 8, n: 9}\nparameters: {shift: [-1.5, 1.5]}\ninstances: 1\nfamilies:\n";
    let sandbox = Sandbox::with("e.yaml", format!("{head}{}", names.map(family).concat()));
    sandbox.wsp("export e.yaml --out set").exits(0);
    let stored = sandbox.read("set/work/runs.csv");
    sandbox.wsp("export e.yaml --out set").exits(0);
    assert_eq!(sandbox.read("set/work/runs.csv"), stored);

    let rows = sandbox.rows("set/verdicts.csv");
    assert_eq!(values(&rows, "family"), ["#two", "'=1+1", "../up", "NA", "x.1, \"y\"", "é <b>"]);
    assert_eq!(values(&rows, "shift"), ["-1.5", "1.5"]);
    assert_eq!(std::fs::read_dir(sandbox.path("set/instances")).unwrap().count(), 12);
    for row in rows {
        assert_eq!(sandbox.read(&format!("set/{}", row["file"])), generate_from_cell(&sandbox, &row));
    }
}

#[test]
fn a_study_reads_the_same_after_a_spreadsheet_and_without_its_manifest() {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let summary = sandbox.read("out/summary.csv");
    let runs = sandbox.read("out/runs.csv");
    let with_semicolons = runs.replace(',', ";").replace(";0.", ";0,").replace(";600.0;", ";600,0;");
    for resaved in [
        with_semicolons.replace("dense", "Dense"),
        runs.trim_end().into(),
        runs.replace(",0.3,", ",0.30000000000000004,"),
    ] {
        sandbox.write("out/runs.csv", resaved);
        sandbox.wsp("plot out").exits(0);
        assert_eq!(sandbox.read("out/summary.csv"), summary);
    }
    sandbox.write("bare/runs.csv", &runs);
    sandbox.wsp("plot bare").exits(0);
    assert_eq!(sandbox.read("bare/summary.csv"), summary);
    sandbox.write("out/runs.csv", runs.replacen(",p,", ",q,", 1));
    sandbox.wsp("plot out").exits(2).says(&["line 1", "parameter `p`"]);
}

#[test]
fn a_range_has_both_its_ends_and_no_floating_point_noise() {
    let family = "{name: own, constraints: [{type: sod, count: 5 + p}]}";
    let parameters = "{p: [{from: -0.3, to: 0.3, step: 0.1}, 0.1, 1e-1]}";
    let sandbox =
        Sandbox::with("e.yaml", format!("points: {{k: 6, n: 9}}\nparameters: {parameters}\nfamilies: [{family}]\n"));
    sandbox.wsp("run e.yaml --out out --instances 1").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "p"), ["-0.3", "-0.2", "-0.1", "0", "0.1", "0.2", "0.3"]);
}

#[test]
fn a_bad_study_is_refused_at_its_line_before_any_work() {
    for (right, wrong, message) in [
        ("  p:", "  Count:", ["line 3", "`count` is already a column"]),
        ("  p:", "  sat_share:", ["line 3", "already a column"]),
        ("  p:", "  k:", ["line 3", "`k`"]),
        ("  extra:", "  P:", ["line 4", "too like `p`"]),
        ("[0.4, 0.3]", "0,4", ["line 3", "expected a number"]),
        ("[0.4, 0.3]", "[]", ["line 3", "empty"]),
        ("[0.4, 0.3]", "[0.4, .nan]", ["line 3", "expected a number"]),
        ("[0.4, 0.3]", "[0.4, 1.3]", ["line 7", "p = 1.3"]),
        ("step: 4", "step: 0", ["line 4", "above 0"]),
        ("step: 4", "stpe: 4", ["line 4", "did you mean `step`"]),
        ("to: 4", "to: -4", ["line 4", "upwards"]),
        ("step: 4", "step: 1e-12", ["line 4", "size limit of 10000"]),
        ("step: 4", "step: 0.001", ["line 1", "size limit of 10000"]),
        ("k/2 + extra", "k/extra", ["line 9", "extra = 0"]),
        ("name: fixed", "name: Dense", ["line 11", "already a family"]),
        ("name: fixed", "name: SoD", ["line 11", "already a family"]),
        ("  - wl", "  - fixd", ["line 14", "did you mean `fixed`"]),
        ("instances: 3", "sweep: {k: 10, n: 50, family: fixed}", ["line 15", "no `count: calibrate`"]),
        ("instances: 3", "instances: 900000", ["line 15", "size limit"]),
        ("instances: 3", "curves: perhaps", ["line 15", "perhaps"]),
    ] {
        let sandbox = Sandbox::with("e.yaml", STUDY.replacen(right, wrong, 1));
        sandbox.wsp("run e.yaml --out out").exits(2).says(&message);
        assert!(!sandbox.path("out").exists(), "{wrong}");
    }
}

#[test]
fn no_parameter_can_take_the_name_of_a_column_that_release_0_2_had() {
    let settings = "curves: true\nsolvers: [native, reference]\nsweep: {k: 6, n: 30}\n";
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: [6, 7, 8], n: 5k}}\ninstances: 2\n{settings}"));
    sandbox.write("frontier.yaml", "points: {k: 6, n: 30}\ninstances: 1\nkind: frontier\n");
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.wsp("run frontier.yaml --out frontier").exits(0);
    sandbox.wsp("export e.yaml --out set").exits(0);
    let headers = sandbox.shell("head -q -n 1 out/*.csv frontier/*.csv set/*.csv").out;
    let reserved = crate::columns::reserved_columns();
    let columns: BTreeSet<&str> = headers.split([',', '\n']).filter(|&it| reserved.contains(&it.into())).collect();

    assert!(columns.len() > 60);
    for column in columns {
        sandbox.write("clash.yaml", format!("points: {{k: 6, n: 30}}\nparameters: {{{column}: 1}}\n"));
        sandbox.wsp("run clash.yaml --dry-run").exits(2).says(&["already a column"]);
    }
}

#[test]
fn the_built_in_studies_draw_their_figures() {
    let sandbox = Sandbox::new();
    for (name, flags) in [("phase-diagram", "--instances 1"), ("transition-width", "--instances 20 --max-k 23")] {
        sandbox.wsp(&format!("run {name} {flags}")).exits(0);
        assert!(sandbox.shell(&format!("ls plots/{name}/*.svg")).exits(0).out.lines().count() > 1);
    }
    assert_eq!(sandbox.rows("results/phase-diagram/summary.csv").len(), 20 * 20);
    assert!(sandbox.wsp("run roles --dry-run").exits(0).out.contains("anywhere × 7 local × 7"));
}
