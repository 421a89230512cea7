//! Small at-most constraints, 64 at a time.
//!
//! A constraint has five positions and needs one or two more merges. For each of the ten pairs of positions there
//! is one set of constraints: those in which that pair holds two different blocks that can merge. When two
//! positions join, one of them drops out, so each pair of blocks counts once. Updating and counting are then
//! bitwise operations on all constraints at once, with no loop and no branch.

use crate::solve::sets::Bits;

pub(super) const POSITIONS: usize = 5;
pub(super) const PAIRS: [(usize, usize); 10] =
    [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4), (3, 4)];

/// An at-most constraint on up to five steps that needs one or two merges.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Positions past `len` repeat the first step, and belong to no pair.
    pub steps: [u16; POSITIONS],
    pub len: usize,
    pub needs_two: bool,
}

impl Scope {
    #[inline(always)]
    pub fn step(&self, position: usize) -> usize {
        self.steps[position].into()
    }

    /// The most blocks that it may meet.
    pub fn limit(&self) -> usize {
        self.len - 1 - usize::from(self.needs_two)
    }
}

/// Where some steps stand: for each position, the constraints that have one of those steps at that position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Places<const C: usize>(pub [Bits<C>; POSITIONS]);

impl<const C: usize> Places<C> {
    pub const NONE: Self = Self([Bits::EMPTY; POSITIONS]);

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        for position in 0..POSITIONS {
            self.0[position] |= other.0[position];
        }
    }
}

/// How a block stands in the small constraints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Footprint<const C: usize> {
    pub constraints: Bits<C>,
    /// The places of its steps.
    pub places: Places<C>,
    /// The places of the steps that it cannot merge with.
    pub barred: Places<C>,
}

impl<const C: usize> Footprint<C> {
    pub const NONE: Self = Self { constraints: Bits::EMPTY, places: Places::NONE, barred: Places::NONE };

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.constraints |= other.constraints;
        self.places.add(&other.places);
        self.barred.add(&other.barred);
    }
}

/// What is left to do for every small constraint.
#[derive(Clone, Copy)]
pub(super) struct Views<const C: usize> {
    /// Those that still meet too many blocks. The other sets mean nothing outside this one.
    pub open: Bits<C>,
    pub needs_two: Bits<C>,
    pub mergeable: [Bits<C>; PAIRS.len()],
}

/// What the views imply.
pub(super) enum Implied {
    Nothing,
    Conflict,
    /// A constraint, and a pair that must merge in it.
    Merge(usize, usize),
}

/// The constraints that have at least one mergeable pair, and those that have at least two.
#[derive(Clone, Copy)]
struct PairCount<const C: usize> {
    one: Bits<C>,
    two: Bits<C>,
}

impl<const C: usize> Views<C> {
    pub fn new(scopes: impl Iterator<Item = Scope>) -> Self {
        let mut views = Self { open: Bits::EMPTY, needs_two: Bits::EMPTY, mergeable: [Bits::EMPTY; _] };
        for (constraint, scope) in scopes.enumerate() {
            views.open.insert(constraint);
            views.needs_two.insert_if(constraint, scope.needs_two);
            for (mergeable, (_, last)) in views.mergeable.iter_mut().zip(PAIRS) {
                mergeable.insert_if(constraint, last < scope.len);
            }
        }
        views
    }

    /// Records that what stands in the `own` places cannot merge with what stands in the `barred` ones.
    #[inline(always)]
    pub fn keep_apart(&mut self, own: &Places<C>, barred: &Places<C>) {
        for (pair, &(i, j)) in PAIRS.iter().enumerate() {
            self.mergeable[pair] &= !(own.0[i] & barred.0[j] | own.0[j] & barred.0[i]);
        }
    }

    /// Records a merge of two blocks.
    #[inline(always)]
    pub fn join(&mut self, kept: &Footprint<C>, gone: &Footprint<C>) {
        let shared = kept.constraints & gone.constraints;
        self.open &= !shared | self.needs_two;
        self.needs_two &= !shared;
        let mut both = *kept;
        both.add(gone);
        self.keep_apart(&both.places, &both.barred);
        for (pair, &(i, j)) in PAIRS.iter().enumerate() {
            self.mergeable[pair] &= !((gone.places.0[i] | gone.places.0[j]) & shared);
        }
    }

