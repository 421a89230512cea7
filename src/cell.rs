//! The coordinates of an experiment's grid: a size, a family, and a value for each parameter.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::generate::Kind;
use crate::tabular::{Text, guarded};

/// The size of an instance. Points are ordered from cheap to costly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Point {
    /// The number of steps.
    pub k: usize,
    /// The number of users.
    pub n: usize,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("k = {}, n = {}", self.k, self.n))
    }
}

/// One of the paper's five families, or one that an experiment defines.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum FamilyName {
    Paper(Kind),
    Own(Text),
}

impl FamilyName {
    /// The family on whose count the paper's other four rest.
    pub const SOD: Self = Self::Paper(Kind::Sod);

    pub fn as_str(&self) -> &str {
        match self {
            Self::Paper(kind) => kind.name(),
            Self::Own(name) => name,
        }
    }

    pub fn paper(&self) -> Option<Kind> {
        match self {
            Self::Paper(kind) => Some(*kind),
            Self::Own(_) => None,
        }
    }
}

impl From<Text> for FamilyName {
    fn from(name: Text) -> Self {
        name.parse().map_or(Self::Own(name), Self::Paper)
    }
}

impl fmt::Display for FamilyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Serialize for FamilyName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&guarded(self.as_str()))
    }
}

impl<'de> Deserialize<'de> for FamilyName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = Text::deserialize(deserializer)?;
        if name.is_empty() { Err(serde::de::Error::custom("the family is missing")) } else { Ok(name.into()) }
    }
}

/// A value for each of an experiment's parameters, in the alphabetical order of their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parameters(Arc<[(Text, f64)]>);

impl Parameters {
    pub fn new(values: impl IntoIterator<Item = (Text, f64)>) -> Self {
        let mut values: Vec<_> = values.into_iter().map(|(name, value)| (name, rounded(value))).collect();
        values.sort_by(|a, b| a.0.cmp(&b.0));
        Self(values.into())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, value)| (&**name, *value))
    }

    pub fn get(&self, wanted: &str) -> Option<f64> {
        self.iter().find(|&(name, _)| name == wanted).map(|(_, value)| value)
    }

    /// Those of the values whose names pass a test.
    pub fn filtered(&self, keep: impl Fn(&str) -> bool) -> Self {
        Self(self.0.iter().filter(|(name, _)| keep(name)).cloned().collect())
    }
}

/// A parameter's value to 12 significant digits. Values are keys, so 0.1 + 0.2 must be 0.3, and -0 must be 0.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

impl Ord for Parameters {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut orders = self.0.iter().zip(other.0.iter()).map(|(a, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        orders.find(|order| order.is_ne()).unwrap_or_else(|| self.0.len().cmp(&other.0.len()))
    }
}

impl PartialOrd for Parameters {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Parameters {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Parameters {}

/// `p = 0.2, q = 10`.
impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings: Vec<_> = self.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.pad(&settings.join(", "))
    }
}

/// One CSV field for each value. A whole number has no decimal point.
impl Serialize for Parameters {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|(_, value)| value.to_string()))
    }
}

/// The counts of other families on which a cell's instances rest, as the columns of pt.csv hold them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Basis {
    pub base_sod: usize,
    /// Such as `sod=36 sites=33`, with each name folded.
    pub transitions: Text,
}

impl Basis {
    pub fn transition(&self, folded_name: &str) -> Option<usize> {
        let mut pairs = self.transitions.split(' ').filter_map(|pair| pair.split_once('='));
        pairs.find(|&(name, _)| name == folded_name)?.1.parse().ok()
    }
}

/// One cell of an experiment's grid. It has one calibrated count at most, and one sample of instances.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub point: Point,
    pub family: FamilyName,
    pub parameters: Parameters,
}

impl Cell {
    /// The same family and parameters at another size.
    pub fn at(&self, point: Point) -> Self {
        Self { point, ..self.clone() }
    }

    /// The cell whose count gives this one its SoD constraints. Only the paper's other four families have one.
    pub fn base(&self) -> Option<Self> {
        let has_base = self.family.paper().is_some_and(|kind| kind != Kind::Sod);
        has_base.then(|| Self { family: FamilyName::SOD, ..self.clone() })
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, ", self.point)?;
        if !self.parameters.is_empty() {
            write!(f, "{}, ", self.parameters)?;
        }
        write!(f, "{}", self.family)
    }
}
