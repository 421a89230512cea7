use crate::sandbox::{Ended, Sandbox, generate_flags};

pub const SMALL: &str = "name: small\npoints: [{k: [12, 16], n: 10k}, {k: 12, n: 60}]\nfamilies: [sod, am3, sual, wl, ada]\n\
                         instances: 6\ncalibration_instances: 20\nsweep: {k: 12, n: 60}\n";

#[test]
fn rows_do_not_depend_on_the_number_of_jobs() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    for jobs in [1, 2, 5] {
        sandbox.wsp(&format!("run e.yaml --out {jobs} --jobs {jobs}")).exits(0);
        sandbox.assert_same_results("1", &jobs.to_string());
    }
    assert_eq!(
        (sandbox.rows("2/runs.csv").len(), sandbox.rows("2/summary.csv").len(), sandbox.rows("2/pt.csv").len()),
        (90, 15, 15)
    );
}

#[test]
fn files_go_where_the_documentation_says() {
    let sandbox = Sandbox::with("e.yaml", SMALL.replace("small", "scaling-10k"));
    sandbox.wsp("run e.yaml").exits(0);
    sandbox.wsp("run e.yaml --out own").exits(0);
    for figure in [
        "plots/scaling-10k",
        "plots/scaling-10k/pt-10k",
        "plots/scaling-10k/easy-hard-easy",
        "own/plots/scaling-k12",
        "own/plots/pt-k12",
    ] {
        assert!(sandbox.read(&format!("{figure}.svg")).starts_with("<svg width="));
        assert!(std::fs::read(sandbox.path(&format!("{figure}.png"))).unwrap().starts_with(b"\x89PNG"));
    }
    assert!(sandbox.read("results/scaling-10k/manifest.json").contains("\"format_version\": 1"));
}

#[test]
fn a_row_gives_its_instance_back() {
    let sandbox =
        Sandbox::with("e.yaml", format!("{SMALL}seed: 9\nrule: text\nshapes: {{sual_limit: 2, wl_teams: 3}}\n"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    let counts = sandbox.rows("out/pt.csv");
    for row in sandbox.rows("out/runs.csv").iter().step_by(4) {
        let answer = sandbox.shell(&format!("$WSP {} | $WSP solve - --json", generate_flags(row))).exits(0).json();
        assert_eq!(
            (answer["verdict"].as_str().unwrap(), answer["nodes"].to_string()),
            (row["status"].as_str(), row["nodes"].clone())
        );
        let count = |family: &str| {
            counts.iter().find(|c| (&*c["family"], &c["k"], &c["n"]) == (family, &row["k"], &row["n"])).unwrap()["count"].parse::<f64>().unwrap()
        };
        let sod = if row["family"] == "sod" { count("sod") } else { (0.75 * count("sod")).round() };
        assert_eq!(row["sod"], sod.to_string());
    }
}

#[test]
fn more_instances_points_and_solvers_extend_a_folder() {
    let sandbox = Sandbox::with("e.yaml", SMALL.replace("sweep", "# sweep"));
    sandbox.wsp("run e.yaml --out grown --instances 2 --max-k 12").exits(0);
    let first = sandbox.rows("grown/runs.csv");
    for folder in ["grown", "whole"] {
        sandbox.wsp(&format!("run e.yaml --out {folder} --instances 3 --solvers native,cadical-pbpb")).exits(0);
    }
    sandbox.assert_same_results("whole", "grown");
    let grown = sandbox.rows("grown/runs.csv");
    assert!(first.iter().all(|row| grown.contains(row)));
    assert!(sandbox.path("grown/plots/cactus.svg").exists() && sandbox.path("grown/plots/scatter.svg").exists());
}

#[test]
fn a_change_that_makes_rows_incomparable_is_refused() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let (rows, manifest) = (sandbox.read("out/runs.csv"), sandbox.read("out/manifest.json"));
    for (addition, difference) in [
        ("seed: 2", "the seed was 1 and is now 2"),
        ("rule: text", "was published and is now text"),
        ("shapes: {wl_scope: 3}", "wl_scope=3"),
    ] {
        sandbox.write("changed.yaml", format!("{SMALL}{addition}\n"));
        sandbox.wsp("run changed.yaml --out out --allow-mixed").exits(2).says(&[difference, "--out"]);
    }
    assert_eq!((sandbox.read("out/runs.csv"), sandbox.read("out/manifest.json")), (rows, manifest.clone()));
    for (pointer, difference) in
        [("/cpus/0", "the CPU was other"), ("/solver_versions/native/0", "the version of native was other")]
    {
        let mut edited: serde_json::Value = serde_json::from_str(&manifest).unwrap();
        *edited.pointer_mut(pointer).unwrap() = "other".into();
        sandbox.write("out/manifest.json", edited.to_string());
        sandbox.wsp("run e.yaml --out out").exits(2).says(&[difference, "--allow-mixed"]);
        sandbox.wsp("run e.yaml --out out --allow-mixed").exits(0);
        assert!(sandbox.read("out/manifest.json").contains("\"other\""));
    }
    sandbox.write("out/manifest.json", manifest.replace("\"format_version\": 1", "\"format_version\": 99"));
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["newer wsp"]);
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn processors_of_one_name_are_told_apart_by_their_numbers_where_those_were_stored() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let manifest = sandbox.read("out/manifest.json");
    let cpus = |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap()["cpus"].clone();
    let model = cpus(&manifest)[0].as_str().unwrap().to_owned();
    let (name, _) = model.split_once(" (family ").unwrap();

    sandbox.write("out/manifest.json", manifest.replace(&model, &format!("{name} (family 0, model 0)")));
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["family 0", "--allow-mixed"]);

    sandbox.write("out/manifest.json", manifest.replace(&model, name));
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(cpus(&sandbox.read("out/manifest.json")), cpus(&manifest));
}

