//! Lays results out as a table with few rows: as a list where that fits, and else with some coordinates across.

use std::collections::HashMap;

use crate::report::table::{TextTable, evenly_spread, shortened};

/// The most columns of values that are sure to fit side by side.
const MOST_ACROSS: usize = 6;
const LONGEST_NAME: usize = 28;

/// One of the things that tell results apart.
pub(super) struct Coordinate {
    pub heading: String,
    pub is_name: bool,
}

/// One result.
pub(super) struct GridEntry {
    /// Its value of each coordinate.
    pub place: Vec<String>,
    /// Its cells in a list.
    pub details: Vec<String>,
    /// Its one cell in a grid.
    pub brief: String,
}

pub(super) struct Grid<'a> {
    /// Names come first.
    pub coordinates: Vec<Coordinate>,
    pub entries: Vec<GridEntry>,
    /// The coordinates that may go across, in order of preference.
    pub may_go_across: Vec<usize>,
    /// The coordinate whose values are set against each other, so that it is no use to show each in another place.
    pub compared: Option<usize>,
    pub list_caption: &'a str,
    pub detail_headings: Vec<&'a str>,
    pub plane_caption: &'a str,
}

/// The items without repeats, in the order in which they first come.
fn in_order(items: impl Iterator<Item = Vec<String>>) -> Vec<Vec<String>> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}

fn picked(entry: &GridEntry, coordinates: &[usize]) -> Vec<String> {
    coordinates.iter().map(|&coordinate| entry.place[coordinate].clone()).collect()
}

fn short(names: &[String]) -> impl Iterator<Item = String> {
    names.iter().map(|name| shortened(name, LONGEST_NAME))
}

impl Grid<'_> {
    fn values(&self, coordinates: &[usize]) -> Vec<Vec<String>> {
        in_order(self.entries.iter().map(|entry| picked(entry, coordinates)))
    }

    fn varies(&self, coordinate: usize) -> bool {
        self.entries.iter().any(|entry| entry.place[coordinate] != self.entries[0].place[coordinate])
    }

    /// Such as `native` or `p = 0.1`.
    fn label(&self, coordinate: usize, value: &str) -> String {
        let Coordinate { heading, is_name } = &self.coordinates[coordinate];
        shortened(&if *is_name { value.into() } else { format!("{heading} = {value}") }, LONGEST_NAME)
    }

    /// What all entries share goes into the caption.
    fn caption(&self, start: &str) -> String {
        let constant = (0..self.coordinates.len()).filter(|&coordinate| !self.varies(coordinate));
        let shared: Vec<String> = constant.map(|each| self.label(each, &self.entries[0].place[each])).collect();
        if shared.is_empty() { start.into() } else { format!("{start}: {}", shared.join(", ")) }
    }

    /// Names go across while they are few. Failing that, a parameter does, if it makes a plane with another number.
    fn across(&self, varying: &[usize]) -> Vec<usize> {
        let numbers = varying.iter().filter(|&&each| !self.coordinates[each].is_name).count();
        let mut across = Vec::new();
        for &candidate in self.may_go_across.iter().filter(|candidate| varying.contains(candidate)) {
            let with_it = [&across[..], &[candidate]].concat();
            let is_suited = if self.coordinates[candidate].is_name {
                self.values(&with_it).len() <= MOST_ACROSS
            } else {
                numbers > 1 && across.is_empty()
            };
            if is_suited && with_it.len() < varying.len() {
                across = with_it;
            }
        }
        across
    }

    fn table(&self, caption: &str, down: &[usize], headings: Vec<String>, rows: Vec<Vec<String>>) -> TextTable {
        let first: Vec<String> = down.iter().map(|&each| self.coordinates[each].heading.clone()).collect();
        TextTable {
            caption: self.caption(caption),
            note: String::new(),
            headings: short(&first).chain(headings).collect(),
            word_columns: down.iter().filter(|&&each| self.coordinates[each].is_name).count(),
            rows,
        }
    }

    /// Details are dropped from the right until it is narrow enough.
    fn list(&self, varying: &[usize], most_rows: usize, width: usize) -> (TextTable, usize) {
        let row = |entry: &GridEntry| short(&picked(entry, varying)).chain(entry.details.clone()).collect();
        let rows: Vec<_> = evenly_spread(self.entries.iter().collect(), most_rows).into_iter().map(row).collect();
        let headings = self.detail_headings.iter().map(|&heading| heading.into()).collect();
        let mut table = self.table(self.list_caption, varying, headings, rows);
        while table.width() > width && table.headings.len() > varying.len() + 1 {
            table.headings.pop();
            table.rows.iter_mut().for_each(|row| row.truncate(table.headings.len()));
        }
        let shown = table.rows.len();
        (table, shown)
    }

    fn grid(&self, down: &[usize], across: &[usize], most_rows: usize, width: usize) -> (TextTable, usize) {
        let briefs: HashMap<_, _> =
            self.entries.iter().map(|entry| ((picked(entry, down), picked(entry, across)), &entry.brief)).collect();
        let rows = evenly_spread(self.values(down), most_rows);
        let all_columns = self.values(across);
        let heading = |column: &Vec<String>| {
            across.iter().zip(column).map(|(&each, value)| self.label(each, value)).collect::<Vec<_>>().join(" ")
        };
        let mut most_columns = all_columns.len().min(width);
        loop {
            let columns = evenly_spread(all_columns.iter().collect(), most_columns);
            let brief = |row: &Vec<String>, column: &Vec<String>| briefs.get(&(row.clone(), column.clone()));
            let cells = |row: &Vec<String>| {
                let values = columns.iter().map(|column| brief(row, column).map_or("–", |text| text.as_str()).into());
                short(row).chain(values).collect()
            };
            let headings = columns.iter().map(|column| heading(column)).collect();
            let table = self.table(self.plane_caption, down, headings, rows.iter().map(cells).collect());
            if table.width() <= width || most_columns == 1 {
                let found = rows.iter().flat_map(|row| columns.iter().filter_map(move |column| brief(row, column)));
                return (table, found.count());
            }
            most_columns -= 1;
        }
    }

    /// The table, and how many of the entries it shows.
    pub fn fitted(&self, most_rows: usize, width: usize) -> (TextTable, usize) {
        let varying: Vec<usize> = (0..self.coordinates.len()).filter(|&each| self.varies(each)).collect();
        let mut across = self.across(&varying);
        if let Some(compared) = self.compared.filter(|each| varying.contains(each) && !across.contains(each)) {
            across = varying.iter().copied().filter(|&each| each != compared).collect();
        }
        if self.entries.len() <= most_rows || across.is_empty() {
            return self.list(&varying, most_rows, width);
        }
        let down: Vec<usize> = varying.into_iter().filter(|each| !across.contains(each)).collect();
        self.grid(&down, &across, most_rows, width)
    }
}
