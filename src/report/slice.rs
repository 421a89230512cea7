//! Lines through the (k, n) plane along which a figure can be drawn.

use std::cmp::Reverse;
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

    /// Few slices that hold all the items, the longest first, each with every item that lies on it.
    pub fn covering<'a, T>(items: &[&'a T], point: fn(&T) -> Point) -> Vec<(Self, Vec<&'a T>)> {
        let mut members: BTreeMap<Self, Vec<&T>> = BTreeMap::new();
        for &item in items {
            for slice in Self::through(point(item)) {
                members.entry(slice).or_default().push(item);
            }
        }
        let points = |items: &[&T]| items.iter().map(|item| point(item)).collect::<BTreeSet<Point>>();
        let mut candidates: Vec<_> = members.into_iter().collect();
        candidates.sort_by_cached_key(|(_, items)| Reverse(points(items).len()));
        let mut covered = BTreeSet::new();
        candidates.retain(|(_, items)| {
            let covered_before = covered.len();
            covered.extend(points(items));
            covered.len() > covered_before
        });
        candidates
    }

    pub fn varies_users(self) -> bool {
        matches!(self, Self::FixedSteps(_))
    }

    /// The name of the coordinate that varies along it.
    pub fn variable(self) -> &'static str {
        if self.varies_users() { "n" } else { "k" }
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
