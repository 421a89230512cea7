//! Values that several commands take.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::experiment::units;
use crate::solve::Limits;

const MAX_JOBS: usize = 4096;

/// One of some named values, which help and completions list.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|name| crate::words::choose("value", &name, choices))
}

pub(super) fn up_to(most: usize) -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::<usize>::new().range(1..=most as u64)
}

pub(super) fn jobs() -> impl TypedValueParser<Value = usize> {
    up_to(MAX_JOBS)
}

/// What solving one instance may spend.
#[derive(Args)]
pub(super) struct Effort {
    /// Give up after this much CPU time, such as 90, 5m or 2h [default: no limit]
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Threads for the native solver. With several, times are wall times
    #[arg(long, default_value_t = 1, value_parser = jobs())]
    pub jobs: usize,
}

impl Effort {
    pub fn limits(&self) -> Limits {
        Limits { time: self.time_limit, threads: self.jobs, ..Limits::default() }
    }
}
