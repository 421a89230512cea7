//! The Rust side of `speed.py`: prints the CPU seconds that generating, solving and checking some instances take, and
//! their nodes.

use cpu_time::ThreadTime;
use wsp_lab::generate::Recipe;
use wsp_lab::model::violations;
use wsp_lab::solve::{self, Limits, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [recipe, instances] = arguments.as_slice() else { return Err("usage: baseline RECIPE INSTANCES".into()) };
    let recipe: Recipe = recipe.parse()?;
    let mut nodes = 0;
    let clock = ThreadTime::now();
    for number in 0..instances.parse()? {
        let instance = recipe.clone().numbered(number).generate()?;
        let outcome = solve::native(&instance, &Limits::default());
        if let Verdict::Sat(plan) = &outcome.verdict {
            assert!(violations(&instance, plan).is_empty());
        }
        nodes += outcome.nodes;
    }
    println!("{} {nodes}", clock.elapsed().as_secs_f64());
    Ok(())
}
