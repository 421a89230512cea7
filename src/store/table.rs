//! One result file. Rows are appended as they come, a later row replaces an earlier one with its key, and
//! `tidy` rewrites the file in order. Only a row that ends in a line break counts as written.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};

use super::layout::FolderLayout;
use super::rows::Row;
use super::spreadsheet::{self, Sheet};
use crate::format::text::decode;
use crate::schema::{AddedColumns, header, to_line, to_table};
use crate::system::{files, interrupt};

pub(super) const MAX_BYTES: usize = 4 << 30;
/// The most finished work that a power cut can cost. A killed process costs none.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);
/// Every release has started a table's header with the same columns, this many at least.
const ORIGINAL_COLUMNS: usize = 7;

pub(crate) struct Table<R: Row> {
    path: PathBuf,
    added: AddedColumns,
    rows: BTreeMap<R::Key, R>,
    /// Rows that the results folder had, when this table is a shard's.
    inherited: BTreeMap<R::Key, R>,
    /// Whether the file ends cleanly and has our header.
    is_appendable: bool,
    /// Whether the file is exactly `rows` in order.
    is_tidy: bool,
    /// Whether the file was in order, and was cut in or after the last of `rows`.
    has_lost_its_end: bool,
    foreign_column: Option<String>,
    appender: Option<Appender>,
}

struct Appender {
    file: File,
    last_synced: Instant,
}

impl<R: Row> Table<R> {
    /// Reads the file if it is there. Nothing is written until a row is added.
    pub(super) fn read(path: &Path, layout: &FolderLayout, warnings: &mut Vec<String>) -> Result<Self> {
        let mut table = Self {
            path: path.into(),
            added: layout.added.clone(),
            rows: BTreeMap::new(),
            inherited: BTreeMap::new(),
            is_appendable: false,
            is_tidy: true,
            has_lost_its_end: false,
            foreign_column: None,
            appender: None,
        };
        if !path.exists() {
            return Ok(table);
        }
        let bytes = files::read(path, MAX_BYTES)?;
        let text = decode(&bytes);
        let header = table.columns().join(",") + "\n";
        // A power cut can leave zeros where the last writes were to go.
        if header.starts_with(text.trim_end_matches('\0')) {
            return Ok(table);
        }
        let (sheet, torn_line) = table.parse_whole_rows(&text, layout)?;
        if let Some(line) = torn_line {
            let path = path.display();
            warnings.push(format!("{path}, line {line}: this last row was not written whole, and is left out"));
        }
        table.foreign_column = sheet.foreign_column;
        // Appending suits neither another encoding nor a compressed file, and both change the length.
        let is_plain = path.metadata().is_ok_and(|file| file.len() == text.len() as u64);
        table.is_appendable = is_plain && bytes.starts_with(header.as_bytes()) && text.ends_with('\n');

        let mut keyed: Vec<_> = sheet.rows.into_iter().map(|row| (row.key(), row)).collect();
        let is_in_order = keyed.is_sorted_by(|a, b| a.0 < b.0);
        table.is_tidy = table.is_appendable && is_in_order;
        table.has_lost_its_end = torn_line.is_some() && is_in_order;
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        let is_needless_repeat = |pair: &&[(R::Key, R)]| pair[0].0 == pair[1].0 && !pair[1].1.improves_on(&pair[0].1);
        let repeats = keyed.windows(2).filter(is_needless_repeat).count();
        if repeats > 0 {
            warnings.push(format!(
                "{}: some runs have more than one row ({repeats} in excess), and only the last counts",
                path.display()
            ));
        }
        table.rows = keyed.into_iter().collect();
        Ok(table)
    }

