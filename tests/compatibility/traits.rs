//! The traits that the public types of release 0.1.0 implement. Never edit this file: see main.rs.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::{Diagnostic, Document, Format};
use wsp_lab::generate::{Kind, Recipe, RecipeError, Rule, Shapes};
use wsp_lab::model::{
    AuthorisationFunction, Block, Condition, Constraint, CustomConstraint, Family, Instance, InvalidInstance, Pattern,
    Plan, Step, User, UserSet, Violation,
};
use wsp_lab::solve::{Explanation, Limits, Outcome, Verdict};

/// Compiles only if every type has the bounds.
macro_rules! implements {
    ([$($bounds:tt)+] for $($type:ty),+) => {
        const _: fn() = || {
            fn check<T: ?Sized + $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

implements!([Clone + Debug + Send + Sync + Unpin + 'static] for
    Constraint, Instance, Document, Encoding<'static>);
implements!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
    Step, User, Block, UserSet, Plan, Pattern, AuthorisationFunction, Condition, Family, InvalidInstance, Violation,
    Diagnostic, Format, Kind, Rule, Shapes, Recipe, RecipeError, Formulation, Language,
    Explanation, Limits, Outcome, Verdict);

implements!([Copy] for Step, User, Block, Violation, Format, Kind, Rule, Formulation, Language);
implements!([Default] for UserSet, AuthorisationFunction, Family, Format, Rule, Shapes, Limits);
implements!([PartialEq] for Constraint, Instance);
implements!([Eq] for
    Step, User, Block, UserSet, Plan, Pattern, AuthorisationFunction, Condition, InvalidInstance, Violation,
    Diagnostic, Format, Kind, Rule, Shapes, Recipe, RecipeError, Formulation, Language, Explanation, Outcome, Verdict);
implements!([Ord] for Step, User, Block, Plan, Kind);
implements!([Hash] for Step, User, Block, UserSet, Plan, Pattern, Condition, Kind, Rule);
implements!([Display] for Step, User, Kind, Rule, Shapes);
implements!([Error] for InvalidInstance, Diagnostic, RecipeError);
implements!([FromStr<Err = RecipeError>] for Kind, Rule, Shapes);
implements!([FromIterator<User>] for UserSet, Plan);
implements!([PartialEq + Debug + Send + Sync] for dyn CustomConstraint);

/// The entry point for a binary of one's own.
#[cfg(feature = "harness")]
const _: fn() -> std::process::ExitCode = wsp_lab::cli::main;
