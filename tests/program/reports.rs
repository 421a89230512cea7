//! Summaries, figures and reports, made from the CSVs alone.

mod intervals;
mod latex;
mod overview;
mod studies;

use crate::lab::{Ended, Lab, PROJECT};
use crate::support::resaved;

/// Times of 1, 2, 3 and a time-out at 10 at n = 100, and ten times those at each tenfold n.
fn known_runs() -> String {
    let rows = [1.0, 10.0, 100.0].into_iter().flat_map(|scale: f64| {
        let runs = [
            ("a", "sat", 1.5),
            ("a", "unsat", 2.5),
            ("a", "sat", 3.5),
            ("b", "sat", 1.5),
            ("b", "timeout", 10.5),
            ("b", "error", 0.5),
        ];
        runs.into_iter().enumerate().map(move |(at, (solver, status, time))| {
            format!("sod,18,{},{},{solver},{status},{},{}\n", 100.0 * scale, at % 3, time * scale, 10.0 * scale)
        })
    });
    format!("family,k,n,instance,solver,status,solve_seconds,time_limit_seconds\n{}", rows.collect::<String>())
}

#[test]
fn summaries_and_fits_have_the_values_worked_out_by_hand() {
    let lab = Lab::with("r/runs.csv", known_runs());
    lab.wsp("plot r").exits(0);
    let summary = lab.rows("r/summary.csv");
    let cells = |row: usize, columns: &str| {
        columns.split(' ').map(|column| summary[row][column].as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        cells(0, "instances sat_share mean_seconds q1_seconds median_seconds q3_seconds par2_seconds complete"),
        "3 0.666667 2.5 2.0 2.5 3.0 2.5 true"
    );
    assert_eq!(
        cells(1, "timeout error sat_share mean_seconds mean_is_lower_bound par2_seconds complete"),
        "1 1 1.0 5.75 true 13.8333 false"
    );
    let fits = lab.rows("r/fits.csv");
    assert_eq!((fits.len(), &*fits[0]["model"], &*fits[0]["estimate"]), (1, "time ~ n^a", "1.0"));

    let growing = [16, 32, 64].map(|k: i32| {
        format!("sod,{k},{},0,a,sat,{},\n", 10 * k, (f64::from(k) * f64::from(k).log2() / 13.2).exp2() / 1e6)
    });
    lab.write("g/runs.csv", format!("{}\n{}", known_runs().lines().next().unwrap(), growing.concat()));
    lab.wsp("plot g").exits(0);
    assert_eq!(lab.column("g/fits.csv", "estimate"), ["13.2"]);
}

#[test]
fn a_time_out_ranks_above_every_finished_run_in_nodes() {
    let runs = [("sat", 10), ("unsat", 30), ("sat", 50), ("timeout", 2), ("timeout", 900)];
    let row = |(instance, (status, nodes))| format!("sod,18,180,{instance},a,{status},1,{nodes}\n");
    let rows: Vec<String> = runs.into_iter().enumerate().map(row).collect();
    let lab =
        Lab::with("r/runs.csv", format!("family,k,n,instance,solver,status,solve_seconds,nodes\n{}", rows.concat()));
    lab.wsp("plot r").exits(0);
    let summary = &lab.rows("r/summary.csv")[0];
    let cells = ["mean_nodes", "mean_high_nodes", "q1_nodes", "median_nodes"].map(|column| summary[column].as_str());
    assert_eq!(cells, ["30.0", "", "30.0", "50.0"]);
    assert!(lab.read("r/plots/scaling-10k-nodes.svg").contains("lower bound"));
}

#[test]
fn results_read_the_same_after_a_spreadsheet() {
    let clean = known_runs();
    let lab = Lab::new();
    let summary_of = |bytes: &[u8]| {
        lab.write("r/runs.csv", bytes);
        lab.wsp("plot r").exits(0);
        lab.read("r/summary.csv").to_lowercase()
    };
    let by_line = |change: &dyn Fn(Vec<&str>) -> String| {
        clean.lines().map(|line| change(line.split(',').collect()) + "\n").collect::<String>().into_bytes()
    };
    let mut variants = resaved(&clean);
    variants.extend([
        ("semicolons and decimal commas", format!("sep=;\n{}", clean.replace(',', ";").replace('.', ",")).into()),
        ("tabs between cells", clean.replace(',', "\t").into()),
        ("columns in reverse", by_line(&|cells| cells.into_iter().rev().collect::<Vec<_>>().join(","))),
        ("quotes and decimal commas", by_line(&|cells| format!("\"{}\"", cells.join("\",\"").replace('.', ",")))),
        ("an empty column and padding", by_line(&|cells| cells.join(" , ") + ",")),
        ("integers as floats", clean.replace(",18,", ",18.0,").into()),
    ]);
    let expected = summary_of(clean.as_bytes());
    for (change, bytes) in variants {
        assert_eq!(summary_of(&bytes), expected, "{change}");
    }
    for (right, wrong, message) in [
        (",1000,0,a", ",\"1,000\",0,a", ["line 8", "ambiguous"]),
        ("unsat,2.5", "maybe,2.5", ["line 3", "maybe"]),
        (",3.5,", ",\"3,5\",", ["line 4", "decimal mark"]),
        ("status", "state", ["line 2", "status"]),
    ] {
        lab.write("r/runs.csv", clean.replace(right, wrong));
        lab.wsp("plot r").exits(2).says(&["r/runs.csv"]).says(&message);
    }
    lab.write("r/runs.csv", format!("{clean}sod,18,100,7"));
    lab.wsp("plot r").exits(2).says(&["line 20", "4 cells"]);
    lab.write(
        "r/runs.csv",
        format!("{clean}sod,18,100,0,a,sat,9,10\nsod,18,9,0,Native,sat,1,2\nsod,18,9,1,native,sat,1,2\n"),
    );
    lab.wsp("plot r").exits(0).says(&["more than one row (1 in excess)"]);
    assert_eq!(lab.column("r/summary.csv", "instances")[0], "2");
}

const MARKUP: &str = "=<img src=x onerror=alert(1)>&$_";

fn report_with_markup() -> Lab {
    let solver = format!("{{name: '{MARKUP}', command: [bash, -c, '$WSP solve $0']}}");
    let lab = Lab::with(
        "e.yaml",
        format!(
            "name: '</title><script>bad()</script>'\npoints: {{k: [9, 10, 11], n: 10k}}\ninstances: 3\nsolvers: [native, {solver}]\n"
        ),
    );
    lab.wsp("run e.yaml --out out").exits(0);
    lab.wsp("report out").exits(0);
    lab
}

#[test]
fn names_with_markup_stay_text() {
    let lab = report_with_markup();
    let page = lab.read("out/report.html");
    for text in [&page, &lab.read("out/plots/scatter.svg")] {
        assert!(!text.contains("<img") && !text.contains("<script>bad") && text.contains("&lt;img"));
    }
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http"));
    let tables = lab.read("out/tables.tex").replace(r"\penalty100{}", "");
    assert!(tables.contains(r"=$<$img src=x onerror=alert(1)$>$\&\$\_"));
    assert_eq!(lab.rows("out/summary.csv")[0]["solver"], format!("'{MARKUP}"));
    assert!(lab.wsp("run e.yaml --out out --dry-run").out.contains("\n0 runs"));
}

/// A page as a browser has it, once a script that is added at its end has run.
fn after_script(lab: &Lab, page: &str, script: &str) -> String {
    lab.write("probe.html", lab.read(page).replace("</body>", &format!("{script}</body>")));
    let flags = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update \
                 --user-data-dir=profile --dump-dom";
    lab.shell(&format!("chromium {flags} $( ((EUID == 0)) && echo --no-sandbox) \"file://$PWD/probe.html\""))
        .exits(0)
        .out
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_sorts_in_a_browser_and_runs_no_foreign_code() {
    let lab = report_with_markup();
    let probe = "<script>const table = [...document.querySelectorAll('h2')].find(h => h.textContent == 'Phase-transition counts').nextElementSibling.nextElementSibling;
        const order = () => { table.querySelectorAll('th button')[1].click(); return [...table.querySelectorAll('tbody tr')].map(r => r.cells[1].textContent) };
        document.title = ['RESULT', order(), order(), document.images.length, document.scripts.length, document.querySelector('h1').textContent.length].join(' ');</script>";
    let page = after_script(&lab, "out/report.html", probe);
    assert!(page.contains("<title>RESULT 9,10,11 11,10,9 0 2 30</title>"), "{}", &page[..400]);
}

#[test]
#[ignore = "needs Chromium"]
fn times_sort_by_their_length_whatever_their_unit() {
    let times = ["2", "0.0009", "0.03"].into_iter().enumerate();
    let rows: Vec<String> = times.map(|(k, time)| format!("sod,{},90,0,a,sat,{time}\n", k + 5)).collect();
    let lab = Lab::with("r/runs.csv", format!("family,k,n,instance,solver,status,solve_seconds\n{}", rows.concat()));
    lab.wsp("report r").exits(0);
    let probe = "<script>const heading = [...document.querySelectorAll('th')].find(th => th.textContent == 'median');
        heading.click();
        document.title = [...heading.closest('table').tBodies[0].rows].map(row => row.cells[heading.cellIndex].textContent);</script>";
    let page = after_script(&lab, "r/report.html", probe);
    assert!(page.contains("<title>900 µs,30 ms,2 s</title>"), "{}", &page[..400]);
}

#[test]
#[ignore = "needs Jupyter"]
fn the_notebook_runs_on_a_fresh_quick_experiment() {
    let lab = Lab::with("results.ipynb", include_str!("../../notebooks/results.ipynb"));
    lab.wsp("run quick").exits(0);
    let sat = lab.column("results/quick/runs.csv", "status").iter().filter(|status| *status == "sat").count();
    assert!((1125..1375).contains(&sat), "{sat} of 2500 fresh instances are sat");
    let mut jupyter = lab.program(format!("{PROJECT}/.venv/bin/jupyter-execute"));
    Ended::of(jupyter.args(["--inplace", "results.ipynb"]).env("WSP_RESULTS", "results/quick")).exits(0);
    let executed = lab.read("results.ipynb");
    assert!(executed.contains("image/png") && executed.contains("at k = 38, n = 380: "));
}
