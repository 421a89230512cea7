//! Reads a result file, also after a spreadsheet or a notebook has saved it again.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

use csv::StringRecord;

use super::layout::FolderLayout;
use super::numbers::{Numbers, Range};
use super::rows::Row;
use crate::experiment::{FamilyName, Parameters, is_parameter_name};
use crate::format::Diagnostic;
use crate::format::text::{numbered_lines, plain_line};
use crate::measure::Measure;
use crate::race::reserved_names;
use crate::schema::{
    AddedColumns, Column, ColumnType, Declared, Heading, PerStatistic, RunRow, Statistics, UnreadableField, header,
};
use crate::tabular::{Text, guarded};
use crate::words::{choose, folded};

const DELIMITERS: [u8; 4] = *b",;\t|";
const MOST_LINES_ABOVE_HEADER: usize = 20;
/// How R, pandas and spreadsheets write "no value".
const NO_VALUE: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "none"];

pub(super) struct Sheet<R> {
    pub rows: Vec<R>,
    /// The first column that we do not know, which rewriting the file would lose.
    pub foreign_column: Option<String>,
}

struct CsvHeader {
    line: usize,
    delimiter: u8,
    /// Our name for each column, or the file's where we have none.
    names: StringRecord,
}

fn records(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn fields_of(line: &str, delimiter: u8) -> Option<StringRecord> {
    records(line, delimiter).into_records().next()?.ok()
}

impl CsvHeader {
    /// The first line that has two of the first three columns.
    fn find(text: &str, headings: &[Heading]) -> Result<Self, Diagnostic> {
        let columns: Vec<&str> = headings.iter().map(|heading| heading.name.as_str()).collect();
        let our_name = |name: &str| columns.iter().copied().find(|column| folded(column) == folded(name));
        for (line, content) in numbered_lines(text).take(MOST_LINES_ABOVE_HEADER) {
            for delimiter in DELIMITERS {
                let Some(fields) = fields_of(content, delimiter) else { continue };
                let names = fields.iter().map(|name| our_name(name).unwrap_or(name.trim())).collect();
                let header = Self { line, delimiter, names };
                if columns[..3].iter().filter(|column| header.position(column).is_some()).count() >= 2 {
                    return Ok(header);
                }
            }
        }
        let first_line = numbered_lines(text).next().map_or("", |(_, line)| line);
        Err(Diagnostic::new(1, first_line, format!("expected a header with the columns {}", columns.join(", "))))
    }

    fn position(&self, column: &str) -> Option<usize> {
        self.names.iter().position(|name| name == column)
    }

    fn check_width(&self, record: &StringRecord) -> Result<(), String> {
        let named = (0..self.names.len()).rfind(|&at| !self.names[at].is_empty()).map_or(0, |last| last + 1);
        let has_surplus = record.iter().skip(self.names.len()).any(|field| !field.trim().is_empty());
        if record.len() < named || has_surplus {
            return Err(format!(
                "the row has {} cells, but the header has {named}: mend it or delete it",
                record.len()
            ));
        }
        Ok(())
    }
}

/// The parameters of a file without a manifest: the columns of numbers that stand between `n` and the next of ours.
pub(super) fn parameter_columns<R: Row>(text: &str) -> Vec<Text> {
    let Ok(header) = CsvHeader::find(text, &header(R::SHAPE, &AddedColumns::default())) else { return Vec::new() };
    let first_row = numbered_lines(text).nth(header.line).and_then(|(_, line)| fields_of(line, header.delimiter));
    let first_row = first_row.unwrap_or_default();
    let is_number = |field: &str| Numbers::new(header.delimiter).clean("", Range::Any, field).is_ok();
    let after_n = header.names.iter().zip(&first_row).skip_while(|&(name, _)| name != "n").skip(1);
    let parameters = after_n.take_while(|&(name, field)| is_parameter_name(name) && is_number(field));
    crate::model::distinct(parameters.map(|(name, _)| Text::new(name)))
}

/// Likewise its statistics, which stand between `repeat` and `recipe`.
pub(super) fn statistic_columns(text: &str) -> Vec<Text> {
    let ours = header(RunRow::SHAPE, &AddedColumns::default());
    let Ok(header) = CsvHeader::find(text, &ours) else { return Vec::new() };
    let between = header.position("repeat").zip(header.position("recipe")).map_or(0..0, |(from, to)| from + 1..to);
    let beside_measures: Vec<String> =
        Measure::ALL.iter().flat_map(|measure| PerStatistic::Value.columns(measure.name()).skip(1)).collect();
    let is_statistic = |name: &&str| {
        is_parameter_name(name)
            && !beside_measures.iter().any(|column| column == name)
            && ours.iter().all(|heading| heading.name != *name)
    };
    crate::model::distinct(between.map(|at| &header.names[at]).filter(is_statistic).map(Text::new))
}

pub(super) fn read<R: Row>(text: &str, layout: &FolderLayout) -> Result<Sheet<R>, Diagnostic> {
    let headings = header(R::SHAPE, &layout.added);
    let header = CsvHeader::find(text, &headings)?;
    let text: Cow<str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    let body = text.splitn(header.line + 1, '\n').nth(header.line).unwrap_or("");
    let at_header = |cause: String| Diagnostic::new(header.line, "", cause);

    let mut reader = RowReader::new(&header, layout, &headings).map_err(at_header)?;
    let mut csv = records(body, header.delimiter);
    let mut record = StringRecord::new();
    let mut rows = Vec::new();
    while csv.read_record(&mut record).map_err(|error| at_header(error.to_string()))? {
        if !reader.is_blank_or_comment(&record) {
            rows.push(reader.row(&record).map_err(|cause| at_record(&header, body, &record, cause))?);
        }
    }
    // An unnamed column is a notebook's row numbers.
    let foreign_column =
        header.names.iter().find(|name| !name.is_empty() && headings.iter().all(|ours| ours.name != **name));
    Ok(Sheet { rows, foreign_column: foreign_column.map(Into::into) })
}

fn at_record(header: &CsvHeader, body: &str, record: &StringRecord, cause: String) -> Diagnostic {
    // The record's position is before any blank lines that the reader skipped.
    let start = record.position().and_then(|at| usize::try_from(at.byte()).ok()).unwrap_or(0);
    let rest = body[start..].trim_start_matches('\n');
    let line = header.line + 1 + body[..body.len() - rest.len()].matches('\n').count();
    Diagnostic::new(line, rest.lines().next().unwrap_or(""), cause)
}

/// Turns the records of one file into rows.
struct RowReader<'a> {
    header: &'a CsvHeader,
    /// It matters only if the file has rows.
    fault_of_header: Option<String>,
    /// Each declared column, with its place in the file if it has one.
    places: Vec<(&'static Column, Option<usize>)>,
    parameter_places: Vec<(&'a Text, usize)>,
    statistic_places: Vec<(String, usize)>,
    /// The record before, and its parameters. Neighbouring rows mostly have the same ones, and then share them.
    last: (StringRecord, Parameters),
    /// Each family's name, with the field that we write for it.
    families: Option<Vec<(String, String)>>,
    numbers: Numbers,
}

impl<'a> RowReader<'a> {
    fn new(header: &'a CsvHeader, layout: &'a FolderLayout, headings: &[Heading]) -> Result<Self, String> {
        let locate = |name: &'a Text| match header.position(name) {
            Some(position) => Ok((name, position)),
            None => Err(format!("the column of the parameter `{name}` is missing")),
        };
        let parameter_places = layout.added.parameters.iter().map(locate).collect::<Result<_, _>>()?;
        let place = |heading: &Heading| Some((heading.column?, header.position(&heading.name)));
        let places: Vec<_> = headings.iter().filter(|it| !it.is_of_statistic()).filter_map(place).collect();
        let named_place = |heading: &Heading| Some((heading.name.clone(), header.position(&heading.name)?));
        let statistic_places = headings.iter().filter(|it| it.is_of_statistic()).filter_map(named_place).collect();
        let missing = places.iter().find(|(column, place)| place.is_none() && column.default.is_none());
        let is_repeated = |ours: &&Heading| header.names.iter().filter(|&name| name == ours.name).count() > 1;
        let fault_of_header = (missing.map(|(column, _)| format!("missing column `{}`", column.name)))
            .or_else(|| headings.iter().find(is_repeated).map(|twice| format!("duplicate column `{}`", twice.name)));
        let spellings = |family: &FamilyName| (family.to_string(), guarded(family.as_str()).into_owned());
        Ok(Self {
            header,
            fault_of_header,
            places,
            parameter_places,
            statistic_places,
            last: Default::default(),
            families: layout.families.as_ref().map(|families| families.iter().map(spellings).collect()),
            numbers: Numbers::new(header.delimiter),
        })
    }

    fn is_known_family(&self, field: &str) -> bool {
        self.families.iter().flatten().any(|(_, written)| written == field)
    }

    fn is_blank_or_comment(&self, record: &StringRecord) -> bool {
        let is_comment =
            |first: &str| first.starts_with('#') && !first.starts_with("#N") && !self.is_known_family(first);
        record.iter().all(|field| field.trim().is_empty()) || is_comment(&record[0])
    }

    fn row<R: Row>(&mut self, record: &StringRecord) -> Result<R, String> {
        self.header.check_width(record)?;
        if let Some(fault) = &self.fault_of_header {
            return Err(fault.clone());
        }
        let mut fields = Vec::with_capacity(self.places.len());
        for position in 0..self.places.len() {
            let (column, place) = self.places[position];
            fields.push(self.clean(column, place.map_or("", |place| record[place].trim()))?);
        }
        let mut row =
            R::from_fields(&fields, self.parameters(record)?).map_err(|UnreadableField { column, cause }| {
                format!("`{}` cannot be read as {}: {cause}", fields[column], R::COLUMNS[column].name)
            })?;
        if !self.statistic_places.is_empty() {
            row.set_statistics(self.statistics(record)?);
        }
        if self.places.iter().any(|(_, place)| place.is_none()) {
            row.migrate();
        }
        Ok(row)
    }

    fn statistics(&mut self, record: &StringRecord) -> Result<Statistics, String> {
        let mut values = Vec::new();
        for (name, place) in &self.statistic_places {
            let field = record[*place].trim();
            if !field.is_empty() && !NO_VALUE.iter().any(|none| none.eq_ignore_ascii_case(field)) {
                let number = self.numbers.clean(name, Range::Any, field)?;
                values.push((name, number.parse::<f64>().map_err(|error| error.to_string())?));
            }
        }
        Ok(values.into_iter().collect())
    }

    fn parameters(&mut self, record: &StringRecord) -> Result<Parameters, String> {
        if self.parameter_places.iter().any(|&(_, place)| self.last.0.get(place) != record.get(place)) {
            let mut values = Vec::new();
            for &(name, place) in &self.parameter_places {
                let number = self.numbers.clean(name, Range::Any, record[place].trim())?;
                values.push((name.clone(), number.parse::<f64>().map_err(|error| error.to_string())?));
            }
            self.last = (record.clone(), Parameters::new(values));
        }
        Ok(self.last.1.clone())
    }

    /// The field as we write it.
    fn clean<'f>(&mut self, column: &Column, field: &'f str) -> Result<Cow<'f, str>, String> {
        let name = column.name;
        Ok(match column.holds {
            _ if name == "solver" => built_in_spelling(field).unwrap_or(field).into(),
            _ if field.bytes().all(|byte| byte.is_ascii_digit()) => field.into(),
            _ if name == "family" && self.is_known_family(field) => field.into(),
            _ if NO_VALUE.iter().any(|none| none.eq_ignore_ascii_case(field)) => "".into(),
            _ if name == "family"
                && let Some(families) = &self.families =>
            {
                let choices: Vec<_> = families.iter().map(|(name, written)| (name.as_str(), written.clone())).collect();
                choose("family", field, &choices)?.into()
            }
            ColumnType::Text | ColumnType::Word(_) => field.into(),
            ColumnType::Flag => plain_line(field).to_lowercase().into(),
            ColumnType::Number if self.numbers.is_clean_fraction(field) => field.into(),
            ColumnType::Number => self.numbers.clean(name, Range::FromZero, field)?.into(),
            ColumnType::Whole | ColumnType::Seed => self.numbers.clean(name, Range::Whole, field)?.into(),
        })
    }
}

/// Spreadsheets change the case of what is typed, which must not split one solver's rows in two.
fn built_in_spelling(solver: &str) -> Option<&'static str> {
    static BY_FOLDED_NAME: LazyLock<HashMap<String, String>> =
        LazyLock::new(|| reserved_names().map(|name| (folded(&name), name)).collect());
    let is_plain = solver.bytes().all(|byte| byte.is_ascii_lowercase());
    let name = if is_plain { BY_FOLDED_NAME.get(solver) } else { BY_FOLDED_NAME.get(&folded(&plain_line(solver))) };
    name.map(String::as_str)
}
