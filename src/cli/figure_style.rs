//! The flags that choose how figures are drawn.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::report::FigureStyle;
use crate::words::choose;

/// PostScript points in each.
const UNITS: [(&str, f64); 4] = [("in", 72.0), ("cm", 72.0 / 2.54), ("mm", 7.2 / 2.54), ("pt", 1.0)];
const USUAL_COLUMN: f64 = 3.5 * 72.0;
/// Text keeps its size, so a narrower figure would have no room for its plot.
const WIDTHS: std::ops::RangeInclusive<f64> = 2.25 * 72.0..=20.0 * 72.0;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Medium {
    Screen,
    Paper,
}

#[derive(Args)]
pub(super) struct StyleChoice {
    /// `paper` draws at a column's width with text of 8 pt or more and no title, and writes a PDF too
    #[arg(long, value_enum, ignore_case = true, default_value = "screen")]
    style: Medium,
    /// The width of a figure for paper, in `in`, `cm`, `mm` or `pt` [default: 3.5in]
    #[arg(long, value_parser = points, value_name = "LENGTH")]
    width: Option<f64>,
}

impl StyleChoice {
    pub fn chosen(&self) -> Result<FigureStyle> {
        if self.style == Medium::Paper {
            return Ok(FigureStyle::Paper { points: self.width.unwrap_or(USUAL_COLUMN) });
        }
        ensure!(self.width.is_none(), "--width is for `--style paper`");
        Ok(FigureStyle::Screen)
    }
}

/// A number alone is in inches.
fn points(length: &str) -> Result<f64, String> {
    let number = length.trim().trim_end_matches(char::is_alphabetic);
    let unit = &length.trim()[number.len()..];
    let number: f64 =
        number.trim().replace(',', ".").parse().map_err(|_| "expected a length such as 3.5in or 8.9cm")?;
    let points = number * choose("unit", if unit.is_empty() { "in" } else { unit }, &UNITS)?;
    WIDTHS.contains(&points).then_some(points).ok_or_else(|| "a figure is from 2.25in to 20in wide".into())
}
