//! tables.tex compiles, fits the page, and shows names as they were typed.

use crate::sandbox::Sandbox;

const NAMES: [&str; 6] =
    ["α-search", "mine--fast", "Привет 中文 😀", "it's ``so'' \"!`,,<<", "[*]~^\\{}%$#&_", "Łódź e\u{301} ½"];

/// A report with awkward names, three parameters, and a run whose detail is a very long sentence and word.
fn awkward_report() -> Sandbox {
    let mut runs = csv::Writer::from_writer(Vec::new());
    let header = "family,k,n,first_parameter,second_parameter,third,instance,solver,status,solve_seconds,detail";
    runs.write_record(header.split(',')).unwrap();
    let every_letter: String = ('!'..='ž').chain('Α'..='ω').filter(|letter| !letter.is_control()).collect();
    let detail = format!("{} {} {every_letter}", "a word ".repeat(40), "W".repeat(100));
    let family = "a-family-with-a-name-that-goes-on-and-on";
    for (k, n) in [("100", "100000"), ("200", "200000"), ("300", "300000")] {
        let mut write = |instance: &str, solver: &str, status: &str, seconds: &str, detail: &str| {
            runs.write_record([family, k, n, "0.125", "-1000", "3", instance, solver, status, seconds, detail])
                .unwrap();
        };
        for solver in NAMES {
            write("0", solver, "sat", &format!("0.000{k}"), "");
            write("1", solver, "unsat", &format!("0.{k}"), "");
        }
        write("0", "wordy", "error", "0", &detail);
    }
    let sandbox = Sandbox::with("r/runs.csv", runs.into_inner().unwrap());
    sandbox.wsp("report r").exits(0);
    sandbox
}

#[test]
fn names_are_escaped_for_pdflatex() {
    let tables = awkward_report().read("r/tables.tex").replace("\\penalty100{}", "");
    assert!(
        tables.contains("$\\alpha$-search") && tables.contains("\\wspglyph{U+041F}") && tables.contains("[U+4E2D]")
    );
    assert!(!tables.contains("--") && !tables.contains("''") && !tables.contains('`'), "a ligature");
    assert!(tables.chars().all(|character| character <= 'ž'));
    let failures = &tables[..tables.find("Runs without a verdict").unwrap()];
    assert!(failures[failures.rfind("\\begin{longtable}").unwrap()..].contains("p{"), "the detail cannot wrap");
}

#[test]
#[ignore = "needs pdfLaTeX"]
fn the_tables_compile_and_fit_the_page() {
    let sandbox = awkward_report();
    sandbox.copy_from_project("results/reference/solver-matrix", "matrix");
    sandbox.wsp("report matrix").exits(0);
    for size in ["10pt", "12pt"] {
        let preamble = format!(r"\documentclass[{size}]{{article}}\usepackage{{booktabs, longtable}}");
        let body = r"\usepackage[T1]{fontenc}\begin{document}\input{r/tables}\input{matrix/tables}\end{document}";
        sandbox.write("paper.tex", preamble + body);
        // The second run knows the widths of all columns.
        sandbox.shell("rm -f paper.aux; for run in 1 2; do pdflatex -halt-on-error paper || exit; done").exits(0);
        let faults = sandbox.shell("grep -a -A2 -E 'Overfull|Missing character' paper.log").out;
        assert_eq!(faults, "", "{size}");
    }
}
