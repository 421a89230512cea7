//! A real organisation's rights, and the drawing of workflows from them.

mod collector;
mod keys;
mod names;
pub(crate) mod reader;
mod release_0_2;
pub(crate) mod titles;

use std::fmt;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fnv::FnvHashMap;

use self::collector::Rights;
pub use self::keys::RightsKeys;
use self::reader::Reading;
use super::error::{Cause, RecipeError};
use super::stream::{LazyShuffle, Stream};
use crate::format::MAX_FILE_BYTES;

/// A file that says who holds which permission. It is read once, and its clones share what was read.
///
/// Two are equal when they hold the same pairs, wherever they lie and however they were exported.
#[derive(Clone)]
pub struct RightsFile(Arc<Shared>);

struct Shared {
    path: PathBuf,
    keys: RightsKeys,
    hash: u64,
    reading: OnceLock<Result<Reading, Cause>>,
}

impl RightsFile {
    /// Reads a file of pairs, of lists, of a row for each user, or a matrix, with any usual separator or encoding.
    /// [`Self::summary`] and [`Self::warnings`] tell what was made of it.
    ///
    /// # Errors
    /// If it cannot be read, has a faulty line, or could be read in several ways.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, RecipeError> {
        Self::read_with(path, RightsKeys::default())
    }

    /// Reads a file as the keys say.
    ///
    /// # Errors
    /// As [`Self::read`], and if the keys do not fit the file.
    pub fn read_with(path: impl AsRef<Path>, keys: RightsKeys) -> Result<Self, RecipeError> {
        let path = path.as_ref();
        let path = path.canonicalize().map_err(|error| unavailable(path, error))?;
        if path.to_str().is_none() {
            return Err(unavailable(&path, "its path is not UTF-8, so results could not name it").into());
        }
        let reading = read_anew(&path, &read_bytes(&path)?, &keys)?;
        Ok(Self(Arc::new(Shared { path, keys, hash: reading.rights.hash, reading: OnceLock::from(Ok(reading)) })))
    }

    /// A file that is read when it is first needed, and must then have this hash.
    pub(crate) fn unread(path: PathBuf, keys: RightsKeys, hash: u64) -> Self {
        Self(Arc::new(Shared { path, keys, hash, reading: OnceLock::new() }))
    }

    /// The file in the reading that has this hash, if it has such a reading.
    #[cfg(feature = "harness")]
    pub(crate) fn with_hash(path: &Path, keys: &RightsKeys, hash: u64) -> Option<Self> {
        Some(Self::unread(path.into(), keys.clone(), hash)).filter(|file| file.reading().is_ok())
    }

    /// Where the file lies.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// A hash of its set of pairs.
    #[must_use]
    pub fn hash(&self) -> u64 {
        self.0.hash
    }

    /// What was read, such as "rights.csv: 4 users, 3 permissions and 8 rights, from the columns User and Activity".
    ///
    /// # Errors
    /// If the file comes from a stored recipe, and cannot be read or has changed.
    pub fn summary(&self) -> Result<String, RecipeError> {
        Ok(self.about(&self.reading()?.summary))
    }

    /// What was guessed in reading it, each time with the key that would settle the matter.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        self.reading().iter().flat_map(|reading| &reading.warnings).map(|warning| self.about(warning)).collect()
    }

    pub(crate) fn keys(&self) -> &RightsKeys {
        &self.0.keys
    }

    fn about(&self, remark: &str) -> String {
        format!("{}: {remark}", self.path().display())
    }

    fn reading(&self) -> Result<&Reading, Cause> {
        let read = || read_unchanged(self.path(), self.keys(), self.hash());
        self.0.reading.get_or_init(read).as_ref().map_err(Cause::clone)
    }

    pub(crate) fn rights(&self) -> Result<&Rights, Cause> {
        Ok(&self.reading()?.rights)
    }

    /// Whether the file is unchanged and has so many users.
    pub(super) fn check(&self, users: usize) -> Result<(), Cause> {
        let available = self.rights()?.users.len();
        if users > available {
            return Err(Cause::TooFewRightsUsers { path: self.path().into(), users, available });
        }
        Ok(())
    }

    /// Draws the users and then the steps, and tells `authorise` of each step and user that the file pairs.
    /// It looks only at the drawn users' pairs, so its time does not grow with the file.
    pub(super) fn draw(
        &self,
        steps: usize,
        users: usize,
        min_users: usize,
        stream: &mut Stream,
        mut authorise: impl FnMut(usize, usize),
    ) -> Result<(), Cause> {
        let rights = self.rights()?;
        let mut undrawn = LazyShuffle::new(rights.users.len());
        let permissions_of_users: Vec<&[u32]> = (0..users).map(|_| rights.held_by(undrawn.draw(stream))).collect();

        let mut holders: FnvHashMap<u32, usize> = FnvHashMap::default();
        for &permission in permissions_of_users.iter().copied().flatten() {
            *holders.entry(permission).or_default() += 1;
        }
        let mut eligible: Vec<u32> =
            holders.into_iter().filter_map(|(permission, count)| (count >= min_users).then_some(permission)).collect();
        if eligible.len() < steps {
            let path = self.path().into();
            return Err(Cause::TooFewPermissions { path, steps, users, min_users, available: eligible.len() });
        }
        eligible.sort_unstable();

        let step_of: FnvHashMap<u32, usize> = stream.deal(&mut eligible, steps).iter().copied().zip(0..).collect();
        for (user, permissions) in permissions_of_users.into_iter().enumerate() {
            for &step in permissions.iter().filter_map(|permission| step_of.get(permission)) {
                authorise(step, user);
            }
        }
        Ok(())
    }
}

