//! A workflow's staff from a spreadsheet: a header, and a row for each user.

use std::path::Path;

use super::lookup::{Lookup, Mention, NameKind};
use super::sheet::{self, SheetRow};
use super::staff::{GRANTING_KEYS, Staff};
use crate::format::text::{decode, is_legacy, looks_binary};
use crate::format::yaml::{Fault, Node};
use crate::generate::rights::{read_ordinary_file, titles};
use crate::model::User;
use crate::words::{closest, folded};

const SEPARATORS: [char; 4] = ['|', '\t', ';', ','];
/// The header is among so many first rows.
const ROWS_TRIED: usize = 20;

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Names,
    Roles,
    Steps,
    Attribute(usize),
    /// It has no title.
    Nothing,
}

/// `node` names the file. With a rights file beside it, it need not say what anyone may do.
pub(super) fn read(
    node: &Node,
    path: &Path,
    has_rights: bool,
    staff: &mut Staff,
    lookup: &mut Lookup,
) -> Result<(), Fault> {
    let at = |line| Mention { node, in_file: Some((path, line)) };
    let bytes =
        read_ordinary_file(path).map_err(|error| node.fault(format!("cannot read {}: {error}", path.display())))?;
    let text = decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    if looks_binary(text.trim_end_matches('\0')) {
        return Err(at(1).fault("this is not text. Export the staff as CSV, and unpack the file if it is compressed"));
    }
    if let Some((line, _)) = (1..).zip(text.lines()).find(|(_, line)| is_legacy(&bytes) && !line.is_ascii()) {
        let guess = "the file is not UTF-8, so it is read as Windows-1252. If its names look wrong, save it as UTF-8";
        lookup.doubts.push(at(line).fault(guess));
    }
    let (separator, header) =
        find_header(&text).ok_or_else(|| at(1).fault("expected a header, such as `name,roles,department`"))?;
    let columns = columns(&header, has_rights, at(header.line), staff, lookup)?;
    let names = columns.iter().position(|&holds| holds == Holds::Names).unwrap_or(0);

    let mut lines = Vec::new();
    for row in sheet::rows(&text, separator) {
        let row = row.map_err(|line| at(line).fault("a quote is not closed at the end of its cell"))?;
        let is_remark =
            row.cells.len() == 1 && ["# ", "sep=", "```"].iter().any(|start| row.cell(0).starts_with(start));
        if row.line < header.line && !is_remark {
            lookup.doubts.push(at(row.line).fault("this line stands above the header, so it is taken for a title"));
        }
        // Joining files leaves headers among the rows.
        if row.line <= header.line || is_remark || row.cells == header.cells {
            continue;
        }
        if row.cell(names).is_empty() {
            return Err(at(row.line).fault(format!("this row has no name in the column `{}`", header.cell(names))));
        }
        let user = User::new(lookup.declare(NameKind::User, row.cell(names), at(row.line))?);
        read_cells(&row, &columns, user, at(row.line), staff, lookup)?;
        lines.push(row.line);
    }
    if lines.is_empty() {
        return Err(at(header.line).fault("there is no user below the header"));
    }
    staff.file_lines = Some((path.display().to_string(), lines));
    Ok(())
}

/// The first row that has two cells and a known title, under the separator that finds it soonest and cuts it finest.
fn find_header(text: &str) -> Option<(char, SheetRow)> {
    let known_titles = |row: &SheetRow| {
        let grants = row.cells.iter().any(|cell| granting_key(cell).is_some());
        usize::from(grants) + usize::from(name_column(row).is_some())
    };
    let rows_under =
        |separator| sheet::rows(text, separator).flatten().take(ROWS_TRIED).map(move |row| (separator, row));
    let rows = SEPARATORS.into_iter().flat_map(rows_under).filter(|(_, row)| !row.cell(0).starts_with("sep="));
    rows.max_by_key(|(_, row)| {
        let is_table = row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
        (known_titles(row), is_table, std::cmp::Reverse(row.line), row.cells.len())
    })
}

