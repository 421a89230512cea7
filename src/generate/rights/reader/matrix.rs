//! The layout with a row for each user, a column for each permission, and marks where they meet.

mod alphabet;

use self::alphabet::Alphabet;
use super::cells::Separator;
use super::flags::title_verdict;
use super::marks::{Marks, Undecided};
use super::profile::ColumnProfile;
use super::table::RightsTable;
use super::wording::{listed, quoted};
use super::{Found, check_user};
use crate::format::Diagnostic;
use crate::generate::rights::collector::Collector;
use crate::generate::rights::titles::{is_permission_title, is_user_title, user_column};

/// So many columns show whether a table is a matrix.
const COLUMNS_JUDGED: usize = 200;

pub(super) fn fits(table: &RightsTable) -> bool {
    let width = table.width().min(COLUMNS_JUDGED);
    let profiles: Vec<ColumnProfile> = (0..width).map(|column| ColumnProfile::of(&table.sample, column)).collect();
    let alphabet = Alphabet::of(table, &profiles);
    let used = (0..width).filter(|&column| profiles[column].filled().next().is_some());
    let (marked, others): (Vec<usize>, Vec<usize>) = used.partition(|&column| alphabet.fills(table, &profiles, column));
    let has_one_row_each =
        others.iter().any(|&column| table.is_unique(column) && !table.is_counter(column)) || others.len() <= 1;
    let Some(header) = &table.header else {
        let ends_in_marks = marked.last() > others.last();
        return ends_in_marks
            && marked.len() > others.len()
            && (marked.len() > 2 || others.len() == 1)
            && alphabet.is_credible(table, &marked);
    };
    if header.cells().count() < table.width() && marked.last() < others.last() {
        return false;
    }
    let names_permissions = others.iter().skip(1).any(|&column| is_permission_title(table.title(column)));
    let stated: Vec<usize> = table.keys.permission.iter().filter_map(|word| table.find_column(word)).collect();
    match marked[..] {
        [] => false,
        [only] => {
            others.len() == 1
                && table.is_unique(others[0])
                && !is_permission_title(table.title(only))
                && !is_user_title(table.title(only))
                && profiles[only].holds_marks()
        }
        // These may be pairs with flags, such as `granted` and `inherited`.
        _ if others.len() > 1 && !stated.is_empty() && stated.iter().all(|column| others[1..].contains(column)) => {
            false
        }
        [a, b] if names_permissions && [a, b].iter().any(|&column| title_verdict(table, column).is_some()) => false,
        [_, _] => has_one_row_each && alphabet.is_credible(table, &marked),
        _ => alphabet.is_credible(table, &marked),
    }
}

/// What each column of a matrix holds.
struct MatrixColumns {
    /// The rows' names. Without it they are numbered.
    label: Option<usize>,
    marked: Vec<usize>,
    /// Those whose cells go before a title to make a permission, as a resource goes before an action.
    qualifiers: Vec<usize>,
    /// Whether the rows are permissions, and the columns users.
    is_transposed: bool,
}

pub(super) fn read(table: &mut RightsTable) -> Result<Found, Diagnostic> {
    let profiles = ColumnProfile::all_of(table, table.width())?;
    let columns = choose_columns(table, &profiles)?;
    let marks = judge_marks(table, &profiles, &columns.marked)?;
    if table.header.is_some() {
        // What stands above marks is plainly a header.
        table.header_doubt = None;
    }
    let (mut collector, rows) = collect(table, &columns, &marks)?;
    if let Some(label) = columns.label.filter(|_| collector.users.len() < rows && table.keys.permission.is_empty()) {
        let spare = (0..profiles.len()).filter(|&column| column != label && !table.determines(label, column));
        let all = crate::model::distinct(spare.chain(columns.marked.iter().copied()));
        table.warnings.push(format!(
            "some names in {} have several rows, whose marks are joined. `permission: {}` settles which columns make \
             the permissions",
            table.names(&[label]),
            table.key_for(&all)
        ));
    }

    let (in_rows, in_columns) = if columns.is_transposed { ("permission", "user") } else { ("user", "permission") };
    if columns.is_transposed {
        collector.transpose();
    }
    let source = format!(
        "a matrix with {}, the {in_columns}s {}, and {} for yes",
        match columns.label {
            Some(label) => format!("its {in_rows}s in {}", table.names(&[label])),
            None => format!("a row for each {in_rows}"),
        },
        listed(columns.marked.iter().map(|&column| table.name(column))),
        if marks.occur(true) { marks.described(true) } else { "no mark".into() }
    );
    let MatrixColumns { label, marked, is_transposed, .. } = columns;
    let (user_column, permission_columns) =
        if is_transposed { (None, label.into_iter().collect()) } else { (label, marked) };
    Ok(Found { collector, source, user_column, permission_columns })
}

