//! The measures behind the branching heuristic. They steer the search and never change a verdict.
//!
//! The *load* of a small at-most constraint says how tight it is, and the *scarcity* of a block how few users it has.
//! Loads are kept as one set of constraints for each binary digit, so a sum of loads is four population counts.

use super::at_most::Views;
use crate::solve::sets::Bits;

/// A constraint's *class* goes by its mergeable pairs. Classes 0 to 4 need one merge and have up to 1, 2, 3, 4 or more
/// pairs. Classes 5 to 9 need two merges and have up to 5, 6, 7, 8 or more.
pub(super) const CLASSES: usize = 10;
/// Roughly the inverse of the number of ways in which a constraint can still hold. These are constants and not
/// weights, since their binary digits decide which instructions the look-ahead is made of.
pub(super) const LOAD_OF_CLASS: [u8; CLASSES] = [15, 6, 3, 2, 1, 15, 8, 5, 3, 2];
const DIGITS: usize = 4;

/// So many users are not scarce at all.
const PLENTY: f32 = 512.0;

/// log2, plus 127, to within 0.09. Unlike the library's, it is the same on every platform.
#[inline(always)]
pub(super) fn rough_log(value: f32) -> f32 {
    value.to_bits().cast_signed() as f32 / (1 << 23) as f32
}

/// The scarcity of a block with so many users: how often [`PLENTY`] must be halved to leave that number.
#[inline(always)]
pub(super) fn scarcity(users: f32) -> f32 {
    let halvings = rough_log(PLENTY) - rough_log(users + 1.0);
    if halvings > 0.0 { halvings } else { 0.0 }
}

/// The open constraints, by class.
pub(super) struct Classes<const C: usize> {
    pub members: [Bits<C>; CLASSES],
    /// Those that have no mergeable pair at all.
    pub stuck: Bits<C>,
}

impl<const C: usize> Classes<C> {
    #[inline(always)]
    pub fn of(views: &Views<C>) -> Self {
        let [ones, twos, fours, eights] = views.pair_counts();
        let needs_one = views.open & !views.needs_two;
        let needs_two = views.open & views.needs_two;
        let under_four = needs_one & !(fours | eights);
        let four = needs_one & fours & !(ones | twos);
        let six_or_seven = needs_two & fours & twos;
        let eight = needs_two & eights & !(ones | twos);
        let members = [
            under_four & !twos,
            under_four & twos & !ones,
            under_four & twos & ones,
            four,
            needs_one & !(under_four | four),
            needs_two & !(eights | six_or_seven),
            six_or_seven & !ones,
            six_or_seven & ones,
            eight,
            needs_two & eights & !eight,
        ];
        Self { members, stuck: members[0] & !ones }
    }

    #[inline(always)]
    pub fn loads(&self) -> Loads<C> {
        let mut digits = [Bits::EMPTY; DIGITS];
        for (digit, with_digit) in digits.iter_mut().enumerate() {
            for (class, load) in LOAD_OF_CLASS.iter().enumerate() {
                if load >> digit & 1 == 1 {
                    *with_digit |= self.members[class];
                }
            }
        }
        Loads(digits)
    }
}

/// For each binary digit, the constraints whose load has it.
pub(super) struct Loads<const C: usize>([Bits<C>; DIGITS]);

impl<const C: usize> Loads<C> {
    #[inline(always)]
    pub fn sum_over(&self, constraints: Bits<C>) -> u32 {
        let mut sum = 0;
        for word in 0..C {
            sum += self.sum_in_word(word, constraints.words()[word]);
        }
        sum
    }

    #[inline(always)]
    pub fn sum_in_word(&self, word: usize, constraints: u64) -> u32 {
        let mut sum = 0;
        for digit in 0..DIGITS {
            sum += (self.0[digit].words()[word] & constraints).count_ones() << digit;
        }
        sum
    }
}
