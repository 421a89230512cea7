//! A new constraint that depends on users, defined outside the crate and solved in two ways.
//!
//!     cargo run --release --example seniority

use std::error::Error;
use std::sync::Arc;

use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::{read_instance, write_plan};
use wsp_lab::model::{
    AuthorisationFunction, Constraint, CustomConstraint, Family, Instance, Plan, Step, User, violations,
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
        self.rank_of_user[plan.user(self.approval).index()] > self.rank_of_user[plan.user(self.request).index()]
    }

    /// One function for each rank that could divide the two.
    fn family(&self, users: usize) -> Family {
        let ranked = |wanted: &dyn Fn(u32) -> bool| {
            (0..users).filter(|&user| wanted(self.rank_of_user[user])).map(User::new).collect()
        };
        let divided_at = |divide: u32| {
            AuthorisationFunction::unrestricted()
                .restrict(&[self.request], ranked(&|rank| rank <= divide))
                .restrict(&[self.approval], ranked(&|rank| rank > divide))
        };
        Family::any_of((0..self.rank_of_user.iter().copied().max().unwrap_or(0)).map(divided_at).collect())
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
    if let Verdict::Sat(plan) = solve::native(instance, &Limits::default()).verdict { Some(plan) } else { None }
}

fn solve_through_dimacs(instance: &Instance) -> Result<Option<Plan>, Box<dyn Error>> {
    let (encoding, mut file) = (Encoding::new(instance, Formulation::Pbpb), tempfile::NamedTempFile::new()?);
    encoding.write(Language::Dimacs, &mut file)?;
    let mut solver = <cadical::Solver>::new();
    solver.read_dimacs(file.path()).map_err(|error| error.to_string())?;
    let is_sat = solver.solve() == Some(true);
    let value_of =
        |variable| i64::from(i32::try_from(variable).is_ok_and(|variable| solver.value(variable) == Some(true)));
    Ok(is_sat.then(|| encoding.decode(value_of)).flatten())
}

fn main() -> Result<(), Box<dyn Error>> {
    let instance = workflow([0, 1, 2, 1, 1, 0, 2, 0])?;
    println!("branching factor {}", instance.absorb().0.branching_factor());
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
        assert_eq!([3, 5].map(|step| plan.user(Step::new(step))), [3, 6].map(User::new));
    }
    let no_senior = workflow([0, 1, 2, 2, 1, 0, 2, 0]).unwrap();
    assert_eq!((solve_natively(&no_senior), solve_through_dimacs(&no_senior).unwrap()), (None, None));
}
