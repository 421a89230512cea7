//! A new constraint that depends on users, defined outside the crate and solved in two ways.
//!
//!     cargo run --release --example seniority

use std::error::Error;
use std::sync::Arc;

use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::{read_instance, write_plan};
use wsp_lab::model::{
    AuthorisationFunction, Constraint, CustomConstraint, Family, Instance, Plan, Step, UserSet, violations,
};
use wsp_lab::solve::{self, Limits, Verdict};

/// Whoever approves must outrank whoever asked.
#[derive(Debug)]
struct Seniority {
    request: Step,
    approval: Step,
    rank_of_user: Vec<u32>,
}

impl CustomConstraint for Seniority {
    fn holds(&self, plan: &Plan) -> bool {
        let rank_at = |step: Step| self.rank_of_user[plan.user(step).index()];
        rank_at(self.approval) > rank_at(self.request)
    }

    /// The two users differ in rank if some rank divides them, so there is one function for each rank but the highest.
    fn family(&self, users: usize) -> Family {
        let highest_rank = self.rank_of_user.iter().copied().max().unwrap_or(0);
        let divided_at = |rank: u32| {
            let everyone = UserSet::all(users);
            let juniors: UserSet = everyone.iter().filter(|user| self.rank_of_user[user.index()] <= rank).collect();
            let seniors = everyone.difference(&juniors);
            AuthorisationFunction::unrestricted().restrict(&[self.request], juniors).restrict(&[self.approval], seniors)
        };
        Family::any_of((0..highest_rank).map(divided_at).collect())
    }
}

/// The purchase order, in which payment (s4) needs a senior's approval (s6).
fn workflow(rank_of_user: [u32; 8]) -> Result<Instance, Box<dyn Error>> {
    let mut instance = read_instance(include_bytes!("purchase-order.txt"))?.instance;
    let seniority = Seniority { request: Step::new(3), approval: Step::new(5), rank_of_user: rank_of_user.into() };
    instance.add(Constraint::Custom(Arc::new(seniority)))?;
    Ok(instance)
}

fn solve_natively(instance: &Instance) -> Option<Plan> {
    match solve::native(instance, &Limits::default()).verdict {
        Verdict::Sat(plan) => Some(plan),
        Verdict::Unsat | Verdict::Unknown => None,
    }
}

fn solve_through_dimacs(instance: &Instance) -> Result<Option<Plan>, Box<dyn Error>> {
    let encoding = Encoding::new(instance, Formulation::Pbpb);
    let mut file = tempfile::NamedTempFile::new()?;
    encoding.write(Language::Dimacs, &mut file)?;

    let mut solver: cadical::Solver = cadical::Solver::new();
    solver.read_dimacs(file.path()).map_err(|error| error.to_string())?;
    if solver.solve() != Some(true) {
        return Ok(None);
    }
    let is_true = |variable: usize| i32::try_from(variable).is_ok_and(|variable| solver.value(variable) == Some(true));
    Ok(encoding.decode(|variable| is_true(variable).into()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let instance = workflow([0, 1, 2, 1, 1, 0, 2, 0])?;
    let (family, _) = instance.absorb();
    println!("branching factor {}", family.branching_factor());
    for (how, plan) in [("natively", solve_natively(&instance)), ("through DIMACS", solve_through_dimacs(&instance)?)] {
        let plan = plan.ok_or("no plan")?;
        println!("solved {how}, with {} violations:", violations(&instance, &plan).len());
        write_plan(&plan, &mut std::io::stdout())?;
    }
    Ok(())
}

#[test]
fn both_ways_find_the_only_senior_pair_or_none() {
    let instance = workflow([0, 1, 2, 1, 1, 0, 2, 0]).unwrap();
    for plan in [solve_natively(&instance).unwrap(), solve_through_dimacs(&instance).unwrap().unwrap()] {
        assert!(violations(&instance, &plan).is_empty());
        assert_eq!([3, 5].map(|step| plan.user(Step::new(step)).index()), [3, 6]);
    }
    let no_senior = workflow([0, 1, 2, 2, 1, 0, 2, 0]).unwrap();
    assert_eq!(solve_natively(&no_senior), None);
    assert_eq!(solve_through_dimacs(&no_senior).unwrap(), None);
}
