//! What the public interface cannot show: the CDCL prover alone, counting arguments, and parts of small instances.

#[path = "../../tests/support/veripb.rs"]
mod veripb;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::encode::{Encoding, Formulation, Language};
use crate::model::{self, Plan, violations};
use crate::solve;
use crate::solve::counting::tests::{argument_for, covered, overtight};
use crate::solve::counting::{Demand, Grounds};
use crate::solve::native::tests::strategies;

fn instances() -> impl Strategy<Value = Instance> {
    let all = prop_oneof![strategies::instance(2..=9, 1..=6), strategies::dense_instance(8..=14, 3..=20)];
    all.prop_filter("the CDCL prover needs a user for each step", |instance| {
        instance.steps().all(|step| !instance.authorised(step).is_empty())
    })
}

/// The CDCL prover's proof, or its plan.
fn learn_alone(instance: &Instance) -> Result<Vec<u8>, Plan> {
    let limits = Limits::default();
    let clock = SolveClock::start(&limits);
    let formula = Formula::new(instance).unwrap();
    let mut proof = Vec::new();
    let mut log = Log::new(&mut proof);
    log.follow(formula.last_row);
    match CdclProver::new(&formula, &clock, &mut log).and_then(|mut prover| prover.refute(&[], &mut log)) {
        Ok(_) => log.conclude().unwrap(),
        Err(Stop::Verdict(Verdict::Sat(plan))) => return Err(plan),
        Err(Stop::Verdict(_) | Stop::Failed(_)) => panic!("nothing limits it"),
    }
    Ok(proof)
}

