//! `wsp estimate`, the measure `estimated_nodes`, and what a long solve says.

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Sandbox, eventually};

/// It takes hours to refute.
fn with_hard_instance() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.shell("$WSP generate -k 95 -n 950 --am3 95 --sod 200 > hard.txt").exits(0);
    sandbox
}

#[test]
fn an_estimate_is_repeatable_and_more_work_narrows_it() {
    let sandbox = with_hard_instance();
    let nodes = |work: &str| {
        let answer = sandbox.wsp(&format!("estimate hard.txt --json --work {work}")).exits(0).json();
        assert!(answer["verdict"] == "unknown" && answer["seconds"].as_f64() > Some(10.0), "{answer}");
        ["nodes_low", "nodes", "nodes_high"].map(|key| answer[key].as_u64().unwrap())
    };
    let ([low, rough, high], [closer_low, _, closer_high]) = (nodes("3e4"), nodes("4e5"));
    assert!(100_000_000 < low && low < rough && rough < high);
    assert!(closer_high * (low / 1000) < high * (closer_low / 1000));
    assert_eq!(nodes("30000"), [low, rough, high]);
    assert!(sandbox.wsp("estimate hard.txt --work 3e4").exits(0).out.contains("95% interval: "));
    sandbox.wsp("estimate hard.txt --work 0").exits(2).says(&["work is a whole number"]);
    assert!(sandbox.wsp("estimate hard.txt --time-limit 0.001 --json").exits(3).json()["nodes"].is_null());

    let easy = sandbox.shell("$WSP generate -k 18 -n 180 --sod 5 | $WSP estimate - --json").exits(0).json();
    assert!(easy["verdict"] == "sat" && easy["nodes"].is_null(), "{easy}");
}

#[test]
fn the_measure_is_the_commands_estimate_and_its_figure_says_that_it_is_one() {
    let family = "{name: f, constraints: [{type: at-most, count: k}, {type: sod, count: 2*k}]}";
    let keys = "instances: 5\nmeasures: [estimated_nodes]\nlabels: {estimated_nodes: Size}";
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: [20, 25, 30], n: 10k}}\nfamilies: [{family}]\n{keys}"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    let rows = sandbox.rows("out/runs.csv");
    assert!(["sat", "unsat"].iter().all(|status| rows.iter().any(|row| row["status"] == *status)));
    for row in rows {
        assert_eq!(
            row["estimated_nodes"].parse::<f64>().ok(),
            row["nodes"].parse().ok().filter(|_| row["status"] == "unsat")
        );
    }
    assert!(sandbox.read("out/plots/scaling-10k-estimated_nodes.svg").contains("Size (mean of estimates)"));

    sandbox.write("far.yaml", format!("points: {{k: [70, 80], n: 10k}}\nfamilies: [{family}]\ninstances: 1\ntime_limit: 0.01\nmeasures: estimated_nodes\nmeasure_time_limit: 5m"));
    sandbox.wsp("run far.yaml --out far");
    let row = &sandbox.rows("far/runs.csv")[1];
    sandbox.write("i.txt", sandbox.shell(&format!("$WSP generate --recipe '{}'", row["recipe"])).exits(0).out);
    let nodes = sandbox.wsp("estimate i.txt --json").exits(0).json()["nodes"].as_f64();
    assert!(nodes > Some(1e6) && nodes == row["estimated_nodes"].parse().ok(), "{nodes:?} and {row:?}");
}

#[test]
fn only_a_terminal_shows_progress_and_a_stopped_solve_says_how_far_it_got() {
    let sandbox = with_hard_instance();
    let piped = sandbox.wsp("solve hard.txt --time-limit 1.5").exits(3).says(&["Stopped after", "nodes", "time limit"]);
    assert!(piped.out == "unknown\n" && !piped.err.contains("solving:"), "{piped:?}");

    for jobs in [1, 2] {
        let command = format!("TERM=xterm script -qfec 'stty cols 200; exec $WSP solve hard.txt --jobs {jobs}' screen");
        sandbox.write("screen", "");
        let mut terminal = sandbox.program("sh");
        terminal.args(["-c", &format!("exec env {command}")]).env("WSP", crate::sandbox::WSP);
        let mut terminal =
            terminal.stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::null()).spawn().unwrap();
        eventually("it shows an estimate", || sandbox.read("screen").contains("left if there is no plan"));
        // Ctrl-C, as it is typed.
        std::io::Write::write_all(terminal.stdin.as_mut().unwrap(), b"\x03").unwrap();
        assert_eq!(terminal.wait().unwrap().code(), Some(130));
        assert!(sandbox.read("screen").contains("Interrupted. Stopped after"));
    }

    let running = sandbox.start_watched("solve hard.txt --proof hard.pbp");
    eventually("it has begun", || sandbox.path("hard.pbp.part").exists());
    kill_process(Pid::from_raw(running.id().cast_signed()).unwrap(), Signal::INT).unwrap();
    running.ended().exits(130).says(&["Interrupted. Stopped after", "help"]);
}
