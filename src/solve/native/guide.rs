//! The proving search, one decision at a time, for the proof writer to follow.
//!
//! It only watches the search's position, so the search needs no hook and a solve pays nothing for it.
#![allow(dead_code, unused_imports, reason = "the proof writer is on its way")]

use super::engine::Supervisor;
pub(crate) use super::path::Decision;
use super::path::{Path, Side};
use super::schedule::{EngineKind, Report};
use super::search::{self, Tactic, Weights};
use crate::model::Instance;

/// A fault in propagation that a test can plant, to see that proofs catch it.
#[cfg(test)]
pub(crate) mod fault {
    use std::sync::atomic::{AtomicBool, Ordering};

    /// Only instances with so many users suffer from it, so that other tests can run meanwhile.
    pub const USER_COUNT: usize = 1237;
    pub static IS_PLANTED: AtomicBool = AtomicBool::new(false);

    /// Whether a block is wrongly taken to have no user, when it has one left.
    pub fn strikes(user_count: usize, users_left: impl FnOnce() -> usize) -> bool {
        user_count == USER_COUNT && IS_PLANTED.load(Ordering::Relaxed) && users_left() == 1
    }
}
