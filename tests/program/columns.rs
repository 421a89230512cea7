//! The declared columns: a parameter with a later column's name, and the cause of a row.

use crate::sandbox::Sandbox;

const FAMILY: &str = "families: [{name: f, authorisations: all, constraints: [{type: sod, count: 1}]}]";
const SOLVERS: [(&str, &str, &str); 6] = [
    ("native", "sat", ""),
    ("{name: sleeps, command: [sh, -c, 'sleep 9']}", "timeout", "wall-limit"),
    ("{name: spins, command: [sh, -c, 'while :; do :; done']}", "timeout", "time-limit"),
    ("{name: dies, command: [sh, -c, 'kill -SEGV $$']}", "error", "signal"),
    ("{name: cheats, command: [sh, -c, 'echo sat; echo s1: u1; echo s2: u1']}", "error", "invalid-plan"),
    ("{name: lies, command: [sh, -c, 'echo unsat']}", "error", "contradicted-unsat"),
];

/// The file as release 0.2.0 wrote it, which had no column `cause`.
fn without_causes(csv: &str) -> String {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
    let records: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    let place = records[0].iter().position(|name| name == "cause").unwrap();
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in &records {
        writer.write_record(record.iter().take(place).chain(record.iter().skip(place + 1))).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

#[test]
fn each_row_has_its_cause_and_older_rows_get_theirs_from_their_wording() {
    let solvers = SOLVERS.map(|(solver, ..)| solver).join(", ");
    let limits = "instances: 1\ntime_limit: 0.1\nwall_limit: 3";
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 2, n: 2}}\n{FAMILY}\n{limits}\nsolvers: [{solvers}]"));
    sandbox.wsp("run e.yaml --out out").exits(1);
    let rows = sandbox.rows("out/runs.csv");
    for (solver, status, cause) in SOLVERS {
        let row = rows.iter().find(|row| solver.contains(&row["solver"])).unwrap();
        assert_eq!([&row["status"], &row["cause"]], [status, cause], "{solver}");
    }

    sandbox.write("out/runs.csv", without_causes(&sandbox.read("out/runs.csv")));
    sandbox.wsp("merge out").exits(1);
    assert_eq!(sandbox.rows("out/runs.csv"), rows);

    // Only the cause decides what is run again.
    sandbox.write("out/runs.csv", sandbox.read("out/runs.csv").replace("reached the wall-time limit", ""));
    assert!(sandbox.wsp("run e.yaml --out out --retry-failed --dry-run").exits(0).out.contains("\n4 runs are planned"));
}

#[test]
fn a_later_column_gives_way_to_parameters_of_its_name() {
    let experiment = format!("points: {{k: 4, n: 1}}\n{FAMILY}\nparameters: {{Cause: 7, wsp_cause: 8}}\ninstances: 1");
    let sandbox = Sandbox::with("e.yaml", format!("{experiment}\nsolvers: [{}]", SOLVERS[3].0));
    sandbox.wsp("run e.yaml --out out").exits(1);
    sandbox.wsp("run e.yaml --out out --instances 2").exits(1);
    let rows = sandbox.rows("out/runs.csv");
    assert_eq!(rows.len(), 2);
    for row in rows {
        assert_eq!([&row["Cause"], &row["wsp_cause"], &row["wsp_wsp_cause"]], ["7", "8", "signal"]);
    }

    sandbox.write("e.yaml", experiment.replace("Cause", "SatShare"));
    sandbox.wsp("run e.yaml --dry-run").exits(2).says(&["`sat_share` is already a column"]);
}

/// The columns that were there before parameters, and whose names are therefore reserved.
pub fn reserved_columns() -> Vec<String> {
    let files = Sandbox::new().wsp("binding columns").exits(0).json();
    let columns = files.as_object().unwrap().values().flat_map(|columns| columns.as_array().unwrap());
    columns.filter(|it| it["since"].as_u64() <= Some(2)).map(|it| it["name"].as_str().unwrap().into()).collect()
}
