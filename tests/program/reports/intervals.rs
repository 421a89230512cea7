//! The interval of a mean covers what the docs and the tables say that it does.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::sandbox::{PROJECT, Row, Sandbox, parse_csv};

const LEAST_RUNS: usize = 70;
const SAMPLES_PER_POINT: usize = 20;
/// In percentage points. The standard error of a measured coverage is about 0.4.
const TOLERANCE: f64 = 1.5;

/// The times of each reference point that has enough runs, and a verdict in all of them.
fn populations() -> Vec<Vec<f64>> {
    let mut points: BTreeMap<_, Vec<Row>> = BTreeMap::new();
    for folder in fs::read_dir(format!("{PROJECT}/results/reference")).unwrap() {
        for path in ["runs.csv", "sweep.csv"].map(|name| folder.as_ref().unwrap().path().join(name)) {
            for row in parse_csv(&fs::read_to_string(&path).unwrap_or_default()) {
                let point = ["family", "k", "n", "sod", "solver"].map(|column| row[column].clone());
                points.entry((path.clone(), point)).or_default().push(row);
            }
        }
    }
    let has_verdict = |row: &Row| row["status"] == "sat" || row["status"] == "unsat";
    let usable = points.into_values().filter(|runs| runs.len() >= LEAST_RUNS && runs.iter().all(has_verdict));
    usable.map(|runs| runs.iter().map(|row| row["solve_seconds"].parse().unwrap()).collect()).collect()
}

/// The percentage of samples whose interval in summary.csv holds their population's mean.
fn coverage(populations: &[Vec<f64>], size: usize) -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut runs = String::from("family,k,n,instance,solver,status,solve_seconds,file\n");
    for (point, times) in populations.iter().enumerate() {
        for sample in 0..SAMPLES_PER_POINT {
            for instance in 0..size {
                let time = times[random.next_u32() as usize % times.len()];
                writeln!(runs, ",{point},1,{instance},a,sat,{time},sample-{sample}").unwrap();
            }
        }
    }
    let sandbox = Sandbox::with("r/runs.csv", runs);
    sandbox.wsp("plot r").exits(0);
    let summaries = sandbox.rows("r/summary.csv");
    assert_eq!(summaries.len(), populations.len() * SAMPLES_PER_POINT);
    let covers = |row: &&Row| {
        let times = &populations[row["k"].parse::<usize>().unwrap()];
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        (row["mean_low_seconds"].parse().unwrap()..=row["mean_high_seconds"].parse().unwrap()).contains(&mean)
    };
    100.0 * summaries.iter().filter(covers).count() as f64 / summaries.len() as f64
}

/// The average and the worst coverage with 10 runs and then with 100, from the table in the docs.
fn documented_coverage() -> [f64; 4] {
    let page = fs::read_to_string(format!("{PROJECT}/docs/reports.md")).unwrap();
    let row = page.lines().find(|line| line.starts_with("| **Ours**")).unwrap();
    let percentages = row.split('|').filter_map(|cell| cell.trim().strip_suffix('%')?.parse().ok());
    percentages.collect::<Vec<f64>>().try_into().unwrap()
}

#[test]
fn the_interval_of_a_mean_covers_about_95_percent_of_resampled_reference_runs() {
    let populations = populations();
    assert!(populations.len() > 100);
    let [of_ten, _, of_hundred, _] = documented_coverage();
    for (size, documented) in [(10, of_ten), (100, of_hundred)] {
        let measured = coverage(&populations, size);
        assert!((93.5..98.0).contains(&measured), "{measured}% with {size} runs");
        assert!((measured - documented).abs() < TOLERANCE, "{measured}%: run scripts/interval_coverage.py");
    }
}

#[test]
fn a_users_tables_name_the_interval_and_not_our_runs() {
    let sandbox = Sandbox::with("r/runs.csv", super::known_runs());
    sandbox.wsp("report r").exits(0);
    for page in [sandbox.read("r/report.html"), sandbox.read("r/tables.tex")] {
        assert!(page.contains("on the logarithmic scale") && !page.contains("reference runs"));
    }
}
