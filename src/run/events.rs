//! What a running experiment tells its caller. Nothing here or below prints.

use std::time::Duration;

use crate::experiment::Point;

/// Hears of each event, on whichever thread it happens.
pub type Observer<'a> = &'a (dyn Fn(Event) + Sync);

/// Something that has happened in a running experiment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// These points have work left, and will be finished in this order.
    Planned(&'a [Point]),
    /// A stage of the work begins.
    #[non_exhaustive]
    Started {
        /// What it is, for people.
        label: &'a str,
        /// How many solves it takes, if that is known.
        solves: Option<usize>,
    },
    /// One solve of the current stage has ended.
    Advanced,
    /// A point has all its rows.
    #[non_exhaustive]
    PointFinished {
        /// The point.
        point: Point,
        /// The time by the clock that went into it.
        spent: Duration,
    },
    /// Something that the user will want to know, such as where a count was taken from.
    Note(&'a str),
    /// Something that may make the results less than they seem.
    Warning(&'a str),
}
