//! Names with numbers, packed so that a million of them take little more room than their text.

use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};
use std::ops::Index;

use hashbrown::HashTable;

/// Names, numbered from 0 in the order in which they were added.
#[derive(Default)]
pub(crate) struct PackedNames {
    text: String,
    ends: Vec<usize>,
}

impl PackedNames {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.numbers().map(|number| &self[number])
    }

    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..u32::try_from(self.len()).expect("a file within the size limit has fewer names")
    }

    /// Whether any name has this character. It is far quicker than asking each.
    pub(super) fn any_has(&self, c: char) -> bool {
        self.text.contains(c)
    }

    /// These numbers in the order of their names, and of `tie` between equal names.
    pub(super) fn sorted(&self, numbers: impl Iterator<Item = u32>, tie: impl Fn(u32, u32) -> Ordering) -> Vec<u32> {
        // Comparing the first bytes in which names differ spares most fetches of the names themselves.
        let first = self.iter().next().unwrap_or_default();
        let in_common = |name: &str| name.bytes().zip(first.bytes()).take_while(|(a, b)| a == b).count();
        let shared = self.iter().map(in_common).min().unwrap_or(0);
        let start = |number: u32| {
            let mut rest = self[number].bytes().skip(shared);
            u64::from_be_bytes(std::array::from_fn(|_| rest.next().unwrap_or(0)))
        };
        let mut keyed: Vec<(u64, u32)> = numbers.map(|number| (start(number), number)).collect();
        keyed.sort_unstable_by(|&(a_start, a), &(b_start, b)| {
            a_start.cmp(&b_start).then_with(|| self[a].cmp(&self[b])).then_with(|| tie(a, b))
        });
        keyed.iter().map(|&(_, number)| number).collect()
    }

    pub(super) fn push(&mut self, name: &str) -> u32 {
        let number = self.numbers().end;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        number
    }
}

impl Index<u32> for PackedNames {
    type Output = str;

    #[inline]
    fn index(&self, number: u32) -> &str {
        let number = number as usize;
        &self.text[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }
}

/// Finds a name among some [`PackedNames`], all of which were added through it.
#[derive(Default)]
pub(super) struct NameIndex {
    /// Each name's hash and number. With the hashes at hand, the table grows without fetching any name.
    entries: HashTable<(u32, u32)>,
    hasher: RandomState,
}

impl NameIndex {
    /// The name's number. A new name is added.
    pub fn number(&mut self, names: &mut PackedNames, name: &str) -> u32 {
        let hash = (self.hasher.hash_one(name) >> 32) as u32;
        // The table uses both ends of a 64-bit hash.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_name = |entry: &(u32, u32)| entry.0 == hash && &names[entry.1] == name;
        let entry = self.entries.entry(widened(hash), is_name, |entry| widened(entry.0));
        entry.or_insert_with(|| (hash, names.push(name))).get().1
    }
}
