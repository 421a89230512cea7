//! One result file. Rows are appended as they come, a later row replaces an earlier one with its key, and
//! `tidy` rewrites the file in order. Only a row that ends in a line break counts as written.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;

use super::rows::Row;
use super::spreadsheet;
use crate::format::text::decode;
use crate::run::progress::say;
use crate::system::{files, interrupt};

const MAX_BYTES: usize = 4 << 30;
/// The most finished work that a power cut can cost. A killed process costs none.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

pub(crate) struct Table<R: Row> {
    path: PathBuf,
    rows: BTreeMap<R::Key, R>,
    /// Rows that the results folder had, when this table is a shard's.
    inherited: BTreeMap<R::Key, R>,
    /// Whether the file ends cleanly and has our header.
    appendable: bool,
    /// Whether the file is exactly `rows` in order.
    tidy: bool,
    foreign_column: Option<String>,
    appender: Option<(File, Instant)>,
}

/// Rows as CSV, under a header unless `columns` is empty.
pub(crate) fn to_csv<R: Serialize>(columns: &[&str], rows: impl IntoIterator<Item = R>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    if !columns.is_empty() {
        writer.write_record(columns)?;
    }
    rows.into_iter().try_for_each(|row| writer.serialize(row))?;
    Ok(writer.into_inner()?)
}

impl<R: Row> Table<R> {
    /// Reads the file if it is there. Nothing is written until a row is added.
    pub fn read(path: &Path) -> Result<Self> {
        let (rows, inherited) = (BTreeMap::new(), BTreeMap::new());
        let mut table = Self {
            path: path.into(),
            rows,
            inherited,
            appendable: false,
            tidy: true,
            foreign_column: None,
            appender: None,
        };
        if !path.exists() {
            return Ok(table);
        }
        let bytes = files::read(path, MAX_BYTES)?;
        let text = decode(&bytes);
        let whole_lines = &text[..text.rfind(['\n', '\r']).map_or(0, |last| last + 1)];
        let is_torn = whole_lines.len() < text.len();
        let header = R::COLUMNS.join(",");
        if header.starts_with(text.trim_end_matches('\0')) {
            return Ok(table);
        }
        let parse = |text| spreadsheet::read::<R>(text).map_err(|error| anyhow!("{}, {error}", path.display()));
        // A row cut short has too few cells, unless the cut is in its last: and a number cut short is another number.
        let is_doubtful = R::ENDS_IN_NUMBER || text.ends_with('\0');
        let sheet = match parse(&text) {
            whole if !(is_torn && text.starts_with(&header)) => whole?,
            Ok(sheet) if !is_doubtful => sheet,
            _ => {
                let line = whole_lines.lines().count() + 1;
                say(format!(
                    "warning: {}, line {line}: this last row was not written whole, and is left out",
                    path.display()
                ));
                parse(whole_lines)?
            }
        };
        table.appendable = sheet.is_ours && !is_torn && text.len() == bytes.len();
        let mut keyed: Vec<_> = sheet.rows.into_iter().map(|row| (row.key(), row)).collect();
        table.tidy = table.appendable && keyed.is_sorted_by(|a, b| a.0 < b.0);
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        let repeats =
            keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0 && !pair[1].1.improves_on(&pair[0].1)).count();
        if repeats > 0 {
            say(format!(
                "warning: {}: some runs have more than one row ({repeats} in excess), and only the last counts",
                path.display()
            ));
        }
        (table.rows, table.foreign_column) = (keyed.into_iter().collect(), sheet.foreign_column);
        Ok(table)
    }

    pub(super) fn inherit(&mut self, from: Self) {
        self.inherited = from.rows;
    }

    pub fn get(&self, key: &R::Key) -> Option<&R> {
        self.rows.get(key).or_else(|| self.inherited.get(key))
    }

    /// The table's own rows, in order.
    pub fn rows(&self) -> impl Iterator<Item = &R> {
        self.rows.values()
    }

    /// Own and inherited rows with keys in a range.
    pub fn within(&self, keys: std::ops::RangeInclusive<R::Key>) -> impl Iterator<Item = &R> {
        let inherited = self.inherited.range(keys.clone()).filter(|(key, _)| !self.rows.contains_key(key));
        self.rows.range(keys).chain(inherited).map(|(_, row)| row)
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Finds out now, and not after hours of solving, whether rows can be added.
    pub(super) fn check_writable(&self) -> Result<()> {
        if let Some(column) = &self.foreign_column {
            bail!(
                "{} has a column `{column}` that adding rows would lose: move it to a copy of the file",
                self.path.display()
            );
        }
        if self.path.exists() {
            OpenOptions::new().append(true).open(&self.path).with_context(|| self.cannot_write())?;
        }
        Ok(())
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.path.display())
    }

    pub fn append(&mut self, row: R) -> Result<()> {
        if !self.appendable {
            self.rewrite()?;
        }
        let line = to_csv(&[], [&row])?;
        let written = self.write_line(&line);
        // After a failed write the file may end in half a row, which no other row may follow.
        self.appendable = written.is_ok();
        self.tidy = false;
        written.with_context(|| self.cannot_write())?;
        self.rows.insert(row.key(), row);
        Ok(())
    }

    fn write_line(&mut self, line: &[u8]) -> std::io::Result<()> {
        let _uninterrupted = interrupt::hold_off();
        let (file, synced) = match &mut self.appender {
            Some(appender) => appender,
            none => none.insert((OpenOptions::new().append(true).open(&self.path)?, Instant::now())),
        };
        file.write_all(line)?;
        if synced.elapsed() > SYNC_INTERVAL {
            file.sync_data()?;
            *synced = Instant::now();
        }
        Ok(())
    }

    /// Changes the rows in memory. `tidy` then writes them.
    pub fn edit(&mut self, change: impl FnOnce(&mut BTreeMap<R::Key, R>)) {
        change(&mut self.rows);
        (self.tidy, self.appendable) = (false, false);
    }

    /// Takes a shard's rows where they are new or better.
    pub(super) fn absorb(&mut self, shard: Self) {
        for (key, row) in shard.rows {
            if self.rows.get(&key).is_none_or(|known| row.improves_on(known)) {
                self.edit(|rows| drop(rows.insert(key, row)));
            }
        }
    }

    pub fn tidy(&mut self) -> Result<()> {
        if self.tidy { Ok(()) } else { self.rewrite() }
    }

    fn rewrite(&mut self) -> Result<()> {
        self.appender = None;
        files::replace(&self.path, &to_csv(R::COLUMNS, self.rows.values())?)?;
        (self.tidy, self.appendable) = (true, true);
        Ok(())
    }
}
