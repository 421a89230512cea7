//! Why a row has no verdict, or no verified proof: the values of the column `cause`.

use super::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowCause {
    TimeLimit,
    WallLimit,
    LateAnswer,
    OwnTimeLimit,
    MemoryLimit,
    OutOfMemory,
    NotStarted,
    Signal,
    NoVerdict,
    InvalidPlan,
    LateMarker,
    ContradictedSat,
    ContradictedUnsat,
    RefusedProof,
    CheckTimeLimit,
    CheckUnfinished,
}

impl RowCause {
    /// In the order of the variants.
    pub const NAMES: [(&str, Self); 16] = [
        ("time-limit", Self::TimeLimit),
        ("wall-limit", Self::WallLimit),
        ("late-answer", Self::LateAnswer),
        ("own-time-limit", Self::OwnTimeLimit),
        ("memory-limit", Self::MemoryLimit),
        ("out-of-memory", Self::OutOfMemory),
        ("not-started", Self::NotStarted),
        ("signal", Self::Signal),
        ("no-verdict", Self::NoVerdict),
        ("invalid-plan", Self::InvalidPlan),
        ("late-marker", Self::LateMarker),
        ("contradicted-sat", Self::ContradictedSat),
        ("contradicted-unsat", Self::ContradictedUnsat),
        ("refused-proof", Self::RefusedProof),
        ("check-time-limit", Self::CheckTimeLimit),
        ("check-unfinished", Self::CheckUnfinished),
    ];

    /// The status of a row that has this cause.
    pub fn status(self) -> Status {
        match self {
            Self::TimeLimit | Self::WallLimit | Self::LateAnswer | Self::OwnTimeLimit => Status::Timeout,
            Self::MemoryLimit | Self::OutOfMemory => Status::Memout,
            Self::CheckTimeLimit | Self::CheckUnfinished => Status::Unsat,
            _ => Status::Error,
        }
    }
}