    /// Leaves out a last row that may be torn, and gives its line. A file in another program's form was written whole,
    /// and may just lack the last line break.
    fn parse_whole_rows(&self, text: &str, layout: &FolderLayout) -> Result<(Sheet<R>, Option<usize>)> {
        let path = self.path.display();
        let parse = |text| spreadsheet::read::<R>(text, layout).map_err(|error| anyhow!("{path}, {error}"));
        let whole_lines = &text[..text.rfind(['\n', '\r']).map_or(0, |last| last + 1)];
        let columns = self.columns();
        let is_ours = text.starts_with(&columns[..ORIGINAL_COLUMNS].join(","));
        if whole_lines.len() == text.len() || whole_lines.is_empty() || !is_ours {
            return Ok((parse(text)?, None));
        }
        let has_todays_last_column =
            text.lines().next().and_then(|line| line.rsplit(',').next()) == columns.last().map(String::as_str);
        if has_todays_last_column
            && !text.ends_with('\0')
            && let Ok(sheet) = parse(text)
            && sheet.rows.last().is_none_or(R::ends_whole)
        {
            return Ok((sheet, None));
        }
        Ok((parse(whole_lines)?, Some(whole_lines.lines().count() + 1)))
    }

    /// Whether a row with this key may have been cut from the file.
    pub(super) fn may_have_lost(&self, key: &R::Key) -> bool {
        self.has_lost_its_end && self.rows.last_key_value().is_none_or(|(last, _)| last < key)
    }

    fn columns(&self) -> Vec<String> {
        header(R::SHAPE, &self.added).into_iter().map(|heading| heading.name).collect()
    }

    /// The whole table, as `tidy` writes it.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        to_table(&self.added, self.rows())
    }

    pub fn added_columns(&self) -> &AddedColumns {
        &self.added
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

    /// The table's own rows, and then the inherited ones that they do not replace.
    pub fn with_inherited(&self) -> impl Iterator<Item = &R> {
        let inherited = self.inherited.iter().filter(|(key, _)| !self.rows.contains_key(key));
        self.rows().chain(inherited.map(|(_, row)| row))
    }

    pub fn is_own(&self, row: &R) -> bool {
        self.rows.contains_key(&row.key())
    }

    /// Own and inherited rows with keys in a range.
    pub fn within(&self, keys: RangeInclusive<R::Key>) -> impl Iterator<Item = &R> + use<'_, R> {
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
        if !self.is_appendable {
            self.rewrite()?;
        }
        let line = to_line(&self.added, &row)?;
        let written = self.write_line(&line);
        // After a failed write the file may end in half a row, which no other row may follow.
        self.is_appendable = written.is_ok();
        self.is_tidy = false;
        written.with_context(|| self.cannot_write())?;
        self.rows.insert(row.key(), row);
        Ok(())
    }

    fn write_line(&mut self, line: &[u8]) -> std::io::Result<()> {
        let _uninterrupted = interrupt::hold_off();
        let appender = match &mut self.appender {
            Some(appender) => appender,
            none => {
                let file = OpenOptions::new().append(true).open(&self.path)?;
                none.insert(Appender { file, last_synced: Instant::now() })
            }
        };
        appender.file.write_all(line)?;
        if appender.last_synced.elapsed() > SYNC_INTERVAL {
            appender.file.sync_data()?;
            appender.last_synced = Instant::now();
        }
        Ok(())
    }

    /// Adds or replaces a row in memory. `tidy` then writes it.
    pub(super) fn insert(&mut self, row: R) {
        self.rows.insert(row.key(), row);
        self.mark_changed();
    }

    /// Takes the rows that pass a test out of the table, in memory.
    pub(super) fn remove_if(&mut self, keys: impl std::ops::RangeBounds<R::Key>, test: impl Fn(&R) -> bool) -> Vec<R> {
        let removed: Vec<R> = self.rows.extract_if(keys, |_, row| test(row)).map(|(_, row)| row).collect();
        if !removed.is_empty() {
            self.mark_changed();
        }
        removed
    }

    fn mark_changed(&mut self) {
        self.is_tidy = false;
        self.is_appendable = false;
    }

    /// Takes a shard's rows where they are new or better.
    pub(super) fn absorb(&mut self, shard: Self) {
        for (key, row) in shard.rows {
            if self.rows.get(&key).is_none_or(|known| row.improves_on(known)) {
                self.insert(row);
            }
        }
    }

    pub(super) fn tidy(&mut self) -> Result<()> {
        if self.is_tidy { Ok(()) } else { self.rewrite() }
    }

    fn rewrite(&mut self) -> Result<()> {
        self.appender = None;
        files::replace(&self.path, &self.to_csv()?)?;
        self.is_tidy = true;
        self.is_appendable = true;
        Ok(())
    }
}
