//! The user's own arguments for `sbatch`: which cluster they name, and whether a submission can work with them.

use std::env;
use std::iter::Peekable;
use std::slice::Iter;

/// The one-letter options that take no value, and so may have others written straight after them, as in `-HQ`.
const SHORT_SWITCHES: &str = "hHOQsvVW";
/// The long options that take no value, or take one only after `=`.
const LONG_SWITCHES: &str = "contiguous exclusive get-user-env hold ignore-pbs nice no-kill no-requeue overcommit \
                             oversubscribe parsable propagate quiet reboot requeue spread-job use-min-nodes verbose \
                             wait";
/// In the order in which `sbatch` heeds them.
const CLUSTER_VARIABLES: [&str; 2] = ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"];

/// Why a submission cannot work with the user's arguments. It is found before any job is sent.
#[derive(Debug, thiserror::Error)]
pub(super) enum SbatchRefusal {
    #[error("sbatch's --array (-a) cannot be passed on, since wsp makes the arrays: use --shards and --throttle")]
    Array,
    #[error("sbatch's --wrap cannot be passed on, since wsp writes the jobs' scripts")]
    Wrap,
    #[error(
        "sbatch's --test-only cannot be passed on, since each job must wait for a real one: try `wsp run --dry-run`"
    )]
    TestOnly,
    #[error("--clusters (-M) is `{0}`, but the jobs wait for each other and so must share a cluster: name only one")]
    SeveralClusters(String),
    #[error(
        "`{0}` is not an option or an option's value, so sbatch would run it in place of the script that wsp writes. \
         Pass only options, such as `--time=4:00:00`, and set up the environment before submitting"
    )]
    Script(String),
    #[error("sbatch's {0} cannot be passed on, since it sends no job")]
    NoJob(String),
    #[error("sbatch's {0} needs a value")]
    NoValue(String),
}

/// Arguments that a submission can work with.
pub(super) struct SbatchArguments {
    /// The options, without `--quiet`. That would hide the job's number, and users see no reply anyway.
    pub words: Vec<String>,
    /// If it is not the local one.
    pub cluster: Option<String>,
    /// Whether they say where the logs go.
    pub names_log: bool,
}

impl SbatchArguments {
    pub fn check(typed: &[String]) -> Result<Self, SbatchRefusal> {
        let mut checked = Self { words: Vec::new(), cluster: cluster_from_environment(), names_log: false };
        let mut typed = typed.iter().peekable();
        while let Some(word) = typed.next() {
            if word == "-" || word == "--" || !word.starts_with('-') {
                return Err(SbatchRefusal::Script(word.clone()));
            } else if let Some(option) = word.strip_prefix("--") {
                checked.take_long(option, &mut typed)?;
            } else {
                checked.take_short(&word[1..], &mut typed)?;
            }
        }
        match checked.cluster {
            Some(names) if names.contains(',') || names.eq_ignore_ascii_case("all") => {
                Err(SbatchRefusal::SeveralClusters(names))
            }
            _ => Ok(checked),
        }
    }

    fn take_long(&mut self, option: &str, rest: &mut Peekable<Iter<String>>) -> Result<(), SbatchRefusal> {
        let (name, value) = match option.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None if LONG_SWITCHES.split(' ').any(|switch| switch.starts_with(option)) => (option, None),
            None => (option, rest.next_if(|word| !word.starts_with('-')).map(String::as_str)),
        };
        // `sbatch` takes any abbreviation that fits only one option.
        let abbreviates = |full: &str, shortest: &str| full.starts_with(name) && name.starts_with(shortest);
        if abbreviates("array", "ar") {
            return Err(SbatchRefusal::Array);
        } else if abbreviates("wrap", "wr") {
            return Err(SbatchRefusal::Wrap);
        } else if abbreviates("test-only", "te") {
            return Err(SbatchRefusal::TestOnly);
        } else if abbreviates("clusters", "cluster") {
            self.cluster = value.map(String::from);
        } else if abbreviates("help", "he") || abbreviates("usage", "usa") || abbreviates("version", "vers") {
            return Err(SbatchRefusal::NoJob(format!("--{name}")));
        }
        self.names_log |= abbreviates("output", "ou");
        if !abbreviates("quiet", "qu") {
            // If this is a switch that we do not know, `=` makes sbatch refuse the word, and not run it as a script.
            self.words.push(value.map_or_else(|| format!("--{name}"), |value| format!("--{name}={value}")));
        }
        Ok(())
    }

    /// Any switches come first. The letter after them takes the rest of the word as its value, or else the next word.
    fn take_short<'a>(
        &mut self,
        letters: &str,
        rest: &mut impl Iterator<Item = &'a String>,
    ) -> Result<(), SbatchRefusal> {
        let with_value = letters.trim_start_matches(|letter| SHORT_SWITCHES.contains(letter));
        let switches = letters[..letters.len() - with_value.len()].replace('Q', "");
        if !(switches.is_empty() && with_value.is_empty()) {
            self.words.push(format!("-{switches}{with_value}"));
        }
        if with_value.starts_with('a') {
            return Err(SbatchRefusal::Array);
        }
        if let Some(letter) = switches.chars().find(|&letter| letter == 'h' || letter == 'V') {
            return Err(SbatchRefusal::NoJob(format!("-{letter}")));
        }
        self.names_log |= with_value.starts_with('o');
        // The value of `-k` is optional, and so is never a word of its own.
        let separate_value = if with_value.len() == 1 && with_value != "k" {
            Some(rest.next().ok_or_else(|| SbatchRefusal::NoValue(format!("-{with_value}")))?)
        } else {
            None
        };
        self.words.extend(separate_value.cloned());
        if let Some(attached_value) = with_value.strip_prefix('M') {
            self.cluster = Some(separate_value.map_or(attached_value, String::as_str).into());
        }
        Ok(())
    }
}

fn cluster_from_environment() -> Option<String> {
    CLUSTER_VARIABLES.into_iter().find_map(|variable| env::var(variable).ok().filter(|name| !name.is_empty()))
}
