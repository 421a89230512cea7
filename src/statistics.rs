//! The few estimators that summaries, fits and extrapolation share. Intervals are 95% ones.

use statrs::distribution::{ContinuousCDF, StudentsT};

const NORMAL_QUANTILE: f64 = 1.959_964;

fn t_quantile(degrees_of_freedom: usize) -> Option<f64> {
    StudentsT::new(0.0, 1.0, degrees_of_freedom as f64).ok().map(|t| t.inverse_cdf(0.975))
}

/// Student's interval for the logarithm of a positive mean. Times are so skewed that the plain one can go below zero.
pub(crate) fn mean_interval(mean: f64, deviation: f64, count: usize) -> Option<(f64, f64)> {
    let factor = (t_quantile(count.checked_sub(1)?)? * deviation / (count as f64).sqrt() / mean).exp();
    factor.is_finite().then(|| (mean / factor, mean * factor))
}

/// Wilson's interval for a share.
pub(crate) fn share_interval(hits: usize, count: usize) -> Option<(f64, f64)> {
    let (hits, count, z_squared) = (hits as f64, count as f64, NORMAL_QUANTILE.powi(2));
    let centre = (hits + z_squared / 2.0) / (count + z_squared);
    let half_width = NORMAL_QUANTILE * (hits * (count - hits) / count + z_squared / 4.0).sqrt() / (count + z_squared);
    (count > 0.0).then(|| ((centre - half_width).max(0.0), (centre + half_width).min(1.0)))
}

/// A least-squares line.
pub(crate) struct Line {
    pub slope: f64,
    intercept: f64,
    /// None through two points.
    pub slope_interval: Option<(f64, f64)>,
}

impl Line {
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let sum = |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let (mean_x, mean_y) = (sum(&|x, _| x) / points.len() as f64, sum(&|_, y| y) / points.len() as f64);
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let slope = Some(sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread).filter(|slope| slope.is_finite())?;
        let (intercept, freedom) = (mean_y - slope * mean_x, points.len().checked_sub(2)?);
        let error = (sum(&|x, y| (y - intercept - slope * x).powi(2)) / freedom as f64 / spread).sqrt();
        Some(Self {
            slope,
            intercept,
            slope_interval: t_quantile(freedom).map(|t| (slope - t * error, slope + t * error)),
        })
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
        assert_near(mean_interval(10.0, 4.0, 16).unwrap(), (8.0804, 12.3756));
        let line = Line::fit(&[(1.0, 2.0), (2.0, 4.0), (3.0, 5.0), (4.0, 4.0), (5.0, 5.0)]).unwrap();
        assert_near((line.slope, line.at(0.0)), (0.6, 2.2));
        assert_near(line.slope_interval.unwrap(), (-0.3001, 1.5001));
    }

    #[test]
    fn too_little_data_gives_no_estimate() {
        assert!(mean_interval(1.0, 0.0, 1).is_none() && share_interval(0, 0).is_none());
        assert!(
            Line::fit(&[(1.0, 1.0)]).is_none()
                && Line::fit(&[(1.0, 1.0), (2.0, 3.0)]).unwrap().slope_interval.is_none()
        );
    }
}
