//! The font that is built into the program, so that figures are the same on every machine.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, PxScale, ScaleFont, point};

pub(super) static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid"));

/// A line of text, laid out to the right of the origin on its baseline.
pub(super) struct LaidOutText {
    pub glyphs: Vec<Glyph>,
    pub width: f32,
}

/// The length of an em in the units of the font's outlines.
pub(super) fn units_per_em() -> f32 {
    FONT.units_per_em().unwrap_or(2048.0)
}

/// Positions are fractions of a pixel: rounding each one would space the letters unevenly.
pub(super) fn layout(text: &str, em: f32) -> LaidOutText {
    let font = FONT.as_scaled(PxScale::from(em * FONT.height_unscaled() / units_per_em()));
    let mut glyphs: Vec<Glyph> = Vec::new();
    let mut width = 0.0;
    for character in text.chars() {
        let mut glyph = font.scaled_glyph(character);
        width += glyphs.last().map_or(0.0, |previous| font.kern(previous.id, glyph.id));
        glyph.position = point(width, 0.0);
        width += font.h_advance(glyph.id);
        glyphs.push(glyph);
    }
    LaidOutText { glyphs, width }
}
