//! Measures, stops and ends a solver with all its descendants.
//!
//! On Linux this process adopts orphans, so no descendant escapes by forking twice or starting a session. Elsewhere an
//! orphan is followed for as long as it stays in the solver's process group.

use std::collections::HashMap;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::process_table::{self, Process, Usage};

pub(super) struct ProcessTree {
    /// The solver's own process, which leads a process group.
    root: i32,
    /// Of the descendants that this process has waited for: the sum of their CPU times, and their highest memory.
    ended: Usage,
    root_status: Option<ExitStatus>,
}

/// Says whether the system agreed. Call this before starting the solver.
#[cfg(target_os = "linux")]
pub(super) fn adopt_orphans() -> bool {
    // An adopted orphan that cannot be seen could not be ended, and would be waited for in vain.
    process_table::is_available() && rustix::process::set_child_subreaper(Some(rustix::process::getpid())).is_ok()
}

#[cfg(not(target_os = "linux"))]
pub(super) fn adopt_orphans() -> bool {
    false
}

impl ProcessTree {
    pub fn new(root: u32) -> Self {
        Self { root: root.cast_signed(), ended: Usage::default(), root_status: None }
    }

    /// How the solver's own process ended, once [`Self::reap`] has collected it.
    pub fn root_status(&self) -> Option<ExitStatus> {
        self.root_status
    }

    /// Collects the children that have ended, and says whether any are left.
    pub fn reap(&mut self) -> bool {
        loop {
            match wait_for_any_child() {
                Waited::NoneLeft => return false,
                Waited::AllRunning => return true,
                Waited::Ended { pid, status, usage } => {
                    self.ended.cpu_seconds += usage.cpu_seconds;
                    self.ended.memory_bytes = self.ended.memory_bytes.max(usage.memory_bytes);
                    if pid == self.root {
                        self.root_status = Some(status);
                    }
                }
            }
        }
    }

    /// All CPU time so far, and the memory that is in use or that the largest ended process used.
    pub fn usage(&self, table: &[Process]) -> Usage {
        let members = self.members(table);
        let running_seconds: f64 = members.iter().map(|process| process.usage.cpu_seconds).sum();
        let resident_bytes: u64 = members.iter().map(|process| process.usage.memory_bytes).sum();
        Usage {
            cpu_seconds: self.ended.cpu_seconds + running_seconds,
            memory_bytes: resident_bytes.max(self.ended.memory_bytes),
        }
    }

    pub fn signal(&self, table: &[Process], signal: Signal) {
        // Until its leader is collected, the group's number cannot have passed to anyone else.
        if self.root_status.is_none() {
            self.signal_group(signal);
        }
        for pid in self.members(table).iter().filter_map(|process| Pid::from_raw(process.pid)) {
            let _ = kill_process(pid, signal);
        }
    }

    /// Ends every process, and gives the total usage. Call it straight after [`Self::reap`].
    pub fn kill(&mut self) -> Usage {
        // Orphans that were not adopted are in this group, and keep its number taken.
        self.signal_group(Signal::KILL);
        while self.reap() {
            self.signal(&process_table::read(), Signal::KILL);
            std::thread::sleep(Duration::from_millis(1));
        }
        self.ended
    }

    fn signal_group(&self, signal: Signal) {
        if let Some(group) = Pid::from_raw(self.root) {
            let _ = kill_process_group(group, signal);
        }
    }

    /// This process's children, the solver's process group, and all that descend from them.
    fn members(&self, table: &[Process]) -> Vec<Process> {
        let own_pid = std::process::id().cast_signed();
        let mut members = Vec::new();
        let mut others_by_parent: HashMap<i32, Vec<Process>> = HashMap::new();
        for &process in table {
            if process.parent == own_pid || process.group == self.root {
                members.push(process);
            } else {
                others_by_parent.entry(process.parent).or_default().push(process);
            }
        }
        let mut visited = 0;
        while let Some(member) = members.get(visited) {
            let children = others_by_parent.remove(&member.pid).unwrap_or_default();
            members.extend(children);
            visited += 1;
        }
        members
    }
}

enum Waited {
    Ended { pid: i32, status: ExitStatus, usage: Usage },
    AllRunning,
    NoneLeft,
}

/// Does not block. Only `wait4` gives the usage of one child, and the standard library does not offer it.
#[expect(unsafe_code)]
fn wait_for_any_child() -> Waited {
    const BYTES_PER_RSS_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

    let mut status = 0;
    // SAFETY: `rusage` holds only integers, so zeroes are a valid value.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are valid for writing.
    let pid = unsafe { libc::wait4(-1, &raw mut status, libc::WNOHANG, &raw mut usage) };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    match pid {
        ..0 => Waited::NoneLeft,
        0 => Waited::AllRunning,
        _ => Waited::Ended {
            pid,
            status: ExitStatus::from_raw(status),
            usage: Usage {
                cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
                memory_bytes: usage.ru_maxrss.unsigned_abs() * BYTES_PER_RSS_UNIT,
            },
        },
    }
}
