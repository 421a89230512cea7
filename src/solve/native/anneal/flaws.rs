//! All that can be wrong with a plan, with a weight for each, and what is wrong now.
//!
//! Invariant: `present` and `positions` are inverse to each other. A step's misfit has the step's own number.

/// A weight keeps this share of what it has gained at each reweighing.
const MEMORY: f32 = 0.986;
/// What a present flaw gains at each reweighing.
const GROWTH: f32 = 0.25;
const ABSENT: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    /// The user of this step's block does not suit the step.
    Misfit(usize),
    /// Two steps that must be apart are in one block.
    Pair([usize; 2]),
    /// The scope of this count meets too many blocks, or too few.
    Count(usize),
}

impl Flaw {
    fn least_weight(self) -> f32 {
        match self {
            Self::Misfit(_) => 1.7,
            Self::Pair(_) => 1.3,
            Self::Count(_) => 1.0,
        }
    }
}

#[derive(Default)]
pub(super) struct Flaws {
    all: Vec<Flaw>,
    weights: Vec<f32>,
    least_weights: Vec<f32>,
    present: Vec<usize>,
    positions: Vec<usize>,
}

impl Flaws {
    pub fn new(steps: usize) -> Self {
        let mut flaws = Self::default();
        for step in 0..steps {
            flaws.add(Flaw::Misfit(step));
        }
        flaws
    }

    /// Returns the number of the new flaw, which is absent.
    pub fn add(&mut self, flaw: Flaw) -> usize {
        self.all.push(flaw);
        self.weights.push(flaw.least_weight());
        self.least_weights.push(flaw.least_weight());
        self.positions.push(ABSENT);
        self.all.len() - 1
    }

    #[inline]
    pub fn describe(&self, flaw: usize) -> Flaw {
        self.all[flaw]
    }

    #[inline]
    pub fn weight(&self, flaw: usize) -> f32 {
        self.weights[flaw]
    }

    #[inline]
    pub fn present(&self) -> &[usize] {
        &self.present
    }

    #[inline]
    pub fn is_present(&self, flaw: usize) -> bool {
        self.positions[flaw] != ABSENT
    }

    #[inline]
    pub fn set(&mut self, flaw: usize, is_present: bool) {
        if is_present == self.is_present(flaw) {
            return;
        }
        if is_present {
            self.positions[flaw] = self.present.len();
            self.present.push(flaw);
        } else {
            let position = std::mem::replace(&mut self.positions[flaw], ABSENT);
            self.present.swap_remove(position);
            if let Some(&moved) = self.present.get(position) {
                self.positions[moved] = position;
            }
        }
    }

    /// Makes the present flaws heavier and the others lighter. Returns the effort that this took.
    pub fn reweigh(&mut self) -> u64 {
        for (weight, least) in self.weights.iter_mut().zip(&self.least_weights) {
            *weight = least + MEMORY * (*weight - least);
        }
        for &flaw in &self.present {
            self.weights[flaw] += GROWTH;
        }
        (self.weights.len() / 8 + self.present.len()) as u64
    }

    pub fn bytes(&self) -> usize {
        self.all.len() * (size_of::<Flaw>() + 2 * size_of::<f32>() + 2 * size_of::<usize>())
    }
}
