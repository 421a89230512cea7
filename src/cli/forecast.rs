//! Estimates the time that an experiment has left, from the growth between its last points. Counting runs would be
//! far off, since the last point often costs more than all the others.

use crate::experiment::Point;

/// Bounds on the logarithm of the growth in time from one step to the next, against noise.
const GROWTH_PER_STEP: (f64, f64) = (0.0, 0.4);
/// Bounds on a in time ~ n^a.
const GROWTH_WITH_USERS: (f64, f64) = (0.0, 1.2);
const RECENT_POINTS: usize = 32;
/// Growth is carried no further than so many steps, or so many times the users, past a finished point.
const MOST_STEPS_AHEAD: f64 = 10.0;
const MOST_USERS_AHEAD: f64 = 16.0;
/// An estimate of more than so many times the work that it rests on would be a guess.
const MOST_TIMES_THE_PAST: f64 = 20.0;

#[derive(Clone, Copy)]
struct Finished {
    point: Point,
    seconds: f64,
}

#[derive(Default)]
pub(super) struct Forecast {
    finished: Vec<Finished>,
    /// The current point first.
    to_come: Vec<Point>,
}

fn steps_between(from: Point, to: Point) -> f64 {
    to.k as f64 - from.k as f64
}

fn log_users_between(from: Point, to: Point) -> f64 {
    (to.n as f64 / from.n as f64).ln()
}

/// The finished point with the most similar number of steps, and among those the most similar number of users.
fn nearest<'a>(finished: impl Iterator<Item = &'a Finished>, to: Point) -> Option<Finished> {
    finished.copied().min_by_key(|each| (each.point.k.abs_diff(to.k), each.point.n.abs_diff(to.n)))
}

impl Forecast {
    pub fn new(points: &[Point]) -> Self {
        Self { finished: Vec::new(), to_come: points.to_vec() }
    }

    pub fn finish(&mut self, point: Point, seconds: f64) {
        self.to_come.retain(|other| *other != point);
        self.finished.push(Finished { point, seconds });
    }

    /// The a in time ~ n^a, between the last two points with the same k.
    fn growth_with_users(&self) -> Option<f64> {
        let [earlier, later] = self.finished.array_windows().rfind(|[a, b]| a.point.k == b.point.k)?;
        let growth = (later.seconds / earlier.seconds).ln() / log_users_between(earlier.point, later.point);
        Some(growth.clamp(GROWTH_WITH_USERS.0, GROWTH_WITH_USERS.1))
    }

    fn growth_per_step(&self) -> Option<f64> {
        let last = self.finished.last()?;
        let earlier = nearest(self.finished.iter().filter(|each| each.point.k < last.point.k), last.point)?;
        let growth = (last.seconds / earlier.seconds).ln() / steps_between(earlier.point, last.point);
        Some(growth.clamp(GROWTH_PER_STEP.0, GROWTH_PER_STEP.1))
    }

    /// There is no estimate until growth has been seen, and the points to come are near enough to finished ones.
    pub fn seconds_left(&self, spent_on_current: f64) -> Option<f64> {
        let with_users = self.growth_with_users();
        let per_step = self.growth_per_step();
        let estimate = |&point: &Point| {
            let base = nearest(self.finished.iter().rev().take(RECENT_POINTS), point)?;
            let (growth, distance, reach) = if base.point.k == point.k {
                (with_users?, log_users_between(base.point, point), MOST_USERS_AHEAD.ln())
            } else {
                (per_step?, steps_between(base.point, point), MOST_STEPS_AHEAD)
            };
            (distance <= reach).then(|| base.seconds * (growth * distance).exp())
        };
        let (current, later) = self.to_come.split_first()?;
        let for_later: f64 = later.iter().map(estimate).sum::<Option<f64>>()?;
        let left = (estimate(current)? - spent_on_current).max(0.0) + for_later;
        let past: f64 = self.finished.iter().map(|each| each.seconds).sum();
        (left <= MOST_TIMES_THE_PAST * past).then_some(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::words::in_one_unit;

    #[test]
    fn the_forecast_continues_the_growth_of_the_last_points() {
        let at = |k, n| Point { k, n };
        let mut forecast = Forecast::new(&[at(18, 200), at(18, 9000), at(18, 18_000)]);
        forecast.finish(at(18, 200), 1.0);
        forecast.finish(at(18, 9000), 45.0);
        assert!((forecast.seconds_left(10.0).unwrap() - 80.0).abs() < 1e-9);
        forecast.to_come = vec![at(23, 230), at(28, 280), at(33, 330)];
        assert_eq!(forecast.seconds_left(0.0), None);
        forecast.finish(at(23, 230), 4.0);
        assert!((forecast.seconds_left(6.0).unwrap() - (16.0 - 6.0 + 64.0)).abs() < 1e-9);

        forecast.to_come.push(at(79, 790));
        assert_eq!(forecast.seconds_left(6.0), None);
    }

    #[test]
    fn an_estimate_has_one_rounded_unit() {
        let shown = [2.4, 43.0, 95.0, 1010.0, 8400.0, 1e6].map(in_one_unit);
        assert_eq!(shown, ["2 seconds", "45 seconds", "2 minutes", "15 minutes", "2 hours", "10 days"]);
    }
}
