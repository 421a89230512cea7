//! An attribute whose values are drawn.

use std::hash::Hasher;

use super::error::Cause;
use super::stream::Stream;
use crate::model::{Attribute, InvalidInstance, MAX_USERS};

/// Each user's value is uniform from 1 to `classes`, and independent of the others'.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct DrawnAttribute {
    pub name: String,
    pub classes: usize,
}

impl DrawnAttribute {
    /// It goes by the name, so that adding or moving another attribute changes no value. No entry's is as high.
    pub fn stream_number(&self) -> u64 {
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(self.name.to_lowercase().as_bytes());
        hasher.finish() | 1 << 63
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    pub fn check(&self, earlier: &[Self]) -> Result<(), Cause> {
        if !(1..=MAX_USERS).contains(&self.classes) {
            Err(Cause::ClassCount { attribute: self.name.clone(), classes: self.classes })
        } else if earlier.iter().any(|other| other.is_named(&self.name)) {
            Err(Cause::Size(InvalidInstance::RepeatedAttribute(self.name.clone())))
        } else {
            Ok(())
        }
    }

    pub fn draw(&self, users: usize, mut stream: Stream) -> Attribute {
        Attribute::new(&self.name, (0..users).map(|_| stream.below(self.classes) + 1))
    }
}
