//! The key `points`.

use std::collections::{BTreeMap, BTreeSet};

use super::whole;
use crate::experiment::Point;
use crate::experiment::soundness::MAX_POINTS;
use crate::experiment::yaml::{Fault, Fields, Node};
use crate::model::{MAX_STEPS, MAX_USERS};

/// Each point, with the item that gave it. Each will be run with so many settings of the parameters.
pub(super) fn read(node: &Node, settings: usize) -> Result<BTreeMap<Point, &Node>, Fault> {
    let mut points = BTreeMap::new();
    for item in node.items()? {
        for point in grid(&item.fields(&["k", "n"])?)? {
            points.entry(point).or_insert(item);
        }
        if points.len().saturating_mul(settings) > MAX_POINTS {
            return Err(too_large(item));
        }
    }
    Ok(points)
}

pub(super) fn too_large(node: &Node) -> Fault {
    node.fault(format!("the grid is past the size limit of {MAX_POINTS} points, where each parameter value counts too"))
}

/// Every k with every n.
pub(super) fn grid(fields: &Fields) -> Result<Vec<Point>, Fault> {
    let steps = steps(fields.required("k")?)?;
    let mut points = Vec::new();
    for item in fields.required("n")?.items()? {
        for users in item.words(Users::parse)? {
            points.extend(steps.iter().map(|&k| Point { k, n: users.at(k) }));
            if points.len() > MAX_POINTS {
                return Err(too_large(fields.owner));
            }
        }
    }
    Ok(points)
}

/// Numbers, and ranges such as `18..55`.
fn steps(node: &Node) -> Result<BTreeSet<usize>, Fault> {
    let range = |word: &str| {
        let (first, last) = word.split_once("..").or(word.split_once('…')).unwrap_or((word, word));
        let first = whole(first, 1, MAX_STEPS)?;
        Ok((first, whole(last, first, MAX_STEPS)?))
    };
    let mut ranges = BTreeSet::new();
    for item in node.items()? {
        ranges.extend(item.words(range)?);
    }
    Ok(ranges.into_iter().flat_map(|(first, last)| first..=last).collect())
}

#[derive(Clone, Copy)]
enum Users {
    Fixed(usize),
    /// A multiple of k, such as `10k`.
    PerStep(usize),
}

impl Users {
    fn parse(word: &str) -> Result<Self, String> {
        Ok(match word.strip_suffix(['k', 'K']) {
            Some("") => Self::PerStep(1),
            Some(factor) => Self::PerStep(whole(factor.trim_end_matches(['*', '×']), 1, MAX_USERS)?),
            None => Self::Fixed(whole(word, 1, MAX_USERS)?),
        })
    }

    fn at(self, steps: usize) -> usize {
        match self {
            Self::Fixed(users) => users,
            Self::PerStep(factor) => factor * steps,
        }
    }
}