fn choose_columns(table: &mut RightsTable, profiles: &[ColumnProfile]) -> Result<MatrixColumns, Diagnostic> {
    let (stated_user, stated) = table.stated_columns()?;
    let alphabet = Alphabet::of(table, profiles);
    let used = (0..profiles.len()).filter(|&column| profiles[column].filled().next().is_some());
    let (mut marked, mut others): (Vec<usize>, Vec<usize>) =
        used.partition(|&column| Some(column) != stated_user && alphabet.fills(table, profiles, column));
    let is_label = |column: &usize| others.contains(column) && !profiles[*column].has_blanks();
    let (mut qualifiers, stated_marks): (Vec<usize>, Vec<usize>) = stated.iter().copied().partition(is_label);

    let mut is_transposed = stated_marks.is_empty() && qualifiers.len() == 1 && stated_user.is_none();
    let label = if is_transposed { qualifiers.pop() } else { stated_user };
    others.retain(|column| !stated.contains(column));
    let label = label.or_else(|| user_column(table.titled(&others))).or_else(|| {
        let unique = |column: &&usize| table.is_unique(**column) && !table.is_counter(**column);
        let label = *others.iter().find(unique).or(others.first())?;
        let title = table.title(label);
        is_transposed = stated.is_empty() && is_permission_title(title) && !title.to_lowercase().starts_with("role");
        if !title.is_empty() && stated.is_empty() {
            let key = table.key_for(&[label]);
            table.warnings.push(format!(
                "the rows of the matrix are taken for {}s, named in {}. Say `user: {key}` if they are users, and \
                 `permission: {key}` if they are permissions",
                if is_transposed { "permission" } else { "user" },
                table.names(&[label])
            ));
        }
        Some(label)
    });
    others.retain(|&column| Some(column) != label);

    if stated_marks.is_empty() {
        doubt_spare(table, profiles, &alphabet, &marked, &others);
    } else {
        others.extend(marked.iter().filter(|column| !stated_marks.contains(column)));
        marked = stated_marks;
    }
    if let Some(&untitled) = marked.iter().find(|&&column| table.header.is_some() && table.title(column).is_empty()) {
        return Err(table.refusal(format!(
            "column {} has marks but no title. Give the header's line as `header`, or the columns as `permission`",
            untitled + 1
        )));
    }
    if marked.is_empty() {
        return Err(
            table.refusal("no column has marks. Give the marks for yes as `granted`, or choose another `layout`")
        );
    }
    table.leave_out(&others);
    Ok(MatrixColumns { label, marked, qualifiers, is_transposed })
}

/// Warns of the columns that are left out although they may have marks of their own.
fn doubt_spare(
    table: &mut RightsTable,
    profiles: &[ColumnProfile],
    alphabet: &Alphabet,
    marked: &[usize],
    spare: &[usize],
) {
    let may_have_marks = |&column: &usize| {
        let profile = &profiles[column];
        let is_sparse_and_short = profile.has_blanks() && profile.is_mostly(|cell| cell.chars().count() <= 3);
        let is_among_marks = marked.first() < Some(&column) && Some(&column) < marked.last();
        let has_some = profile.filled().any(|value| alphabet.has(&value.text)) && !table.is_counter(column);
        is_sparse_and_short || has_some || is_among_marks && profile.uncounted == 0
    };
    let doubtful: Vec<usize> = spare.iter().copied().filter(may_have_marks).collect();
    if !doubtful.is_empty() {
        table.warnings.push(format!(
            "no permission is read from {}, whose cells are unlike the other marks. `permission: {}` says which \
             columns are permissions, and `granted` which marks mean yes",
            table.names(&doubtful),
            table.key_for(marked)
        ));
    }
}

fn judge_marks(table: &mut RightsTable, profiles: &[ColumnProfile], marked: &[usize]) -> Result<Marks, Diagnostic> {
    let values = marked.iter().flat_map(|&column| &profiles[column].values);
    if !table.keys.granted.is_empty() {
        return Ok(Marks::stated(&table.keys.granted, values));
    }
    let marks = Marks::among(values).map_err(|Undecided { mark, line }| {
        let cause = format!(
            "the mark {} may mean yes or no. List those that mean yes as `granted: […]`, or the columns that are \
             permissions as `permission`. If this line is a total, put `#` before it",
            quoted(&mark)
        );
        table.refusal_at(line, cause)
    })?;
    if marks.is_guess && marks.occur(true) {
        let no = if marks.occur(false) { format!(", and {} for no", marks.described(false)) } else { String::new() };
        table.warnings.push(format!(
            "the matrix is read with {} for yes{no}. `granted: [{}]` settles the marks for yes",
            marks.described(true),
            marks.as_words()
        ));
    }
    Ok(marks)
}

/// The rights with the rows' names for users, and the number of rows.
fn collect(table: &RightsTable, columns: &MatrixColumns, marks: &Marks) -> Result<(Collector, usize), Diagnostic> {
    let mut collector = Collector::default();
    let title =
        |column: usize| if table.header.is_some() { table.title(column).into() } else { (column + 1).to_string() };
    let titles: Vec<String> = columns.marked.iter().map(|&column| title(column)).collect();
    let numbers: Vec<u32> = titles.iter().map(|title| collector.permission(title)).collect();
    let width = table.width();
    let mut rows = 0;
    table.each_row(|row| {
        if row.width() > width || table.separator == Separator::Blanks && row.width() < width {
            return Err(format!(
                "this row has {} cells and the matrix has {width} columns, so its marks cannot be placed. Give each \
                 cell a mark or a separator, or choose another `layout`",
                row.width()
            ));
        }
        rows += 1;
        let user = match columns.label {
            Some(label) => collector.user(check_user(row.cell(label))?),
            None => collector.user(&rows.to_string()),
        };
        let prefix: String = columns.qualifiers.iter().flat_map(|&column| [row.cell(column), ":"]).collect();
        for (at, _) in columns.marked.iter().enumerate().filter(|&(_, &column)| marks.mean_yes(row.cell(column))) {
            let permission = if prefix.is_empty() {
                numbers[at]
            } else {
                collector.permission(&[&prefix[..], &titles[at]].concat())
            };
            collector.pairs.push((user, permission));
        }
        Ok(())
    })?;
    Ok((collector, rows))
}
