//! Drains a solver's output, keeps its end, and watches it for the ready marker.

use std::collections::VecDeque;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::system::lock;

const READ_BYTES: usize = 1 << 16;
/// A pipe that keeps writes apart cuts a longer write into packets of this size.
const PACKET_BYTES: usize = 4096;
/// A process that escaped may hold the pipe open for ever. The wait is in steps, so a suspension uses up only one.
const CLOSE_WAIT_STEP: Duration = Duration::from_millis(100);
const CLOSE_WAIT_STEPS: usize = 100;

/// A pipe from which each read returns no more than one write, if the system has such pipes.
#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
pub(super) fn pipe_keeping_writes_apart() -> Option<(PipeReader, PipeWriter)> {
    use std::os::fd::{FromRawFd, OwnedFd};

    let mut ends = [0; 2];
    // SAFETY: the array has room for the two descriptors.
    if unsafe { libc::pipe2(ends.as_mut_ptr(), libc::O_DIRECT | libc::O_CLOEXEC) } != 0 {
        return None;
    }
    // SAFETY: both descriptors are open, and nothing else owns them.
    let [reader, writer] = ends.map(|end| unsafe { OwnedFd::from_raw_fd(end) });
    Some((reader.into(), writer.into()))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn pipe_keeping_writes_apart() -> Option<(PipeReader, PipeWriter)> {
    None
}

/// Text to watch for, and whom to tell the first time that it comes.
pub(super) struct MarkerWatch {
    pub marker: String,
    pub on_arrival: Box<dyn FnOnce() + Send>,
}

/// Which part of a long stream is kept.
#[derive(Clone, Copy)]
pub(super) enum Kept {
    /// So many bytes.
    End(usize),
    /// A little more than so many bytes. The stream is then closed.
    Start(usize),
}

/// What has been kept of one stream.
#[derive(Default)]
pub(super) struct Captured {
    /// The end of the output, where the answer is. A flood thus costs neither memory nor disk.
    tail: VecDeque<u8>,
    /// Once the marker has come, what came after it in the same read.
    after_marker: Option<Vec<u8>>,
}

impl Captured {
    pub fn text(&mut self) -> String {
        String::from_utf8_lossy(self.tail.make_contiguous()).into_owned()
    }

    /// If the marker came, the lines that arrived together with its own.
    pub fn lines_after_marker(&self) -> Option<String> {
        let after_marker = String::from_utf8_lossy(self.after_marker.as_ref()?);
        Some(after_marker.split_once('\n').map_or("", |(_, further_lines)| further_lines).to_owned())
    }

    /// What follows the marker, if it ends within the last so many bytes.
    fn find_after(&self, marker: &[u8], new_bytes: usize) -> Option<Vec<u8>> {
        let start = self.tail.len().saturating_sub(new_bytes + marker.len());
        let recent: Vec<u8> = self.tail.range(start..).copied().collect();
        let position = recent.windows(marker.len()).position(|window| window == marker)?;
        // A marker may end in a line break of its own, which still has to end its line.
        let end = position + marker.strip_suffix(b"\n").unwrap_or(marker).len();
        Some(recent[end..].to_vec())
    }
}

/// A thread that reads one stream.
pub(super) struct Capture {
    captured: Arc<Mutex<Captured>>,
    /// Disconnects when the stream has ended.
    closed: Receiver<()>,
}

impl Capture {
    pub fn start(pipe: PipeReader, kept: Kept, watch: Option<MarkerWatch>) -> io::Result<Self> {
        let captured = Arc::new(Mutex::new(Captured::default()));
        let (is_open, closed) = mpsc::channel();
        let shared = Arc::clone(&captured);
        thread::Builder::new().spawn(move || {
            drain(pipe, &shared, kept, watch);
            drop(is_open);
        })?;
        Ok(Self { captured, closed })
    }

    /// Waits for the end of the stream. Call it once the writers have been ended.
    pub fn finish(self) -> Captured {
        for _ in 0..CLOSE_WAIT_STEPS {
            if self.closed.recv_timeout(CLOSE_WAIT_STEP) != Err(RecvTimeoutError::Timeout) {
                break;
            }
        }
        std::mem::take(&mut lock(&self.captured))
    }
}

fn drain(mut pipe: PipeReader, captured: &Mutex<Captured>, kept: Kept, mut watch: Option<MarkerWatch>) {
    let mut buffer = vec![0; READ_BYTES];
    let mut continues_markers_write = false;
    loop {
        let bytes = match pipe.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => return,
            Ok(length) => &buffer[..length],
        };
        let mut captured = lock(captured);
        captured.tail.extend(bytes);
        if std::mem::take(&mut continues_markers_write) {
            captured.after_marker.get_or_insert_default().extend(bytes);
        }
        let after_marker = watch.as_ref().and_then(|watch| captured.find_after(watch.marker.as_bytes(), bytes.len()));
        if let Some(watch) = watch.take_if(|_| after_marker.is_some()) {
            captured.after_marker = after_marker;
            continues_markers_write = bytes.len() == PACKET_BYTES;
            (watch.on_arrival)();
        }
        let length = captured.tail.len();
        match kept {
            Kept::End(most) => drop(captured.tail.drain(..length.saturating_sub(most))),
            Kept::Start(most) if length > most => return,
            Kept::Start(_) => {}
        }
    }
}
