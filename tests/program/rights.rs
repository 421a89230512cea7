//! What the program and a running experiment say about rights files, and folders that release 0.2.0 began.

use std::sync::Mutex;

use wsp_lab::experiment::Experiment;
use wsp_lab::run::{self, Event, Options};

use crate::sandbox::{Ended, Sandbox};

/// What release 0.2.0 made of `denied.csv` and `levels.csv`.
const OLD_HASHES: [&str; 2] = ["971b73daf596a1f8", "870bc967d4f1b214"];

/// The fixtures are in `in/`, with an experiment `e.yaml` whose family has these keys.
fn study(keys: &str) -> Sandbox {
    let family = |name: &str| {
        format!(
            "{{name: {name}, authorisations: {{model: file, {keys}}}, constraints: [{{type: sod, count: calibrate}}]}}"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("tests/fixtures/rights", "in");
    let sizes = "points: {k: 2, n: [3, 4]}\ninstances: 2\ncalibration_instances: 4";
    sandbox.write("in/e.yaml", format!("{sizes}\nfamilies:\n- {}\n- {}\n", family("one"), family("two")));
    sandbox
}

const GENERATE: &str = "generate --experiment in/e.yaml --family one -n 4 --count 1";

#[test]
fn each_command_says_once_what_it_read_and_guessed() {
    let sandbox = study("path: other-header.csv");
    let calibrate = "calibrate --experiment in/e.yaml --family one -n 4";
    for command in [GENERATE, calibrate, "run in/e.yaml --out out --dry-run", "run in/e.yaml --out out"] {
        let said = sandbox.wsp(command).exits(0).err;
        for part in [
            "other-header.csv: 4 users, 3 permissions and 8 rights, from the columns Matricule and Habilitation",
            "line 1, `Matricule;Habilitation`, is taken for a header",
        ] {
            assert_eq!(said.matches(part).count(), 1, "{command}: {said}");
        }
    }
}

#[test]
fn keys_settle_a_file_and_stay_with_its_rows() {
    let sandbox = study("path: other-header.csv, user: Habilitation");
    sandbox.wsp(GENERATE).exits(2).says(&["n is 4", "3 users, 4 permissions and 8 rights"]);

    let sandbox = study("path: levels.csv");
    sandbox.wsp(GENERATE).exits(2).says(&["e.yaml, line 5", "levels.csv, line 2", "`granted: ["]);

    let sandbox = study("path: levels.csv, layout: matrix, header: true, user: User, granted: [W, RW]");
    let ended = sandbox.wsp("run in/e.yaml --out out").exits(0).says(&["4 users, 2 permissions and 5 rights"]);
    assert!(!ended.err.contains("levels.csv: the"), "{}", ended.err);
    assert!(sandbox.read("out/manifest.json").contains("\"RW\""));
    sandbox.wsp("run in/e.yaml --out out --instances 3").exits(0);

    let recipe = sandbox.wsp(&format!("{GENERATE} --print-recipe")).exits(0).out;
    let from_recipe = Ended::of(sandbox.command("generate --recipe").arg(recipe.trim())).exits(0).says(&["5 rights"]);
    assert_eq!(from_recipe.out, sandbox.wsp(GENERATE).exits(0).out);

    sandbox.write("in/e.yaml", sandbox.read("in/e.yaml").replace("[W, RW]", "[R, W, RW]"));
    sandbox.wsp("run in/e.yaml --out out").exits(2).says(&["holds other pairs under the keys that it has now"]);
}

#[test]
fn a_wrong_key_is_refused_at_its_line() {
    for (keys, cause) in
        [("layout: matrx", "did you mean `matrix`"), ("header: 0", "from 1"), ("user: [a, b]", "one value")]
    {
        study(&format!("path: clean.txt, {keys}")).wsp(GENERATE).exits(2).says(&["line 5", cause]);
    }
}

fn has_old_hash(recipe: &str) -> bool {
    OLD_HASHES.iter().any(|hash| recipe.contains(hash))
}

/// Of its two files, one has other rights now, and the other is refused.
#[test]
fn a_folder_of_0_2_goes_on_with_the_reading_that_it_began_with() {
    let sandbox = study("path: clean.txt");
    let before = sandbox.rows("in/made-by-0.2.0/runs.csv");
    sandbox.wsp("report in/made-by-0.2.0").exits(0);
    for instances in [3, 4] {
        let command = format!("run in/study.yaml --out in/made-by-0.2.0 --allow-mixed --instances {instances}");
        sandbox.wsp(&command).exits(0).says(&["denied.csv: this file reads differently now", "levels.csv: this file"]);
    }
    let after = sandbox.rows("in/made-by-0.2.0/runs.csv");
    assert!(after.len() == 8 && after.iter().all(|row| has_old_hash(&row["recipe"])));
    assert!(before.iter().all(|old| after.iter().any(|row| old.iter().all(|(column, cell)| row[column] == *cell))));

    sandbox.wsp("run in/study.yaml --out new").exits(2).says(&["levels.csv", "`granted"]);
    sandbox.write("in/denied.csv", sandbox.read("in/denied.csv") + "ed,pay,1\n");
    sandbox.wsp("run in/study.yaml --out in/made-by-0.2.0 --allow-mixed").exits(2).says(&["holds other pairs"]);
}

#[test]
fn the_library_tells_its_observer_and_goes_on_with_a_folder_of_0_2() {
    let sandbox = study("path: clean.txt");
    // The library cannot mix times, so the folder is made one that has none yet.
    sandbox.remove("in/made-by-0.2.0/runs.csv");
    let mut manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("in/made-by-0.2.0/manifest.json")).unwrap();
    manifest["cpus"] = serde_json::json!([]);
    manifest["solver_versions"] = serde_json::json!({});
    sandbox.write("in/made-by-0.2.0/manifest.json", manifest.to_string());
    let yaml = sandbox.read("in/study.yaml").replace("  - {name: levels", "# ");
    let experiment = Experiment::parse(&yaml, sandbox.path("in/study.yaml")).unwrap();

    for (folder, summary, is_old) in [("in/made-by-0.2.0", "and 11 rights", true), ("new", "and 8 rights", false)] {
        let told = Mutex::new(Vec::new());
        let observer = |event: Event| match event {
            Event::Note(text) | Event::Warning(text) => told.lock().unwrap().push(text.to_owned()),
            _ => {}
        };
        run::run(&experiment, &Options::new(sandbox.path(folder)), &observer).unwrap();
        let count = |part: &str| told.lock().unwrap().iter().filter(|text| text.contains(part)).count();
        assert_eq!((count(summary), count("reads differently now")), (1, usize::from(is_old)));
        let recipes = sandbox.column(&format!("{folder}/runs.csv"), "recipe");
        assert!(recipes.len() == 2 && recipes.iter().all(|recipe| has_old_hash(recipe) == is_old));
    }
}
