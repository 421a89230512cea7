//! The scale of a figure, and the size of its text.

use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{IntoFont, TextStyle};
use plotters_backend::BackendTextStyle;

use crate::report::font::layout;

/// Pixels for each unit of length. plotters rounds to whole pixels, so a figure is drawn larger than it is shown.
pub(super) const SCALE: i32 = 2;
/// plotters' font size for text whose em is one pixel.
pub(super) const SIZE_PER_EM: f32 = 1.24;

pub(super) const TITLE_SIZE: i32 = 23;
pub(super) const SUBTITLE_SIZE: i32 = 16;
pub(super) const AXIS_SIZE: i32 = 19;
pub(super) const LABEL_SIZE: i32 = 17;

pub(super) fn font(size: i32) -> TextStyle<'static> {
    ("sans-serif", size * SCALE).into_font().into()
}

/// For text that starts at its position, and is level with it.
pub(super) fn flush_left(size: i32) -> TextStyle<'static> {
    font(size).pos(Pos::new(HPos::Left, VPos::Center))
}

/// In units of length. Few sans-serif fonts are wider than ours, so text that fits a PNG fits the SVG too.
#[expect(clippy::cast_possible_truncation, reason = "the width of one line of text")]
pub(super) fn text_width(text: &str, size: i32) -> i32 {
    layout(text, size as f32 / SIZE_PER_EM).width.ceil() as i32
}

pub(super) fn widest<'a>(texts: impl Iterator<Item = &'a String>, size: i32) -> i32 {
    texts.map(|text| text_width(text, size)).max().unwrap_or(0)
}

/// From the anchor to the start of the baseline, for a text of this width: the same shifts that plotters writes into
/// an SVG.
#[expect(clippy::cast_possible_truncation, reason = "a font's size")]
pub(super) fn start_of_text(style: &impl BackendTextStyle, width: f32) -> (f32, f32) {
    let em = style.size() as f32 / SIZE_PER_EM;
    let across = match style.anchor().h_pos {
        HPos::Left => 0.0,
        HPos::Center => -width / 2.0,
        HPos::Right => -width,
    };
    let down = match style.anchor().v_pos {
        VPos::Top => 0.76 * em,
        VPos::Center => 0.27 * em,
        VPos::Bottom => -0.27 * em,
    };
    (across, down)
}
