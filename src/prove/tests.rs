//! What the public interface cannot show: the CDCL prover alone, and a solver that is wrong.

#[allow(clippy::duplicate_mod, dead_code, reason = "the solver's tests include it too")]
#[path = "../../tests/support/strategies.rs"]
mod strategies;
#[path = "../../tests/support/veripb.rs"]
mod veripb;

use std::cell::Cell;

use proptest::prelude::*;

use super::*;
use crate::encode::{Encoding, Formulation, Language};
use crate::model::{self, Plan, violations};
use crate::solve;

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
        let mut formula = Vec::new();
        Encoding::new(&instance, Formulation::Pbpb).write(Language::Opb, &mut formula).unwrap();
        assert_eq!(veripb::check_text(&formula, &proof), Ok(()));
        proofs.set(proofs.get() + 1);
    });
    assert!(proofs.get() >= 200, "{} proofs", proofs.get());
}
