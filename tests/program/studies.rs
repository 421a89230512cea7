//! Experiments with families and parameters of the user's own.

use std::collections::BTreeSet;

use crate::lab::{Ended, Lab, Row};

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

fn generate_from_cell(lab: &Lab, row: &Row) -> String {
    Ended::of(lab.command("generate --recipe").arg(&row["recipe"])).exits(0).out
}

#[test]
fn every_family_is_run_with_every_value_at_every_point() {
    let lab = Lab::with("e.yaml", STUDY);
    assert!(lab.wsp("run e.yaml --out out --dry-run").exits(0).out.contains("72 runs are planned"));
    lab.wsp("run e.yaml --out out").exits(0);
    let runs = lab.rows("out/runs.csv");
    assert_eq!(runs.len(), 2 * 4 * 3 * 3);
    for table in ["runs", "summary", "pt", "pt-probes", "pt-thresholds"] {
        let rows = lab.rows(&format!("out/{table}.csv"));
        assert_eq!(values(&rows, "p"), ["0.3", "0.4"], "{table}");
        assert_eq!(values(&rows, "extra"), ["0", "4"], "{table}");
    }

    let counts = lab.rows("out/pt.csv");
    assert_eq!(values(&counts, "family"), ["dense", "sod", "wl"]);
    for run in &runs {
        let is_same_cell = |row: &&Row| ["family", "k", "p", "extra"].iter().all(|&column| row[column] == run[column]);
        assert_eq!(run["count"], counts.iter().find(is_same_cell).map_or("", |row| &row["count"]));
    }
}

#[test]
fn a_row_gives_its_instance_back_by_its_recipe_and_by_its_columns() {
    let lab = Lab::with("e.yaml", format!("{STUDY}seed: 5\n"));
    lab.wsp("run e.yaml --out out").exits(0);
    for row in lab.rows("out/runs.csv").iter().step_by(5) {
        let instance = generate_from_cell(&lab, row);
        lab.write("instance.txt", &instance);
        let answer = lab.wsp("solve instance.txt --json").json();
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
        assert_eq!(lab.wsp(&format!("generate --experiment e.yaml {}", flags.join(" "))).exits(0).out, instance);
    }
}

#[test]
fn calibrate_finds_the_count_and_quartiles_that_an_experiment_does() {
    let lab = Lab::with("e.yaml", format!("{STUDY}curves: true\n"));
    lab.wsp("run e.yaml --out out --only-calibrate").exits(0);
    for row in lab.rows("out/pt.csv").iter().step_by(3) {
        let [family, k, p, extra] = ["family", "k", "p", "extra"].map(|column| &row[column]);
        let flags = format!("--family {family} -k {k} --set p={p},extra={extra}");
        let found = lab.wsp(&format!("calibrate --experiment e.yaml {flags} --json")).exits(0).json();
        for column in ["count", "count_low", "count_sat75", "count_sat25", "base_sod"] {
            assert_eq!(found[column].to_string().replace("null", ""), row[column], "{column} of {flags}");
        }
    }
}

#[test]
fn flags_that_do_not_settle_one_instance_are_refused() {
    let lab = Lab::with("e.yaml", STUDY);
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
        lab.wsp(&format!("{flags} --experiment e.yaml")).exits(2).says(&[message]);
    }
}

#[test]
fn more_values_and_curves_extend_a_folder_and_keep_its_rows() {
    let lab = Lab::with("first.yaml", STUDY.replace("[0.4, 0.3]", "0.4"));
    lab.wsp("run first.yaml --out grown").exits(0);
    let first = lab.rows("grown/runs.csv");
    lab.write("e.yaml", format!("{STUDY}curves: true\n"));
    lab.wsp("run e.yaml --out grown").exits(0);
    lab.wsp("run e.yaml --out whole").exits(0);
    assert_eq!(lab.untimed("grown/runs.csv"), lab.untimed("whole/runs.csv"));
    assert_eq!(lab.rows("grown/pt.csv"), lab.rows("whole/pt.csv"));
    let grown = lab.rows("grown/runs.csv");
    assert!(first.iter().all(|row| grown.contains(row)));
}

