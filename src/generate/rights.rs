//! A real organisation's rights, and the drawing of workflows from them.

mod fields;
mod header;
mod pairs;

use std::fmt;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fnv::FnvHashMap;

use self::pairs::Rights;
use super::error::{Cause, RecipeError};
use super::stream::{LazyShuffle, Stream};
use crate::format::MAX_FILE_BYTES;

/// A file with one `user permission` pair a line. It is read once, and its clones share what was read.
///
/// Two are equal when they hold the same pairs, wherever they lie and however they were exported.
#[derive(Clone)]
pub struct RightsFile(Arc<Shared>);

struct Shared {
    path: PathBuf,
    hash: u64,
    rights: OnceLock<Result<Rights, Cause>>,
}

impl RightsFile {
    /// Reads the file. It may have a header, comments, quotes, repeated pairs and any usual separator or encoding.
    ///
    /// # Errors
    /// If it cannot be read, or has a line that is not a pair.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, RecipeError> {
        let path = path.as_ref();
        let path = path.canonicalize().map_err(|error| unavailable(path, error))?;
        if path.to_str().is_none() {
            return Err(unavailable(&path, "its path is not UTF-8, so results could not name it").into());
        }
        let rights = read_rights(&path)?;
        Ok(Self(Arc::new(Shared { path, hash: rights.hash, rights: OnceLock::from(Ok(rights)) })))
    }

    /// A file that is read when it is first needed, and must then have this hash.
    pub(crate) fn unread(path: PathBuf, hash: u64) -> Self {
        Self(Arc::new(Shared { path, hash, rights: OnceLock::new() }))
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

    fn rights(&self) -> Result<&Rights, Cause> {
        let read_unchanged = || match read_rights(self.path())? {
            rights if rights.hash == self.hash() => Ok(rights),
            rights => Err(Cause::RightsChanged { path: self.path().into(), expected: self.hash(), found: rights.hash }),
        };
        self.0.rights.get_or_init(read_unchanged).as_ref().map_err(Cause::clone)
    }

    /// Whether the file is unchanged and has so many users.
    pub(super) fn check(&self, users: usize) -> Result<(), Cause> {
        let available = self.rights()?.user_count();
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
        let mut undrawn = LazyShuffle::new(rights.user_count());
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

fn read_rights(path: &Path) -> Result<Rights, Cause> {
    let bytes = read_bytes(path).map_err(|error| unavailable(path, error))?;
    Rights::parse(&bytes).map_err(|diagnostic| Cause::RightsMalformed { path: path.into(), diagnostic })
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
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
