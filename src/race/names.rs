//! The words that users type for solvers.

/// Ends the name of a solver that skips CP-SAT's presolve.
pub(crate) const NO_PRESOLVE: &str = "-nopresolve";

/// Never add to this list, or stored experiments could be refused. An experiment's own solver hides a built-in one
/// whose name is not here.
const RESERVED_NAMES: [&str; 16] = [
    "native",
    "reference",
    "cadical-udpb",
    "cadical-pbpb",
    "cadical-pbpb-notrans",
    "cpsat-udpb",
    "cpsat-pbpb",
    "cpsat-pbpb-notrans",
    "cpsat-cs",
    "z3-udpb",
    "z3-pbpb",
    "z3-pbpb-notrans",
    "z3-cs",
    "sat4j-udpb",
    "sat4j-pbpb",
    "sat4j-pbpb-notrans",
];

/// The names that an experiment's own solvers may not have.
pub(crate) fn reserved_names() -> impl Iterator<Item = String> {
    RESERVED_NAMES.into_iter().map(String::from)
}
