//! The key `certify`.

use serde::{Deserialize, Serialize};

use super::units::whole_number;
use crate::words::folded;

/// Which unsat instances are to be proved and checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Certify {
    #[default]
    None,
    /// The first so many of each family, point and setting of the parameters.
    First(usize),
    All,
}

impl Certify {
    pub fn parse(text: &str) -> Result<Self, String> {
        let count = text.trim().parse().ok().or_else(|| whole_number(text)?.try_into().ok());
        match (folded(text).as_str(), count) {
            (_, Some(0)) | ("none" | "false" | "no" | "off", _) => Ok(Self::None),
            (_, Some(count)) => Ok(Self::First(count)),
            ("all" | "true" | "yes" | "on", _) => Ok(Self::All),
            _ => Err(format!("expected `all`, `none` or a whole number of instances, but found `{text}`")),
        }
    }

    pub fn is_none(&self) -> bool {
        *self == Self::None
    }

    pub fn most_instances(self) -> usize {
        match self {
            Self::None => 0,
            Self::First(count) => count,
            Self::All => usize::MAX,
        }
    }
}
