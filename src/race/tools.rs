//! Finding the general-purpose solvers.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use super::answer::READY_MARKER;
use super::cadical;
use crate::encode::{Formulation, Language};
use crate::system::program::{Wsp, WspNotFound, executable, failure_to_start, output_of};

const CPSAT_DRIVER: &str = include_str!("cpsat_driver.py");
/// Prints OR-Tools' version, if it is recent enough to read a model as text.
const CPSAT_PROBE: &str = "import ortools; from ortools.sat.python import cp_model_helper as helper; \
                           helper.CpModelProto.parse_text_format; print(ortools.__version__)";
const HIGHS_DRIVER: &str = include_str!("highs_driver.py");
const HIGHS_PROBE: &str = "import highspy; print(highspy.Highs().version())";
/// `python -c` puts the current folder on the module path, as an empty entry.
const LEAVE_OUT_CURRENT_FOLDER: &str = "import sys; sys.path[:] = filter(None, sys.path)\n";
const DEBIAN_SAT4J: &str = "/usr/share/java/org.sat4j.pb.jar:/usr/share/java/org.sat4j.core.jar";
const SAT4J_MAIN: &str = "org.sat4j.pb.LanceurPseudo2007";
const INSTALL_HINT: &str = "run `wsp solvers --install`, or `make solvers` in a checkout, or install the Python \
                            package as `wsp-lab[solvers]`";

/// The environment variables that decide which solvers are found, and which libraries they load.
pub(crate) const SEARCH_VARIABLES: [&str; 13] = [
    "WSP_VENV",
    "WSP_SAT4J",
    "WSP_VERIPB",
    "PATH",
    "HOME",
    "XDG_DATA_HOME",
    "LD_LIBRARY_PATH",
    "PYTHONPATH",
    "PYTHONHOME",
    "PYTHONUSERBASE",
    "EBPYTHONPREFIXES",
    "JAVA_HOME",
    "CLASSPATH",
];

/// A general-purpose solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tool {
    Cadical,
    CpSat,
    Z3,
    Sat4j,
    Gecode,
    Highs,
}

/// How to run a tool on this machine.
#[derive(Clone)]
pub(crate) struct FoundTool {
    pub command: Vec<String>,
    pub environment: Vec<(String, String)>,
    pub version: String,
}

/// A tool is missing. The message says how to get it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NotFound {
    #[error(transparent)]
    Wsp(#[from] WspNotFound),
    #[error("OR-Tools was not found: {INSTALL_HINT}")]
    OrTools,
    #[error("HiGHS was not found: {INSTALL_HINT}")]
    Highs,
    #[error("Gecode was not found: install Debian's package `flatzinc`, or put `fzn-gecode` on the path")]
    Gecode,
    #[error("Z3 was not found: {INSTALL_HINT}{0}")]
    Z3(String),
    #[error("SAT4J was not found: WSP_SAT4J names `{0}`, but there is no such file")]
    Sat4jJar(String),
    #[error(
        "SAT4J was not found: install Debian's package `sat4j`, or install Java and set WSP_SAT4J to the \
         pseudo-Boolean solver's jar (several jars are separated by colons)"
    )]
    Sat4j,
}

impl Tool {
    pub const ALL: [Self; 6] = [Self::Cadical, Self::CpSat, Self::Z3, Self::Sat4j, Self::Gecode, Self::Highs];

