//! Tells the user how far an experiment is: with a bar on a terminal, and a line for each point elsewhere.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::definition::Point;
use crate::system::lock;

/// Doubling n costs about as much as this many more steps.
const STEPS_PER_DOUBLING: f64 = 2.0;
/// Bounds on the logarithm of the growth in time from one step to the next, against noise.
const GROWTH: std::ops::RangeInclusive<f64> = 0.0..=0.45;

/// Writes a line to standard error, which may be closed.
pub(crate) fn say(message: impl AsRef<str>) {
    let _ = writeln!(std::io::stderr(), "{}", message.as_ref());
}

pub(crate) fn rounded(duration: Duration) -> String {
    match duration.as_secs() {
        ..10 => format!("{:.1}s", duration.as_secs_f64()),
        seconds @ ..600 => humantime::format_duration(Duration::from_secs(seconds)).to_string(),
        seconds => humantime::format_duration(Duration::from_mins(seconds / 60)).to_string(),
    }
}

fn size(point: Point) -> f64 {
    point.k as f64 + STEPS_PER_DOUBLING * (point.n as f64).log2()
}

/// Estimates the time left, from the growth between the last points. Counting runs would be far off, since the
/// last point often costs more than all the others.
#[derive(Default)]
struct Forecast {
    /// The size and seconds of each finished point.
    finished: Vec<(f64, f64)>,
    /// Sizes, the current point's first.
    to_come: Vec<f64>,
}

impl Forecast {
    fn seconds_left(&self, spent_on_current: f64) -> Option<f64> {
        let [.., (earlier_size, earlier), (last_size, last)] = self.finished[..] else { return None };
        let growth = ((last / earlier).ln() / (last_size - earlier_size)).clamp(*GROWTH.start(), *GROWTH.end());
        let mut estimates = self.to_come.iter().map(|size| last * (growth * (size - last_size)).exp());
        Some((estimates.next()? - spent_on_current).max(0.0) + estimates.sum::<f64>())
    }
}

pub(crate) struct Progress {
    bar: ProgressBar,
    forecast: Mutex<(Forecast, Instant)>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = if std::io::stderr().is_terminal() { ProgressBar::new(0) } else { ProgressBar::hidden() };
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { bar, forecast: Mutex::new((Forecast::default(), Instant::now())) }
    }

    pub fn note(&self, message: impl AsRef<str>) {
        self.bar.suspend(|| say(message));
    }

    /// Gives the points that still have work, in order.
    pub fn expect(&self, points: impl Iterator<Item = Point>) {
        *lock(&self.forecast) =
            (Forecast { finished: Vec::new(), to_come: points.map(size).collect() }, Instant::now());
    }

    /// Starts a piece of work, of so many solves if that is known.
    pub fn begin(&self, label: String, solves: Option<usize>) {
        let template = if solves.is_some() {
            "{prefix} {wide_bar} {pos}/{len} {msg}"
        } else {
            "{prefix} {spinner} {pos} verdicts {msg}"
        };
        self.bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        self.bar.reset();
        self.bar.set_length(solves.unwrap_or(0) as u64);
        self.bar.set_prefix(label);
    }

    pub fn advance(&self) {
        self.bar.inc(1);
        if !self.bar.is_hidden() {
            self.bar.set_message(self.time_left());
        }
    }

    fn time_left(&self) -> String {
        let (forecast, since) = &*lock(&self.forecast);
        let left = forecast.seconds_left(since.elapsed().as_secs_f64()).filter(|seconds| *seconds >= 1.0);
        let left = left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        left.map_or(String::new(), |left| format!("(about {} left)", rounded(left)))
    }

    pub fn finish_point(&self, point: Point) {
        let spent = {
            let (forecast, since) = &mut *lock(&self.forecast);
            let spent = std::mem::replace(since, Instant::now()).elapsed();
            if !forecast.to_come.is_empty() {
                forecast.finished.push((forecast.to_come.remove(0), spent.as_secs_f64()));
            }
            spent
        };
        self.note(format!("{point}: done in {} {}", rounded(spent), self.time_left()).trim_end());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forecast_continues_the_growth_of_the_last_points() {
        let forecast = Forecast { finished: vec![(10.0, 9.0), (20.0, 1.0), (25.0, 4.0)], to_come: vec![30.0, 35.0] };
        assert!((forecast.seconds_left(6.0).unwrap() - (16.0 - 6.0 + 64.0)).abs() < 1e-9);
    }
}
