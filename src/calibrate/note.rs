//! The warnings that a calibrated count may carry.

use std::fmt;
use std::str::FromStr;

use crate::words::choose;

/// Why a count needs care. It prints as the word that pt.csv has for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Note {
    /// Time-outs could put the share on either side of a half.
    Undecided,
    /// Most instances are unsat before any constraint is added.
    BelowHalfAtZero,
    /// No count is significantly below a half.
    Flat,
    /// The nearest count is more than five points from a half.
    Coarse,
    /// An experiment estimated the count from smaller workflows.
    Extrapolated,
    /// The count rests on the plans that the local search found, and on no refutation. It is a lower bound.
    PlansOnly,
}

impl Note {
    /// In the order of the variants.
    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("undecided", Self::Undecided),
        ("below-half-at-zero", Self::BelowHalfAtZero),
        ("flat", Self::Flat),
        ("coarse", Self::Coarse),
        ("extrapolated", Self::Extrapolated),
        ("plans-only", Self::PlansOnly),
    ];

    /// A sentence for the reader of a result.
    #[must_use]
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Undecided => "time-outs leave it open on which side of a half the share lies",
            Self::BelowHalfAtZero => "fewer than half are satisfiable with no added constraint at all",
            Self::Flat => "the curve flattens, and no count is clearly below a half",
            Self::Coarse => "one constraint moves the share so far that no count is near a half",
            Self::Extrapolated => {
                "the count is extrapolated from smaller k, and may be far too high: `plans_only: true` measures it"
            }
            Self::PlansOnly => "the count is a lower bound, since no instance was refuted",
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].0)
    }
}

/// A word that names no [`Note`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownNote(String);

impl FromStr for Note {
    type Err = UnknownNote;

    fn from_str(word: &str) -> Result<Self, UnknownNote> {
        choose("note", word, &Self::NAMES).map_err(UnknownNote)
    }
}