impl PartialEq for RightsFile {
    fn eq(&self, other: &Self) -> bool {
        self.hash() == other.hash()
    }
}

impl Eq for RightsFile {}

impl fmt::Debug for RightsFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RightsFile({}, {:016x})", self.path().display(), self.hash())
    }
}

fn read_anew(path: &Path, bytes: &[u8], keys: &RightsKeys) -> Result<Reading, Cause> {
    reader::read(bytes, keys).map_err(|diagnostic| Cause::RightsMalformed { path: path.into(), diagnostic })
}

/// The reading that has the expected hash. Release 0.2.0 had no keys, and may have read the file in another way.
fn read_unchanged(path: &Path, keys: &RightsKeys, expected: u64) -> Result<Reading, Cause> {
    let bytes = read_bytes(path)?;
    let (now, fault) = match read_anew(path, &bytes, keys) {
        Ok(reading) if reading.rights.hash == expected => return Ok(reading),
        Ok(Reading { rights, summary, .. }) => {
            (format!("has {summary}"), Cause::RightsChanged { path: path.into(), expected, found: rights.hash })
        }
        Err(fault) => ("is refused".into(), fault),
    };
    let earlier = (*keys == RightsKeys::default()).then(|| release_0_2::read(&bytes)).flatten();
    let rights = earlier.filter(|rights| rights.hash == expected).ok_or(fault)?;
    let warning = format!(
        "this file reads differently now, and {now}. The stored instances were drawn from release 0.2.0's reading, \
         which is kept for them, though it was probably wrong. For the present one, run the experiment into a new \
         folder, where the keys `layout`, `header`, `user`, `permission` and `granted` settle any doubt"
    );
    let summary = format!("{}, as release 0.2.0 read it", reader::sizes(&rights));
    Ok(Reading { rights, summary, warnings: vec![warning] })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    read_ordinary_file(path).map_err(|error| unavailable(path, error))
}

pub(crate) fn read_ordinary_file(path: &Path) -> io::Result<Vec<u8>> {
    // A pipe or a device could not be read again for a stored recipe, and might never end.
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if metadata.len() > MAX_FILE_BYTES as u64 {
        return Err(io::Error::other(format!("it is past the size limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    fs::read(path)
}

fn unavailable(path: &Path, reason: impl fmt::Display) -> Cause {
    Cause::RightsUnavailable { path: path.into(), reason: reason.to_string() }
}
