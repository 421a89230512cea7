//! Lines through the (k, n) plane along which a figure can be drawn.

use std::collections::{BTreeMap, BTreeSet};

use crate::experiment::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slice {
    /// n is this multiple of k.
    Proportional(usize),
    FixedSteps(usize),
    FixedUsers(usize),
}

impl Slice {
    fn through(point: Point) -> impl Iterator<Item = Self> {
        let ratio = point.n.checked_div(point.k).filter(|ratio| ratio * point.k == point.n);
        ratio.map(Self::Proportional).into_iter().chain([Self::FixedSteps(point.k), Self::FixedUsers(point.n)])
    }

    /// Few slices that hold all the points, the longest first.
    pub fn covering(points: impl Iterator<Item = Point>) -> Vec<Self> {
        let mut uncovered: BTreeSet<Point> = points.collect();
        let mut members: BTreeMap<Self, Vec<Point>> = BTreeMap::new();
        for &point in &uncovered {
            Self::through(point).for_each(|slice| members.entry(slice).or_default().push(point));
        }
        let mut candidates: Vec<_> = members.into_iter().collect();
        candidates.sort_by_key(|(_, points)| std::cmp::Reverse(points.len()));
        candidates.retain(|(_, points)| points.iter().filter(|point| uncovered.remove(point)).count() > 0);
        candidates.into_iter().map(|(slice, _)| slice).collect()
    }

    pub fn contains(self, point: Point) -> bool {
        Self::through(point).any(|slice| slice == self)
    }

    pub fn varies_users(self) -> bool {
        matches!(self, Self::FixedSteps(_))
    }

    /// The coordinate that varies along it.
    pub fn position(self, point: Point) -> f64 {
        (if self.varies_users() { point.n } else { point.k }) as f64
    }

    /// For file names.
    pub fn name(self) -> String {
        match self {
            Self::Proportional(ratio) => format!("{ratio}k"),
            Self::FixedSteps(k) => format!("k{k}"),
            Self::FixedUsers(n) => format!("n{n}"),
        }
    }

    pub fn equation(self) -> String {
        match self {
            Self::Proportional(ratio) => format!("n = {ratio}k"),
            Self::FixedSteps(k) => format!("k = {k}"),
            Self::FixedUsers(n) => format!("n = {n}"),
        }
    }
}
