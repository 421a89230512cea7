//! A rights file as a header and rows, whatever its layout.

mod naming;

use std::collections::HashSet;

use super::cells::{RightsRow, Separator, TAB};
use super::header::{self, Top};
use super::profile::ColumnProfile;
use super::rows::{Rows, row_on_line};
use super::wording::{listed, quoted};
use super::{is_nearly_all, separator};
use crate::format::Diagnostic;
use crate::generate::rights::keys::{Header, RightsKeys};

const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 1 << 19;
const LEAST_SAMPLE_ROWS: usize = 8;

pub(super) struct RightsTable<'a> {
    text: &'a str,
    pub keys: &'a RightsKeys,
    pub separator: Separator,
    pub header: Option<RightsRow>,
    /// The first rows of data, each once. There is one at least.
    pub sample: Vec<RightsRow>,
    first_line: usize,
    /// Whether empty cells only align the others.
    is_padded: bool,
    /// The warning that the header, or its absence, is a guess.
    pub header_doubt: Option<String>,
    pub warnings: Vec<String>,
    /// What the file has that gives no right, for the summary.
    pub left_out: Vec<String>,
}

impl<'a> RightsTable<'a> {
    pub fn new(text: &'a str, keys: &'a RightsKeys) -> Result<Self, Diagnostic> {
        let header_line = if let Some(Header::OnLine(line)) = keys.header { line } else { 0 };
        let separator = separator::find(text, header_line);
        let mut sample = first_rows(text, separator, header_line.saturating_add(1))?;
        let is_padded = has_padding(&sample);
        if is_padded {
            sample.iter_mut().for_each(RightsRow::drop_empty_cells);
        }
        let Top { header, first_line, doubt } = match header_line {
            0 => header::find(text, separator, &sample, keys),
            line => Top { header: row_on_line(text, line, separator), first_line: line.saturating_add(1), doubt: None },
        };
        let titles = sample.iter().filter(|row| row.line < first_line && !is_header(row, header.as_ref()));
        let titles = listed(titles.map(|row| format!("{} on line {}", quoted(row.text()), row.line)));
        let left_out = Vec::from_iter(Some(titles).filter(|titles| !titles.is_empty()));

        let mut seen = HashSet::new();
        sample.retain(|row| {
            row.line >= first_line && !is_header(row, header.as_ref()) && seen.insert(row.text().to_owned())
        });
        if sample.is_empty() {
            let cause = "there is no `user permission` pair in it";
            return Err(match &header {
                Some(row) => {
                    Diagnostic::new(row.line, row.text(), format!("{cause}. If this is one, say `header: false`"))
                }
                None if header_line > 0 => Diagnostic::new(1, "", format!("{cause} below `header: {header_line}`")),
                None => Diagnostic::new(1, "", cause),
            });
        }
        let warnings = Vec::new();
        let mut table = Self {
            text,
            keys,
            separator,
            header,
            sample,
            first_line,
            is_padded,
            header_doubt: doubt,
            warnings,
            left_out,
        };
        table.add_missing_corner();
        Ok(table)
    }

    /// R writes no title above the names of the rows, and nor do people who align a matrix with spaces.
    fn add_missing_corner(&mut self) {
        let Some(width) = self.header.as_ref().map(RightsRow::width) else { return };
        let is_one_wider = self.sample.iter().all(|row| row.width() == width + 1);
        let has_marks = |profile: ColumnProfile| profile.is_mostly_marks() || profile.is_yes_or_no();
        let is_matrix =
            || width > 1 && [1, width].iter().all(|&column| has_marks(ColumnProfile::of(&self.sample, column)));
        if is_one_wider
            && (self.is_counter(0) && !self.is_unique(1) || is_matrix())
            && let Some(header) = &mut self.header
        {
            header.prepend_empty_cell();
        }
    }

    /// Visits every row of data. What `visit` objects to is refused at that row's line.
    pub fn each_row(&self, mut visit: impl FnMut(&RightsRow) -> Result<(), String>) -> Result<(), Diagnostic> {
        let mut rows = Rows::new(self.text, self.separator, self.first_line);
        let aligned_width = self.header.as_ref().filter(|_| self.separator == TAB).map_or(usize::MAX, RightsRow::width);
        while let Some(row) = rows.advance()? {
            if self.is_padded || row.width() > aligned_width && row.filled().count() == aligned_width {
                row.drop_empty_cells();
            }
            // Sorting or joining files leaves headers among the rows.
            if !is_header(row, self.header.as_ref()) {
                visit(row).map_err(|cause| Diagnostic::new(row.line, row.text(), cause))?;
            }
        }
        Ok(())
    }

    /// The refusal of the table as a whole, which shows its top.
    pub fn refusal(&self, cause: impl AsRef<str>) -> Diagnostic {
        let row = self.header.as_ref().unwrap_or(&self.sample[0]);
        Diagnostic::new(row.line, row.text(), cause)
    }

    pub fn refusal_at(&self, line: usize, cause: impl AsRef<str>) -> Diagnostic {
        Diagnostic::new(line, row_on_line(self.text, line, self.separator).unwrap_or_default().text(), cause)
    }

    /// The number of columns in the header and the sample.
    pub fn width(&self) -> usize {
        self.sample.iter().chain(&self.header).map(RightsRow::width).max().unwrap_or(0)
    }

    pub fn title(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    pub fn titled<'t>(&'t self, columns: &'t [usize]) -> impl Iterator<Item = (usize, &'t str)> {
        columns.iter().map(|&column| (column, self.title(column)))
    }

    /// A column's cells in the sample.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row.cell(column))
    }

    /// Whether next to all rows of the sample differ in this column.
    pub fn is_unique(&self, column: usize) -> bool {
        is_nearly_all(self.values(column).collect::<HashSet<_>>().len(), self.sample.len())
    }

    /// Whether a column numbers the rows.
    pub fn is_counter(&self, column: usize) -> bool {
        let counts_from =
            |first: usize| self.values(column).zip(first..).all(|(cell, count)| cell.parse() == Ok(count));
        counts_from(0) || counts_from(1)
    }

    /// Whether one value in a column of the sample always comes with the same value in another.
    pub fn determines(&self, column: usize, other: usize) -> bool {
        let pairs: HashSet<_> = self.values(column).zip(self.values(other)).collect();
        pairs.len() == self.values(column).collect::<HashSet<_>>().len()
    }

    pub fn leave_out(&mut self, columns: &[usize]) {
        if !columns.is_empty() {
            self.left_out.push(self.names(columns));
        }
    }
}

fn first_rows(text: &str, separator: Separator, first_line: usize) -> Result<Vec<RightsRow>, Diagnostic> {
    let mut rows = Rows::new(text, separator, first_line);
    let mut sample = Vec::new();
    let mut bytes = 0;
    while sample.len() < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || sample.len() < LEAST_SAMPLE_ROWS) {
        let Some(row) = rows.advance()? else { break };
        bytes += row.text().len();
        sample.push(row.clone());
    }
    Ok(sample)
}

/// Whether the rows are pairs that stand in different columns, as when they are aligned with runs of tabs.
fn has_padding(rows: &[RightsRow]) -> bool {
    let widths: HashSet<usize> = rows.iter().map(RightsRow::width).collect();
    widths.len() > 1 && rows.iter().all(|row| row.filled().count() == 2) && !rows[0].cell(0).is_empty()
}

fn is_header(row: &RightsRow, header: Option<&RightsRow>) -> bool {
    header.is_some_and(|header| row.filled().map(|(_, cell)| cell).eq(header.filled().map(|(_, cell)| cell)))
}
