//! Families with a generator of their own, `transition(NAME)`, files in a family, and `wsp info`.

use crate::sandbox::{Sandbox, eventually};

/// Passes its request on to `wsp generate`, so its family must come out as the built-in `sod` does.
const LIKE_SOD: &str = r#"exec "$WSP" generate -k $1 -n $2 --am3 $1 --sod $3 --seed $4 --instance $5"#;
pub const FAMILY: &str = r#"{name: mine, generator: [sh, "{dir}/make.sh", "{k}", "{n}", "{count}", "{seed}", "{instance}"], count: calibrate}"#;

pub fn with_generator(script: &str, keys: &str) -> Sandbox {
    let experiment = format!("points: {{k: [10, 12], n: 10k}}\ninstances: 6\ncalibration_instances: 12\n{keys}\n");
    let sandbox = Sandbox::with("e.yaml", experiment);
    sandbox.write("make.sh", format!("{script}\n{LIKE_SOD}\n"));
    sandbox
}

fn of_family(sandbox: &Sandbox, file: &str, family: &str, columns: &[&str]) -> Vec<Vec<String>> {
    let rows = sandbox.rows(file).into_iter().filter(|row| row["family"] == family);
    rows.map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect()
}

#[test]
fn a_generator_gets_what_a_built_in_family_gets() {
    let sandbox = with_generator("", &format!("families: [sod, {FAMILY}]\ncurves: true"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    for (file, columns) in [
        ("out/pt.csv", &["k", "count", "count_low", "count_high", "sat_share", "count_sat75", "count_sat25"][..]),
        ("out/runs.csv", &["k", "count", "instance", "status", "nodes"]),
    ] {
        assert_eq!(of_family(&sandbox, file, "mine", columns), of_family(&sandbox, file, "sod", columns));
    }
    assert!(of_family(&sandbox, "out/runs.csv", "mine", &["instance_hash"]).iter().all(|hash| hash[0].len() == 17));
    assert!(sandbox.path("out/plots/curves-mine.svg").exists());
    assert!(sandbox.read("out/manifest.json").contains("\"format_version\": 3"));

    let count = &of_family(&sandbox, "out/pt.csv", "mine", &["count"])[0][0];
    assert_eq!(
        sandbox.wsp("calibrate --experiment e.yaml --family mine -k 10 --json").exits(0).json()["count"].to_string(),
        *count
    );
    let generated = |family| {
        sandbox
            .wsp(&format!("generate --experiment e.yaml --family {family} -k 10 --count {count} --instance 3"))
            .exits(0)
            .out
    };
    assert_eq!(generated("mine"), generated("sod"));
    sandbox.wsp("export e.yaml --out set").exits(0);
    assert_eq!(sandbox.read(&format!("set/instances/k10-n100-mine-c{count}-i3.txt")), generated("sod"));
}

#[test]
fn no_verdict_is_carried_to_a_count_whose_instance_is_another() {
    let sandbox = with_generator("set -- $1 $2 $3 $(($4 + $3)) $5", &format!("families: [{FAMILY}]"));
    sandbox.wsp("run e.yaml --out out --max-k 10").exits(0);
    let rows = sandbox.rows("out/pt-verdicts.csv");
    assert!(rows.len() > 50);
    for row in rows {
        let script = format!("sh make.sh 10 100 {} 1 {} | $WSP solve -", row["count"], row["instance"]);
        assert_eq!(sandbox.shell(&script).out.starts_with("sat").to_string(), row["sat"], "{row:?}");
    }
}

#[test]
fn a_killed_run_continues_alone_and_in_shards() {
    let sandbox = with_generator("", &format!("families: [{FAMILY}]"));
    sandbox.wsp("run e.yaml --out whole").exits(0);
    for (file, lines) in [("out/pt-verdicts.csv", 30), ("out/runs.csv", 3)] {
        let running = sandbox.start_watched("run e.yaml --out out");
        eventually("there are rows", || sandbox.lines_in(file) >= lines);
        running.kill();
    }
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.assert_same_results("whole", "out");
    assert_eq!(sandbox.read("out/pt-verdicts.csv"), sandbox.read("whole/pt-verdicts.csv"));

    let running = sandbox.start_watched("run e.yaml --out shared --shard 2/2");
    eventually("a shard has begun", || sandbox.shell("cat shared/shards/*/pt-verdicts.csv").out.lines().count() > 10);
    running.kill();
    for command in ["run e.yaml --out shared --shard 1/2", "run e.yaml --out shared --shard 2/2", "merge shared"] {
        sandbox.wsp(command).exits(0);
    }
    sandbox.assert_same_results("whole", "shared");
}

#[test]
fn a_generator_that_misbehaves_is_named_and_costs_no_row() {
    let family = FAMILY.replace("calibrate", "k, time_limit: 1s");
    for (fault, said) in [
        ("echo 'no such role' >&2; exit 7", &["exit status 7", "| no such role"][..]),
        ("sleep 100", &["time limit of 1 s"]),
        ("exec yes '# more'", &["size limit"]),
        ("echo hello; exit", &["gave no instance", "line 1"]),
        ("set -- 9 $2 $3 $4 $5", &["gave 9 steps"]),
        ("set -- $1 $2 $3 $$ $5", &["two different instances"]),
    ] {
        let sandbox = with_generator("", &format!("families: [{family}]"));
        sandbox.wsp("run e.yaml --out out --max-k 10").exits(0);
        let before = sandbox.read("out/runs.csv");
        sandbox.write("make.sh", format!("if [ $1 = 12 ]; then {fault}; fi\n{LIKE_SOD}\n"));
        sandbox.wsp("run e.yaml --out out").exits(2).says(said).says(&[
            "family `mine`",
            "To repeat it: sh ",
            "make.sh 12 120 12 1 ",
        ]);
        assert!(sandbox.read("out/runs.csv").starts_with(&before), "{fault}");
        assert!(!sandbox.column("out/runs.csv", "status").contains(&"error".into()) && !sandbox.has_temporary_files());
    }
}

#[test]
fn a_generator_whose_instances_have_changed_stops_the_run() {
    let sandbox = with_generator("", &format!("families: [{FAMILY}]"));
    sandbox.wsp("run e.yaml --out out --max-k 10").exits(0);
    let before = sandbox.read("out/runs.csv");
    sandbox.write("make.sh", format!("set -- $1 $2 $3 2 $5\n{LIKE_SOD}\n"));
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["family `mine` no longer gives"]);
    assert_eq!(sandbox.read("out/runs.csv"), before);
}

#[test]
fn faults_in_a_definition_name_their_line() {
    let entry = |name: &str, count: &str| {
        format!(
            "  - name: {name}\n    constraints:\n      - {{type: bod, count: {count}}}\n      - {{type: sod, count: calibrate}}\n"
        )
    };
    for (families, line, cause) in [
        (entry("a", "transition(b)") + &entry("b", "transition(a)"), 6, "circle: a needs b needs a"),
        (entry("a", "transition(a)"), 6, "circle"),
        (entry("a", "transition(sodd)"), 6, "did you mean `sod`"),
        (entry("a", "transition(b)") + "  - {name: b}", 6, "no transition"),
        (entry("a", "1, by: site"), 6, "unknown attribute `site`"),
        ("  - name: a\n    attributes: {site: {classes: 0}}".into(), 5, "0 classes"),
        ("  - name: a\n    constraints: [{type: senior, count: 1}]".into(), 5, "`by` is missing"),
        ("  - name: a\n    generator: python3 mine.py".into(), 5, "a list"),
        ("  - name: a\n    count: calibrate\n    generator: [mine]".into(), 6, "never sees the count"),
        ("  - name: a\n    generator: [mine, \"{count}\"]".into(), 5, "count: calibrate"),
        ("  - name: a\n    generator: [mine]\n    authorisations: all".into(), 6, "cannot go with a `generator`"),
        ("  - name: a\n    generator: [mine]\nparameters: {dir: [1]}".into(), 5, "rename the parameter"),
    ] {
        let sandbox = Sandbox::with("e.yaml", format!("name: e\npoints: {{k: 10, n: 100}}\nfamilies:\n{families}\n"));
        sandbox.wsp("run e.yaml --out out").exits(2).says(&[&format!("e.yaml, line {line}:"), cause]);
    }
}

#[test]
fn a_transition_builds_a_family_as_the_paper_builds_its_mixed_ones() {
    let base = "{type: at-most, count: k}, {type: sod, count: 0.75 * transition(sod)}";
    let experiment = format!(
        "points: {{k: [12, 14], n: 10k}}\ninstances: 5\ncalibration_instances: 30\nfamilies:\n  \
         - {{name: past, constraints: [{base}, {{type: ada, count: transition(my-ada)}}]}}\n  \
         - {{name: my ada, constraints: [{base}, {{type: ada, count: calibrate}}]}}\n"
    );
    let sandbox = Sandbox::with("e.yaml", &experiment);
    sandbox.write(
        "paper.yaml",
        "points: {k: [12, 14], n: 10k}\ninstances: 5\ncalibration_instances: 30\nfamilies: [ada]\n",
    );
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.wsp("run paper.yaml --out paper").exits(0);
    let recipes = sandbox.column("paper/runs.csv", "recipe");
    for family in ["past", "my ada"] {
        assert_eq!(of_family(&sandbox, "out/runs.csv", family, &["recipe"]).concat(), recipes);
    }
    let generated =
        sandbox.wsp("generate --experiment e.yaml --family past -k 12").exits(0).says(&["transition(sod) is "]);
    assert_eq!(generated.out, sandbox.shell(&format!("$WSP generate --recipe '{}'", recipes[0])).out);

    // A larger sample may move the count that another rests on, and both must then be as if found afresh.
    sandbox.write(
        "e.yaml",
        experiment.replace("instances: 5\ncalibration_instances: 30", "kind: calibration\ninstances: 6"),
    );
    for arguments in ["--out grown", "--out grown --instances 60", "--out fresh --instances 60"] {
        sandbox.wsp(&format!("run e.yaml {arguments}")).exits(0);
    }
    assert_eq!(sandbox.read("grown/pt.csv"), sandbox.read("fresh/pt.csv"));
}

#[test]
fn a_parameter_named_transition_keeps_its_meaning() {
    let family = "{name: a, constraints: [{type: sod, count: transition(k)}]}";
    let sandbox = Sandbox::with(
        "e.yaml",
        format!("points: {{k: 8, n: 40}}\ninstances: 1\nparameters: {{transition: 2}}\nfamilies: [{family}]"),
    );
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.wsp("run e.yaml --out out --instances 2").exits(0);
    assert!(sandbox.column("out/runs.csv", "recipe").iter().all(|recipe| recipe.contains(" sod=16 ")));
}

#[test]
fn files_in_a_family_are_one_sample_at_each_size() {
    let sandbox =
        Sandbox::with("e.yaml", "files: [{path: set, family: escort}, lone.txt]\nsolvers: [native, cadical-udpb]\n");
    let script = "mkdir set; for k in 10 12 14; do for i in 1 2 3; do \
                  $WSP generate -k $k -n ${k}0 --am3 $k --sod $k --instance $i > set/$k-$i.txt; done; done; cp set/10-1.txt lone.txt";
    sandbox.shell(script).exits(0);
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(of_family(&sandbox, "out/summary.csv", "escort", &["instances"]).concat(), ["3"; 6]);
    assert_eq!(of_family(&sandbox, "out/summary.csv", "", &["file"]).concat(), ["lone.txt"; 2]);
    assert!(sandbox.path("out/plots/scaling-10k.svg").exists() && sandbox.read("out/fits.csv").contains("escort"));
    let rows = sandbox.read("out/runs.csv");
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.write("e.yaml", "files: [set]\n");
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["the family escort"]);
    assert_eq!(sandbox.read("out/runs.csv"), rows);
}

#[test]
fn info_gives_the_papers_branching_factors() {
    let sandbox = Sandbox::new();
    let info = |recipe: &str, flag: &str| {
        sandbox
            .shell(&format!(
                "$WSP generate --recipe 'k=8 n=400 model=all {recipe} seed=1 instance=0' | $WSP info - {flag}"
            ))
            .exits(0)
    };
    let json = info("sod=3 sual=2 wl=2:teams=3 ada=3", "--json").json();
    let factors: Vec<_> =
        json["types"].as_array().unwrap().iter().map(|each| each["branching_factor_each"].as_f64().unwrap()).collect();
    assert_eq!(factors, [1.0, 1.0, 3.0, 2.0]);
    assert_eq!(
        (&json["branching_factor"], &json["is_upper_bound"], &json["density"]),
        (&72.0.into(), &false.into(), &1.0.into())
    );
    let text = info("attribute=site:classes=6 at-most=2:by=site:limit=2", "").out;
    assert!(
        text.contains("at-most by site") && text.contains("branching factor: at most 225 (an upper bound)"),
        "{text}"
    );
}
