//! The user's own arguments for `sbatch`: which cluster they name, and whether a submission can work with them.

use std::env;

/// The one-letter options that take no value, and so may have others written straight after them, as in `-HQ`.
const SHORT_SWITCHES: &str = "hHOQsvVW";
/// In the order in which `sbatch` heeds them.
const CLUSTER_VARIABLES: [&str; 2] = ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"];

/// Why a submission cannot work with the user's arguments. It is found before any job is sent.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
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
}

/// Arguments that a submission can work with.
pub(super) struct SbatchArguments {
    /// As they were typed, but without `--quiet`. That would hide the job's number, and users see no reply anyway.
    pub words: Vec<String>,
    /// If it is not the local one.
    pub cluster: Option<String>,
}

impl SbatchArguments {
    pub fn check(typed: &[String]) -> Result<Self, Refusal> {
        let mut checked = Self { words: Vec::new(), cluster: cluster_from_environment() };
        let mut typed = typed.iter();
        while let Some(word) = typed.next() {
            if let Some(option) = word.strip_prefix("--") {
                checked.take_long(option, typed.as_slice().first())?;
            } else if let Some(letters) = word.strip_prefix('-') {
                checked.take_short(letters, &mut typed)?;
            } else {
                checked.words.push(word.clone());
            }
        }
        match checked.cluster {
            Some(names) if names.contains(',') || names.eq_ignore_ascii_case("all") => {
                Err(Refusal::SeveralClusters(names))
            }
            _ => Ok(checked),
        }
    }

    fn take_long(&mut self, option: &str, next_word: Option<&String>) -> Result<(), Refusal> {
        let (name, value) = match option.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None => (option, next_word.map(String::as_str)),
        };
        // `sbatch` takes any abbreviation that fits only one option.
        let abbreviates = |full: &str, shortest: &str| full.starts_with(name) && name.starts_with(shortest);
        if abbreviates("array", "ar") {
            return Err(Refusal::Array);
        } else if abbreviates("wrap", "wr") {
            return Err(Refusal::Wrap);
        } else if abbreviates("test-only", "te") {
            return Err(Refusal::TestOnly);
        } else if abbreviates("clusters", "cluster") {
            self.cluster = value.map(String::from);
        }
        if !abbreviates("quiet", "qu") {
            self.words.push(format!("--{option}"));
        }
        Ok(())
    }

    /// Any switches come first. The letter after them takes the rest of the word as its value, or else the next word.
    fn take_short<'a>(&mut self, letters: &str, rest: &mut impl Iterator<Item = &'a String>) -> Result<(), Refusal> {
        let with_value = letters.trim_start_matches(|letter| SHORT_SWITCHES.contains(letter));
        let switches = letters[..letters.len() - with_value.len()].replace('Q', "");
        if !(switches.is_empty() && with_value.is_empty()) {
            self.words.push(format!("-{switches}{with_value}"));
        }
        if with_value.starts_with('a') {
            return Err(Refusal::Array);
        }
        // The value of `-k` is optional, and so is never a word of its own.
        let separate_value = if with_value.len() == 1 && with_value != "k" { rest.next() } else { None };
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