#[test]
fn a_changed_family_or_list_of_parameters_is_refused_by_name() {
    let lab = Lab::with("e.yaml", STUDY);
    lab.wsp("run e.yaml --out out --instances 1").exits(0);
    let rows = lab.read("out/runs.csv");
    // The folder remembers a family that a later run has left out.
    lab.write("fewer.yaml", STUDY.replace("name: fixed", "name: renamed"));
    lab.wsp("run fewer.yaml --out out --instances 1").exits(0);
    for (old, new, message) in [("2k + extra", "3k + extra", "fixed"), ("  p:", "  q: 1\n  p:", "[extra, p, q]")] {
        lab.write("changed.yaml", STUDY.replace(old, new));
        lab.wsp("run changed.yaml --out out --allow-mixed").exits(2).says(&["not be comparable", message]);
    }
    assert!(rows.lines().all(|row| lab.read("out/runs.csv").contains(row)));
}

#[test]
fn a_rights_file_may_move_and_be_sorted_but_not_change() {
    let lab = Lab::with("study/e.yaml", RIGHTS_STUDY);
    lab.write("study/rights.csv", rights());
    lab.wsp("run study/e.yaml --out out --instances 2").exits(0);
    let first_row = &lab.rows("out/runs.csv")[0];
    assert!(generate_from_cell(&lab, first_row).starts_with("#Steps: 5\n#Users: 8\n"));

    lab.shell("mkdir moved; cp study/e.yaml moved; sort -r study/rights.csv > moved/rights.csv; rm -r study").exits(0);
    lab.wsp("report out").exits(0);
    lab.wsp("run moved/e.yaml --out out").exits(0);
    assert_eq!(lab.rows("out/runs.csv").len(), 4);

    lab.write("moved/rights.csv", rights() + "newcomer,right1\n");
    lab.wsp("run moved/e.yaml --out out").exits(2).says(&["office", "rights.csv"]);
}

#[test]
fn shards_of_every_kind_of_study_merge_into_the_whole() {
    let calibration = STUDY.replace("calibration_instances: 12", "kind: calibration\ncurves: true");
    let frontier = format!("{STUDY}kind: frontier\n");
    let sweep =
        format!("{STUDY}sweep: {{k: 8, n: 40, family: dense}}\nsolvers: [native, reference]\n").replace("10, 12", "7");
    for experiment in [calibration, frontier, sweep] {
        let lab = Lab::with("e.yaml", &experiment);
        lab.wsp("run e.yaml --out whole").exits(0);
        for index in 1..=3 {
            lab.wsp(&format!("run e.yaml --out parts --shard {index}/3")).exits(0);
        }
        lab.wsp("merge parts").exits(0);
        lab.assert_same_results("whole", "parts");
    }
}

#[test]
fn a_frontier_is_searched_for_each_family_and_value() {
    let lab = Lab::with("e.yaml", format!("{STUDY}kind: frontier\n"));
    lab.wsp("run e.yaml --out out").exits(0);
    let rows = lab.rows("out/frontier.csv");
    assert_eq!(rows.len(), 3 * 4);
    assert_eq!(values(&rows, "family"), ["dense", "fixed", "wl"]);
    assert_eq!(values(&rows, "p"), ["0.3", "0.4"]);
    assert_eq!(values(&rows, "largest_k"), ["12"]);
}

#[test]
fn counts_are_taken_from_another_folder_only_for_the_same_family() {
    let lab = Lab::with("e.yaml", STUDY.replace("  - wl\n", ""));
    lab.wsp("run e.yaml --out first --only-calibrate").exits(0);
    lab.wsp("run e.yaml --out second --calibration first").exits(0).says(&["reusing the calibration in first"]);
    assert!(!lab.path("second/pt-thresholds.csv").exists());

    lab.write("other.yaml", lab.read("e.yaml").replace("k/2", "k"));
    assert!(!lab.wsp("run other.yaml --out third --calibration first").exits(0).err.contains("reusing"));
}

#[test]
fn odd_names_stay_text_and_their_exported_files_stay_apart() {
    let names = ["=1+1", "#two", "NA", "../up", "é <b>", "x.1, \"y\""];
    let family = |name| format!("  - {{name: '{name}', constraints: [{{type: sod, count: 12 + shift}}]}}\n");
    let head = "points: {k: 8, n: 9}\nparameters: {shift: [-1.5, 1.5]}\ninstances: 1\nfamilies:\n";
    let lab = Lab::with("e.yaml", format!("{head}{}", names.map(family).concat()));
    lab.wsp("export e.yaml --out set").exits(0);
    let stored = lab.read("set/work/runs.csv");
    lab.wsp("export e.yaml --out set").exits(0);
    assert_eq!(lab.read("set/work/runs.csv"), stored);

    let rows = lab.rows("set/verdicts.csv");
    assert_eq!(values(&rows, "family"), ["#two", "'=1+1", "../up", "NA", "x.1, \"y\"", "é <b>"]);
    assert_eq!(values(&rows, "shift"), ["-1.5", "1.5"]);
    assert_eq!(std::fs::read_dir(lab.path("set/instances")).unwrap().count(), 12);
    for row in rows {
        assert_eq!(lab.read(&format!("set/{}", row["file"])), generate_from_cell(&lab, &row));
    }
}

