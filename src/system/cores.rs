//! The physical cores that this process was given, and pinning a thread to one.

use std::collections::BTreeMap;
use std::fs::{self, File};

/// The processor's model, as far as the system tells. Virtual machines give one name to several generations, so the
/// maker's numbers follow it.
pub(crate) fn cpu_model() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = fields.find(|(key, _)| key.trim() == name)?;
        Some(value.trim())
    };
    let name = field("model name").unwrap_or(std::env::consts::ARCH);
    match (field("cpu family"), field("model")) {
        (Some(family), Some(model)) => format!("{name} (family {family}, model {model})"),
        _ => name.into(),
    }
}

/// Whether `model` is `name` followed by the maker's numbers.
pub(crate) fn is_bare_name_of(name: &str, model: &str) -> bool {
    model.strip_prefix(name).is_some_and(|rest| rest.starts_with(" (family "))
}

/// One allowed logical processor for each physical core, by the core's lowest processor number.
fn physical_cores() -> BTreeMap<usize, usize> {
    let mut cores = BTreeMap::new();
    for processor in affinity::allowed() {
        let core = lowest_sibling(processor).unwrap_or(processor);
        cores.entry(core).or_insert(processor);
    }
    cores
}

/// The lowest number among the logical processors that share a core with this one.
fn lowest_sibling(processor: usize) -> Option<usize> {
    let path = format!("/sys/devices/system/cpu/cpu{processor}/topology/thread_siblings_list");
    let siblings = fs::read_to_string(path).ok()?;
    siblings.trim().split([',', '-']).next()?.parse().ok()
}

/// How many runs can go on at once without sharing a core or passing a container's quota.
pub(crate) fn count() -> usize {
    let quota = std::thread::available_parallelism().map_or(1, usize::from);
    match physical_cores().len() {
        // The system does not tell.
        0 => quota,
        cores => cores.min(quota),
    }
}

/// A physical core that no other `wsp` on this machine is pinned to.
pub(crate) struct Core {
    processor: usize,
    _claim: File,
}

impl Core {
    /// Binds the calling thread, and the children that it starts, to the core.
    pub fn pin(&self) {
        affinity::pin(self.processor);
    }
}

/// Reserves up to so many cores. A reserve is a lock on the core's folder in sysfs, which needs no file of our own and
/// ends with the process.
pub(crate) fn reserve(wanted: usize) -> Vec<Core> {
    let reserve = |(core, processor)| {
        let folder = File::open(format!("/sys/devices/system/cpu/cpu{core}")).ok()?;
        folder.try_lock().ok()?;
        Some(Core { processor, _claim: folder })
    };
    physical_cores().into_iter().filter_map(reserve).take(wanted).collect()
}

#[cfg(target_os = "linux")]
mod affinity {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    pub fn allowed() -> Vec<usize> {
        let Ok(set) = sched_getaffinity(None) else { return Vec::new() };
        (0..CpuSet::MAX_CPU).filter(|&processor| set.is_set(processor)).collect()
    }

    pub fn pin(processor: usize) {
        let mut set = CpuSet::new();
        set.set(processor);
        // Where the system refuses, the run goes on unpinned.
        let _ = sched_setaffinity(None, &set);
    }
}

#[cfg(not(target_os = "linux"))]
mod affinity {
    pub fn allowed() -> Vec<usize> {
        Vec::new()
    }

    pub fn pin(_processor: usize) {}
}
