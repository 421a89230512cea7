//! Shows a running experiment's events: with a bar on a terminal, as messages to the Python package, and with a line
//! for each point elsewhere.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::caller::{self, Message};
use super::forecast::Forecast;
use crate::experiment::Point;
use crate::run::{Event, Observer};
use crate::system::lock;
use crate::words::in_one_unit;

const REDRAW_INTERVAL: Duration = Duration::from_millis(200);

/// Sends the Python package a message, or else writes a line to standard error, which may be closed.
pub(super) fn tell_or_print(message: &Message, line: std::fmt::Arguments) {
    if caller::is_listening() {
        caller::tell(message);
    } else {
        let _ = writeln!(std::io::stderr(), "{line}");
    }
}

pub(super) fn say(text: impl AsRef<str>) {
    let text = text.as_ref();
    tell_or_print(&Message::Note { text }, format_args!("{text}"));
}

pub(super) fn report_trouble(text: impl AsRef<str>) {
    let text = text.as_ref();
    tell_or_print(&Message::Trouble { text }, format_args!("{text}"));
}

pub(super) fn warn(text: impl AsRef<str>) {
    let text = text.as_ref();
    tell_or_print(&Message::Warning { text }, format_args!("warning: {text}"));
}

pub(super) fn report_error(error: &anyhow::Error) {
    let text = &format!("{error:#}");
    tell_or_print(&Message::Error { text }, format_args!("error: {text}"));
}

/// Does some work with an observer that shows its events. The bar is gone when this returns.
pub(super) fn with_progress<T>(work: impl FnOnce(Observer) -> T) -> T {
    let progress = Progress::new();
    let result = std::thread::scope(|scope| {
        // Dropping the sender ends the thread.
        let (_working, ended) = mpsc::channel::<()>();
        if caller::is_listening() {
            let progress = &progress;
            scope.spawn(move || {
                while ended.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    progress.tell_caller();
                }
                progress.tell_caller();
            });
        }
        work(&|event| progress.show(event))
    });
    progress.bar.finish_and_clear();
    caller::tell(&Message::Finished);
    result
}

fn rounded(duration: Duration) -> String {
    match duration.as_secs() {
        ..10 => format!("{:.1}s", duration.as_secs_f64()),
        seconds @ ..600 => humantime::format_duration(Duration::from_secs(seconds)).to_string(),
        seconds => humantime::format_duration(Duration::from_mins(seconds / 60)).to_string(),
    }
}

struct Progress {
    bar: ProgressBar,
    forecast: Mutex<Forecast>,
    current_point_started: Mutex<Instant>,
}

impl Progress {
    fn new() -> Self {
        let bar = if std::io::stderr().is_terminal() { ProgressBar::new(0) } else { ProgressBar::hidden() };
        bar.set_style(style(""));
        Self { bar, forecast: Mutex::default(), current_point_started: Mutex::new(Instant::now()) }
    }

    fn show(&self, event: Event) {
        match event {
            Event::Planned(points) => {
                *lock(&self.forecast) = Forecast::new(points);
                *lock(&self.current_point_started) = Instant::now();
            }
            Event::Started { label, solves } => self.start(label, solves),
            Event::Advanced => {
                self.bar.inc(1);
                if !self.bar.is_hidden() {
                    self.bar.set_message(self.time_left());
                }
            }
            Event::PointFinished { point, spent } => self.finish_point(point, spent),
            Event::Note(note) => self.bar.suspend(|| say(note)),
            Event::Warning(warning) => self.bar.suspend(|| warn(warning)),
        }
    }

    fn start(&self, label: &str, solves: Option<usize>) {
        self.bar.set_style(style(match solves {
            Some(_) => "{prefix} {wide_bar} {pos}/{len} {msg}",
            None => "{prefix} {spinner} {pos} verdicts {msg}",
        }));
        self.bar.reset();
        self.bar.set_length(solves.unwrap_or(0) as u64);
        self.bar.set_prefix(label.to_owned());
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(REDRAW_INTERVAL);
        }
    }

    /// The bar is hidden then, but still counts.
    fn tell_caller(&self) {
        let stage = self.bar.prefix();
        if !stage.is_empty() {
            let total = self.bar.length().filter(|&solves| solves > 0);
            caller::tell(&Message::Progress { stage: &stage, done: self.bar.position(), total });
        }
    }

    fn time_left(&self) -> String {
        let spent_on_current = lock(&self.current_point_started).elapsed().as_secs_f64();
        let seconds = lock(&self.forecast).seconds_left(spent_on_current).filter(|seconds| *seconds >= 2.0);
        seconds.map_or(String::new(), |seconds| format!("(about {} left)", in_one_unit(seconds)))
    }

    fn finish_point(&self, point: Point, spent: Duration) {
        lock(&self.forecast).finish(point, spent.as_secs_f64());
        *lock(&self.current_point_started) = Instant::now();
        let line = format!("{point}: done in {} {}", rounded(spent), self.time_left());
        // The package's own bar shows as much.
        if !caller::is_listening() {
            self.bar.suspend(|| say(line.trim_end()));
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
