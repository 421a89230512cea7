//! Seeded benchmark instances.
//!
//! A [`Recipe`] is an authorisation model and a list of constraint entries. The authorisations and each entry draw
//! from a ChaCha stream of their own, so the instance with one more constraint of any entry extends the one without
//! it. A recipe gives the same instance in every release.
//!
//! ```
//! use wsp_lab::generate::{Authorisations, ConstraintType, Entry, Kind, Recipe, Setting, Share};
//!
//! let from_the_paper = Recipe::new(18, 180).with(Kind::Am3, 18).with(Kind::Sod, 36);
//! assert_eq!(from_the_paper.generate()?.constraints().len(), 54);
//!
//! let local = Recipe::new(40, 100)
//!     .authorised_by(Authorisations::Density { share: Share::new(0.3)? })
//!     .with_entry(Entry::new(ConstraintType::Sod, 60).with(Setting::Window, 10));
//! let line = local.to_string();
//! assert_eq!(line, "k=40 n=100 model=density:share=0.3 sod=60:window=10 seed=1 instance=0");
//! assert_eq!(line.parse::<Recipe>()?.generate()?, local.generate()?);
//! # Ok::<(), wsp_lab::generate::RecipeError>(())
//! ```

mod attributes;
mod authorisations;
mod constraints;
mod entry;
mod error;
mod escape;
mod names;
mod recipe;
mod recipe_line;
pub(crate) mod rights;
mod scopes;
mod shapes;
mod stream;

pub use authorisations::{Authorisations, Share};
pub use entry::Entry;
pub use error::{Cause, RecipeError};
pub use names::{ConstraintType, Kind, Rule, Setting};
pub use recipe::Recipe;
pub use rights::{RightsFile, RightsKeys};
pub use shapes::Shapes;

pub(crate) use constraints::Constraints;

#[cfg(feature = "harness")]
pub(crate) use escape::escaped;
