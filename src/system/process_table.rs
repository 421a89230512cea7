//! The machine's running processes, with their CPU time and memory: from /proc, or else from `ps`.

use std::fs;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

/// What a process has used.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub cpu_seconds: f64,
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Process {
    pub pid: i32,
    pub parent: i32,
    pub group: i32,
    /// By a signal such as Ctrl-Z's.
    pub is_stopped: bool,
    pub usage: Usage,
}

#[derive(Clone, Copy)]
enum ProcessSource {
    ProcFileSystem,
    Ps,
}

/// The first source that knows of this very process.
fn source() -> Option<ProcessSource> {
    static SOURCE: OnceLock<Option<ProcessSource>> = OnceLock::new();
    let own_pid = std::process::id().cast_signed();
    let shows_this_process = |source: &ProcessSource| source.read().iter().any(|process| process.pid == own_pid);
    *SOURCE.get_or_init(|| [ProcessSource::ProcFileSystem, ProcessSource::Ps].into_iter().find(shows_this_process))
}

/// Whether running processes can be seen at all.
pub(crate) fn is_available() -> bool {
    source().is_some()
}

pub(super) fn read() -> Vec<Process> {
    source().map(ProcessSource::read).unwrap_or_default()
}

impl ProcessSource {
    fn read(self) -> Vec<Process> {
        match self {
            Self::ProcFileSystem => {
                let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
                let pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
                pids.filter_map(read_stat).collect()
            }
            Self::Ps => ask_ps().unwrap_or_default(),
        }
    }
}

/// The CPU time includes that of the children that the process has waited for.
fn read_stat(pid: i32) -> Option<Process> {
    // The numbers of the fields in proc_pid_stat(5).
    const STATE: usize = 3;
    const PARENT: usize = 4;
    const GROUP: usize = 5;
    const CPU_TIMES: [usize; 4] = [14, 15, 16, 17];
    const RESIDENT_PAGES: usize = 24;

    let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
    // The name comes second, in brackets, and may hold anything.
    let after_name = std::str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
    let fields: Vec<&str> = after_name.split_whitespace().collect();
    let field = |number: usize| fields.get(number - STATE).copied();
    let count = |number: usize| field(number)?.parse::<u64>().ok();
    let ticks = CPU_TIMES.into_iter().map(count).sum::<Option<u64>>()?;
    Some(Process {
        pid,
        parent: field(PARENT)?.parse().ok()?,
        group: field(GROUP)?.parse().ok()?,
        is_stopped: field(STATE)? == "T",
        usage: Usage {
            cpu_seconds: ticks as f64 / rustix::param::clock_ticks_per_second() as f64,
            memory_bytes: count(RESIDENT_PAGES)? * rustix::param::page_size() as u64,
        },
    })
}

fn ask_ps() -> Option<Vec<Process>> {
    let mut command = Command::new("ps");
    command.arg("-A").env("LC_ALL", "C");
    for column in ["pid=", "ppid=", "pgid=", "stat=", "rss=", "time="] {
        command.args(["-o", column]);
    }
    let ps = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let pid_of_ps = ps.id().cast_signed();
    let output = ps.wait_with_output().ok()?;
    let listing = String::from_utf8_lossy(&output.stdout);
    Some(listing.lines().filter_map(parse_ps_line).filter(|process| process.pid != pid_of_ps).collect())
}

fn parse_ps_line(line: &str) -> Option<Process> {
    let columns: Vec<&str> = line.split_whitespace().collect();
    let [pid, parent, group, state, kibibytes, time] = columns[..] else { return None };
    Some(Process {
        pid: pid.parse().ok()?,
        parent: parent.parse().ok()?,
        group: group.parse().ok()?,
        is_stopped: state.starts_with('T'),
        usage: Usage { cpu_seconds: parse_ps_time(time)?, memory_bytes: kibibytes.parse::<u64>().ok()? * 1024 },
    })
}

/// POSIX has `[days-]hours:minutes:seconds`, and macOS `minutes:seconds.hundredths`.
fn parse_ps_time(time: &str) -> Option<f64> {
    let units = [1.0, 60.0, 3600.0, 86_400.0];
    time.rsplit([':', '-']).zip(units).map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit)).sum()
}

#[cfg(test)]
mod tests {
    use super::parse_ps_time;

    #[test]
    fn times_are_read_as_posix_and_macos_print_them() {
        assert_eq!(parse_ps_time("125:03.25"), Some(7503.25));
        assert_eq!(parse_ps_time("01:02:03"), Some(3723.0));
        assert_eq!(parse_ps_time("2-00:00:01"), Some(172_801.0));
        assert_eq!(parse_ps_time("TIME"), None);
    }
}
