//! What the changes of a repair cost.

use std::collections::BTreeMap;
use std::fmt;

/// Weights are held in whole billionths, so that sums are exact and `0.1 + 0.2` is `0.3`.
const BILLION: f64 = 1e9;

/// A sum of weights, in billionths.
pub(crate) type Billionths = u128;

/// The cost of one change: a number from 0 to a billion, or [`Weight::HARD`] for a change that is never made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight(Option<u64>);

impl Weight {
    /// That of a constraint which is never broken.
    pub const HARD: Self = Self(None);
    /// The default.
    pub const ONE: Self = Self(Some(1_000_000_000));

    /// The number as a weight, rounded to nine decimals. There is none if it is negative or over a billion, or if
    /// rounding would make it 0.
    #[must_use]
    pub fn new(number: f64) -> Option<Self> {
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "the range is checked first")]
        let billionths = || number as u64 * 1_000_000_000 + (number.fract() * BILLION).round() as u64;
        (number == 0.0 || (1.0 / BILLION..=BILLION).contains(&number)).then(|| Self(Some(billionths())))
    }

    /// Its number, unless it is hard.
    #[must_use]
    pub fn number(self) -> Option<f64> {
        self.billionths().map(as_number)
    }

    pub(crate) fn billionths(self) -> Option<Billionths> {
        self.0.map(Billionths::from)
    }

    /// Reads `3`, `0.5` or `hard`.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        match text.trim().parse::<f64>() {
            _ if text.trim().eq_ignore_ascii_case("hard") => Ok(Self::HARD),
            Ok(number) if number < 0.0 => Err(format!("a weight cannot be negative, as `{text}` is")),
            Ok(number) => Self::new(number)
                .ok_or_else(|| format!("a weight is 0, a number from 1e-9 to 1e9, or `hard`, but not `{text}`")),
            Err(_) => Err(format!("a weight is a number such as 3 or 0.5, or `hard`, but not `{text}`")),
        }
    }
}

/// `3`, `0.5` or `hard`.
impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            Some(number) => number.fmt(f),
            None => f.pad("hard"),
        }
    }
}

pub(crate) fn as_number(billionths: Billionths) -> f64 {
    billionths as f64 / BILLION
}

/// The weight of waiving each constraint of an instance, and of each grant. By default all are 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairWeights {
    /// By position. The others have `others`.
    constraints: BTreeMap<usize, Weight>,
    others: Weight,
    grant: Weight,
}

impl Default for RepairWeights {
    fn default() -> Self {
        Self { constraints: BTreeMap::new(), others: Weight::ONE, grant: Weight::ONE }
    }
}

impl RepairWeights {
    /// These weights, with another for the constraint at a position of
    /// [`Instance::constraints`](super::Instance::constraints).
    #[must_use]
    pub fn with_constraint(mut self, position: usize, weight: Weight) -> Self {
        if weight == self.others {
            self.constraints.remove(&position);
        } else {
            self.constraints.insert(position, weight);
        }
        self
    }

    /// These weights, with another for each step that goes to a user who is not authorised for it.
    #[must_use]
    pub fn with_grant(self, weight: Weight) -> Self {
        Self { grant: weight, ..self }
    }

    /// These weights, with every constraint hard.
    #[must_use]
    pub fn without_waivers(self) -> Self {
        Self { constraints: BTreeMap::new(), others: Weight::HARD, ..self }
    }

    /// The weight of the constraint at a position.
    #[must_use]
    pub fn of_constraint(&self, position: usize) -> Weight {
        self.constraints.get(&position).copied().unwrap_or(self.others)
    }

    /// The weight of a grant.
    #[must_use]
    pub fn of_grant(&self) -> Weight {
        self.grant
    }
}
