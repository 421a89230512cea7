//! Finding programs, and above all `wsp` itself.
//!
//! The supervisor, the embedded CaDiCaL and Slurm's tasks are all runs of `wsp`. A program that uses this crate as a
//! library is not `wsp`, so it needs one to be installed.

use std::env;
use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

const VARIABLE: &str = "WSP_PROGRAM";
const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Names the running executable even after a rebuild has replaced its file.
const RUNNING_EXECUTABLE: &str = "/proc/self/exe";

static WSP: OnceLock<Wsp> = OnceLock::new();

/// The `wsp` program.
#[derive(Debug)]
pub(crate) struct Wsp {
    /// Its file, as an absolute path.
    pub path: PathBuf,
    is_this_process: bool,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum WspNotFound {
    #[error("{0}")]
    WrongProgram(String),
    #[error(
        "it needs the `wsp` program of version {VERSION}, which is neither beside this program nor on PATH. Install \
         it, or set {VARIABLE} to its path"
    )]
    Nowhere,
}

impl Wsp {
    /// Records that the running executable is `wsp`.
    pub fn declare_this_process() {
        // Without /proc the system may not tell, but the name that started the process does.
        let as_started = || std::path::absolute(executable(env::args_os().next()?)?).ok();
        if let Some(path) = env::current_exe().ok().or_else(as_started) {
            WSP.get_or_init(|| Self { path, is_this_process: true });
        }
    }

    /// This process if it is `wsp`, else `$WSP_PROGRAM`, else a `wsp` beside the executable or on `PATH`.
    pub fn find() -> Result<&'static Self, WspNotFound> {
        if let Some(known) = WSP.get() {
            return Ok(known);
        }
        let path = if let Some(named) = env::var_os(VARIABLE).filter(|named| !named.is_empty()) {
            let expected = format!("the `wsp` program of version {VERSION}");
            let wrong = || WspNotFound::WrongProgram(why_variable_is_wrong(VARIABLE, named.as_ref(), &expected));
            executable(&named).and_then(if_same_version).ok_or_else(wrong)?
        } else {
            let beside = env::current_exe().ok().map(|own| own.with_file_name("wsp"));
            // The crate's own unit tests run from a folder below the program's.
            #[cfg(test)]
            let beside = beside.and_then(|path| Some(path.parent()?.with_file_name("wsp")));
            let mut candidates = beside.into_iter().chain(on_path(Path::new("wsp")));
            candidates.find_map(if_same_version).ok_or(WspNotFound::Nowhere)?
        };
        Ok(WSP.get_or_init(|| Self { path, is_this_process: false }))
    }

    /// The path by which this process, or a supervisor that it started, starts `wsp`.
    pub fn path_for_children(&self) -> &Path {
        let running = Path::new(RUNNING_EXECUTABLE);
        if self.is_this_process && running.exists() { running } else { &self.path }
    }
}

fn is_this_process(path: &Path) -> bool {
    env::current_exe().ok() == path.canonicalize().ok()
}

fn if_same_version(path: PathBuf) -> Option<PathBuf> {
    // A user's own program may be called `wsp` too, and must not be asked to start itself.
    if is_this_process(&path) {
        return None;
    }
    let version = output_of(Command::new(&path).arg("--version"))?;
    std::path::absolute(path).ok().filter(|_| version == format!("wsp {VERSION}"))
}

/// What a command prints, if it starts and prints anything.
pub(crate) fn output_of(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    (!text.is_empty()).then_some(text)
}

/// Why the program that a variable names is not the `expected` one.
pub(crate) fn why_variable_is_wrong(variable: &str, named: &Path, expected: &str) -> String {
    let fault = match executable(named) {
        Some(path) if is_this_process(&path) => None,
        Some(path) => failure_to_start(&path).map(|words| format!("it does not start: {words}")),
        None if named.is_dir() => Some("that is a folder".into()),
        None if !named.exists() => Some("there is no such file".into()),
        None if is_executable(named) => Some("that is not on PATH: put `./` before it".into()),
        None => Some("that file is not executable".into()),
    };
    match fault {
        Some(fault) => format!("{variable} is `{}`, but {fault}. It should name {expected}", named.display()),
        None => format!("{variable} is `{}`, which is not {expected}", named.display()),
    }
}

/// The words of the system or the loader, if an executable file fails when it is asked for its version.
pub(crate) fn failure_to_start(path: &Path) -> Option<String> {
    match Command::new(path).arg("--version").stdin(Stdio::null()).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => Some("its loader or interpreter is missing".into()),
        Err(error) => Some(error.to_string()),
        Ok(output) if output.status.success() || !output.stdout.is_empty() => None,
        Ok(output) => {
            let words = String::from_utf8_lossy(&output.stderr);
            Some(words.trim().lines().next().map_or_else(|| output.status.to_string(), String::from))
        }
    }
}

/// The file that a command would run.
pub(crate) fn executable(program: impl AsRef<Path>) -> Option<PathBuf> {
    let program = program.as_ref();
    if program.as_os_str().as_encoded_bytes().contains(&b'/') {
        return is_executable(program).then(|| program.into());
    }
    on_path(program).into_iter().next()
}

fn on_path(name: &Path) -> Vec<PathBuf> {
    let Some(folders) = env::var_os("PATH") else { return Vec::new() };
    env::split_paths(&folders).map(|folder| folder.join(name)).filter(|path| is_executable(path)).collect()
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}
