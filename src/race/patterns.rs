//! Finds a solver's own statistics in its output.

use std::collections::BTreeMap;

use regex_lite::{Regex, RegexBuilder};

use crate::schema::Statistics;

/// A statistic of this name fills the column that every folder has.
pub(crate) const NODES_STATISTIC: &str = "nodes";

#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns(Vec<(String, Regex)>);

impl Patterns {
    pub fn new(by_name: &BTreeMap<String, String>) -> Result<Self, String> {
        let compile = |(name, pattern): (&String, &String)| match RegexBuilder::new(pattern)
            .multi_line(true)
            .crlf(true)
            .build()
        {
            Ok(regex) if regex.captures_len() <= 2 => Ok((name.clone(), regex)),
            Ok(_) => Err(format!("the pattern of `{name}` has several groups: write `(?:…)` for all but the number's")),
            Err(cause) => Err(format!("the pattern of `{name}` is no regular expression: {cause}")),
        };
        by_name.iter().map(compile).collect::<Result<_, _>>().map(Self)
    }

    /// The last match of each in the first of some texts that has one, if it is a number.
    pub(super) fn find(&self, texts: [&str; 2]) -> Statistics {
        let value = |regex: &Regex| {
            let found = texts.into_iter().find_map(|text| regex.captures_iter(text).last())?;
            found.get(regex.captures_len() - 1)?.as_str().trim().parse().ok().filter(|number: &f64| number.is_finite())
        };
        self.0.iter().filter_map(|(name, regex)| Some((name.as_str(), value(regex)?))).collect()
    }
}
