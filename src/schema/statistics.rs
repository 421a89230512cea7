//! The columns that solvers' own statistics add to a folder's tables.

use crate::tabular::Text;

/// A row's values in those columns, by the column's name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics(Vec<(Text, f64)>);

impl Statistics {
    pub fn get(&self, wanted: &str) -> Option<f64> {
        self.0.iter().find(|(name, _)| **name == *wanted).map(|&(_, value)| value)
    }

    pub fn take(&mut self, wanted: &str) -> Option<f64> {
        let position = self.0.iter().position(|(name, _)| **name == *wanted)?;
        Some(self.0.remove(position).1)
    }
}

impl<Name: AsRef<str>> FromIterator<(Name, f64)> for Statistics {
    fn from_iter<I: IntoIterator<Item = (Name, f64)>>(values: I) -> Self {
        Self(values.into_iter().map(|(name, value)| (Text::new(name.as_ref()), value)).collect())
    }
}

/// What a table has for each statistic.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PerStatistic {
    Nothing,
    Value,
    Summary,
}

impl PerStatistic {
    /// What stands before the statistic's name in each of its columns.
    pub fn prefixes(self) -> &'static [&'static str] {
        match self {
            Self::Nothing => &[],
            Self::Value => &[""],
            Self::Summary => &["mean_", "mean_low_", "mean_high_", "q1_", "median_", "q3_"],
        }
    }
}
