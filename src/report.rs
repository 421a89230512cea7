//! From result files to summaries, fits, figures and tables. Everything here can be made again from the CSVs.
//!
//! A [`Report`] holds what is worked out from a folder's rows. `figures`, `tables` and `overview` choose what to show
//! of it, `canvas`, `html` and `latex` give that a form, and `output` writes the files.

mod analysis;
mod axis;
mod canvas;
mod chart;
mod comparison;
mod contour;
mod figures;
mod fits;
mod font;
mod frame;
mod frontier;
mod grey;
mod html;
mod labels;
mod latex;
mod output;
mod overview;
mod points;
mod repeats;
mod slice;
mod style;
mod summary;
pub(crate) mod table;
mod tables;
mod two_folders;
mod units;
mod wording;

pub(crate) use analysis::Report;
pub(crate) use canvas::FigureStyle;
pub(crate) use output::{summaries_as_csv, write_figures, write_pages, write_summaries};
pub(crate) use overview::overview;
pub(crate) use tables::ratio_table;

pub(crate) use two_folders::TwoFolders;
