//! A table for people, as plain text, LaTeX or HTML. Cells are text, and each form escapes them.

use std::fmt::Write;

pub(crate) struct Table {
    pub caption: String,
    pub note: String,
    pub headings: Vec<String>,
    /// So many columns from the left hold words. The others hold numbers, and are aligned right.
    pub word_columns: usize,
    pub rows: Vec<Vec<String>>,
}

/// Three significant digits, without an exponent.
pub(crate) fn number(value: f64) -> String {
    let decimals = (0..7).find(|&decimals| value.abs() * 10_f64.powi(decimals) >= 99.95).unwrap_or(if value == 0.0 {
        0
    } else {
        6
    });
    format!("{value:.*}", decimals.unsigned_abs() as usize)
}

pub(super) fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn escape_latex(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        // A bracket or a star at the start of a row would be taken for an argument of the line break before it.
        '[' | '*' => format!("{{{c}}}"),
        '<' | '>' | '|' => format!("${c}$"),
        '≥' => "$\\geq$".into(),
        '≤' => "$\\leq$".into(),
        'µ' => "$\\mu$".into(),
        '–' => "--".into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

impl Table {
    /// There is no table without rows.
    pub fn new(
        caption: impl Into<String>,
        note: impl Into<String>,
        headings: &[&str],
        word_columns: usize,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Option<Self> {
        let (headings, rows) = (headings.iter().map(|&heading| heading.into()).collect(), Vec::from_iter(rows));
        (!rows.is_empty()).then(|| Self { caption: caption.into(), note: note.into(), headings, word_columns, rows })
    }

    pub fn text(&self) -> String {
        let lines = || std::iter::once(&self.headings).chain(&self.rows);
        let widths: Vec<usize> =
            (0..self.headings.len()).map(|at| lines().map(|row| row[at].chars().count()).max().unwrap_or(0)).collect();
        let mut text = if self.caption.is_empty() { String::new() } else { format!("{}\n", self.caption) };
        for row in lines() {
            let cells = row.iter().zip(&widths).enumerate().map(|(at, (cell, &width))| {
                let padding = " ".repeat(width - cell.chars().count());
                if at < self.word_columns { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
            });
            let _ = writeln!(text, "{}", cells.collect::<Vec<_>>().join("  ").trim_end());
        }
        if self.note.is_empty() { text } else { format!("{text}{}\n", self.note) }
    }

    pub(super) fn latex(&self) -> String {
        let line = |cells: &Vec<String>| {
            cells.iter().map(|cell| escape_latex(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let alignment: String =
            (0..self.headings.len()).map(|at| if at < self.word_columns { 'l' } else { 'r' }).collect();
        let caption = escape_latex(format!("{}. {}", self.caption, self.note).trim_end());
        let (headings, body) = (line(&self.headings), self.rows.iter().map(line).collect::<String>());
        format!(
            "\n\\begin{{longtable}}{{{alignment}}}\n\\caption{{{caption}}} \\\\\n\\toprule\n{headings}\\midrule\n\\endfirsthead\n\
             \\toprule\n{headings}\\midrule\n\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n"
        )
    }

    pub(super) fn html(&self) -> String {
        let class = |at: usize| if at < self.word_columns { "" } else { " class=\"number\"" };
        let mut html =
            format!("<p class=\"note\">{}</p>\n<div class=\"scroll\"><table>\n<thead><tr>", escape_html(&self.note));
        for (at, heading) in self.headings.iter().enumerate() {
            let _ = write!(html, "<th{}><button>{}</button></th>", class(at), escape_html(heading));
        }
        html.push_str("</tr></thead>\n<tbody>\n");
        for row in &self.rows {
            html.push_str("<tr>");
            for (at, cell) in row.iter().enumerate() {
                let _ = write!(html, "<td{}>{}</td>", class(at), escape_html(cell));
            }
            html.push_str("</tr>\n");
        }
        html + "</tbody></table></div>\n"
    }
}