#[test]
fn the_cdcl_prover_alone_finds_a_plan_wherever_there_is_one() {
    let plans = Cell::new(0);
    strategies::check(1000, &instances(), |instance| match learn_alone(&instance) {
        Ok(_) => assert_eq!(solve::native(&instance, &Limits::default()).verdict, Verdict::Unsat),
        Err(plan) => {
            assert!(violations(&instance, &plan).is_empty());
            plans.set(plans.get() + 1);
        }
    });
    assert!((200..800).contains(&plans.get()), "{} plans", plans.get());
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proofs_of_the_cdcl_prover_alone() {
    let proofs = Cell::new(0);
    strategies::check(800, &instances(), |instance| {
        let Ok(proof) = learn_alone(&instance) else { return };
        assert_eq!(check_with_whole_formula(&instance, &proof), Ok(()));

        proofs.set(proofs.get() + 1);
    });
    assert!(proofs.get() >= 200, "{} proofs", proofs.get());
}

fn check_with_whole_formula(instance: &Instance, proof: &[u8]) -> Result<(), String> {
    let mut formula = Vec::new();
    Encoding::new(instance, Formulation::Pbpb).write(Language::Opb, &mut formula).unwrap();
    veripb::check_text(&formula, proof)
}

fn grounds_within(demand: &Demand, seen: &mut BTreeSet<&'static str>) {
    let (name, inner) = match &demand.grounds {
        Grounds::Clique => ("clique", [].as_slice()),
        Grounds::AtLeast(_) => ("at-least", [].as_slice()),
        Grounds::Load { groups, .. } => ("load", groups.as_slice()),
        Grounds::Sum(parts) => (if parts.len() > 1 { "sum" } else { "one part" }, parts.as_slice()),
    };
    seen.insert(name);
    for inner in inner {
        grounds_within(inner, seen);
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_every_kind_of_counting_argument() {
    let limits = Limits::default();
    let seen = RefCell::new(BTreeSet::new());
    let instances =
        prop_oneof![60 => overtight(3..=9, 2..=7), 20 => overtight(10..=18, 4..=12), 20 => instances(), 1 => covered()];
    strategies::check(2500, &instances, |instance| {
        let Some((argument, facts)) = argument_for(&instance) else { return };
        let formula = Formula::new(&instance).unwrap();
        let mut proof = Vec::new();
        let mut log = Log::new(&mut proof);
        log.follow(formula.last_row);
        assert!(argument::refute(&formula, &argument, &facts, &SolveClock::start(&limits), &mut log).is_ok());
        log.conclude().unwrap();
        assert_eq!(check_with_whole_formula(&instance, &proof), Ok(()), "{argument:?}");

        let mut seen = seen.borrow_mut();
        grounds_within(&argument.demand, &mut seen);
        seen.insert(match argument.cover.as_ref().map(|cover| cover.bounds.as_slice()) {
            None => "no cover",
            Some([_]) => "one bound",
            Some(bounds) if bounds.iter().all(|(_, shared)| shared.is_empty()) => "disjoint bounds",
            Some(_) => "overlapping bounds",
        });
    });
    assert_eq!(seen.borrow().len(), 9, "{seen:?}");
}

#[test]
#[ignore = "needs VeriPB"]
fn the_proof_of_a_part_holds_for_the_whole_formula_and_for_the_parts_own() {
    let limits = Limits::default();
    let clock = SolveClock::start(&limits);
    let [proofs, with_capacities, with_renaming] = [0; 3].map(Cell::new);
    let instances =
        prop_oneof![instances(), overtight(5..=12, 2..=6), strategies::with_classes(5..=9, 2..=6), crowded()];
    strategies::check(1000, &instances, |instance| {
        let report = native::resume(&instance, &limits, &native::Path::default());
        if report.outcome.verdict != Verdict::Unsat {
            return;
        }
        let mut proof = Vec::new();
        assert!(write_proof(&instance, &report, 0, &clock, &mut proof).is_ok());
        assert_eq!(check_with_whole_formula(&instance, &proof), Ok(()));

        let text = String::from_utf8(proof).unwrap();
        let Some(named) = text.lines().find_map(|line| heading::read(line, instance.step_count())) else { return };
        let (numbers, steps) = named.unwrap();
        let part = Part::cut(&instance, steps);
        let mut for_part = Vec::new();
        match numbers {
            Numbers::OfWhole => renumber::to_part(&instance, &part, text.as_bytes(), &mut for_part).unwrap().unwrap(),
            Numbers::OfPart => for_part.extend(text.bytes()),
        }
        assert_eq!(check_with_whole_formula(&part.instance, &for_part), Ok(()));
        proofs.set(proofs.get() + 1);
        with_capacities.set(with_capacities.get() + u32::from(text.contains(" w;")));
        with_renaming.set(with_renaming.get() + u32::from(text.contains("-> x")));
    });
    assert!(
        proofs.get() > 200 && with_capacities.get() > 20 && with_renaming.get() > 5,
        "{proofs:?} {with_capacities:?} {with_renaming:?}"
    );
}

/// Graphs to colour with three users who are all alike, whose proofs rename users.
fn crowded() -> impl Strategy<Value = Instance> {
    prop::collection::vec((0..16_usize, 1..16_usize), 30..45).prop_map(|edges| {
        let mut instance = Instance::new(3, vec![model::UserSet::all(3); 16]).unwrap();
        for (step, distance) in edges {
            let scope = [step, (step + distance) % 16].map(model::Step::new).into();
            instance.add(model::Constraint::SeparationOfDuty { scope }).unwrap();
        }
        instance
    })
}

#[test]
fn a_valid_plan_of_the_whole_is_valid_for_each_part() {
    let instances = prop_oneof![strategies::instance(2..=8, 2..=6), strategies::with_classes(3..=8, 3..=6)];
    let kept = Cell::new(0);
    strategies::check(3000, &(instances, prop::collection::vec(prop::bool::weighted(0.8), 8)), |(instance, marks)| {
        let steps: Vec<usize> = (0..instance.step_count()).filter(|&step| marks[step] || step == 1).collect();
        let Verdict::Sat(plan) = solve::native(&instance, &Limits::default()).verdict else { return };
        let part = Part::cut(&instance, steps);
        let of_part: Plan = part.steps.iter().map(|&step| plan.users()[step]).collect();
        assert_eq!(violations(&part.instance, &of_part), []);
        kept.set(kept.get() + part.constraints.len());
    });
    assert!(kept.get() > 1000, "{kept:?}");
}