#[test]
fn nothing_is_overwritten_and_unwritable_output_is_found_first() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.write("mine/runs.csv", "family,k,n\n");
    sandbox.wsp("run e.yaml --out mine").exits(2).says(&["no manifest.json"]);
    assert_eq!(sandbox.read("mine/runs.csv"), "family,k,n\n");
    sandbox.wsp("run e.yaml --out e.yaml/below").exits(2).says(&["cannot create"]);
    sandbox.write("plots", "a file in the way");
    sandbox.wsp("run e.yaml").exits(2).says(&["plots"]);
    assert!(!sandbox.path("results/small/runs.csv").exists());

    sandbox.wsp("run e.yaml --out noted --instances 1").exits(0);
    let noted = sandbox.read("noted/runs.csv").replace('\n', ",mine\n");
    sandbox.write("noted/runs.csv", &noted);
    sandbox.wsp("run e.yaml --out noted").exits(2).says(&["column `mine`"]);
    assert_eq!(sandbox.read("noted/runs.csv"), noted);
}

#[test]
fn shards_are_balanced_and_merge_into_the_whole() {
    let frontier = "kind: frontier\npoints: {k: 8..13, n: 10k}\ninstances: 3\nsolvers: [native, cadical-pbpb]\n";
    for experiment in [frontier.into(), SMALL.replace("calibration_instances: 20", "kind: calibration"), SMALL.into()] {
        let sandbox = Sandbox::with("e.yaml", &experiment);
        sandbox.wsp("run e.yaml --out whole").exits(0);
        let shards: Vec<_> =
            (1..=4).map(|index| sandbox.start(&format!("run e.yaml --out parts --shard {index}/4"))).collect();
        assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
        if experiment == SMALL {
            assert_eq!(
                [1, 2, 3, 4].map(|index| sandbox.rows(&format!("parts/shards/{index}-of-4/runs.csv")).len()),
                [23, 23, 22, 22]
            );
        }
        sandbox.wsp("run e.yaml --out parts --shard 2/3").exits(0);
        sandbox.wsp("run e.yaml --out parts --shard 0/3").exits(2).says(&["from 1 to N"]);
        sandbox.wsp("merge parts").exits(0);
        sandbox.assert_same_results("whole", "parts");
        assert!(!sandbox.path("parts/shards").exists());
    }
}

#[test]
fn instance_files_can_stand_in_for_points() {
    let sandbox = Sandbox::with("study/e.yaml", "files: [set]\n");
    sandbox.write("study/set/a.txt", include_str!("../../examples/purchase-order.txt"));
    sandbox.write("study/set/b.txt", "#Steps: 2\n#Users: 1\n#Constraints: 1\nsod scope 1 2\n");
    sandbox.wsp("run study/e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["unsat", "sat"]);
    assert_eq!(sandbox.column("out/summary.csv", "file"), ["study/set/b.txt", "study/set/a.txt"]);
    sandbox.write("study/set/b.txt", "#Steps: 2\n#Users: 1\n#Constraints: 1\nbod scope 1 2\n");
    sandbox.wsp("run study/e.yaml --out out").exits(2).says(&["fingerprint of study/set/b.txt"]);
}

#[test]
fn exported_files_have_their_listed_verdicts() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.wsp("export e.yaml --out set --format listing --instances 2").exits(0);
    let rows = sandbox.rows("set/verdicts.csv");
    assert_eq!(rows.len(), 30);
    for row in rows {
        assert!(sandbox.read(&format!("set/{}", row["file"])).contains("Authorisations u1 "));
        assert_eq!(
            sandbox.wsp(&format!("solve set/{} --json --solver cadical-pbpb", row["file"])).json()["verdict"],
            row["verdict"]
        );
    }
}

#[test]
fn counts_past_a_limit_are_extrapolated_and_marked() {
    let sandbox = Sandbox::with("e.yaml", "points: {k: 26, n: 10k}\ncalibrate_up_to: 22\ninstances: 2\n");
    sandbox.wsp("run e.yaml --out out").exits(0);
    let last = sandbox.rows("out/pt.csv").pop().unwrap();
    assert_eq!((&*last["k"], &*last["note"], &*last["instances"]), ("26", "extrapolated", "0"));
    assert!((45..70).contains(&last["count"].parse().unwrap()), "{last:?}");
}

#[test]
fn bench_times_another_command_on_the_same_instances() {
    let sandbox = Sandbox::new();
    let ended = Ended::of(
        sandbox
            .command("bench -k 20 --families wl --instances 5 --cpsat-instances 0 --out out --against")
            .arg(format!("{} solve --json", crate::sandbox::WSP)),
    );
    assert!(ended.exits(0).out.contains("µs per node"));
    let rows = sandbox.rows("out/ratios.csv");
    assert_eq!(
        (rows.len(), &rows[1]["solver"], &rows[1]["mean_nodes"]),
        (2, &"wsp (1)".into(), &rows[0]["mean_nodes"])
    );
}