#[test]
fn a_study_reads_the_same_after_a_spreadsheet_and_without_its_manifest() {
    let lab = Lab::with("e.yaml", STUDY);
    lab.wsp("run e.yaml --out out").exits(0);
    let summary = lab.read("out/summary.csv");
    let runs = lab.read("out/runs.csv");
    let with_semicolons = runs.replace(',', ";").replace(";0.", ";0,").replace(";600.0;", ";600,0;");
    for resaved in [
        with_semicolons.replace("dense", "Dense"),
        runs.trim_end().into(),
        runs.replace(",0.3,", ",0.30000000000000004,"),
    ] {
        lab.write("out/runs.csv", resaved);
        lab.wsp("plot out").exits(0);
        assert_eq!(lab.read("out/summary.csv"), summary);
    }
    lab.write("bare/runs.csv", &runs);
    lab.wsp("plot bare").exits(0);
    assert_eq!(lab.read("bare/summary.csv"), summary);
    lab.write("out/runs.csv", runs.replacen(",p,", ",q,", 1));
    lab.wsp("plot out").exits(2).says(&["line 1", "parameter `p`"]);
}

#[test]
fn a_range_has_both_its_ends_and_no_floating_point_noise() {
    let family = "{name: own, constraints: [{type: sod, count: 5 + p}]}";
    let parameters = "{p: [{from: -0.3, to: 0.3, step: 0.1}, 0.1, 1e-1]}";
    let lab = Lab::with("e.yaml", format!("points: {{k: 6, n: 9}}\nparameters: {parameters}\nfamilies: [{family}]\n"));
    lab.wsp("run e.yaml --out out --instances 1").exits(0);
    assert_eq!(lab.column("out/runs.csv", "p"), ["-0.3", "-0.2", "-0.1", "0", "0.1", "0.2", "0.3"]);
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
        let lab = Lab::with("e.yaml", STUDY.replacen(right, wrong, 1));
        lab.wsp("run e.yaml --out out").exits(2).says(&message);
        assert!(!lab.path("out").exists(), "{wrong}");
    }
}

#[test]
fn no_parameter_can_take_the_name_of_a_column() {
    let settings = "curves: true\nsolvers: [native, reference]\nsweep: {k: 6, n: 30}\n";
    let lab = Lab::with("e.yaml", format!("points: {{k: [6, 7, 8], n: 5k}}\ninstances: 2\n{settings}"));
    lab.write("frontier.yaml", "points: {k: 6, n: 30}\ninstances: 1\nkind: frontier\n");
    lab.wsp("run e.yaml --out out").exits(0);
    lab.wsp("run frontier.yaml --out frontier").exits(0);
    lab.wsp("export e.yaml --out set").exits(0);
    let headers = lab.shell("head -q -n 1 out/*.csv frontier/*.csv set/*.csv").out;
    let columns: BTreeSet<&str> = headers.split([',', '\n']).filter(|column| !column.is_empty()).collect();
    assert!(columns.len() > 60);
    for column in columns {
        lab.write("clash.yaml", format!("points: {{k: 6, n: 30}}\nparameters: {{{column}: 1}}\n"));
        lab.wsp("run clash.yaml --dry-run").exits(2).says(&["already a column"]);
    }
}

#[test]
fn the_built_in_studies_draw_their_figures() {
    let lab = Lab::new();
    for (name, flags) in [("phase-diagram", "--instances 1"), ("transition-width", "--instances 20 --max-k 23")] {
        lab.wsp(&format!("run {name} {flags}")).exits(0);
        assert!(lab.shell(&format!("ls plots/{name}/*.svg")).exits(0).out.lines().count() > 1);
    }
    assert_eq!(lab.rows("results/phase-diagram/summary.csv").len(), 20 * 20);
    assert!(lab.wsp("run roles --dry-run").exits(0).out.contains("anywhere × 7 local × 7"));
}
