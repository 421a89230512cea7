//! Tables as LaTeX that fits the width of the page.
//!
//! A table takes the largest type in which it fits a narrow page. The columns that can wrap share what the line has
//! to spare, which LaTeX works out, so a wider page wraps less.

pub(super) mod paper;
mod text;

use std::fmt::Write;

use super::table::TextTable;

/// `\wspglyph` takes a character's code point, its width in ems and its outline. Only pdfTeX can draw the outline.
const PREAMBLE: &str = r"% Needs \usepackage{booktabs, longtable} and \usepackage[T1]{fontenc}.
\ifdefined\wspspare\else\newlength{\wspspare}\fi
\ifdefined\pdfliteral
  \protected\def\wspglyph#1#2#3{\leavevmode\hbox to #2em{\pdfliteral{#3}\hss}}
\else
  \protected\def\wspglyph#1#2#3{[#1]}
\fi
";

/// Sizes of type in points, each with the ems of it that fit the 345 points of the article class's line.
const TYPE_SIZES: [(u8, f64); 4] = [(9, 37.3), (8, 40.5), (7, 43.2), (6, 47.0)];
/// Lengths are in ems.
const COLUMN_GAP: f64 = 0.8;
const LONGEST_UNBROKEN_WORD: f64 = 6.0;
/// The same for names, in a table that would not fit otherwise.
const LONGEST_IN_A_FULL_TABLE: f64 = 4.5;

struct LatexColumn {
    holds_words: bool,
    wraps: bool,
    /// The width that it cannot do without.
    least: f64,
    /// What it needs beyond that, if no cell is to wrap.
    extra: f64,
}

impl LatexColumn {
    fn of(table: &TextTable, index: usize, longest_name: f64) -> Self {
        let holds_words = index < table.word_columns;
        let cells = || table.lines().map(|line| cell_text(&line[index]));
        let widest_word = |cell: String| cell.split(' ').map(text::width).fold(0.0, f64::max);
        let longest = if holds_words { longest_name } else { LONGEST_UNBROKEN_WORD };
        let least = cells().map(widest_word).fold(0.0, f64::max).min(longest);
        // A heading may always wrap.
        let natural = cells().skip(1).map(|cell| text::width(&cell)).fold(least, f64::max);
        let wraps = cells().any(|cell| text::width(&cell) > least);
        Self { holds_words, least, wraps, extra: natural - least }
    }

    /// Its weight in sharing the spare width. The root keeps one long text from starving the other columns.
    fn weight(&self) -> f64 {
        self.extra.sqrt()
    }
}

/// Keeps a number together with its unit and its sign of inequality.
fn cell_text(cell: &str) -> String {
    let mut text = cell.replace("≥ ", "≥\u{a0}").replace("≤ ", "≤\u{a0}");
    for unit in ["µs", "ms", "s"] {
        text = text.replace(&format!(" {unit} "), &format!("\u{a0}{unit} "));
        if let Some(value) = text.strip_suffix(&format!(" {unit}")) {
            text = format!("{value}\u{a0}{unit}");
        }
    }
    text
}

struct TableLayout {
    columns: Vec<LatexColumn>,
    points: u8,
    /// The width of the table if every column has its least.
    least: f64,
}

impl TableLayout {
    fn of(table: &TextTable) -> Self {
        let [.., (_, most_room)] = TYPE_SIZES;
        let usual = Self::breaking_names_at(table, LONGEST_UNBROKEN_WORD);
        if usual.least <= most_room { usual } else { Self::breaking_names_at(table, LONGEST_IN_A_FULL_TABLE) }
    }

    fn breaking_names_at(table: &TextTable, longest_name: f64) -> Self {
        let column = |index| LatexColumn::of(table, index, longest_name);
        let columns: Vec<LatexColumn> = (0..table.headings.len()).map(column).collect();
        let least = columns.iter().map(|column| column.least + COLUMN_GAP).sum::<f64>() - COLUMN_GAP;
        let extra: f64 = columns.iter().map(|column| column.extra).sum();
        let [largest, between @ .., smallest] = TYPE_SIZES;
        let (points, _) = if least + extra <= largest.1 {
            largest
        } else {
            between.into_iter().find(|&(_, room)| least <= room).unwrap_or(smallest)
        };
        Self { columns, points, least }
    }

