//! Typed indices, so that a step is never mistaken for a user.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            /// The one with this index, counted from 0.
            #[must_use]
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// The index, counted from 0.
            #[must_use]
            pub const fn index(self) -> usize {
                self.0
            }
        }
    };
}

index_type! {
    /// A step of the workflow.
    Step
}
index_type! {
    /// Someone who can be given steps.
    User
}
index_type! {
    /// A group of steps that share a user in a [`Pattern`](super::Pattern).
    Block
}

/// The items in ascending order, each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
