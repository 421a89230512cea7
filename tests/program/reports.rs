//! Summaries, figures and reports, made from the CSVs alone.

mod doubts;
mod intervals;
mod latex;
mod overview;
mod paper;
mod studies;

use crate::sandbox::Sandbox;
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
    let sandbox = Sandbox::with("r/runs.csv", known_runs());
    sandbox.wsp("plot r").exits(0);
    let summary = sandbox.rows("r/summary.csv");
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
    let fits = sandbox.rows("r/fits.csv");
    assert_eq!((fits.len(), &*fits[0]["model"], &*fits[0]["estimate"]), (1, "time ~ n^a", "1.0"));

    let growing = [16, 32, 64].map(|k: i32| {
        format!("sod,{k},{},0,a,sat,{},\n", 10 * k, (f64::from(k) * f64::from(k).log2() / 13.2).exp2() / 1e6)
    });
    sandbox.write("g/runs.csv", format!("{}\n{}", known_runs().lines().next().unwrap(), growing.concat()));
    sandbox.wsp("plot g").exits(0);
    assert_eq!(sandbox.column("g/fits.csv", "estimate"), ["13.2"]);
}

#[test]
fn a_time_out_ranks_above_every_finished_run_in_nodes() {
    let runs = [("sat", 10), ("unsat", 30), ("sat", 50), ("timeout", 2), ("timeout", 900)];
    let row = |(instance, (status, nodes))| format!("sod,18,180,{instance},a,{status},1,{nodes}\n");
    let rows: Vec<String> = runs.into_iter().enumerate().map(row).collect();
    let sandbox = Sandbox::with(
        "r/runs.csv",
        format!("family,k,n,instance,solver,status,solve_seconds,nodes\n{}", rows.concat()),
    );
    sandbox.wsp("plot r").exits(0);
    let summary = &sandbox.rows("r/summary.csv")[0];
    let cells = ["mean_nodes", "mean_high_nodes", "q1_nodes", "median_nodes"].map(|column| summary[column].as_str());
    assert_eq!(cells, ["30.0", "", "30.0", "50.0"]);
    assert!(sandbox.read("r/plots/scaling-10k-nodes.svg").contains("lower bound"));
}

#[test]
fn results_read_the_same_after_a_spreadsheet() {
    let clean = known_runs();
    let sandbox = Sandbox::new();
    let summary_of = |bytes: &[u8]| {
        sandbox.write("r/runs.csv", bytes);
        sandbox.wsp("plot r").exits(0);
        sandbox.read("r/summary.csv").to_lowercase()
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
        sandbox.write("r/runs.csv", clean.replace(right, wrong));
        sandbox.wsp("plot r").exits(2).says(&["r/runs.csv"]).says(&message);
    }
    sandbox.write("r/runs.csv", format!("{clean}sod,18,100,7"));
    sandbox.wsp("plot r").exits(2).says(&["line 20", "4 cells"]);
    sandbox.write(
        "r/runs.csv",
        format!("{clean}sod,18,100,0,a,sat,9,10\nsod,18,9,0,Native,sat,1,2\nsod,18,9,1,native,sat,1,2\n"),
    );
    sandbox.wsp("plot r").exits(0).says(&["more than one row (1 in excess)"]);
    assert_eq!(sandbox.column("r/summary.csv", "instances")[0], "2");
}

const MARKUP: &str = "=<img src=x onerror=alert(1)>&$_";

fn report_with_markup() -> Sandbox {
    let solver = format!("{{name: '{MARKUP}', command: [bash, -c, '$WSP solve $0']}}");
    let sandbox = Sandbox::with(
        "e.yaml",
        format!(
            "name: '</title><script>bad()</script>'\npoints: {{k: [9, 10, 11], n: 10k}}\ninstances: 3\nsolvers: [native, {solver}]\n"
        ),
    );
    sandbox.wsp("run e.yaml --out out").exits(0);
    sandbox.wsp("report out").exits(0);
    sandbox
}

#[test]
fn names_with_markup_stay_text() {
    let sandbox = report_with_markup();
    let page = sandbox.read("out/report.html");
    for text in [&page, &sandbox.read("out/plots/scatter.svg")] {
        assert!(!text.contains("<img") && !text.contains("<script>bad") && text.contains("&lt;img"));
    }
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http"));
    let tables = sandbox.read("out/tables.tex").replace(r"\penalty100{}", "");
    assert!(tables.contains(r"=$<$img src=x onerror=alert(1)$>$\&\$\_"));
    assert_eq!(sandbox.rows("out/summary.csv")[0]["solver"], format!("'{MARKUP}"));
    assert!(sandbox.wsp("run e.yaml --out out --dry-run").out.contains("\n0 runs"));
}

/// A page as a browser has it, once a script that is added at its end has run.
fn after_script(sandbox: &Sandbox, page: &str, script: &str) -> String {
    sandbox.write("probe.html", sandbox.read(page).replace("</body>", &format!("{script}</body>")));
    let flags = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update \
                 --user-data-dir=profile --dump-dom";
    sandbox
        .shell(&format!("chromium {flags} $( ((EUID == 0)) && echo --no-sandbox) \"file://$PWD/probe.html\""))
        .exits(0)
        .out
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_sorts_in_a_browser_and_runs_no_foreign_code() {
    let sandbox = report_with_markup();
    let probe = "<script>const table = [...document.querySelectorAll('h2')].find(h => h.textContent == 'Phase-transition counts').nextElementSibling.nextElementSibling;
        const order = () => { table.querySelectorAll('th button')[1].click(); return [...table.querySelectorAll('tbody tr')].map(r => r.cells[1].textContent) };
        document.title = ['RESULT', order(), order(), document.images.length, document.scripts.length, document.querySelector('h1').textContent.length].join(' ');</script>";
    let page = after_script(&sandbox, "out/report.html", probe);
    assert!(page.contains("<title>RESULT 9,10,11 11,10,9 0 2 30</title>"), "{}", &page[..400]);
}

#[test]
#[ignore = "needs Chromium"]
fn times_sort_by_their_length_whatever_their_unit() {
    let times = ["2", "0.0009", "0.03"].into_iter().enumerate();
    let rows: Vec<String> = times.map(|(k, time)| format!("sod,{},90,0,a,sat,{time}\n", k + 5)).collect();
    let sandbox =
        Sandbox::with("r/runs.csv", format!("family,k,n,instance,solver,status,solve_seconds\n{}", rows.concat()));
    sandbox.wsp("report r").exits(0);
    let probe = "<script>const heading = [...document.querySelectorAll('th')].find(th => th.textContent == 'median');
        heading.click();
        document.title = [...heading.closest('table').tBodies[0].rows].map(row => row.cells[heading.cellIndex].textContent);</script>";
    let page = after_script(&sandbox, "r/report.html", probe);
    assert!(page.contains("<title>900 µs,30 ms,2 s</title>"), "{}", &page[..400]);
}
