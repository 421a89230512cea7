//! A fault in propagation that a test can plant, to see that proofs catch it.

use std::sync::atomic::{AtomicBool, Ordering};

/// Only instances with so many users suffer from it, so that other tests can run meanwhile.
pub const USER_COUNT: usize = 1237;
pub static IS_PLANTED: AtomicBool = AtomicBool::new(false);

/// Whether a block is wrongly taken to have no user, when it has one left.
pub fn strikes(user_count: usize, users_left: impl FnOnce() -> usize) -> bool {
    user_count == USER_COUNT && IS_PLANTED.load(Ordering::Relaxed) && users_left() == 1
}
