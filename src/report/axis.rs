//! An axis with round ticks, as a coordinate for plotters.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MOST_TICKS: usize = 10;
const MARGIN: f64 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub label: String,
    is_logarithmic: bool,
    /// After taking logarithms, if it does.
    low: f64,
    high: f64,
    ticks: Vec<f64>,
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) =
        values.filter(|v| v.is_finite()).fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
    if low < high {
        (low, high)
    } else if low > high {
        (0.0, 1.0)
    } else {
        (low - 0.5, high + 0.5)
    }
}

impl Axis {
    fn new(label: &str, is_logarithmic: bool, (low, high): (f64, f64), ticks: impl Iterator<Item = f64>) -> Self {
        let margin = (high - low) * MARGIN;
        let mut axis =
            Self { label: label.into(), is_logarithmic, low: low - margin, high: high + margin, ticks: Vec::new() };
        axis.ticks = ticks.filter(|&tick| (0.0..=1.0).contains(&axis.share(tick))).collect();
        axis
    }

    /// With ticks at least `least_step` apart.
    pub fn linear(label: &str, values: &[f64], least_step: f64) -> Self {
        let (low, high) = extent(values.iter().copied());
        let mut steps = (-6..20).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        let step =
            steps.find(|&step| step >= least_step && (high - low) / step < MOST_TICKS as f64).unwrap_or(high - low);
        let ticks = (0..=MOST_TICKS + 1).map(|tick| ((low / step).floor() + tick as f64) * step);
        Self::new(label, false, (low, high), ticks)
    }

    pub fn logarithmic(label: &str, values: &[f64]) -> Self {
        let (low, high) = extent(values.iter().map(|value| value.log10()));
        let (digits, (low, high)): (&[f64], _) =
            if high - low < 2.5 { (&[1.0, 2.0, 5.0], (low - 0.15, high + 0.15)) } else { (&[1.0], (low, high)) };
        Self::new(
            label,
            true,
            (low, high),
            (-9..20).flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power))),
        )
    }

    /// A logarithmic axis with a tick at each value, where they are few and far enough apart.
    pub fn logarithmic_at(label: &str, values: &[f64]) -> Self {
        let mut ticks = values.to_vec();
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        let axis = Self::new(label, true, extent(ticks.iter().map(|tick| tick.log10())), ticks.iter().copied());
        let has_room = ticks.windows(2).all(|pair| axis.share(pair[1]) - axis.share(pair[0]) > 0.09);
        if has_room { axis } else { Self::logarithmic(label, values) }
    }

    /// How far along the axis a value lies.
    fn share(&self, value: f64) -> f64 {
        ((if self.is_logarithmic { value.log10() } else { value }) - self.low) / (self.high - self.low)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    #[expect(clippy::cast_possible_truncation, reason = "it lies between two pixel positions")]
    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value).clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        if self.is_logarithmic { 10_f64.powf(self.low)..10_f64.powf(self.high) } else { self.low..self.high }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        format!("{:.7}", value.abs()).trim_end_matches('0').trim_end_matches('.').into()
    }
}
