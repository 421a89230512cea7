//! Instances, constraints, plans, patterns and authorisation families. No input or output happens here.
//!
//! Steps, users and blocks are numbered from 0; only [`format`](crate::format) numbers from 1.

mod attribute;
mod by_class;
mod check;
mod condition;
mod constraint;
mod decimal;
mod family;
mod function;
mod ids;
mod instance;
mod partial;
mod pattern;
mod plan;
mod user_set;
mod weight;

pub use attribute::Attribute;
pub use by_class::ClassCount;
pub use check::{Violation, violations};
pub use condition::Condition;
pub use constraint::{Constraint, CustomConstraint};
pub use family::Family;
pub use function::AuthorisationFunction;
pub use ids::{Block, Step, User};
pub use instance::{Instance, InvalidInstance, MAX_STEPS, MAX_USERS};
pub use partial::PartialPlan;
pub use pattern::Pattern;
pub use plan::Plan;
pub use user_set::UserSet;
pub use weight::{RepairWeights, Weight};

pub(crate) use by_class::{ClassBound, ClassSeparation};
pub(crate) use family::{BlockCap, Disjunction};
pub(crate) use ids::distinct;
pub(crate) use user_set::ones;
pub(crate) use weight::{Billionths, as_number};
