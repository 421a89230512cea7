//! Measures and ends all descendants of this process.
//!
//! On Linux this process adopts orphans, so no descendant escapes by forking twice or starting a session.
//! Elsewhere only the first child's process group can be ended, and it is measured when it has ended.
#![expect(unsafe_code)]

use std::collections::HashMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub cpu_seconds: f64,
    pub memory_bytes: u64,
}

pub(super) struct Tree {
    first_child: i32,
    /// Of the descendants that this process has waited for: their sum of CPU time, and their highest memory.
    ended: Usage,
    pub exit: Option<ExitStatus>,
}

/// Call before starting the first child.
pub(super) fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
}

impl Tree {
    pub fn new(first_child: u32) -> Self {
        Self { first_child: first_child.cast_signed(), ended: Usage::default(), exit: None }
    }

    /// Collects the descendants that have ended, and says whether any are left.
    pub fn reap(&mut self) -> bool {
        loop {
            let (mut status, mut usage) = (0, std::mem::MaybeUninit::<libc::rusage>::zeroed());
            // SAFETY: both pointers are valid for writing, and a zeroed `rusage` is a valid one.
            let (pid, usage) =
                unsafe { (libc::wait4(-1, &raw mut status, libc::WNOHANG, usage.as_mut_ptr()), usage.assume_init()) };
            if pid <= 0 {
                return pid == 0;
            }
            let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
            let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
            self.ended.cpu_seconds += seconds(usage.ru_utime) + seconds(usage.ru_stime);
            self.ended.memory_bytes = self.ended.memory_bytes.max(usage.ru_maxrss.unsigned_abs() * unit);
            if pid == self.first_child {
                self.exit = Some(ExitStatus::from_raw(status));
            }
        }
    }

    /// All CPU time so far, and the memory in use now or by the largest process that has ended.
    pub fn usage(&self) -> Usage {
        let living = descendants();
        Usage {
            cpu_seconds: self.ended.cpu_seconds + living.iter().map(|(_, usage)| usage.cpu_seconds).sum::<f64>(),
            memory_bytes: living.iter().map(|(_, usage)| usage.memory_bytes).sum::<u64>().max(self.ended.memory_bytes),
        }
    }

    pub fn kill(&mut self) {
        while self.reap() {
            // Until its leader is collected, the group's number cannot have passed to anyone else.
            if let (None, Some(group)) = (self.exit, Pid::from_raw(self.first_child)) {
                let _ = kill_process_group(group, Signal::KILL);
            }
            for pid in descendants().into_iter().filter_map(|(pid, _)| Pid::from_raw(pid)) {
                let _ = kill_process(pid, Signal::KILL);
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }
}

fn descendants() -> Vec<(i32, Usage)> {
    let mut children: HashMap<i32, Vec<(i32, Usage)>> = HashMap::new();
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    for pid in entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()) {
        if let Some((parent, usage)) = read_stat(pid) {
            children.entry(parent).or_default().push((pid, usage));
        }
    }
    let mut found = children.remove(&std::process::id().cast_signed()).unwrap_or_default();
    let mut next = 0;
    while let Some(&(pid, _)) = found.get(next) {
        found.extend(children.remove(&pid).unwrap_or_default());
        next += 1;
    }
    found
}

/// A process's parent, and its usage with that of the children that it has waited for. See `proc_pid_stat(5)`.
fn read_stat(pid: i32) -> Option<(i32, Usage)> {
    let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
    // The name comes second, and may hold anything.
    let after_name = std::str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
    let fields: Vec<&str> = after_name.split_whitespace().collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let ticks = (14..=17).map(field).sum::<Option<u64>>()?;
    let cpu_seconds = ticks as f64 / rustix::param::clock_ticks_per_second() as f64;
    let memory_bytes = field(24)? * rustix::param::page_size() as u64;
    Some((field(4)?.try_into().ok()?, Usage { cpu_seconds, memory_bytes }))
}
