//! Size limits on what is read or generated, checked before anything is allocated for it.

pub(crate) const MAX_CONSTRAINTS: usize = 1_000_000;
/// Over all of a generated instance's constraints. A file is held to about as many by its size.
pub(crate) const MAX_SCOPE_STEPS: usize = 100_000_000;
pub(crate) const MAX_FILE_BYTES: usize = 1 << 30;
/// Every set of users (a step's authorisations, a team, and so on) takes one bit per user.
const MAX_SET_BITS: u64 = 1 << 32;
/// Small sets still cost the solver this many bits each.
const LEAST_BITS_PER_SET: usize = 1024;

/// Whether so many sets of users fit the limit, in an instance with so many users.
pub(crate) fn check_set_memory(sets: usize, users: usize) -> Result<(), String> {
    let bits_per_set = users.max(LEAST_BITS_PER_SET) as u64;
    if (sets as u64).saturating_mul(bits_per_set) > MAX_SET_BITS {
        let mebibytes = (MAX_SET_BITS / 8) >> 20;
        return Err(format!("{sets} sets of {users} users are past the size limit of {mebibytes} MiB"));
    }
    Ok(())
}

/// About how many sets of users a constraint by an attribute takes.
pub(crate) fn sets_by_attribute(classes: usize) -> usize {
    classes.saturating_mul(2)
}
