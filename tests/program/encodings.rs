//! The encodings, judged by real solvers and by brute force.

use std::collections::BTreeMap;

use wsp_lab::format::Format;
use wsp_lab::model::{Constraint, Instance, Step, User, UserSet};

use crate::sandbox::{Ended, PROJECT, Sandbox, parse_csv};
use crate::support::{Random, authorised_plans, class_instance, small_instance, text, valid_plans};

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
    let sandbox = Sandbox::new();
    let mut expected = Vec::new();
    let with_classes = (0..seeds * 2 / 3).map(|seed| class_instance(seed, 6, 5));
    for (number, instance) in (0..seeds).map(|seed| small_instance(seed, 7, 5)).chain(with_classes).enumerate() {
        sandbox.write(&format!("set/{number}.txt"), text(&instance, Format::Matrix));
        expected.push(if valid_plans(&instance).next().is_some() { "sat" } else { "unsat" });
    }
    assert!(expected.contains(&"sat") && expected.contains(&"unsat"));
    for solver in solvers {
        let rows = parse_csv(&sandbox.wsp(&format!("solve set --csv --solver {solver}")).exits(0).out);
        assert_eq!(rows.iter().map(|row| row["verdict"].as_str()).collect::<Vec<_>>(), expected, "{solver}");
    }
    assert!(!sandbox.has_temporary_files());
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
    let sandbox = Sandbox::with("race.yaml", format!("points: {{k: 12, n: 10k}}\nsolvers: {solvers}\ninstances: 5\n"));
    sandbox.wsp("run race.yaml --out out").exits(0);
    let by_instance = |solver: &str, column: &str| -> BTreeMap<String, String> {
        let rows = sandbox.rows("out/runs.csv").into_iter().filter(|row| row["solver"] == solver);
        rows.map(|row| (row["instance"].clone(), row[column].clone())).collect()
    };
    assert_eq!(by_instance("cpsat-cs-nopresolve", "status"), by_instance("native", "status"));
    assert_ne!(by_instance("cpsat-cs-nopresolve", "nodes"), by_instance("cpsat-cs", "nodes"));
}

#[test]
fn an_own_solver_hides_a_built_in_one_whose_name_is_not_reserved() {
    let own = "{name: cpsat-cs-nopresolve, command: [sh, -c, echo unsat], version: mine}";
    let sandbox = Sandbox::with("race.yaml", format!("points: {{k: 12, n: 10k}}\nsolvers: [{own}]\ninstances: 2\n"));
    sandbox.wsp("run race.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["unsat", "unsat"]);
    let manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    assert_eq!(manifest["solver_versions"]["cpsat-cs-nopresolve"], serde_json::json!(["mine"]));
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

#[test]
#[ignore = "needs Gecode"]
fn gecode_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["gecode-udpb", "gecode-pbpb", "gecode-cs"], 120);
}

#[test]
#[ignore = "needs HiGHS"]
fn highs_agrees_with_brute_force() {
    assert_agree_with_brute_force(&["highs-udpb", "highs-pbpb"], 48);
}

/// With one constraint and fixed users, a verdict is that constraint's meaning.
#[test]
#[ignore = "needs Gecode and HiGHS"]
fn gecode_and_highs_judge_every_constraint_type_as_the_checker_does() {
    let sandbox = Sandbox::new();
    let mut expected = Vec::new();
    for instance in instances_with_one_constraint() {
        for is_valid in [true, false] {
            let plan = authorised_plans(&instance).find(|plan| instance.constraints()[0].holds(plan) == is_valid);
            let only_users = plan.unwrap().users().iter().map(|&user| [user].into_iter().collect()).collect();
            let mut fixed = Instance::new(instance.user_count(), only_users).unwrap();
            fixed.add(instance.constraints()[0].clone()).unwrap();
            sandbox.write(&format!("set/{}.txt", expected.len()), text(&fixed, Format::Matrix));
            expected.push(if is_valid { "sat" } else { "unsat" });
        }
    }
    for solver in ["gecode-udpb", "gecode-pbpb", "gecode-cs", "highs-udpb", "highs-pbpb"] {
        let rows = parse_csv(&sandbox.wsp(&format!("solve set --csv --solver {solver}")).exits(0).out);
        assert_eq!(rows.iter().map(|row| row["verdict"].as_str()).collect::<Vec<_>>(), expected, "{solver}");
    }
}

