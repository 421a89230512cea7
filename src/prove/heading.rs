//! The comment by which a proof names the part that it refutes, such as `% part: s3 s4 s7`.

use std::fmt::Write;

use crate::model::Step;

/// Whose numbers a proof of a part has for rows and variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// The checker then accepts it with the whole formula too.
    OfWhole,
    /// The whole formula is past the size limit.
    OfPart,
}

impl Numbers {
    fn opening(self) -> &'static str {
        match self {
            Self::OfWhole => "% part:",
            Self::OfPart => "% part alone:",
        }
    }
}

pub(super) fn write(numbers: Numbers, steps: &[usize]) -> String {
    let mut line = numbers.opening().to_owned();
    for &step in steps {
        let _ = write!(line, " {}", Step::new(step));
    }
    line + "\n"
}

/// The steps that a line names, if it is such a comment. The error says why an instance with so many steps has no such
/// part.
#[cfg(any(feature = "harness", test))]
pub(crate) fn read(line: &str, step_count: usize) -> Option<Result<(Numbers, Vec<usize>), String>> {
    let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
    let names_after = |numbers: Numbers| Some((numbers, line.strip_prefix(numbers.opening())?));
    let (numbers, names) = [Numbers::OfWhole, Numbers::OfPart].into_iter().find_map(names_after)?;
    let step = |name: &str| {
        let number = name.strip_prefix('s').and_then(|number| number.parse::<usize>().ok());
        let index = number.and_then(|number| number.checked_sub(1)).filter(|&index| index < step_count);
        index.ok_or_else(|| format!("its part has `{name}`, but the instance's steps are s1 to s{step_count}"))
    };
    let steps = names.split_whitespace().map(step).collect::<Result<Vec<_>, _>>().map(crate::model::distinct);
    Some(
        steps
            .and_then(|steps| if steps.is_empty() { Err("its part has no step".into()) } else { Ok((numbers, steps)) }),
    )
}