    fn column_types(&self) -> String {
        let weights: f64 = self.columns.iter().map(LatexColumn::weight).sum::<f64>().max(f64::MIN_POSITIVE);
        let column_type = |column: &LatexColumn| match (column.wraps, column.holds_words) {
            (false, true) => "l".into(),
            (false, false) => "r".into(),
            (true, _) => {
                let part = (column.weight() / weights * 1000.0).floor() / 1000.0;
                let spare = format!("{part}\\wspspare");
                let extra = format!("{:.2}em", column.extra);
                let added = format!("\\ifdim{spare}<{extra} {spare}\\else {extra}\\fi");
                format!("p{{\\dimexpr{:.2}em+{added}\\relax}}", column.least)
            }
        };
        self.columns.iter().map(column_type).collect::<Vec<_>>().join("\n  ")
    }

    fn row(&self, cells: &[String]) -> String {
        let cell = |(cell, column): (&String, &LatexColumn)| {
            let alignment = match (column.wraps, column.holds_words) {
                (false, _) => "",
                (true, true) => "\\raggedright ",
                (true, false) => "\\raggedleft ",
            };
            format!("{alignment}{}", text::escape(&cell_text(cell), self.points, column.least))
        };
        let cells: Vec<String> = cells.iter().zip(&self.columns).map(cell).collect();
        format!("{} \\tabularnewline\n", cells.join(" & "))
    }
}

fn write_table(latex: &mut String, table: &TextTable) -> std::fmt::Result {
    let layout = TableLayout::of(table);
    let points = layout.points;
    let title = text::escape(&table.caption, points, f64::INFINITY);
    let caption = text::escape(format!("{}. {}", table.caption, table.note).trim_end(), points, 12.0);
    let head = format!("\\toprule\n{}\\midrule", layout.row(&table.headings));
    writeln!(latex, "\n\\begingroup\\fontsize{{{points}}}{{{}}}\\selectfont", points + 2)?;
    // A hyphen that LaTeX added would look like part of a name.
    writeln!(latex, "\\hyphenpenalty=10000 \\emergencystretch=5em \\frenchspacing")?;
    writeln!(latex, "\\setlength{{\\tabcolsep}}{{{}em}}\\setlength{{\\LTcapwidth}}{{\\linewidth}}", COLUMN_GAP / 2.0)?;
    writeln!(latex, "\\setlength{{\\wspspare}}{{\\dimexpr\\linewidth-{:.2}em\\relax}}", layout.least + 0.1)?;
    writeln!(latex, "\\ifdim\\wspspare<0pt \\setlength{{\\wspspare}}{{0pt}}\\fi")?;
    writeln!(latex, "\\begin{{longtable}}{{@{{}}{}@{{}}}}", layout.column_types())?;
    writeln!(latex, "\\caption[{title}]{{{caption}}} \\\\\n{head}\n\\endfirsthead\n{head}\n\\endhead")?;
    latex.extend(table.rows.iter().map(|row| layout.row(row)));
    writeln!(latex, "\\bottomrule\n\\end{{longtable}}\n\\endgroup")
}

/// A file for `\input`, which opens with some floats.
pub(super) fn file(floats: &str, tables: &[TextTable]) -> Result<String, std::fmt::Error> {
    let mut latex = [PREAMBLE, floats].concat();
    if !tables.is_empty() {
        // A long table cannot stand in one of two columns.
        latex.push_str("\n\\csname if@twocolumn\\endcsname\\onecolumn\\fi\n");
    }

    for table in tables {
        write_table(&mut latex, table)?;
    }
    Ok(latex)
}
