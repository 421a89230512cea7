//! Measures the harness through the real program, where it can as a ratio of two runs made side by side.
//!
//!     make bench-harness ARGS='rows compare overhead cores threads users scaling curves studies generating rights'
//!     WSP_AGAINST=/path/to/another/wsp make bench-harness ARGS=against

mod command;
#[path = "../../tests/support/reference_studies.rs"]
#[expect(dead_code, reason = "the tests compare the counts")]
mod reference_studies;
mod rights;
mod studies;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use command::{median, peak_memory, timed, wsp};
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::solve::{self, Limits, Verdict};

const REPEATS: usize = 3;

/// Makes a folder with so many rows, from one real row at each of ten points. Their times follow from the stride.
fn fill(folder: &Path, name: &str, total: usize, stride: usize) {
    fs::write(folder.join("e.yaml"), "points: {k: 10..19, n: 10k}\ninstances: 1\n").unwrap();
    wsp(folder, &format!("run e.yaml --out {name}"));
    let path = folder.join(name).join("runs.csv");
    let seed_rows = fs::read_to_string(&path).unwrap();
    let mut csv = format!("{}\n", seed_rows.lines().next().unwrap());
    for row in seed_rows.lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let (before, status, after) = (cells[..9].join(","), cells[10..12].join(","), cells[13..].join(","));
        // The recipe comes last, and ends in the instance's number.
        let after = after.strip_suffix('0').unwrap();
        for instance in 0..total / 10 {
            writeln!(csv, "{before},{instance},{status},0.{:06},{after}{instance}", 1 + instance * stride % 99_991)
                .unwrap();
        }
    }
    fs::write(path, csv).unwrap();
}

fn compare(folder: &Path) {
    fill(folder, "old", 100_000, 7919);
    fill(folder, "new", 100_000, 7907);
    let seconds = median((0..REPEATS).map(|_| wsp(folder, "compare old new")).collect());
    println!("comparing two folders of 100,000 rows: {seconds:.2} s");
}

/// Resuming a finished experiment reads every row, finds nothing to do, then summarises and draws.
fn rows(folder: &Path) {
    let mut previous = None;
    for total in [250_000, 500_000, 1_000_000] {
        fill(folder, &format!("rows{total}"), total, 7919);
        let seconds = wsp(folder, &format!("run e.yaml --out rows{total} --instances {}", total / 10));
        let growth = previous
            .replace(seconds)
            .map_or(String::new(), |half| format!(", {:.2} times half as many", seconds / half));
        println!("resuming and summarising {total} rows: {seconds:.1} s{growth}");
    }
}

/// Calibrates once, so that later runs only solve.
fn prepare_short_runs(folder: &Path) {
    fs::write(folder.join("short.yaml"), "points: {k: 38, n: 10k}\ninstances: 1000\n").unwrap();
    wsp(folder, "run short.yaml --out counts --only-calibrate");
}

fn short_runs(folder: &Path, jobs: usize) -> f64 {
    let _ = fs::remove_dir_all(folder.join("short"));
    wsp(folder, &format!("run short.yaml --out short --calibration counts --jobs {jobs}"))
}

fn overhead(folder: &Path) {
    prepare_short_runs(folder);
    let (mut solving, mut shares) = (0.0, Vec::new());
    for _ in 0..REPEATS {
        let whole = short_runs(folder, 1);
        let mut runs = csv::Reader::from_path(folder.join("short/runs.csv")).unwrap();
        let column = runs.headers().unwrap().iter().position(|name| name == "wall_seconds").unwrap();
        solving = runs.records().map(|row| row.unwrap()[column].parse::<f64>().unwrap()).sum();
        shares.push(100.0 * (whole / solving - 1.0));
    }
    println!("the whole command over its 1000 solves of {solving:.1} ms: {:.1}% more", median(shares));
}

fn cores(folder: &Path) {
    prepare_short_runs(folder);
    let gains = (0..REPEATS).map(|_| short_runs(folder, 1) / short_runs(folder, 2));
    println!("an experiment on two cores: {:.2} times as fast as on one", median(gains.collect()));
}

fn threads(_folder: &Path) {
    let (mut alone, mut shared, mut count) = (0.0, 0.0, 0);
    for number in 0..12 {
        let instance =
            Recipe::new(55, 550).with(Kind::Am3, 55).with(Kind::Sod, 120).numbered(number).generate().unwrap();
        let mut verdict = Verdict::Unknown;
        let seconds = timed(|| verdict = solve::native(&instance, &Limits::default()).verdict);
        if verdict == Verdict::Unsat {
            shared += timed(|| drop(solve::native(&instance, &Limits::default().threads(2))));
            (alone, count) = (alone + seconds, count + 1);
        }
    }
    println!("{count} unsat instances at k = 55 on two threads: {:.2} times as fast as on one", alone / shared);
}

/// The peak memory of a process that generates and solves, which is this program run again.
fn users(_folder: &Path) {
    for users in [4608, 46_080, 460_800] {
        assert!(
            Command::new(std::env::current_exe().unwrap())
                .env("WSP_BENCH_USERS", users.to_string())
                .status()
                .unwrap()
                .success()
        );
    }
}

fn generate_and_solve(users: usize) {
    let base = Recipe::new(18, users).with(Kind::Am3, 18).with(Kind::Sod, 42);
    let families = [(Kind::Sod, 56), (Kind::Am3, 40), (Kind::Sual, 4), (Kind::Wl, 15), (Kind::Ada, 120)];
    let recipes = families.into_iter().flat_map(|(kind, count)| (0..10).map(move |number| (kind, count, number)));
    let run = |(kind, count, number)| {
        drop(solve::native(&base.clone().with(kind, count).numbered(number).generate().unwrap(), &Limits::default()));
    };
    let seconds = timed(|| recipes.for_each(run)) / 50.0;
    let peak = peak_memory();
    println!(
        "k = 18, n = {users}: {:.2} ms a run, {:.0} ns a user, peak memory {peak}",
        seconds * 1e3,
        seconds * 1e9 / users as f64
    );
}

fn scaling(folder: &Path) {
    let seconds = wsp(folder, "run scaling-k18 --out k18 --jobs 2");
    println!("scaling-k18 on two cores, calibrating from nothing: {seconds:.0} s");
}

fn main() {
    if let Ok(users) = std::env::var("WSP_BENCH_USERS") {
        return generate_and_solve(users.parse().unwrap());
    }
    if let Some(path) = std::env::var_os(rights::VARIABLE) {
        return rights::read(path.as_ref());
    }
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let folder = tempfile::tempdir().unwrap();
    let benchmarks = [
        ("rows", rows as fn(&Path)),
        ("compare", compare),
        ("overhead", overhead),
        ("cores", cores),
        ("threads", threads),
        ("users", users),
        ("scaling", scaling),
        ("curves", studies::curves),
        ("studies", studies::built_in),
        ("generating", studies::generating),
        ("rights", rights::layouts),
        ("against", studies::against),
    ];
    for (name, benchmark) in benchmarks {
        if wanted.is_empty() || wanted.iter().any(|each| each == name) {
            benchmark(folder.path());
        }
    }
}
