//! The columns that solvers' own statistics add to a folder's tables. A measure has the same ones, and a few more.

use crate::measure::{Measure, Taken};
use crate::tabular::Text;

/// Before a measure's name in a run's row: the CPU time that it took, or the limit that did not suffice.
const SECONDS: &str = "seconds_";
/// Likewise: 1 if it ran out of time, and else 0. In a summary: on how many instances it did.
pub(crate) const UNFINISHED: &str = "unfinished_";
/// In a summary: how many instances have a value.
pub(crate) const WITH_VALUE: &str = "instances_";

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

    /// What came of a measure and the seconds that go with it, if it was taken.
    pub fn measure(&self, measure: Measure) -> Option<(Taken, f64)> {
        let [value, seconds, unfinished] =
            ["", SECONDS, UNFINISHED].map(|prefix| self.get(&[prefix, measure.name()].concat()));
        let taken = if unfinished? > 0.0 { Taken::Unfinished } else { value.map_or(Taken::Undefined, Taken::Value) };
        Some((taken, seconds?))
    }

    pub fn set_measure(&mut self, measure: Measure, taken: Taken, seconds: f64) {
        let value = if let Taken::Value(value) = taken { Some(value) } else { None };
        let unfinished = f64::from(matches!(taken, Taken::Unfinished));
        for (prefix, value) in [("", value), (SECONDS, Some(seconds)), (UNFINISHED, Some(unfinished))] {
            let column = [prefix, measure.name()].concat();
            self.take(&column);
            self.0.extend(value.map(|value| (Text::new(&column), value)));
        }
    }

    /// How far a measure has got. More is better: a final answer, or else a longer try.
    pub fn progress_of(&self, measure: Measure) -> Option<f64> {
        self.measure(measure)
            .map(|(taken, seconds)| if let Taken::Unfinished = taken { seconds } else { f64::INFINITY })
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

    /// The columns of a statistic or a measure.
    pub fn columns(self, name: &str) -> impl Iterator<Item = String> {
        let of_measure: &[&str] = match (self, Measure::named(name)) {
            (Self::Value, Some(_)) => &[SECONDS, UNFINISHED],
            (Self::Summary, Some(_)) => &[WITH_VALUE, UNFINISHED],
            _ => &[],
        };
        self.prefixes().iter().chain(of_measure).map(move |prefix| format!("{prefix}{name}"))
    }
}