/// Too large for brute force, and with the wide scopes and scarce users that the benchmark lacks.
#[test]
fn native_agrees_with_cadical_on_larger_instances() {
    let sandbox = Sandbox::with("race.yaml", "files: [set]\nsolvers: [native, cadical-pbpb]\n");
    for seed in 0..150 {
        let mut random = Random::new(seed);
        let steps = random.between(10, 16);
        let users = random.between(5, 12);
        let constraints = random.between(4, 12);
        let mut instance = random.instance(steps, users, constraints);
        if seed % 3 == 0 {
            let attribute = wsp_lab::model::Attribute::new("site", (0..users).map(|user| user % 4));
            for _ in 0..2 {
                instance.add(random.class_constraint(steps, attribute.clone())).unwrap();
            }
        }
        sandbox.write(&format!("set/{seed}.txt"), text(&instance, Format::Matrix));
    }
    sandbox.wsp("run race.yaml --out out").exits(0);
    let count = |status: &str| sandbox.column("out/runs.csv", "status").iter().filter(|found| *found == status).count();
    assert_eq!(count("sat") + count("unsat"), 300);
    assert!(count("sat").min(count("unsat")) > 60, "{} sat", count("sat"));
}

/// Two instances for each type of constraint, in which it rules out some plans and not others.
fn instances_with_one_constraint() -> Vec<Instance> {
    let type_of = |instance: &Instance| std::mem::discriminant(&instance.constraints()[0]);
    let mut chosen: Vec<Instance> = Vec::new();
    for instance in (0..400).map(|seed| Random::new(seed).instance(4, 3, 1)) {
        let plans = valid_plans(&instance).count();
        let is_telling = (3..30).contains(&plans) && plans < authorised_plans(&instance).count();
        let of_same_type = chosen.iter().filter(|other| type_of(other) == type_of(&instance)).count();
        if is_telling && of_same_type < 2 {
            chosen.push(instance);
        }
    }
    assert_eq!(chosen.len(), 18);
    chosen
}

/// Its scopes are too wide for a clause on each subset. Only four steps have a choice of users, so plans are few.
fn instance_with_wide_scopes() -> Instance {
    let users_of = |step: usize| -> UserSet {
        let users = if step < 4 { vec![step, step + 1] } else { vec![step % 2] };
        users.into_iter().map(User::new).collect()
    };
    let mut instance = Instance::new(5, (0..14).map(users_of).collect()).unwrap();
    instance.add(Constraint::AtMost { limit: 4, scope: (0..14).map(Step::new).collect() }).unwrap();
    instance.add(Constraint::AtLeast { limit: 4, scope: (0..14).map(Step::new).collect() }).unwrap();
    instance
}

fn numbered_plans(instance: &Instance) -> Vec<Vec<usize>> {
    valid_plans(instance).map(|plan| plan.users().iter().map(|user| user.index() + 1).collect()).collect()
}

#[test]
#[ignore = "needs OR-Tools and Z3"]
fn the_models_of_every_encoding_are_exactly_the_valid_plans() {
    let mut instances = instances_with_one_constraint();
    instances.push(instance_with_wide_scopes());
    instances.extend((0..12).map(|seed| small_instance(seed, 4, 3)));
    instances.extend((0..16).map(|seed| class_instance(seed, 4, 4)).filter(|it| valid_plans(it).count() < 40));

    let sandbox = Sandbox::new();
    let mut expected = BTreeMap::new();
    for (number, instance) in instances.iter().enumerate() {
        sandbox.write("instance.txt", text(instance, Format::Listing));
        for (variant, formulation) in ["udpb", "pbpb", "pbpb --no-transitivity", "cs"].into_iter().enumerate() {
            let languages: &[&str] =
                if formulation == "cs" { &["smt2", "cpsat"] } else { &["smt2", "cpsat", "dimacs", "opb"] };
            for language in languages {
                let name = format!("{number}-{variant}.{language}");
                let encode =
                    format!("encode instance.txt --formulation {formulation} --to {language} --map {name}.map");
                sandbox.write(&name, sandbox.wsp(&encode).exits(0).out);
                expected.insert(name, serde_json::json!(numbered_plans(instance)));
            }
        }
    }
    let mut enumerate = sandbox.program(format!("{PROJECT}/.venv/bin/python3"));
    enumerate.arg(format!("{PROJECT}/tests/program/enumerate_models.py")).args(expected.keys());
    let found = Ended::of(&mut enumerate).exits(0).json();
    for (name, plans) in &expected {
        assert_eq!(&found[name], plans, "{name}");
    }
}