    pub fn name(self) -> &'static str {
        match self {
            Self::Cadical => "cadical",
            Self::CpSat => "cpsat",
            Self::Z3 => "z3",
            Self::Sat4j => "sat4j",
            Self::Gecode => "gecode",
            Self::Highs => "highs",
        }
    }

    pub(super) fn language(self) -> Language {
        match self {
            Self::Cadical => Language::Dimacs,
            Self::CpSat => Language::CpSat,
            Self::Z3 => Language::Smt2,
            Self::Sat4j => Language::Opb,
            Self::Gecode => Language::FlatZinc,
            Self::Highs => Language::Lp,
        }
    }

    /// The logic to declare in place of the standard one. Z3 picks its engine by the logic, and docs/solvers.md has
    /// the measurements behind this choice.
    pub(super) fn smt_logic(self, formulation: Formulation) -> Option<&'static str> {
        match (self, formulation) {
            (Self::Z3, Formulation::Pbpb) => Some("QF_FD"),
            (Self::Z3, Formulation::Cs) => Some("QF_IDL"),
            _ => None,
        }
    }

    /// Gecode has none, and reports its times when it ends.
    pub(super) fn ready_marker(self) -> Option<&'static str> {
        match self {
            Self::Sat4j => Some("c ... done."),
            Self::Gecode => None,
            _ => Some(READY_MARKER),
        }
    }

    /// The others would pass over a misspelt option without a word.
    pub(super) fn takes_options(self) -> bool {
        !matches!(self, Self::Cadical | Self::Sat4j)
    }

    /// Adds a seed and then the user's options. The first repeat has the tool's own seed.
    pub(super) fn add_options(self, command: &mut Vec<String>, options: &[(String, String)], repeat: u64) {
        let (seed_names, first_seed): (&[&str], u64) = match self {
            Self::CpSat => (&["random_seed"], 1),
            Self::Highs => (&["random_seed"], 0),
            Self::Z3 => (&["sat.random_seed", "smt.random_seed"], 0),
            Self::Gecode => (&["r"], 0),
            Self::Cadical | Self::Sat4j => (&[], 0),
        };
        let seed = (first_seed + repeat - 1).to_string();
        let seeds = seed_names.iter().filter(|_| repeat > 1).map(|&name| (name, seed.as_str()));
        let settings = seeds.chain(options.iter().map(|(name, value)| (name.as_str(), value.as_str())));
        if self == Self::Gecode {
            command.splice(1..1, settings.flat_map(|(name, value)| [format!("-{name}"), value.into()]));
        } else {
            command.extend(settings.map(|(name, value)| format!("{name}={value}")));
        }
    }

    /// CaDiCaL takes its options from the environment.
    pub(super) fn seed_variable(self, repeat: u64) -> Option<(String, String)> {
        (self == Self::Cadical).then(|| ("CADICAL_SEED".into(), (repeat - 1).to_string()))
    }

    /// Only success is remembered, since a program that uses the library may install a tool and ask again.
    pub fn find(self) -> Result<FoundTool, NotFound> {
        static FOUND: [OnceLock<FoundTool>; Tool::ALL.len()] = [const { OnceLock::new() }; _];
        let remembered = &FOUND[self as usize];
        if let Some(found) = remembered.get() {
            return Ok(found.clone());
        }
        let found = match self {
            Self::Cadical => {
                let arguments = [cadical::SUBCOMMAND, "{file}", "{plan_variables}"];
                FoundTool::new(Wsp::find()?.path_for_children(), &arguments, cadical::version())
            }
            Self::CpSat => find_in_python(CPSAT_PROBE, CPSAT_DRIVER).ok_or(NotFound::OrTools)?,
            Self::Highs => find_in_python(HIGHS_PROBE, HIGHS_DRIVER).ok_or(NotFound::Highs)?,
            Self::Gecode => find_gecode().ok_or(NotFound::Gecode)?,
            Self::Z3 => find_z3().ok_or_else(|| NotFound::Z3(remark_on_broken_copy("z3")))?,
            Self::Sat4j => find_sat4j().ok_or_else(|| missing_jar().map_or(NotFound::Sat4j, NotFound::Sat4jJar))?,
        };
        Ok(remembered.get_or_init(|| found).clone())
    }
}

impl FoundTool {
    fn new(program: &Path, arguments: &[&str], version: String) -> Self {
        let mut command = vec![program.to_string_lossy().into_owned()];
        command.extend(arguments.iter().map(|&argument| argument.to_owned()));
        Self { command, environment: Vec::new(), version }
    }
}

/// Where the solvers are installed unless the user says otherwise.
pub(crate) fn default_environment() -> Option<PathBuf> {
    env::var_os("WSP_VENV").map(PathBuf::from).or_else(users_environment)
}

