//! What `wsp repair`, `wsp resilience`, `wsp options` and `wsp estimate` have in common.

mod estimate;
mod options;
mod repair;
mod resilience;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use cpu_time::ThreadTime;
pub(super) use estimate::EstimateCommand;
pub(super) use options::OptionsCommand;
pub(super) use repair::RepairCommand;
pub(super) use resilience::ResilienceCommand;

use super::Exit;
use crate::experiment::units;
use crate::format::{Names, as_word};
use crate::model::UserSet;
use crate::solve::Limits;
use crate::system::interrupt;

#[derive(Args)]
struct Question {
    /// The workflow or instance
    file: PathBuf,
    /// Give the best answer so far after this much CPU time, such as 90, 5m or 2h. So does Ctrl-C [default: no limit]
    #[arg(long, value_parser = units::duration)]
    time_limit: Option<Duration>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Question {
    /// The answer, and its CPU seconds. Until this is called, Ctrl-C ends the program.
    fn ask<T>(&self, answer: impl FnOnce(&Limits) -> T) -> Result<(T, f64)> {
        let limits = Limits { time: self.time_limit, ..Limits::default() }.cancelled_by(interrupt::as_flag()?);
        let start = ThreadTime::now();
        Ok((answer(&limits), start.elapsed().as_secs_f64()))
    }
}

fn exit(is_final: bool) -> Exit {
    if is_final { Exit::Answered } else { Exit::Unknown }
}

/// All the users, between commas.
fn listed(names: &Names, users: &UserSet) -> String {
    let words: Vec<String> = users.iter().map(|user| as_word(&names.user(user), &[','])).collect();
    if words.is_empty() { "nobody".into() } else { words.join(", ") }
}
