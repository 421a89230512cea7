//! Tells the user how far an experiment is: with a bar on a terminal, and a line for each point elsewhere.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::experiment::Point;
use crate::system::lock;

/// Bounds on the logarithm of the growth in time from one step to the next, against noise.
const GROWTH_PER_STEP: (f64, f64) = (0.0, 0.4);
/// Bounds on a in time ~ n^a.
const GROWTH_WITH_USERS: (f64, f64) = (0.0, 1.2);

const RECENT_POINTS: usize = 32;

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

/// Estimates the time left, from the growth between the last points. Counting runs would be far off, since the
/// last point often costs more than all the others.
#[derive(Default)]
struct Forecast {
    /// With the seconds that each took.
    finished: Vec<(Point, f64)>,
    /// The current point first.
    to_come: Vec<Point>,
}

/// How far apart two points are in k, and in the logarithm of n.
fn offset(from: Point, to: Point) -> (f64, f64) {
    (to.k as f64 - from.k as f64, (to.n as f64 / from.n as f64).ln())
}

/// The finished point with the most similar number of users, among those with the most steps.
fn nearest<'a>(finished: impl Iterator<Item = &'a (Point, f64)>, to: Point) -> Option<(Point, f64)> {
    finished.copied().min_by_key(|(point, _)| (point.k.abs_diff(to.k), point.n.abs_diff(to.n)))
}

impl Forecast {
    /// There is none until growth has been seen in k, if k is going to grow.
    fn seconds_left(&self, spent_on_current: f64) -> Option<f64> {
        let bounded = |value: f64, (least, most): (f64, f64)| value.clamp(least, most);
        let same_k = self.finished.windows(2).rfind(|pair| pair[0].0.k == pair[1].0.k);
        let with_users = same_k.map_or(0.0, |pair| {
            bounded((pair[1].1 / pair[0].1).ln() / offset(pair[0].0, pair[1].0).1, GROWTH_WITH_USERS)
        });
        let &(last, last_seconds) = self.finished.last()?;
        let per_step =
            nearest(self.finished.iter().filter(|(point, _)| point.k < last.k), last).map(|(earlier, seconds)| {
                bounded((last_seconds / seconds).ln() / offset(earlier, last).0, GROWTH_PER_STEP)
            });
        let estimate = |&point: &Point| {
            let (base, seconds) = nearest(self.finished.iter().rev().take(RECENT_POINTS), point)?;
            let (steps, users) = offset(base, point);
            Some(seconds * if base.k == point.k { with_users * users } else { per_step? * steps }.exp())
        };
        let current = estimate(self.to_come.first()?)?;
        Some((current - spent_on_current).max(0.0) + self.to_come[1..].iter().map(estimate).sum::<Option<f64>>()?)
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
        *lock(&self.forecast) = (Forecast { finished: Vec::new(), to_come: points.collect() }, Instant::now());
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
        let at = |k, n| Point { k, n };
        let mut forecast =
            Forecast { finished: vec![(at(18, 200), 1.0), (at(18, 9000), 45.0)], to_come: vec![at(18, 18_000)] };
        assert!((forecast.seconds_left(10.0).unwrap() - 80.0).abs() < 1e-9);
        forecast.to_come = vec![at(28, 280), at(33, 330)];
        assert_eq!(forecast.seconds_left(0.0), None);
        forecast.finished.push((at(23, 230), 4.0));
        assert!((forecast.seconds_left(6.0).unwrap() - (16.0 - 6.0 + 64.0)).abs() < 1e-9);
    }
}
