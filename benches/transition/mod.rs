//! What the benchmarks on refutations share.

use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::Instance;

/// A little past the phase transition of each family in turn, so that most are unsat.
pub fn instance(steps: usize, number: u64, seed: u64) -> Instance {
    let sod = 38 + steps * 13 / 10;
    let base = Recipe::new(steps, 10 * steps).with(Kind::Am3, steps).with(Kind::Sod, sod * 73 / 100);
    let mut recipe = match number % 5 {
        0 => base.with(Kind::Sod, sod),
        1 => base.with(Kind::Am3, steps + 8),
        2 => base.with(Kind::Sual, steps / 5 + 1),
        3 => base.with(Kind::Wl, 4),
        _ => base.with(Kind::Ada, steps / 2),
    };
    recipe.seed = seed;
    recipe.numbered(number).generate().expect("the recipe is within the size limits")
}

/// The number at a position of the command line, to which cargo adds a flag of its own.
pub fn argument(position: usize, default: usize) -> Result<usize, std::num::ParseIntError> {
    std::env::args().filter(|argument| argument != "--bench").nth(position).map_or(Ok(default), |text| text.parse())
}
