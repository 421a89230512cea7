//! The report as one page that needs no network and no other file.

use std::fmt::Write;

use anyhow::Result;

use super::table::{Table, escape_html};
use super::{Report, canvas};
use crate::race::Status;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub(super) fn page(report: &Report, tables: &[Table]) -> Result<String> {
    let title = escape_html(report.experiment().map_or("Results", |experiment| &experiment.name));
    let (mut links, mut body) =
        (String::from("<a href=\"#figures\">Figures</a>"), String::from("<h2 id=\"figures\">Figures</h2>\n"));
    for figure in report.figures() {
        writeln!(
            body,
            "<figure role=\"img\" aria-label=\"{}\">{}</figure>",
            escape_html(&figure.title),
            canvas::svg(&figure)?
        )?;
    }
    for (index, table) in tables.iter().enumerate() {
        let caption = escape_html(&table.caption);
        write!(links, " <a href=\"#table-{index}\">{caption}</a>")?;
        write!(body, "<h2 id=\"table-{index}\">{caption}</h2>\n{}", table.html())?;
    }
    let with = |wanted| report.rows_with(|status| status == wanted).count();
    let (runs, timeouts, memouts, errors) =
        (report.rows_with(|_| true).count(), with(Status::Timeout), with(Status::Memout), with(Status::Error));
    let troubles = [(timeouts, "timed out"), (memouts, "ran out of memory"), (errors, "failed")];
    let troubles: Vec<_> =
        troubles.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}.")).collect();
    let trouble = if troubles.is_empty() && runs > 0 { "Every run has a verdict.".into() } else { troubles.join(" ") };
    let tone = if errors > 0 { " class=\"alarm\"" } else { "" };
    let counts = report.tables.pt.rows().count();
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{title} – wsp-lab</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         <p{tone}>{counts} phase-transition counts and {runs} timed runs. {trouble}</p>\n\
         <p class=\"note\">Click a column's heading to sort a table.</p>\n\
         <nav>{links}</nav>\n{body}<script>\n{SCRIPT}</script>\n</body>\n</html>\n"
    ))
}
