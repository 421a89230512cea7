//! How hard each small constraint presses on its blocks, as a small whole number.
//!
//! Loads are kept as one set of constraints for each binary digit, so the sum over any set of constraints is four
//! population counts. Loads steer the search and never change a verdict.

use super::at_most::Views;
use super::bits::Bits;

/// Constraints that need one merge and have up to 1, 2, 3, 4 or more mergeable pairs, then those that need two
/// and have up to 5, 6, 7, 8 or more.
pub(super) const CLASSES: usize = 10;
/// Roughly the inverse of the number of ways in which a constraint can still hold. These are constants and not
/// weights, since their binary digits decide which instructions the look-ahead is made of.
pub(super) const LOAD_OF_CLASS: [u8; CLASSES] = [15, 6, 3, 2, 1, 15, 8, 5, 3, 2];
const DIGITS: usize = 4;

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