fn users_environment() -> Option<PathBuf> {
    let data = env::var_os("XDG_DATA_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".local/share")));
    Some(data?.join("wsp-lab/venv"))
}

/// The copies of a program in `./.venv` and the default environment, beside `wsp` and on the path. `$WSP_VENV` comes
/// before them all.
pub(crate) fn candidates(program: &str) -> Vec<PathBuf> {
    let environments = [env::var_os("WSP_VENV").map(PathBuf::from), Some(".venv".into()), default_environment()];
    let in_environments = environments.into_iter().flatten().map(|folder| folder.join("bin").join(program));
    // A Python wheel puts `wsp` in its environment's bin/, which need not be on the path.
    let beside_wsp = Wsp::find().ok().map(|wsp| wsp.path.with_file_name(program));
    let mut paths = Vec::new();
    for path in in_environments.chain(beside_wsp).chain(executable(program)) {
        if let Ok(path) = std::path::absolute(path)
            && !paths.contains(&path)
        {
            paths.push(path);
        }
    }
    paths
}

/// A sentence to follow "was not found", if a copy of the program is there but does not start.
pub(crate) fn remark_on_broken_copy(program: &str) -> String {
    let remark = |path: PathBuf| Some(format!(". {} does not start: {}", path.display(), failure_to_start(&path)?));
    candidates(program).into_iter().filter_map(executable).find_map(remark).unwrap_or_default()
}

/// A package that is installed in an environment comes before one that `PYTHONPATH` or the user's site provides.
/// Neither way lets a file in the current folder stand in for a module.
fn find_in_python(probe: &str, driver: &str) -> Option<FoundTool> {
    let pythons = candidates("python3");
    let installed = |python: &PathBuf| {
        let version = output_of(Command::new(python).args(["-I", "-c", probe]))?;
        Some(FoundTool::new(python, &["-I", "-c", driver, "{file}", "{plan_variables}"], version))
    };
    let provided = |python: &PathBuf| {
        let environment = vec![("PYTHONPATH".to_owned(), python_path_without_current_folder()?)];
        let probe = [LEAVE_OUT_CURRENT_FOLDER, probe].concat();
        let version = output_of(Command::new(python).envs(environment.clone()).args(["-c", &probe]))?;
        let driver = [LEAVE_OUT_CURRENT_FOLDER, driver].concat();
        Some(FoundTool {
            environment,
            ..FoundTool::new(python, &["-c", &driver, "{file}", "{plan_variables}"], version)
        })
    };
    pythons.iter().find_map(installed).or_else(|| pythons.iter().find_map(provided))
}

/// `PYTHONPATH=folder:$PYTHONPATH` often leaves an empty entry, which stands for the current folder.
fn python_path_without_current_folder() -> Option<String> {
    let current_folder = Path::new(".").canonicalize().ok();
    let python_path = env::var_os("PYTHONPATH").unwrap_or_default();
    let is_elsewhere = |entry: &PathBuf| entry.canonicalize().is_ok_and(|folder| Some(folder) != current_folder);
    env::join_paths(env::split_paths(&python_path).filter(is_elsewhere)).ok()?.into_string().ok()
}

fn find_z3() -> Option<FoundTool> {
    candidates("z3").iter().find_map(|z3| {
        // "Z3 version 4.15.4 - 64 bit"
        let banner = output_of(Command::new(z3).arg("--version"))?;
        let version = banner.split_whitespace().nth(2)?;
        Some(FoundTool::new(z3, &["-smt2", "{file}"], version.into()))
    })
}

fn find_gecode() -> Option<FoundTool> {
    candidates("fzn-gecode").iter().find_map(|gecode| {
        let help = Command::new(gecode).arg("-help").stdin(Stdio::null()).output().ok()?.stderr;
        let version = String::from_utf8_lossy(&help).split_once("- Version:")?.1.split_whitespace().next()?.into();
        Some(FoundTool::new(gecode, &["-s", "{file}"], version))
    })
}

fn find_sat4j() -> Option<FoundTool> {
    let java = executable("java")?;
    let jars = env::var("WSP_SAT4J").unwrap_or_else(|_| DEBIAN_SAT4J.into());
    // It introduces itself only when it is given a file.
    let banner = output_of(Command::new(&java).args(["-cp", &jars, SAT4J_MAIN, "/dev/null"]))?;
    if !banner.contains("SAT4J") {
        return None;
    }
    let version = banner.lines().find_map(|line| line.strip_prefix("c version ")).unwrap_or("unknown");
    // One collector thread, and no statistics file that a killed JVM would leave behind.
    let arguments =
        ["-XX:+UseSerialGC", "-XX:-UsePerfData", "{java_heap}", "-cp", &jars, SAT4J_MAIN, "Default", "{file}"];
    Some(FoundTool::new(&java, &arguments, version.into()))
}

/// Java takes a `*` for every jar in a folder.
fn missing_jar() -> Option<String> {
    let is_missing = |jar: &&str| !jar.is_empty() && !jar.ends_with('*') && !Path::new(jar).exists();
    env::var("WSP_SAT4J").ok()?.split(':').find(is_missing).map(String::from)
}
