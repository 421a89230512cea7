//! A client of release 0.1.0. It uses every public item, flag and make target of that release, and passes against it.
//! `release_0_2` does the same for what release 0.2.0 added, and holds files that it stored.
//!
//! **Never edit this folder.** If it fails to compile or to pass, a promise to users is broken: mend the product.
//! It shares no code with the other tests and uses no other crate, so nothing else can force a change.

// A later compiler's lints and deprecations must not force a change either.
#![allow(warnings, clippy::all, clippy::pedantic)]

mod library;
mod make;
#[cfg(feature = "harness")]
mod program;
mod release_0_2;
mod traits;
