//! An axis with round, labelled ticks, as a coordinate for plotters.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::units::{duration, exact, percent};

const MOST_TICKS: u8 = 10;
/// About how many characters of tick labels fit side by side below a figure, with the gaps between them.
const LABEL_ROOM: usize = 72;
/// The share of a logarithmic axis that is added to it for a 0.
const ROOM_FOR_ZERO: f64 = 0.12;
/// The share of the values' range that is left free at each end.
const MARGIN: f64 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub label: String,
    pub ticks: Vec<Tick>,
    is_logarithmic: bool,
    /// On a logarithmic axis, both ends are logarithms.
    low: f64,
    high: f64,
    /// On a logarithmic axis that has a place for 0: the logarithm that stands for it, and that of the break after it.
    zero_and_break: Option<(f64, f64)>,
}

/// The least and the greatest finite value, moved apart if they are the same.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low < high {
        (low, high)
    } else if low > high {
        (0.0, 1.0)
    } else {
        (low - 0.5, high + 0.5)
    }
}

/// The numbers that are one of `digits` times a power of ten, ascending.
fn round_numbers(digits: &[f64]) -> impl Iterator<Item = f64> {
    (-300..300).flat_map(move |power| digits.iter().map(move |digit| digit * 10_f64.powi(power)))
}

pub(super) fn ascending(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The widest gap between neighbours over the narrowest, which is 1 for even steps.
fn unevenness(ascending: &[f64]) -> f64 {
    let gaps = || ascending.windows(2).map(|pair| pair[1] - pair[0]);
    gaps().fold(0.0, f64::max) / gaps().fold(f64::INFINITY, f64::min)
}

fn are_even(ascending: &[f64]) -> bool {
    unevenness(ascending) < 1.02
}

fn without_leading_zero(ascending: &[f64]) -> &[f64] {
    ascending.strip_prefix(&[0.0]).unwrap_or(ascending)
}

fn logarithms(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value.log10()).collect()
}

/// Such as `10⁶` or `2×10⁵`.
fn power_of_ten(value: f64) -> String {
    let scientific = format!("{value:.0e}");
    let (digit, exponent) = scientific.split_once('e').unwrap_or_default();
    let raised = |character: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(character.to_digit(10)? as usize);
    let exponent: String = exponent.chars().map(|character| raised(character).unwrap_or('⁻')).collect();
    if digit == "1" { format!("10{exponent}") } else { format!("{digit}×10{exponent}") }
}

fn tick_label(value: f64) -> String {
    exact(value).replace('-', "−")
}

impl Axis {
    fn new(label: &str, is_logarithmic: bool, (low, high): (f64, f64), ticks: &mut dyn Iterator<Item = f64>) -> Self {
        let margin = (high - low) * MARGIN;
        let mut axis = Self {
            label: label.into(),
            ticks: Vec::new(),
            is_logarithmic,
            low: low - margin,
            high: high + margin,
            zero_and_break: None,
        };
        let within = ticks.filter(|&value| (0.0..=1.0).contains(&axis.share(value)));
        axis.ticks = within.map(|value| Tick { value, label: tick_label(value) }).collect();
        axis
    }

    /// A linear axis whose ticks are at least `least_step` apart.
    pub fn linear(label: &str, values: &[f64], least_step: f64) -> Self {
        let (low, high) = extent(values.iter().copied());
        let is_wide_enough = |step: &f64| *step >= least_step && (high - low) / step < MOST_TICKS.into();
        let step = round_numbers(&[1.0, 2.0, 5.0]).find(is_wide_enough).unwrap_or(high - low);
        let mut ticks = (0..=MOST_TICKS + 1).map(|index| ((low / step).floor() + f64::from(index)) * step);
        Self::new(label, false, (low, high), &mut ticks)
    }

