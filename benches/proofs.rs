//! Measures proofs on unsat phase-transition instances with n = 10k. `make bench-proofs` runs it.
//!
//! Each instance is solved, and then solved with its proof written to a file, and both are timed in CPU time. With
//! `check`, VeriPB then checks the proof, which is timed by the clock. The counts are those of the reference runs.
//!
//! Usage: `proofs [check] [instances=N] [first=NUMBER] [families=A,B] STEPS...`

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::time::Instant;

use cpu_time::ThreadTime;
use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::Instance;
use wsp_lab::prove::prove_to_file;
use wsp_lab::solve::{self, Limits, Verdict};

#[path = "../tests/support/veripb.rs"]
mod veripb;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const COUNTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/results/reference/scaling-10k/pt.csv");

struct Settings {
    is_checked: bool,
    /// So many unsat instances of each family, from the number `first` on.
    instances: usize,
    first: u64,
    families: Vec<Kind>,
    sizes: Vec<usize>,
}

struct Measured {
    solve_seconds: f64,
    prove_seconds: f64,
    megabytes: f64,
    check_seconds: Option<f64>,
}

fn settings() -> Result<Settings> {
    let families = vec![Kind::Sod, Kind::Am3, Kind::Sual, Kind::Wl, Kind::Ada];
    let mut settings = Settings { is_checked: false, instances: 5, first: 0, families, sizes: Vec::new() };
    for argument in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        match argument.split_once('=') {
            Some(("instances", count)) => settings.instances = count.parse()?,
            Some(("first", number)) => settings.first = number.parse()?,
            Some(("families", names)) => {
                settings.families = names.split(',').map(str::parse).collect::<std::result::Result<_, _>>()?;
            }
            None if argument == "check" => settings.is_checked = true,
            _ => settings.sizes.push(argument.parse().map_err(|_| format!("`{argument}` is no number of steps"))?),
        }
    }
    Ok(settings)
}

/// A family's recipe at its phase transition.
fn recipe(family: Kind, steps: usize) -> Result<Recipe> {
    let table = fs::read_to_string(COUNTS)?;
    let row = table.lines().find(|row| row.starts_with(&format!("{family},{steps},")));
    let row = row.ok_or(format!("{COUNTS} has no count for {family} at k = {steps}"))?;
    let cells = || table.lines().next().unwrap_or_default().split(',').zip(row.split(','));
    let number = |column| cells().find(|&(name, _)| name == column).map_or("", |(_, cell)| cell).parse::<usize>();
    let base = Recipe::new(steps, 10 * steps).with(Kind::Am3, steps).with(Kind::Sod, number("base_sod")?);
    let count = base.count(family) + number("count")?;
    Ok(base.with(family, count))
}

/// There is nothing to measure on a sat instance.
fn measure(instance: &Instance, is_checked: bool, folder: &Path) -> Result<Option<Measured>> {
    let clock = ThreadTime::now();
    if solve::native(instance, &Limits::default()).verdict != Verdict::Unsat {
        return Ok(None);
    }
    let solve_seconds = clock.elapsed().as_secs_f64();

    let proof = folder.join("proof.pbp");
    let clock = ThreadTime::now();
    prove_to_file(instance, &Limits::default(), &proof)?;
    let prove_seconds = clock.elapsed().as_secs_f64();
    let megabytes = proof.metadata()?.len() as f64 / 1e6;

    let mut check_seconds = None;
    if is_checked {
        let formula = folder.join("formula.opb");
        Encoding::new(instance, Formulation::Pbpb).write(Language::Opb, &mut File::create(&formula)?)?;
        let clock = Instant::now();
        veripb::check(&formula, &proof)?;
        check_seconds = Some(clock.elapsed().as_secs_f64());
    }
    fs::remove_file(proof)?;
    Ok(Some(Measured { solve_seconds, prove_seconds, megabytes, check_seconds }))
}

/// The median and the highest value.
fn spread(values: impl Iterator<Item = f64>) -> String {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let Some(highest) = values.last() else { return String::new() };
    let median = f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2]);
    format!("{median:.1} ({highest:.1})")
}

fn print_row(steps: usize, family: &str, measured: &[Measured]) {
    let solving: f64 = measured.iter().map(|each| each.solve_seconds).sum();
    let proving: f64 = measured.iter().map(|each| each.prove_seconds).sum();
    let ratios = spread(measured.iter().map(|each| each.prove_seconds / each.solve_seconds));
    let sizes = spread(measured.iter().map(|each| each.megabytes));
    let checks = spread(measured.iter().filter_map(|each| each.check_seconds));
    let totals = format!("{solving:.3} | {proving:.3} | {:.1}", proving / solving);
    println!("| {steps} | {family} | {} | {totals} | {ratios} | {sizes} | {checks} |", measured.len());
}

fn main() -> Result<()> {
    let settings = settings()?;
    let folder = std::env::temp_dir().join(format!("wsp-proofs-{}", std::process::id()));
    fs::create_dir(&folder)?;
    println!("Seconds are totals. The last three columns give the median, and in brackets the highest value.\n");
    println!("| k | Family | Instances | Solving | With proof | Ratio | Each ratio | MB | Seconds to check |");
    println!("{}|", "| --- ".repeat(9));
    for &steps in &settings.sizes {
        let mut of_size = Vec::new();
        for &family in &settings.families {
            let recipe = recipe(family, steps)?;
            let mut of_family = Vec::new();
            let mut number = settings.first;
            while of_family.len() < settings.instances {
                let instance = recipe.clone().numbered(number).generate()?;
                of_family.extend(measure(&instance, settings.is_checked, &folder)?);
                number += 1;
            }
            print_row(steps, &family.to_string(), &of_family);
            of_size.extend(of_family);
        }
        print_row(steps, "all", &of_size);
    }
    Ok(fs::remove_dir_all(folder)?)
}
