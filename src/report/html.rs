//! The report as one page that needs no network and no other file.

use std::fmt::Write;

use anyhow::Result;

use super::analysis::Report;
use super::canvas;
use super::figures::Figures;
use super::table::TextTable;
use crate::race::Status;
use crate::words::counted;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The opening paragraph, which says how many runs there are and whether any went wrong.
fn verdicts(report: &Report) -> String {
    let with = |status| report.tables.all_runs().filter(|row| row.status == status).count();
    let runs = report.tables.all_runs().count();
    let counts = counted(report.tables.pt.rows().count(), "phase-transition count");
    let mut sentences = vec![format!("{counts} and {}.", counted(runs, "timed run"))];
    for (status, what) in
        [(Status::Timeout, "timed out"), (Status::Memout, "ran out of memory"), (Status::Error, "failed")]
    {
        if let count @ 1.. = with(status) {
            sentences.push(format!("{count} {what}."));
        }
    }
    if sentences.len() == 1 && runs > 0 {
        sentences.push("Every run has a verdict.".into());
    }
    let tone = if with(Status::Error) > 0 { r#" class="alarm""# } else { "" };
    let alarm = |doubt: &String| format!("\n<p class=\"alarm\">{}.</p>", escape(doubt));
    let doubts: Vec<String> = report.tables.doubts_about_counts().iter().map(alarm).collect();
    format!("<p{tone}>{}</p>{}", sentences.join(" "), doubts.concat())
}

fn write_figures(html: &mut String, figures: &Figures) -> Result<()> {
    writeln!(html, r#"<h2 id="figures">Figures</h2>"#)?;
    for figure in &figures.chosen {
        let description = escape(&format!("{}. {}", figure.title, figure.subtitle));
        writeln!(
            html,
            r#"<figure role="img" aria-label="{description}">{}</figure>"#,
            canvas::svg(figure, &canvas::FigureLayout::for_screen(figure))?
        )?;
    }
    if figures.left_out > 0 {
        let left_out = counted(figures.left_out, "more figure");
        writeln!(html, r#"<p class="note">Not drawn: {left_out}. The tables have all the values.</p>"#)?;
    }
    Ok(())
}

fn write_table(html: &mut String, table: &TextTable) -> Result<()> {
    let class = |column: usize| if column < table.word_columns { "" } else { r#" class="number""# };
    writeln!(html, r#"<p class="note">{}</p>"#, escape(&table.note))?;
    write!(html, "<div class=\"scroll\"><table>\n<thead><tr>")?;
    for (column, heading) in table.headings.iter().enumerate() {
        write!(html, "<th{}><button>{}</button></th>", class(column), escape(heading))?;
    }
    writeln!(html, "</tr></thead>\n<tbody>")?;
    for row in &table.rows {
        write!(html, "<tr>")?;
        for (column, cell) in row.iter().enumerate() {
            write!(html, "<td{}>{}</td>", class(column), escape(cell))?;
        }
        writeln!(html, "</tr>")?;
    }
    Ok(writeln!(html, "</tbody></table></div>")?)
}

pub(super) fn page(report: &Report, figures: &Figures, tables: &[TextTable]) -> Result<String> {
    let title = escape(report.experiment().map_or("Results", |experiment| &experiment.name));
    let verdicts = verdicts(report);
    let mut links = String::from(r##"<a href="#figures">Figures</a>"##);
    let mut body = String::new();
    write_figures(&mut body, figures)?;
    for (index, table) in tables.iter().enumerate() {
        let caption = escape(&table.caption);
        write!(links, r##" <a href="#table-{index}">{caption}</a>"##)?;
        writeln!(body, r#"<h2 id="table-{index}">{caption}</h2>"#)?;
        write_table(&mut body, table)?;
    }
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} – wsp-lab</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{title}</h1>
{verdicts}
<p class="note">Click a column's heading to sort a table.</p>
<nav>{links}</nav>
{body}<script>
{SCRIPT}</script>
</body>
</html>
"#
    ))
}