    pub fn logarithmic(label: &str, values: &[f64]) -> Self {
        let (low, high) = extent(values.iter().map(|value| value.log10()));
        let (digits, padding): (&[f64], f64) = match high - low {
            ..0.6 => (&[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0], 0.06),
            ..2.5 => (&[1.0, 2.0, 5.0], 0.1),
            _ => (&[1.0], 0.0),
        };
        let mut axis = Self::new(label, true, (low - padding, high + padding), &mut round_numbers(digits));
        let stride = axis.ticks.len().div_ceil(14).max(1);
        axis.ticks = axis.ticks.into_iter().step_by(stride).collect();
        if high - low >= 0.6 && (high >= 5.0 || low <= -4.0) {
            axis = axis.labelled_by(power_of_ten);
        }
        axis.with_place_for_zero(values)
    }

    /// Where the values have a 0, which has no logarithm, it gets a tick below all others, beyond a break in the axis.
    fn with_place_for_zero(mut self, values: &[f64]) -> Self {
        if values.contains(&0.0) {
            let length = self.high - self.low;
            let zero = self.low - ROOM_FOR_ZERO * length;
            self.zero_and_break = Some((zero, zero.midpoint(self.low)));
            self.low = zero - MARGIN * length;
            self.ticks.insert(0, Tick { value: 0.0, label: "0".into() });
        }
        self
    }

    /// The value at which the axis is broken, if it is.
    pub fn break_value(&self) -> Option<f64> {
        self.zero_and_break.map(|(_, logarithm)| 10_f64.powf(logarithm))
    }

    /// An axis from 0% to 100%, with a tick at each quarter.
    pub fn of_shares(label: &str) -> Self {
        Self::new(label, false, (0.0, 1.0), &mut [0.0, 0.25, 0.5, 0.75, 1.0].into_iter()).labelled_by(percent)
    }

    /// A logarithmic axis of seconds, labelled in the units that suit them.
    pub fn of_times(label: &str, seconds: &[f64]) -> Self {
        Self::logarithmic(label, seconds).labelled_by(duration)
    }

    /// A logarithmic axis with a tick at each value, where they are few and far enough apart.
    pub fn logarithmic_at(label: &str, values: &[f64]) -> Self {
        let ticks = ascending(values);
        let axis = Self::new(label, true, extent(ticks.iter().map(|tick| tick.log10())), &mut ticks.iter().copied());
        let axis = axis.with_place_for_zero(values);
        let has_room = |pair: &[Tick]| {
            let characters = pair[0].label.len().midpoint(pair[1].label.len()) + 1;
            axis.share(pair[1].value) - axis.share(pair[0].value) > characters as f64 / LABEL_ROOM as f64
        };
        if axis.ticks.windows(2).all(has_room) { axis } else { Self::logarithmic(label, values) }
    }

    /// An axis for a parameter's values. It is logarithmic if they grow by factors rather than by steps.
    pub fn of_parameter(label: &str, values: &[f64]) -> Self {
        let values = ascending(values);
        let positive = without_leading_zero(&values);
        let is_wide = matches!(*positive, [least, _, .., most] if least > 0.0 && most >= 5.0 * least);
        if is_wide && unevenness(&logarithms(positive)) < unevenness(&values) {
            return Self::logarithmic_at(label, &values);
        }
        let are_whole = values.iter().all(|value| value.fract() == 0.0);
        Self::linear(label, &values, if are_whole { 1.0 } else { 0.0 })
    }

    /// An axis of equal cells, one for each of the ascending values. Its coordinate is the cell's index.
    pub fn of_cells(label: &str, values: &[f64]) -> Self {
        let ticks: Vec<Tick> =
            (0..).zip(values).map(|(index, &value)| Tick { value: index.into(), label: tick_label(value) }).collect();
        let longest = ticks.iter().map(|tick| tick.label.chars().count()).max().unwrap_or(0);
        let most_ticks = (LABEL_ROOM / (longest + 2)).clamp(2, 14);
        let stride = ticks.len().div_ceil(most_ticks).max(1);
        let label = if are_even(values) {
            label.into()
        } else if values[0] >= 0.0 && are_even(&logarithms(without_leading_zero(values))) {
            format!("{label} (logarithmic)")
        } else {
            format!("{label} (uneven steps)")
        };
        let ticks = ticks.into_iter().step_by(stride).collect();
        Self { label, ticks, is_logarithmic: false, low: -0.5, high: values.len() as f64 - 0.5, zero_and_break: None }
    }

