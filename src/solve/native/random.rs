//! Pseudo-random numbers that are the same on every run and every machine.

/// A linear congruential generator. Only its high bits are used, since the low ones have short periods.
pub(super) struct Random(u32);

impl Random {
    pub fn new() -> Self {
        Self(1)
    }

    #[inline(always)]
    fn next(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        self.0
    }

    /// A number from 1 up to 2.
    #[inline(always)]
    pub fn factor(&mut self) -> f32 {
        f32::from_bits(1.0_f32.to_bits() | self.next() >> 9)
    }

    #[inline(always)]
    /// A number from 0 up to 1.
    pub fn share(&mut self) -> f64 {
        f64::from(self.next()) / (f64::from(u32::MAX) + 1.0)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.next()) * bound as u64) >> 32) as usize
    }
}