/// A changed formula changes a solver's times. Whoever changes a checksum must also change the version of the solvers
/// that read that encoding, so that results folders do not mix the times.
#[test]
fn encodings_keep_their_bytes() {
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("tests/fixtures/inputs", "inputs");
    sandbox
        .write("inputs/generated.txt", sandbox.wsp("generate -k 12 -n 30 --am3 4 --sod 5 --sual 2 --wl 2 --ada 2").out);
    let names =
        "capacity empty-list overlapping-teams purchase-order same-step-twice sual-at-limit unlisted-user generated";
    for (formulation, language, checksum_and_length) in [
        ("udpb", "dimacs", "841493646 20923"),
        ("udpb", "opb", "2076468507 12373"),
        ("udpb", "smt2", "2763694650 79175"),
        ("udpb", "cpsat", "1528635380 19608"),
        ("pbpb", "dimacs", "2207129767 34194"),
        ("pbpb", "opb", "2699600983 64608"),
        ("pbpb", "smt2", "431428936 108698"),
        ("pbpb", "cpsat", "2924752925 77499"),
        ("cs", "smt2", "817647604 12759"),
        ("cs", "cpsat", "376478138 20916"),
    ] {
        let encode = format!("$WSP encode inputs/$name.txt --formulation {formulation} --to {language}");
        // These figures of OPB's opening comment are no part of the formula, and have a test of their own.
        let summed = sandbox.shell(&format!("for name in {names}; do {encode}; done | sed 's/ #equal=.*//' | cksum"));
        assert_eq!(summed.out.trim(), checksum_and_length, "{formulation} as {language}");
    }
}

#[test]
fn the_opb_header_has_the_competitions_four_figures() {
    let sandbox = Sandbox::new();
    let instances = (0..8).map(|seed| small_instance(seed, 7, 5)).chain([instance_with_wide_scopes()]);
    for instance in instances {
        sandbox.write("i.txt", text(&instance, Format::Matrix));
        for formulation in ["udpb", "pbpb"] {
            let formula = sandbox.wsp(&format!("encode i.txt --formulation {formulation} --to opb")).exits(0).out;
            let (header, rows) = formula.split_once('\n').unwrap();
            let sum = |row: &str| row.split(' ').filter_map(|word| word.parse().ok()).map(i64::abs).sum::<i64>();
            let bits = format!("{:b}", rows.lines().map(sum).max().unwrap()).len();
            let equalities = rows.matches(" = ").count();
            let figures = format!("#constraint= {} #equal= {equalities} intsize= {bits}", rows.lines().count());
            assert_eq!(header.strip_prefix("* #variable= ").unwrap().split_once(' ').unwrap().1, figures);
        }
    }
}

#[test]
fn wide_counting_constraints_stay_small() {
    let scope = (1..=40).map(|step| step.to_string()).collect::<Vec<_>>().join(" ");
    let instance =
        format!("#Steps: 40\n#Users: 60\n#Constraints: 2\nat most 20 scope {scope}\nat least 20 scope {scope}\n");
    let sandbox = Sandbox::with("wide.txt", instance);
    for formulation in ["udpb", "pbpb"] {
        let formula = sandbox.wsp(&format!("encode wide.txt --formulation {formulation} --to dimacs")).exits(0).out;
        assert!(formula.lines().count() < 250_000);
    }
    assert!(sandbox.wsp("solve wide.txt --solver cadical-udpb").exits(0).out.starts_with("sat"));
    sandbox.wsp("encode wide.txt --formulation cs --to opb").exits(2).says(&["smt2 or cpsat"]);
}

#[test]
#[ignore = "needs real solvers"]
fn real_solvers_time_their_phases_apart_and_obey_limits() {
    let sandbox = Sandbox::with(
        "race.yaml",
        "points: {k: 10, n: 50}\ninstances: 2\nsolvers: [cpsat-cs, z3-pbpb, sat4j-pbpb, cadical-pbpb]\n",
    );
    sandbox.wsp("run race.yaml --out out").exits(0);
    for row in sandbox.rows("out/runs.csv") {
        assert!(row["status"].ends_with("sat"), "{row:?}");
        for column in ["encode_seconds", "startup_seconds", "solve_seconds", "peak_memory_mb"] {
            assert!(row[column].parse::<f64>().is_ok(), "{column} in {row:?}");
        }
    }
    sandbox.write("hard.txt", sandbox.wsp("generate -k 45 -n 450 --am3 45 --sod 100").out);
    for solver in ["cpsat-udpb", "z3-udpb", "sat4j-udpb"] {
        sandbox.wsp(&format!("solve hard.txt --solver {solver} --time-limit 0.5s")).exits(3).says(&["timeout"]);
        sandbox.wsp(&format!("solve hard.txt --solver {solver} --memory-limit 20MB")).exits(3).says(&["memout"]);
    }
}

#[test]
#[ignore = "needs Python"]
fn the_documented_own_solver_is_raced() {
    let sandbox = Sandbox::new();
    Ended::of(sandbox.command("run --out out").arg(format!("{PROJECT}/examples/own-solver/race.yaml"))).exits(0);
    let rows = sandbox.rows("out/runs.csv");
    assert_eq!(rows.iter().filter(|row| row["solver"] == "backtrack" && row["status"].ends_with("sat")).count(), 30);
}
