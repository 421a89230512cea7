use std::collections::BTreeMap;

use wsp_lab::format::Format;
use wsp_lab::model::{Constraint, Instance, Step, UserSet};

use crate::lab::{Ended, Lab, PROJECT, parse_csv};
use crate::support::{Dice, authorised_plans, small_instance, text, valid_plans};

pub const GENERAL_SOLVERS: [&str; 10] = [
    "cpsat-udpb",
    "cpsat-pbpb",
    "cadical-udpb",
    "cadical-pbpb",
    "z3-udpb",
    "cpsat-cs",
    "z3-pbpb",
    "z3-cs",
    "sat4j-udpb",
    "sat4j-pbpb",
];

fn assert_agree_with_brute_force(solvers: &[&str], seeds: u64) {
    let (lab, mut expected) = (Lab::new(), Vec::new());
    for seed in 0..seeds {
        let instance = small_instance(seed, 7, 5);
        lab.write(&format!("set/{seed}.txt"), text(&instance, Format::Matrix));
        expected.push(if valid_plans(&instance).next().is_some() { "sat" } else { "unsat" });
    }
    assert!(expected.contains(&"sat") && expected.contains(&"unsat"));
    for solver in solvers {
        let rows = parse_csv(&lab.wsp(&format!("solve set --csv --solver {solver}")).exits(0).out);
        assert_eq!(rows.iter().map(|row| row["verdict"].as_str()).collect::<Vec<_>>(), expected, "{solver}");
    }
    assert!(!lab.has_temporary_files());
}

#[test]
fn embedded_cadical_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["cadical-udpb", "cadical-pbpb", "cadical-pbpb-notrans"], 200);
}

#[test]
#[ignore = "needs OR-Tools"]
fn cpsat_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["cpsat-udpb", "cpsat-pbpb", "cpsat-cs"], 30);
}

#[test]
#[ignore = "needs OR-Tools"]
fn cpsat_without_presolve_reaches_the_same_verdicts_by_another_search() {
    let solvers = "[native, cpsat-cs, cpsat-cs-nopresolve]";
    let lab = Lab::with("race.yaml", format!("points: {{k: 12, n: 10k}}\nsolvers: {solvers}\ninstances: 5\n"));
    lab.wsp("run race.yaml --out out").exits(0);
    let of = |solver: &str, column: &str| -> BTreeMap<String, String> {
        let rows = lab.rows("out/runs.csv").into_iter().filter(|row| row["solver"] == solver);
        rows.map(|row| (row["instance"].clone(), row[column].clone())).collect()
    };
    assert_eq!(of("cpsat-cs-nopresolve", "status"), of("native", "status"));
    assert_ne!(of("cpsat-cs-nopresolve", "nodes"), of("cpsat-cs", "nodes"));
}

#[test]
fn an_own_solver_hides_a_built_in_one_whose_name_is_not_reserved() {
    let own = "{name: cpsat-cs-nopresolve, command: [sh, -c, echo unsat], version: mine}";
    let lab = Lab::with("race.yaml", format!("points: {{k: 12, n: 10k}}\nsolvers: [{own}]\ninstances: 2\n"));
    lab.wsp("run race.yaml --out out").exits(0);
    assert_eq!(lab.column("out/runs.csv", "status"), ["unsat", "unsat"]);
    assert!(lab.read("out/manifest.json").contains("\"mine\"") && !lab.read("out/manifest.json").contains("9.15"));
}

#[test]
#[ignore = "needs Z3"]
fn z3_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["z3-udpb", "z3-pbpb", "z3-pbpb-notrans", "z3-cs"], 100);
}

#[test]
#[ignore = "needs SAT4J"]
fn sat4j_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["sat4j-udpb", "sat4j-pbpb"], 40);
}

/// Too large for brute force, and with the wide scopes and scarce users that the benchmark lacks.
#[test]
fn native_agrees_with_cadical_on_larger_instances() {
    let lab = Lab::with("race.yaml", "files: [set]\nsolvers: [native, cadical-pbpb]\n");
    for seed in 0..150 {
        let mut dice = Dice::new(seed);
        let (steps, users, constraints) = (dice.between(10, 16), dice.between(5, 12), dice.between(4, 12));
        lab.write(&format!("set/{seed}.txt"), text(&dice.instance(steps, users, constraints), Format::Matrix));
    }
    lab.wsp("run race.yaml --out out").exits(0);
    let count = |status: &str| lab.column("out/runs.csv", "status").iter().filter(|found| *found == status).count();
    assert!(count("sat") > 60 && count("unsat") > 60 && count("sat") + count("unsat") == 300, "{} sat", count("sat"));
}

