//! Summaries and figures say no more than their rows show.

use std::fmt::Write;

use crate::sandbox::Sandbox;

/// A runs.csv at k = 10 and count 20, with so many runs of each status.
fn runs(statuses: &[(&str, usize)]) -> String {
    let mut csv = String::from("family,k,n,count,instance,solver,status,solve_seconds,time_limit_seconds\n");
    let all = statuses.iter().flat_map(|&(status, runs)| std::iter::repeat_n(status, runs));
    for (instance, status) in all.enumerate() {
        writeln!(csv, "sod,10,100,20,{instance},native,{status},0.5,60").unwrap();
    }
    csv
}

#[test]
fn runs_without_a_verdict_widen_the_sat_share_both_ways() {
    for undecided in ["timeout", "memout", "error"] {
        let sandbox = Sandbox::with("r/runs.csv", runs(&[("sat", 8), (undecided, 12)]));
        sandbox.wsp("report r").exits(0);
        let summary = &sandbox.rows("r/summary.csv")[0];
        // Wilson's intervals for 8 of 20 and for 20 of 20.
        assert_eq!([&summary["sat_share_low"], &summary["sat_share_high"]], ["0.218807", "1.0"]);
        assert!(sandbox.read("r/report.html").contains(">40–100%<"));
    }
    let sandbox = Sandbox::with("r/runs.csv", runs(&[("unsat", 8), ("timeout", 12)]));
    sandbox.wsp("report r").exits(0);
    assert_eq!(sandbox.column("r/summary.csv", "sat_share_high"), ["0.781193"]);
}

#[test]
fn timed_runs_that_contradict_their_count_give_a_warning() {
    let warns = |count: &str, statuses: &[(&str, usize)]| {
        let sandbox = Sandbox::with("r/runs.csv", runs(statuses));
        sandbox.write("r/pt.csv", format!("family,k,n,count,sat_share,instances,note\nsod,10,100,20,{count}\n"));
        let is_said = sandbox.wsp("report r").exits(0).err.contains("count 20 should make");
        assert_eq!(sandbox.read("r/report.html").contains("count 20 should make"), is_said);
        is_said
    };
    assert!(warns(",0,extrapolated", &[("sat", 7), ("unsat", 33)]));
    assert!(warns("0.5,100,", &[("sat", 33), ("unsat", 7)]));
    assert!(!warns("0.5,10,", &[("sat", 30), ("unsat", 10)]));
    assert!(!warns("0.8,100,coarse", &[("sat", 33), ("unsat", 7)]));
    assert!(!warns(",0,extrapolated", &[("sat", 17), ("unsat", 23)]));
    assert!(!warns(",0,extrapolated", &[("sat", 7), ("unsat", 20), ("timeout", 13)]));
}

#[test]
fn a_run_warns_of_an_extrapolated_count_that_is_off() {
    // With k / 2 users, the count grows with k squared, so a straight line is far too low.
    let family = "{name: colours, authorisations: all, constraints: [{type: sod, count: calibrate}]}";
    let experiment = format!("points: {{k: 60, n: 30}}\nfamilies: [{family}]\ncalibrate_up_to: 12\ninstances: 30");

    Sandbox::with("e.yaml", experiment)
        .wsp("run e.yaml --out out")
        .exits(0)
        .says(&["extrapolated count", "of 30 timed"]);
}

#[test]
fn a_count_is_extrapolated_from_steps_of_its_own_parity() {
    for (k, anchors) in [(40, ["12", "14", "16", "18", "20"].as_slice()), (41, &["11", "13", "15", "17", "19", "21"])] {
        let experiment = format!("kind: calibration\npoints: {{k: {k}, n: 10k}}\ncalibrate_up_to: 21\ninstances: 10");
        let sandbox = Sandbox::with("e.yaml", experiment);
        sandbox.wsp("run e.yaml --out out").exits(0);
        assert_eq!(sandbox.column("out/pt.csv", "k").split_last().unwrap().1, anchors);
    }
}

#[test]
fn a_flat_count_is_left_off_the_line() {
    let figure = |note: &str| {
        let rows = format!("sod,10,100,20,100,\nsod,12,120,24,100,\nsod,14,140,90,100,{note}\n");
        let sandbox = Sandbox::with("r/pt.csv", format!("family,k,n,count,instances,note\n{rows}"));
        sandbox.wsp("plot r").exits(0);
        sandbox.read("r/plots/pt-10k.svg")
    };
    let longest_line = |svg: &str| {
        let lines = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains("#808000"));
        lines.map(|line| line.matches(',').count()).max()
    };
    assert_eq!(longest_line(&figure("")), Some(3));
    for note in ["flat", "below-half-at-zero"] {
        let svg = figure(note);
        assert!(svg.contains("no transition") && longest_line(&svg) == Some(2), "{svg}");
    }
}

#[test]
fn a_zero_among_decades_gets_its_own_place_on_a_logarithmic_axis() {
    let mut csv = String::from("family,k,n,p,instance,solver,status,solve_seconds\n");
    for (p, seconds) in [(0.0, 0.0), (0.001, 0.002), (0.01, 0.03), (0.1, 0.4), (1.0, 5.0)] {
        writeln!(csv, "f,6,12,{p},0,native,sat,{seconds}").unwrap();
    }
    let sandbox = Sandbox::with("r/runs.csv", csv);
    sandbox.wsp("plot r").exits(0);
    let svg = sandbox.read("r/plots/time-p.svg");
    let labels = |label: &str| svg.lines().filter(|line| *line == label).count();
    assert_eq!([labels("0"), labels("0.001"), labels("0.01"), labels("1 µs")], [2, 1, 1, 0], "{svg}");
}