    fn labelled_by(mut self, label: fn(f64) -> String) -> Self {
        let has_place_for_zero = self.zero_and_break.is_some();
        for tick in self.ticks.iter_mut().skip(has_place_for_zero.into()) {
            tick.label = label(tick.value);
        }
        self
    }

    /// The axis with its ends at the least and the greatest of the values, so that a scale uses all its colours.
    /// It stays as it is if that would leave too few ticks to read it by.
    pub fn ending_at(self, values: &[f64]) -> Self {
        let (low, high) = extent(values.iter().map(|&value| self.scaled(value)));
        let is_within = |tick: &&Tick| (low - 1e-9..=high + 1e-9).contains(&self.scaled(tick.value));
        let ticks: Vec<Tick> = self.ticks.iter().filter(is_within).cloned().collect();
        if ticks.len() < 3 { self } else { Self { ticks, low, high, ..self } }
    }

    fn scaled(&self, value: f64) -> f64 {
        match self.zero_and_break {
            Some((zero, _)) if value == 0.0 => zero,
            _ if self.is_logarithmic => value.log10(),
            _ => value,
        }
    }

    /// Keeps every second tick, or third and so on, until the labels do not touch on an axis of this length.
    pub fn thin_ticks(&mut self, length: f64, room_for: impl Fn(&str) -> f64) {
        let fit = |ticks: &Vec<Tick>| {
            let are_apart = |[a, b]: &[Tick; 2]| {
                (self.share(b.value) - self.share(a.value)).abs() * length
                    >= room_for(&a.label).midpoint(room_for(&b.label))
            };
            ticks.array_windows().all(are_apart)
        };
        let every = |stride| self.ticks.iter().step_by(stride).cloned().collect();
        self.ticks = (1..=self.ticks.len()).map(every).find(fit).unwrap_or_default();
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (self.scaled(value) - self.low) / (self.high - self.low)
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
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.iter().map(|tick| tick.value).collect() }
    }

    fn range(&self) -> Range<f64> {
        if self.is_logarithmic { 10_f64.powf(self.low)..10_f64.powf(self.high) } else { self.low..self.high }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.value.to_bits() == value.to_bits());
        tick.map(|tick| tick.label.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> String {
        axis.ticks.iter().map(|tick| tick.label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_parameter_is_labelled_with_its_sign_and_at_its_own_size() {
        assert_eq!(labels(&Axis::of_parameter("p", &[-2.0, 0.0, 1.0])), "−2 −1 0 1");
        assert_eq!(labels(&Axis::of_parameter("p", &[1.0, 4.0, 16.0, 64.0])), "1 4 16 64");
        assert_eq!(labels(&Axis::of_parameter("p", &[0.0, 6e-9])), "0 1e−9 2e−9 3e−9 4e−9 5e−9 6e−9");
    }

    #[test]
    fn zero_has_a_place_of_its_own_on_a_logarithmic_axis() {
        let decades = Axis::of_parameter("p", &[0.0, 0.001, 0.01, 0.1, 1.0]);
        assert_eq!(labels(&decades), "0 0.001 0.01 0.1 1");
        let places = [0.0, decades.break_value().unwrap(), 0.001, 0.01].map(|value| decades.share(value));
        assert!(places[0] > 0.0 && places.windows(2).all(|pair| pair[1] - pair[0] > 0.04), "{places:?}");
        assert_eq!(labels(&Axis::of_times("", &[0.0, 1e-4, 1.0])), "0 100 µs 1 ms 10 ms 100 ms 1 s");
        assert_eq!(Axis::of_parameter("p", &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]).break_value(), None);
    }

    #[test]
    fn wide_ranges_are_labelled_in_short() {
        assert_eq!(labels(&Axis::of_times("", &[1e-4, 1.0])), "100 µs 1 ms 10 ms 100 ms 1 s");
        assert_eq!(labels(&Axis::logarithmic("", &[1e3, 1e6])), "10³ 10⁴ 10⁵ 10⁶");
    }
}
