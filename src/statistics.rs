//! The few estimators that summaries, fits and extrapolation share. All intervals are 95% intervals.

pub(crate) mod paired;

use std::cell::RefCell;
use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

const NORMAL_QUANTILE: f64 = 1.959_964;

fn t_quantile(degrees_of_freedom: usize) -> Option<f64> {
    thread_local! {
        /// Inverting the distribution is slow, and a summary asks for the same few sample sizes again and again.
        static KNOWN: RefCell<BTreeMap<usize, f64>> = RefCell::default();
    }
    let distribution = StudentsT::new(0.0, 1.0, degrees_of_freedom as f64).ok()?;
    let compute = || distribution.inverse_cdf(0.975);
    Some(KNOWN.with_borrow_mut(|known| *known.entry(degrees_of_freedom).or_insert_with(compute)))
}

/// What the interval of a mean needs to know about values that are not negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub size: usize,
    pub mean: f64,
    /// The standard deviation, with `size - 1` as the divisor.
    pub deviation: f64,
    pub largest: f64,
}

impl Moments {
    /// Student's interval for the logarithm of the mean, with an allowance for a heavy tail.
    ///
    /// A sample that has missed the rare long runs has both a low mean and a low deviation, so the plain interval
    /// ends too low. The upper end is therefore taken from the sample and one imagined run, which is a standard
    /// deviation longer than the longest. docs/reports.md compares this with bootstrap intervals.
    pub fn mean_interval(self) -> Option<(f64, f64)> {
        let t = t_quantile(self.size.checked_sub(1)?)?;
        let extended = self.with(self.largest + self.deviation);
        let low = self.mean / (t * self.relative_error()).exp();
        let high = extended.mean * (t * extended.relative_error()).exp();
        (low.is_finite() && high.is_finite()).then_some((low, high))
    }

    /// Student's interval, for values without a heavy tail.
    pub fn plain_interval(self) -> Option<(f64, f64)> {
        let half_width = t_quantile(self.size.checked_sub(1)?)? * self.deviation / (self.size as f64).sqrt();
        Some((self.mean - half_width, self.mean + half_width))
    }

    /// The standard error as a share of the mean, which is about the standard error of the mean's logarithm.
    fn relative_error(self) -> f64 {
        self.deviation / (self.size as f64).sqrt() / self.mean
    }

    /// The sample with one more value, by Welford's update.
    fn with(self, value: f64) -> Self {
        let size = self.size as f64;
        let mean = self.mean + (value - self.mean) / (size + 1.0);
        let squares = self.deviation.powi(2) * (size - 1.0) + (value - self.mean) * (value - mean);
        Self { size: self.size + 1, mean, deviation: (squares / size).sqrt(), largest: self.largest.max(value) }
    }
}

/// Wilson's interval for a share.
fn share_interval(hits: usize, count: usize) -> Option<(f64, f64)> {
    let hits = hits as f64;
    let count = count as f64;
    let z_squared = NORMAL_QUANTILE.powi(2);
    let centre = (hits + z_squared / 2.0) / (count + z_squared);
    let half_width = NORMAL_QUANTILE * (hits * (count - hits) / count + z_squared / 4.0).sqrt() / (count + z_squared);
    (count > 0.0).then(|| ((centre - half_width).max(0.0), (centre + half_width).min(1.0)))
}

/// The interval for the share of satisfiable instances. One without a verdict could be either, and widens it both ways.
pub(crate) fn sat_share_interval(sat: usize, unsat: usize, total: usize) -> Option<(f64, f64)> {
    Some((share_interval(sat, total)?.0, share_interval(total - unsat, total)?.1))
}

/// The number of standard errors that any one of so many independent estimates passes by chance once in twenty times.
pub(crate) fn critical_deviation(estimates: usize) -> f64 {
    Normal::standard().inverse_cdf(1.0 - 0.025 / estimates.max(1) as f64)
}

/// A least-squares line.
pub(crate) struct FittedLine {
    pub slope: f64,
    intercept: f64,
    /// A line through two points has none.
    pub slope_interval: Option<(f64, f64)>,
}

impl FittedLine {
    /// There is no line unless the points have at least two different x.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let degrees_of_freedom = points.len().checked_sub(2)?;
        let mean_x = sum(&|x, _| x) / points.len() as f64;
        let mean_y = sum(&|_, y| y) / points.len() as f64;
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread;
        if !slope.is_finite() {
            return None;
        }
        let intercept = mean_y - slope * mean_x;
        let squared_residuals = sum(&|x, y| (y - intercept - slope * x).powi(2));
        let error = (squared_residuals / degrees_of_freedom as f64 / spread).sqrt();
        let slope_interval = t_quantile(degrees_of_freedom).map(|t| (slope - t * error, slope + t * error));
        Some(Self { slope, intercept, slope_interval })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near((low, high): (f64, f64), expected: (f64, f64)) {
        assert!((low - expected.0).abs() < 1e-3 && (high - expected.1).abs() < 1e-3, "{low}, {high}");
    }

    #[test]
    fn intervals_match_textbook_values() {
        assert_near(share_interval(50, 100).unwrap(), (0.4038, 0.5962));
        let line = FittedLine::fit(&[(1.0, 2.0), (2.0, 4.0), (3.0, 5.0), (4.0, 4.0), (5.0, 5.0)]).unwrap();
        assert_near((line.slope, line.at(0.0)), (0.6, 2.2));
        assert_near(line.slope_interval.unwrap(), (-0.3001, 1.5001));
    }

    #[test]
    fn the_upper_end_of_a_mean_allows_for_one_longer_run() {
        // The values 1, 2 and 3, and for the upper end also 4. Student's t is 4.30265.
        let sample = Moments { size: 3, mean: 2.0, deviation: 1.0, largest: 3.0 };
        assert_near(sample.mean_interval().unwrap(), (0.5776, 7.5931));
    }

    #[test]
    fn too_little_data_gives_no_estimate() {
        assert!(Moments { size: 1, mean: 1.0, deviation: 0.0, largest: 1.0 }.mean_interval().is_none());
        assert!(Moments { size: 9, mean: 0.0, deviation: 0.0, largest: 0.0 }.mean_interval().is_none());
        assert!(share_interval(0, 0).is_none());
        assert!(FittedLine::fit(&[(1.0, 1.0)]).is_none());
        assert!(FittedLine::fit(&[(1.0, 1.0), (2.0, 3.0)]).unwrap().slope_interval.is_none());
    }
}
