//! Values that several commands take.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::generate::{Recipe, Rule, Shapes};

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

#[derive(Args)]
pub(super) struct Population {
    /// The number of steps
    #[arg(short)]
    k: usize,
    /// The number of users
    #[arg(short)]
    n: usize,
    /// Chooses the sample
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Users get up to (k-1)/2 steps under `published`, as in the paper's data, or k/2 under `text`
    #[arg(long, default_value_t)]
    rule: Rule,
    /// Other constraint shapes than the paper's, such as `sual_limit=2,wl_teams=3`
    #[arg(long, default_value_t, hide_default_value = true)]
    shapes: Shapes,
}

impl Population {
    pub fn blank_recipe(&self) -> Recipe {
        let mut recipe = Recipe::new(self.k, self.n);
        (recipe.seed, recipe.rule, recipe.shapes) = (self.seed, self.rule, self.shapes.clone());
        recipe
    }
}