/// Instances in which one constraint of each type rules out some plans and not others, and one with a wide scope.
fn tiny_instances() -> Vec<Instance> {
    let (mut chosen, mut seen) = (Vec::new(), Vec::new());
    for instance in (0..400).map(|seed| Dice::new(seed).instance(4, 3, 1)) {
        let (constraint, plans) = (&instance.constraints()[0], valid_plans(&instance).count());
        let kind = std::mem::discriminant(constraint);
        if (3..30).contains(&plans)
            && plans < authorised_plans(&instance).count()
            && seen.iter().filter(|&&k| k == kind).count() < 2
        {
            seen.push(kind);
            chosen.push(instance);
        }
    }
    assert_eq!(chosen.len(), 18);
    let two_users = |step: usize| {
        [step % 5, if step < 4 { step + 1 } else { step % 5 }]
            .into_iter()
            .map(wsp_lab::model::User::new)
            .collect::<UserSet>()
    };
    let mut wide = Instance::new(
        5,
        (0..14).map(|step| if step < 4 { two_users(step) } else { two_users(5 + step % 2) }).collect(),
    )
    .unwrap();
    wide.add(Constraint::AtMost { limit: 4, scope: (0..14).map(Step::new).collect() }).unwrap();
    wide.add(Constraint::AtLeast { limit: 4, scope: (0..14).map(Step::new).collect() }).unwrap();
    chosen.into_iter().chain([wide]).chain((0..12).map(|seed| small_instance(seed, 4, 3))).collect()
}

fn numbered_plans(instance: &Instance) -> Vec<Vec<usize>> {
    valid_plans(instance).map(|plan| plan.users().iter().map(|user| user.index() + 1).collect()).collect()
}

#[test]
#[ignore = "needs OR-Tools and Z3"]
fn the_models_of_every_encoding_are_exactly_the_valid_plans() {
    let (lab, mut expected) = (Lab::new(), serde_json::Map::new());
    for (number, instance) in tiny_instances().iter().enumerate() {
        lab.write("instance.txt", text(instance, Format::Listing));
        for (variant, formulation) in ["udpb", "pbpb", "pbpb --no-transitivity", "cs"].into_iter().enumerate() {
            for language in ["smt2", "cpsat", "dimacs", "opb"].into_iter().take(if formulation == "cs" { 2 } else { 4 })
            {
                let name = format!("{number}-{variant}.{language}");
                lab.write(
                    &name,
                    lab.wsp(&format!(
                        "encode instance.txt --formulation {formulation} --to {language} --map {name}.map"
                    ))
                    .exits(0)
                    .out,
                );
                expected.insert(name, serde_json::json!(numbered_plans(instance)));
            }
        }
    }
    let mut python = lab.program(format!("{PROJECT}/.venv/bin/python3"));
    let found = Ended::of(python.arg(format!("{PROJECT}/tests/program/enumerate_models.py")).args(expected.keys()))
        .exits(0)
        .json();
    for (name, plans) in &expected {
        assert_eq!(&found[name], plans, "{name}");
    }
}

#[test]
fn wide_counting_constraints_stay_small() {
    let scope = (1..=40).map(|step| step.to_string()).collect::<Vec<_>>().join(" ");
    let lab = Lab::with(
        "wide.txt",
        format!("#Steps: 40\n#Users: 60\n#Constraints: 2\nat most 20 scope {scope}\nat least 20 scope {scope}\n"),
    );
    for formulation in ["udpb", "pbpb"] {
        assert!(
            lab.wsp(&format!("encode wide.txt --formulation {formulation} --to dimacs")).exits(0).out.lines().count()
                < 250_000
        );
    }
    assert!(lab.wsp("solve wide.txt --solver cadical-udpb").exits(0).out.starts_with("sat"));
    lab.wsp("encode wide.txt --formulation cs --to opb").exits(2).says(&["smt2 or cpsat"]);
}

#[test]
#[ignore = "needs real solvers"]
fn real_solvers_time_their_phases_apart_and_obey_limits() {
    let lab = Lab::with(
        "race.yaml",
        "points: {k: 10, n: 50}\ninstances: 2\nsolvers: [cpsat-cs, z3-pbpb, sat4j-pbpb, cadical-pbpb]\n",
    );
    lab.wsp("run race.yaml --out out").exits(0);
    for row in lab.rows("out/runs.csv") {
        let measured = ["encode_seconds", "startup_seconds", "solve_seconds", "peak_memory_mb"]
            .map(|column| row[column].parse::<f64>());
        assert!(measured.iter().all(Result::is_ok) && row["status"].ends_with("sat"), "{row:?}");
    }
    lab.write("hard.txt", lab.wsp("generate -k 45 -n 450 --am3 45 --sod 100").out);
    for solver in ["cpsat-udpb", "z3-udpb", "sat4j-udpb"] {
        lab.wsp(&format!("solve hard.txt --solver {solver} --time-limit 0.5s")).exits(3).says(&["timeout"]);
        lab.wsp(&format!("solve hard.txt --solver {solver} --memory-limit 20MB")).exits(3).says(&["memout"]);
    }
}

#[test]
#[ignore = "needs Python"]
fn the_documented_own_solver_is_raced() {
    let lab = Lab::new();
    Ended::of(lab.command("run --out out").arg(format!("{PROJECT}/examples/own-solver/race.yaml"))).exits(0);
    let rows = lab.rows("out/runs.csv");
    assert_eq!(rows.iter().filter(|row| row["solver"] == "backtrack" && row["status"].ends_with("sat")).count(), 30);
}
