//! From pairs of names to a set of rights, in a form that does not depend on how they were exported.

use std::hash::Hasher;

use fnv::FnvHasher;

use super::names::{NameIndex, PackedNames};

/// The numbers of a user and a permission.
pub(super) type Pair = (u32, u32);

/// Who holds which permission. Each user holds some, and each permission is held.
pub(crate) struct Rights {
    /// In alphabetical order, as the permissions are. Case matters only between names that differ in nothing else.
    pub users: PackedNames,
    pub permissions: PackedNames,
    /// Each user's permissions in ascending order, one user after the other.
    held: Vec<u32>,
    /// Where each user's permissions start, and where the last user's end.
    starts: Vec<usize>,
    /// Stored recipes hold this, so the way it is computed never changes.
    pub hash: u64,
}

impl Rights {
    /// The numbers of a user's permissions.
    pub fn held_by(&self, user: usize) -> &[u32] {
        &self.held[self.starts[user]..self.starts[user + 1]]
    }

    /// The number of pairs.
    pub fn count(&self) -> usize {
        self.held.len()
    }
}

/// The pairs as a file has them. Names are numbered as they first appear.
#[derive(Default)]
pub(super) struct Collector {
    pub users: PackedNames,
    pub permissions: PackedNames,
    pub pairs: Vec<Pair>,
    user_lookup: NameIndex,
    permission_lookup: NameIndex,
}

impl Collector {
    pub fn user(&mut self, name: &str) -> u32 {
        self.user_lookup.number(&mut self.users, name)
    }

    pub fn permission(&mut self, name: &str) -> u32 {
        self.permission_lookup.number(&mut self.permissions, name)
    }

    pub fn add(&mut self, user: &str, permission: &str) {
        let pair = (self.user(user), self.permission(permission));
        self.pairs.push(pair);
    }

    /// Sorts the pairs, and keeps each once.
    pub fn sort(&mut self) {
        self.pairs.sort_unstable();
        self.pairs.dedup();
    }

    /// Sorts the pairs, and gives the test of whether a pair's names occur in no other.
    pub fn lone_pairs(&mut self) -> impl Fn(Pair) -> bool + use<> {
        self.sort();
        let mut of_user = vec![0_u32; self.users.len()];
        let mut of_permission = vec![0_u32; self.permissions.len()];
        for &(user, permission) in &self.pairs {
            of_user[user as usize] += 1;
            of_permission[permission as usize] += 1;
        }
        move |(user, permission)| of_user[user as usize] == 1 && of_permission[permission as usize] == 1
    }

    /// Makes the users permissions, and the permissions users.
    pub fn transpose(&mut self) {
        std::mem::swap(&mut self.users, &mut self.permissions);
        std::mem::swap(&mut self.user_lookup, &mut self.permission_lookup);
        for (user, permission) in &mut self.pairs {
            std::mem::swap(user, permission);
        }
    }

    /// Puts in each permission's place those that `replace` passes on for it, which may be none.
    pub fn replace_permissions(&mut self, replace: impl Fn(&str, &mut dyn FnMut(&str))) {
        let old_names = std::mem::take(&mut self.permissions);
        self.permission_lookup = NameIndex::default();
        let mut new_numbers = Vec::new();
        let mut starts = vec![0];
        for name in old_names.iter() {
            replace(name, &mut |new_name| new_numbers.push(self.permission(new_name)));
            starts.push(new_numbers.len());
        }
        for (user, old) in std::mem::take(&mut self.pairs) {
            let replacements = &new_numbers[starts[old as usize]..starts[old as usize + 1]];
            self.pairs.extend(replacements.iter().map(|&new| (user, new)));
        }
    }

    pub fn finish(self) -> Rights {
        let Self { users, permissions, mut pairs, user_lookup, permission_lookup } = self;
        drop((user_lookup, permission_lookup));
        let mut hasher = FnvHasher::default();
        let users = alphabetical(users, &mut pairs, |pair| &mut pair.0, &mut hasher);
        let permissions = alphabetical(permissions, &mut pairs, |pair| &mut pair.1, &mut hasher);
        pairs.sort_unstable();
        pairs.dedup();

        let mut starts = vec![0];
        for pairs_of_user in pairs.chunk_by(|a, b| a.0 == b.0) {
            starts.push(starts[starts.len() - 1] + pairs_of_user.len());
        }
        for (user, permission) in &pairs {
            hasher.write(&user.to_le_bytes());
            hasher.write(&permission.to_le_bytes());
        }
        Rights { users, permissions, held: pairs.iter().map(|pair| pair.1).collect(), starts, hash: hasher.finish() }
    }
}

/// The names that one side of the pairs uses, sorted. The pairs are renumbered, and the names go into the hash.
#[expect(clippy::needless_pass_by_value, reason = "the unsorted names are freed before the other side is sorted")]
fn alphabetical(
    names: PackedNames,
    pairs: &mut [Pair],
    side: fn(&mut Pair) -> &mut u32,
    hasher: &mut FnvHasher,
) -> PackedNames {
    let mut is_used = vec![false; names.len()];
    for pair in pairs.iter_mut() {
        is_used[*side(pair) as usize] = true;
    }
    let mut lower_case = PackedNames::default();
    for name in names.iter() {
        lower_case.push(&name.to_lowercase());
    }
    let used = names.numbers().filter(|&number| is_used[number as usize]);
    let order = lower_case.sorted(used, |a, b| names[a].cmp(&names[b]));
    drop(lower_case);

    let mut sorted = PackedNames::default();
    let mut places = vec![0; names.len()];
    for number in order {
        places[number as usize] = sorted.push(&names[number]);
    }
    for name in sorted.iter() {
        hasher.write(name.to_lowercase().as_bytes());
        hasher.write(b"\n");
    }
    hasher.write(b"\n");
    for pair in pairs {
        let number = side(pair);
        *number = places[*number as usize];
    }
    sorted
}
