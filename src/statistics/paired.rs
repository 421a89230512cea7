//! Whether one solver is faster than another, from the logarithms of their ratios of times on the same instances.

use statrs::distribution::{ContinuousCDF, Normal};

use super::t_quantile;

/// Up to so many differences, the test's distribution is worked out exactly.
const MOST_FOR_EXACT_TEST: usize = 50;

/// The geometric mean of the ratios, and Student's interval for it if there are two or more.
pub(crate) fn geometric_mean(logarithms: &[f64]) -> (f64, Option<(f64, f64)>) {
    let size = logarithms.len() as f64;
    let mean = logarithms.iter().sum::<f64>() / size;
    let variance = logarithms.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (size - 1.0);
    let reach = t_quantile(logarithms.len().saturating_sub(1)).map(|t| t * (variance / size).sqrt());
    (mean.exp(), reach.map(|reach| ((mean - reach).exp(), (mean + reach).exp())))
}

/// What Wilcoxon's signed-rank test says of some differences.
pub(crate) struct RankTest {
    /// Two-sided.
    pub p_value: f64,
    /// Whether the negative differences have the greater ranks.
    pub leans_negative: bool,
}

impl RankTest {
    /// Differences of zero are left out, and equal sizes share their ranks.
    pub fn of(differences: &[f64]) -> Self {
        let mut nonzero: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
        nonzero.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        // Twice a shared rank is a whole number.
        let mut doubled_ranks = Vec::new();
        for tied in nonzero.chunk_by(|a, b| a.abs().total_cmp(&b.abs()).is_eq()) {
            doubled_ranks.extend(std::iter::repeat_n(2 * doubled_ranks.len() + tied.len() + 1, tied.len()));
        }
        let total: usize = doubled_ranks.iter().sum();
        let positive: usize =
            doubled_ranks.iter().zip(&nonzero).filter(|&(_, &it)| it > 0.0).map(|(rank, _)| rank).sum();
        let smaller = positive.min(total - positive);
        let tail = if nonzero.len() <= MOST_FOR_EXACT_TEST {
            chance_of_at_most(smaller, &doubled_ranks)
        } else {
            let deviation = doubled_ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>().sqrt() / 2.0;
            Normal::standard().cdf((smaller as f64 - total as f64 / 2.0) / deviation)
        };
        Self { p_value: (2.0 * tail).min(1.0), leans_negative: 2 * positive < total }
    }
}

/// The chance that a random subset of the numbers adds up to no more than a bound.
fn chance_of_at_most(bound: usize, numbers: &[usize]) -> f64 {
    let mut chances = vec![0.0; bound + 1];
    chances[0] = 1.0;
    for &number in numbers {
        for sum in (0..=bound).rev() {
            chances[sum] = f64::midpoint(chances[sum], sum.checked_sub(number).map_or(0.0, |rest| chances[rest]));
        }
    }
    chances.iter().sum()
}

/// Holm's correction of p-values for their number.
pub(crate) fn adjusted(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut highest: f64 = 0.0;
    for (rank, position) in order.into_iter().enumerate() {
        highest = highest.max(p_values[position] * (p_values.len() - rank) as f64).min(1.0);
        adjusted[position] = highest;
    }
    adjusted
}
