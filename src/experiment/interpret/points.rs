//! The key `points`.

use std::collections::{BTreeMap, BTreeSet};

use super::whole;
use crate::calibrate::MAX_INSTANCES;
use crate::experiment::soundness::MAX_POINTS;
use crate::experiment::{Experiment, Point, Purpose};
use crate::format::yaml::{Fault, Fields, Node};
use crate::model::{MAX_STEPS, MAX_USERS};

/// Gives the experiment its points, and returns each with the item that named it.
pub(super) fn add<'a>(experiment: &mut Experiment, node: &'a Node) -> Result<BTreeMap<Point, &'a Node>, Fault> {
    let mut points = BTreeMap::new();
    let mut samples: BTreeMap<Point, usize> = BTreeMap::new();
    for item in node.items()? {
        let fields = item.fields(&["k", "n", "instances"])?;
        if experiment.kind != Purpose::Calibration {
            fields.refuse(&["instances"], "can differ from point to point only with `kind: calibration`")?;
        }
        let sample = fields.optional("instances", |text| whole(text, 1, MAX_INSTANCES))?;
        for point in grid(&fields)? {
            points.entry(point).or_insert(item);
            let largest = samples.entry(point).or_default();
            *largest = sample.unwrap_or(experiment.instances).max(*largest);
        }
        if points.len().saturating_mul(experiment.setting_count()) > MAX_POINTS {
            return Err(too_large(item));
        }
    }
    experiment.points = points.keys().copied().collect();
    experiment.samples_at_points = samples.into_iter().filter(|&(_, size)| size != experiment.instances).collect();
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
