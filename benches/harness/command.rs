//! Timing the program.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub const WSP: &str = env!("CARGO_BIN_EXE_wsp");

pub fn timed(action: impl FnOnce()) -> f64 {
    let start = Instant::now();
    action();
    start.elapsed().as_secs_f64()
}

pub fn wsp(folder: &Path, arguments: &str) -> f64 {
    program(WSP, folder, arguments)
}

pub fn program(path: &str, folder: &Path, arguments: &str) -> f64 {
    let mut command = Command::new(path);
    command.current_dir(folder).args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
    timed(|| assert!(command.status().unwrap().success(), "wsp {arguments}"))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The most memory that this process has had.
pub fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map_or("unknown", str::trim).into()
}
