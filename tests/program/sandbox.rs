//! An empty folder to run `wsp` in, and ways to look at what it leaves there.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const WSP: &str = env!("CARGO_BIN_EXE_wsp");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub type Row = BTreeMap<String, String>;

pub struct Sandbox {
    folder: tempfile::TempDir,
    variables: Vec<(&'static str, OsString)>,
}

/// A process whose output is kept. It is killed if the test fails first.
pub struct Running(Option<Child>);

impl Running {
    pub fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    pub fn ended(mut self) -> Ended {
        Ended::from(self.0.take().unwrap().wait_with_output().unwrap())
    }

    pub fn kill(self) {
        drop(self);
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Ended {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.err.contains(part), "no `{part}` in:\n{}", self.err);
        }
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

pub fn parse_csv(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// For what another process is about to do. The deadline only keeps a failure from hanging.
#[track_caller]
pub fn eventually(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_mins(2), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new() };
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// For every program that is started here from now on.
    pub fn set_variable(&mut self, name: &'static str, value: impl Into<OsString>) {
        self.variables.push((name, value.into()));
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn copy_from_project(&self, source: &str, name: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        Ended::of(self.program("cp").arg("-r").arg(format!("{PROJECT}/{source}")).arg(name)).exits(0);
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn lines_in(&self, name: &str) -> usize {
        fs::read_to_string(self.path(name)).map_or(0, |text| text.lines().count())
    }

    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("TMPDIR", self.path("tmp")).env("WSP", WSP).stdin(Stdio::null());
        command.env("WSP_VENV", Path::new(PROJECT).join(".venv"));
        // Some machines set this, and it would hide a solver's buffering from the tests of that.
        command.env_remove("PYTHONUNBUFFERED");
        command.envs(self.variables.iter().cloned());
        command
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(WSP);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn wsp(&self, arguments: &str) -> Ended {
        Ended::of(&mut self.command(arguments))
    }

    /// A bash script, in which `$WSP` is the program.
    pub fn shell(&self, script: &str) -> Ended {
        Ended::of(self.program("bash").args(["-c", script]))
    }

    pub fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    pub fn start_watched(&self, arguments: &str) -> Running {
        Running(Some(self.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()))
    }

    #[track_caller]
    pub fn rows(&self, name: &str) -> Vec<Row> {
        parse_csv(&self.read(name))
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<String> {
        self.rows(name).into_iter().map(|row| row[column].clone()).collect()
    }

    /// Rows without what is measured.
    pub fn untimed(&self, name: &str) -> Vec<Row> {
        let is_measured =
            |column: &str| column.ends_with("_seconds") && column != "time_limit_seconds" || column == "peak_memory_mb";
        self.rows(name)
            .into_iter()
            .map(|row| row.into_iter().filter(|(column, _)| !is_measured(column)).collect())
            .collect()
    }

    #[track_caller]
    pub fn assert_same_results(&self, expected: &str, found: &str) {
        let names = ["runs.csv", "sweep.csv", "pt.csv", "pt-probes.csv", "frontier.csv"];
        let present: Vec<_> = names.iter().filter(|name| self.path(&format!("{expected}/{name}")).exists()).collect();
        assert!(!present.is_empty());
        for name in present {
            assert_eq!(self.untimed(&format!("{found}/{name}")), self.untimed(&format!("{expected}/{name}")), "{name}");
        }
    }

    pub fn has_temporary_files(&self) -> bool {
        fs::read_dir(self.path("tmp")).unwrap().next().is_some()
    }
}

/// The `wsp generate` flags that give a row's instance.
pub fn generate_flags(row: &Row) -> String {
    let long = ["am3", "sod", "sual", "wl", "ada", "seed", "instance", "rule", "shapes"]
        .map(|name| format!("--{name}={}", row[name].replace(' ', ",")));
    format!("generate -k {} -n {} {}", row["k"], row["n"], long.join(" "))
}
