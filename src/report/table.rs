//! A table for people. Its cells are text, and it can be shown in a terminal, in HTML or in LaTeX.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(crate) use super::units::number;

const COLUMN_GAP: &str = "  ";

pub(crate) struct TextTable {
    pub caption: String,
    pub note: String,
    pub headings: Vec<String>,
    /// How many columns, from the left, hold words. The others hold numbers, and are aligned right.
    pub word_columns: usize,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    /// There is no table without rows.
    pub fn new(
        caption: impl Into<String>,
        note: impl Into<String>,
        headings: &[&str],
        word_columns: usize,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Option<Self> {
        let headings = headings.iter().map(|&heading| heading.into()).collect();
        let rows = Vec::from_iter(rows);
        (!rows.is_empty()).then(|| Self { caption: caption.into(), note: note.into(), headings, word_columns, rows })
    }

    /// The headings, and then each row.
    pub(super) fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.headings).chain(&self.rows)
    }

    fn column_widths(&self) -> Vec<usize> {
        let widest = |column: usize| self.lines().map(|line| line[column].width()).max().unwrap_or(0);
        (0..self.headings.len()).map(widest).collect()
    }

    /// How many columns of a terminal its rows take.
    pub(super) fn width(&self) -> usize {
        self.column_widths().iter().sum::<usize>() + COLUMN_GAP.len() * self.headings.len().saturating_sub(1)
    }

    pub fn text(&self) -> String {
        let widths = self.column_widths();
        let padded = |(column, cell): (usize, &String)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if column < self.word_columns { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        };
        let mut text = String::new();
        if !self.caption.is_empty() {
            let _ = writeln!(text, "{}", self.caption);
        }
        for line in self.lines() {
            let cells: Vec<String> = line.iter().enumerate().map(padded).collect();
            let _ = writeln!(text, "{}", cells.join(COLUMN_GAP).trim_end());
        }
        if !self.note.is_empty() {
            let _ = writeln!(text, "{}", self.note);
        }
        text
    }
}

/// Text on one line of at most `most` columns. The middle is cut, since long names tend to differ at one end.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let printable: String = text.chars().filter(|character| !character.is_control()).collect();
    if printable.width() <= most {
        return printable;
    }
    let take = |characters: &mut dyn Iterator<Item = char>, room: usize| -> Vec<char> {
        let mut used = 0;
        let fits = |character: &char| {
            used += character.width().unwrap_or(0);
            used <= room
        };
        characters.take_while(fits).collect()
    };
    let start = take(&mut printable.chars(), most / 2);
    let end = take(&mut printable.chars().rev(), most.saturating_sub(1) / 2);
    start.into_iter().chain(['…']).chain(end.into_iter().rev()).collect()
}

/// Breaks text at spaces into lines that `fit`. A word that is too long has a line of its own.
pub(super) fn wrapped(text: &str, fit: &dyn Fn(&str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if fit(&format!("{line} {word}")) => *line = format!("{line} {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// At most `most` of the items, evenly spread, with the first and the last among them.
pub(super) fn evenly_spread<T>(items: Vec<T>, most: usize) -> Vec<T> {
    if items.len() <= most {
        return items;
    }
    let last = items.len() - 1;
    let gaps = most.saturating_sub(1).max(1);
    let mut wanted = (0..most).map(|place| (place * last + gaps / 2) / gaps).peekable();
    let kept = items.into_iter().enumerate().filter(|(index, _)| wanted.next_if_eq(index).is_some());
    kept.map(|(_, item)| item).collect()
}
