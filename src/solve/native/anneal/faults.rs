//! All that can be wrong with a plan, with a weight for each, and what is wrong now.
//!
//! Invariant: `present` and `positions` are inverse to each other. A step's misfit has the step's own number.

/// A weight keeps this share of what it has gained at each reweighing.
const MEMORY: f32 = 0.986;
/// What a present fault gains at each reweighing.
const GROWTH: f32 = 0.25;
const ABSENT: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    /// The user of this step's block does not suit the step.
    Misfit(usize),
    /// Two steps that must be apart are in one block.
    Pair([usize; 2]),
    /// The scope of this count meets too many blocks, or too few.
    Count(usize),
}

impl Fault {
    fn least_weight(self) -> f32 {
        match self {
            Self::Misfit(_) => 1.7,
            Self::Pair(_) => 1.3,
            Self::Count(_) => 1.0,
        }
    }
}

#[derive(Default)]
pub(super) struct Faults {
    all: Vec<Fault>,
    weights: Vec<f32>,
    least_weights: Vec<f32>,
    present: Vec<usize>,
    positions: Vec<usize>,
}

impl Faults {
    pub fn new(steps: usize) -> Self {
        let mut faults = Self::default();
        for step in 0..steps {
            faults.add(Fault::Misfit(step));
        }
        faults
    }

    /// Gives the number of the new fault, which is absent.
    pub fn add(&mut self, fault: Fault) -> usize {
        self.all.push(fault);
        self.weights.push(fault.least_weight());
        self.least_weights.push(fault.least_weight());
        self.positions.push(ABSENT);
        self.all.len() - 1
    }

    #[inline]
    pub fn describe(&self, fault: usize) -> Fault {
        self.all[fault]
    }

    #[inline]
    pub fn weight(&self, fault: usize) -> f32 {
        self.weights[fault]
    }

    #[inline]
    pub fn present(&self) -> &[usize] {
        &self.present
    }

    #[inline]
    pub fn is_present(&self, fault: usize) -> bool {
        self.positions[fault] != ABSENT
    }

    #[inline]
    pub fn set(&mut self, fault: usize, is_present: bool) {
        if is_present == self.is_present(fault) {
            return;
        }
        if is_present {
            self.positions[fault] = self.present.len();
            self.present.push(fault);
        } else {
            let position = std::mem::replace(&mut self.positions[fault], ABSENT);
            self.present.swap_remove(position);
            if let Some(&moved) = self.present.get(position) {
                self.positions[moved] = position;
            }
        }
    }

    /// Makes the present faults heavier and the others lighter. Gives the effort that this took.
    pub fn reweigh(&mut self) -> u64 {
        for (weight, least) in self.weights.iter_mut().zip(&self.least_weights) {
            *weight = least + MEMORY * (*weight - least);
        }
        for &fault in &self.present {
            self.weights[fault] += GROWTH;
        }
        (self.weights.len() / 8 + self.present.len()) as u64
    }

    pub fn bytes(&self) -> usize {
        self.all.len() * (size_of::<Fault>() + 2 * size_of::<f32>() + 2 * size_of::<usize>())
    }
}