/// `Role` is as usual a title as `Roles`.
fn granting_key(title: &str) -> Option<&'static str> {
    GRANTING_KEYS.into_iter().find(|key| [*key, key.trim_end_matches('s')].contains(&folded(title).as_str()))
}

fn name_column(header: &SheetRow) -> Option<usize> {
    let titled = || header.cells.iter().map(String::as_str).enumerate();
    let exactly = |wanted: &str| titled().find(|(_, title)| folded(title) == wanted).map(|(column, _)| column);
    ["name", "user", "fullname"].into_iter().find_map(exactly).or_else(|| titles::user_column(titled()))
}

fn columns(
    header: &SheetRow,
    has_rights: bool,
    place: Mention,
    staff: &mut Staff,
    lookup: &mut Lookup,
) -> Result<Vec<Holds>, Fault> {
    let titles = || header.cells.iter().map(String::as_str);
    let lacking = |wanted: &str, purpose: &str| {
        let nearest = closest(wanted, titles()).unwrap_or_default();
        place.fault(format!("the column `{wanted}` is missing, {purpose}. The nearest is `{nearest}`"))
    };
    let first_other =
        titles().position(|title| !title.is_empty()).filter(|&first| granting_key(header.cell(first)).is_none());
    let names = name_column(header).or(first_other).ok_or_else(|| lacking("name", "which names the users"))?;
    if !["name", "user"].contains(&folded(header.cell(names)).as_str()) {
        let guess = format!(
            "the users' names are taken from the column `{}`. To settle that, call one `name`",
            header.cell(names)
        );
        lookup.doubts.push(place.fault(guess));
    }

    let has = |key: &str| titles().any(|title| folded(title) == key);
    let mut columns = Vec::new();
    for (column, title) in titles().enumerate() {
        let holds = match granting_key(title).filter(|&key| folded(title) == key || !has(key)) {
            _ if column == names => Holds::Names,
            _ if title.is_empty() => Holds::Nothing,
            // Without declared roles, a column `Role` is a job title.
            Some("roles") if folded(title) == "roles" || !staff.roles.is_empty() => Holds::Roles,
            Some("steps") => Holds::Steps,
            _ => Holds::Attribute(staff.attribute_named(title, place, lookup)),
        };
        let repeats_names = column != names && folded(title) == folded(header.cell(names));
        if repeats_names || holds != Holds::Nothing && columns.contains(&holds) {
            return Err(place.fault(format!("the column `{title}` is given twice: keep one")));
        }
        columns.push(holds);
    }
    let lacks_roles = !columns.contains(&Holds::Roles);
    if lacks_roles && !columns.contains(&Holds::Steps) && !has_rights {
        return Err(lacking(
            if staff.roles.is_empty() { "steps" } else { "roles" },
            "which says what each user may do",
        ));
    }
    if lacks_roles && !staff.roles.is_empty() {
        return Err(lacking("roles", "which says who has the workflow's roles"));
    }
    Ok(columns)
}

fn read_cells(
    row: &SheetRow,
    columns: &[Holds],
    user: User,
    place: Mention,
    staff: &mut Staff,
    lookup: &mut Lookup,
) -> Result<(), Fault> {
    for (column, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        match columns.get(column) {
            Some(Holds::Names) => {}
            // Notebooks number the rows in a first column without a title.
            Some(Holds::Nothing) if column == 0 => {}
            Some(Holds::Roles) => staff.give_roles(user, &lookup.find_in_text(NameKind::Role, cell, place)?),
            Some(Holds::Steps) => staff.grant(user, &lookup.find_in_text(NameKind::Step, cell, place)?),
            Some(&Holds::Attribute(attribute)) => {
                let value = staff.usual_spelling(attribute, cell, place, lookup);
                staff.set_value(attribute, user, &value);
            }
            Some(Holds::Nothing) | None => {
                let advice = "Put a cell in quotes if it has the separator in it";
                return Err(
                    place.fault(format!("`{cell}` stands in column {}, which has no title. {advice}", column + 1))
                );
            }
        }
    }
    Ok(())
}