    /// Counts the mergeable pairs that avoid a position. With [`POSITIONS`] it counts all.
    #[inline(always)]
    fn count_pairs(&self, avoided: usize) -> PairCount<C> {
        let mut count = PairCount { one: Bits::EMPTY, two: Bits::EMPTY };
        for (pair, &(i, j)) in PAIRS.iter().enumerate() {
            if i != avoided && j != avoided {
                count.two |= count.one & self.mergeable[pair];
                count.one |= self.mergeable[pair];
            }
        }
        count
    }

    /// One merge needs a mergeable pair. Two merges need one among any four of the five positions.
    #[inline(always)]
    fn fewest_pairs(&self) -> PairCount<C> {
        let mut least = self.count_pairs(POSITIONS);
        for avoided in 0..POSITIONS {
            let count = self.count_pairs(avoided);
            least.one &= count.one | !self.needs_two;
            least.two &= count.two | !self.needs_two;
        }
        least
    }

    /// The constraints that can no longer hold.
    #[inline(always)]
    pub fn stuck(&self) -> Bits<C> {
        self.open & !self.fewest_pairs().one
    }

    #[inline(always)]
    pub fn implied(&self) -> Implied {
        let least = self.fewest_pairs();

        let Some(constraint) = (self.open & !least.two).first() else { return Implied::Nothing };
        if !(self.open & !least.one).is_empty() {
            return Implied::Conflict;
        }
        let pairs = self.pairs_of(constraint);
        let mut forced = pairs;
        for avoiding in PAIRS_AVOIDING {
            if (pairs & avoiding).is_power_of_two() {
                forced = pairs & avoiding;
            }
        }
        Implied::Merge(constraint, forced.trailing_zeros() as usize)
    }

    /// The mergeable pairs of one constraint, a bit for each.
    #[inline(always)]
    pub fn pairs_of(&self, constraint: usize) -> u64 {
        let mut pairs = 0;
        for pair in 0..PAIRS.len() {
            pairs |= u64::from(self.mergeable[pair].contains(constraint)) << pair;
        }
        pairs
    }

    /// The number of mergeable pairs of every constraint, as four binary digits from the lowest.
    #[inline(always)]
    pub fn pair_counts(&self) -> [Bits<C>; 4] {
        let pairs = &self.mergeable;
        let (first, first_carry) = full_adder(pairs[0], pairs[1], pairs[2]);
        let (second, second_carry) = full_adder(pairs[3], pairs[4], pairs[5]);
        let (third, third_carry) = full_adder(pairs[6], pairs[7], pairs[8]);
        let (nine, nine_carry) = full_adder(first, second, third);
        let ones = nine ^ pairs[9];
        let last_carry = nine & pairs[9];
        let (some_twos, some_fours) = full_adder(first_carry, second_carry, third_carry);
        let (twos, more_fours) = full_adder(some_twos, nine_carry, last_carry);
        [ones, twos, some_fours ^ more_fours, some_fours & more_fours]
    }
}

/// For each position, the pairs that it is not in.
const PAIRS_AVOIDING: [u64; POSITIONS] = {
    let mut avoiding = [(1 << PAIRS.len()) - 1; POSITIONS];
    let mut pair = 0;
    while pair < PAIRS.len() {
        avoiding[PAIRS[pair].0] -= 1 << pair;
        avoiding[PAIRS[pair].1] -= 1 << pair;
        pair += 1;
    }
    avoiding
};

/// The low and the high binary digit of the sum of three bits, for every constraint.
#[inline(always)]
fn full_adder<const C: usize>(first: Bits<C>, second: Bits<C>, third: Bits<C>) -> (Bits<C>, Bits<C>) {
    let odd = first ^ second;
    (odd ^ third, first & second | odd & third)
}
