//! Figures and the table for a paper.

use crate::sandbox::Sandbox;

const AWKWARD: &str = r"Größe <&> 50% \x{}";
const STUDY: &str = r"points: {k: [8, 10], n: 10k}
parameters: {p: [0.3, 0.4, 0.5]}
families: [{name: dense, authorisations: {model: density, share: p}, constraints: [{type: at-most, count: k}, {type: sod, count: 12}]}]
solvers: [native, cadical-pbpb]
instances: 3
";

fn labelled_study() -> Sandbox {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let runs = sandbox.read("out/runs.csv");
    sandbox.write("e.yaml", format!("{STUDY}labels: {{p: '{AWKWARD}', native: Ours}}"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.read("out/runs.csv"), runs, "labels time nothing again");
    sandbox
}

/// The values that an attribute has in an SVG.
fn values<'a>(svg: &'a str, attribute: &str) -> Vec<&'a str> {
    svg.split(&format!(" {attribute}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn a_figure_for_paper_has_its_width_large_text_and_no_title() {
    let sandbox = labelled_study();
    assert!(sandbox.read("out/plots/time-p.svg").contains("Running time against"));
    for (width, points) in [("3.5in", 252.0), ("17.78cm", 504.0)] {
        sandbox.wsp(&format!("plot out --style paper --width {width} --out paper")).exits(0);
        let svg = sandbox.read("paper/time-p.svg");
        assert_eq!(values(&svg, "width")[0], format!("{points:.2}pt"));
        let pixels: f64 = values(&svg, "viewBox")[0].split(' ').nth(2).unwrap().parse().unwrap();
        assert!(values(&svg, "font-size").iter().all(|size| size.parse::<f64>().unwrap() * points / pixels >= 8.0));
        assert!(!svg.contains("Running time against") && svg.contains("Ours") && svg.contains("Größe &lt;&amp;&gt;"));
    }
    sandbox.wsp("plot out --width 3in").exits(2).says(&["--style paper"]);
    sandbox.wsp("plot out --style paper --width 1in").exits(2).says(&["2.25in"]);
}

#[test]
fn a_figures_csv_has_the_points_of_the_summary() {
    let sandbox = labelled_study();
    let points = sandbox.rows("out/plots/time-p.csv");
    let summaries = sandbox.rows("out/summary.csv");
    assert_eq!(points.len(), summaries.len());
    for summary in summaries.iter().filter(|summary| summary["solver"] == "native") {
        let series = format!("k = {}, n = {}, Ours", summary["k"], summary["n"]);
        let point = points.iter().find(|point| point["series"] == series && point["x"] == summary["p"]).unwrap();
        assert_eq!([&point["y"], &point["low"]], [&summary["median_seconds"], &summary["q1_seconds"]]);
    }
}

#[test]
fn curves_collapse_about_their_transitions() {
    let sandbox = Sandbox::with("e.yaml", "kind: calibration\npoints: {k: [12, 16, 20], n: 10k}\ncurves: true\n");
    sandbox.wsp("run e.yaml --out out").exits(0);
    let points = sandbox.rows("out/plots/collapse-10k-sod.csv");
    assert!(points.len() > 20);
    for [x, y] in points.iter().map(|point| ["x", "y"].map(|axis| point[axis].parse::<f64>().unwrap())) {
        assert!(x * (y - 0.5) <= 0.0, "{x}, {y}");
    }
    let fits = sandbox.rows("out/fits.csv");
    let exponent: f64 = fits.iter().find(|fit| fit["model"].starts_with("width")).unwrap()["estimate"].parse().unwrap();
    assert!(sandbox.read("out/plots/collapse-10k-sod.svg").contains(&format!("a = {exponent:.2}").replace('-', "−")));
}

#[test]
fn the_papers_table_is_bold_only_where_the_test_supports_it() {
    let mut runs = vec!["family,k,n,instance,solver,status,solve_seconds,time_limit_seconds".to_owned()];
    for instance in 0..10 {
        let by_turns = if instance % 2 == 0 { 0.5 } else { 1.7 };
        let last = if instance == 0 { "timeout,10" } else { "sat,2" };
        runs.push(format!("sod,10,100,{instance},a,sat,1,10\nsod,10,100,{instance},b,sat,{by_turns},10"));
        runs.push(format!("sod,20,200,{instance},a,sat,1.5,10\nsod,20,200,{instance},b,{last},10"));
    }
    let sandbox = Sandbox::with("r/runs.csv", runs.join("\n") + "\n");
    sandbox.wsp("report r").exits(0);
    let table = sandbox.read("r/table.tex");
    assert!(sandbox.read("r/tables.tex").starts_with(&table));
    assert!(table.contains("10 & 100 & 1.00 & 1.10 "), "{table}");
    assert!(table.contains(r"20 & 200 & \textbf{1.50} & $\geq$2.80\,(1) "), "{table}");
}

#[test]
#[ignore = "needs pdfLaTeX and Poppler"]
fn a_two_column_page_takes_the_figure_and_the_table() {
    let sandbox = labelled_study();
    sandbox.wsp("plot out --style paper --width 229pt --out paper").exits(0);
    sandbox.wsp("report out").exits(0);
    assert!(sandbox.shell("pdftotext paper/time-p.pdf -").exits(0).out.contains(AWKWARD));
    let facts = sandbox.shell("pdffonts paper/time-p.pdf; pdfinfo paper/time-p.pdf; pdfimages -list paper/time-p.pdf");
    assert!(
        facts.err.is_empty() && facts.out.contains("yes yes yes") && !facts.out.contains(" image "),
        "{}",
        facts.out
    );
    assert!(facts.out.contains(" 229 x "), "{}", facts.out);

    let preamble =
        r"\documentclass[twocolumn]{article}\usepackage{booktabs, longtable, graphicx}\usepackage[T1]{fontenc}";
    let body = r"\begin{document}Text\begin{figure}\includegraphics[width=\linewidth]{paper/time-p}\end{figure}\input{out/tables}\end{document}";
    sandbox.write("page.tex", [preamble, body].concat());
    sandbox.shell("pdflatex -halt-on-error page && pdflatex -halt-on-error page").exits(0);
    assert_eq!(sandbox.shell("grep -a -A2 -E 'Overfull|Missing character' page.log").out, "");
}
