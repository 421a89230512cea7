//! A backend for plotters that writes a vector PDF, with the letters that it uses embedded as a font.

#![expect(clippy::cast_possible_truncation, reason = "lengths within a figure")]

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::hash::{Hash, Hasher};

use ab_glyph::{Font, GlyphId};
use anyhow::{Result, anyhow};
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind};
use subsetter::GlyphRemapper;

use super::lettering::{SIZE_PER_EM, start_of_text};
use crate::report::font::{FONT, layout, units_per_em};

const FONT_NAME: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// How far a Bézier curve's handles reach, as a share of the radius, to make a quarter circle.
const QUARTER_CIRCLE: f32 = 0.552_284_8;
/// PDF measures letters in these parts of an em.
const GLYPH_UNITS: f32 = 1000.0;

type Traced = Result<(), DrawingErrorKind<Infallible>>;

/// One page, in pixels from its top left corner.
pub(super) struct PdfPage {
    size: (u32, u32),
    points_per_pixel: f32,
    content: Content,
    glyphs: GlyphRemapper,
    /// By its number in the embedded font: each letter, and its glyph in the whole font.
    letters: BTreeMap<u16, (char, GlyphId)>,
    /// In percent. Each has a graphics state of that name.
    opacities: Vec<u8>,
    opacity: u8,
}

impl PdfPage {
    pub fn new(size: (u32, u32), points_per_pixel: f32) -> Self {
        let mut content = Content::new();
        content.transform([points_per_pixel, 0.0, 0.0, -points_per_pixel, 0.0, size.1 as f32 * points_per_pixel]);
        content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        Self {
            size,
            points_per_pixel,
            content,
            glyphs: GlyphRemapper::new(),
            letters: BTreeMap::new(),
            opacities: Vec::new(),
            opacity: 100,
        }
    }

    #[expect(clippy::cast_sign_loss, reason = "an opacity is from 0 to 1")]
    fn use_colour(&mut self, BackendColor { alpha, rgb }: BackendColor) {
        let opacity = (alpha * 100.0).round() as u8;
        if std::mem::replace(&mut self.opacity, opacity) != opacity {
            self.opacities.push(opacity);
            self.content.set_parameters(Name(format!("A{opacity}").as_bytes()));
        }
        let [red, green, blue] = <[u8; 3]>::from(rgb).map(|part| f32::from(part) / 255.0);
        self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
    }

    /// Fills or strokes the path that `trace` makes.
    fn paint(&mut self, style: &impl BackendStyle, fill: bool, trace: impl FnOnce(&mut Content)) {
        if style.color().alpha > 0.0 {
            self.use_colour(style.color());
            self.content.set_line_width(style.stroke_width() as f32);
            trace(&mut self.content);
            if fill {
                self.content.fill_nonzero()
            } else {
                self.content.stroke()
            };
        }
    }

    fn polyline(&mut self, corners: impl IntoIterator<Item = BackendCoord>, style: &impl BackendStyle, fill: bool) {
        let corners: Vec<(f32, f32)> = corners.into_iter().map(|(x, y)| (x as f32, y as f32)).collect();
        let [(x, y), rest @ ..] = corners.as_slice() else { return };
        self.paint(style, fill, |content| {
            content.move_to(*x, *y);
            for &(x, y) in rest {
                content.line_to(x, y);
            }
        });
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let [catalogue, pages, page, stream, font] = [1, 2, 3, 4, 5].map(Ref::new);
        let mut pdf = Pdf::new();
        pdf.catalog(catalogue).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let [width, height] = <[u32; 2]>::from(self.size).map(|pixels| pixels as f32 * self.points_per_pixel);
        let mut entry = pdf.page(page);
        entry.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
        let mut resources = entry.resources();
        resources.fonts().pair(FONT_NAME, font);
        let mut states = resources.ext_g_states();
        for opacity in crate::model::distinct(self.opacities.iter().copied()) {
            let alpha = f32::from(opacity) / 100.0;
            let mut state =
                states.insert(Name(format!("A{opacity}").as_bytes())).start::<pdf_writer::writers::ExtGraphicsState>();
            state.stroking_alpha(alpha).non_stroking_alpha(alpha);
        }
        states.finish();
        resources.finish();
        entry.finish();
        self.embed_font(&mut pdf, font)?;
        pdf.stream(stream, &self.content.finish());
        Ok(pdf.finish())
    }

    fn embed_font(&self, pdf: &mut Pdf, font: Ref) -> Result<()> {
        let [descendant, descriptor, file, to_unicode] = [1, 2, 3, 4].map(|offset| Ref::new(font.get() + offset));
        let scaled = |units: f32| units * GLYPH_UNITS / units_per_em();
        // A subset's name starts with six capitals that tell it from other subsets in one document.
        let mut hasher = fnv::FnvHasher::default();
        self.letters.values().for_each(|(letter, _)| letter.hash(&mut hasher));
        let tag = Hasher::finish(&hasher).to_le_bytes().map(|byte| b'A' + byte % 26);
        let name = [&tag[..6], b"+DejaVuSans"].concat();

        pdf.type0_font(font)
            .base_font(Name(&name))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        let mut entry = pdf.cid_font(descendant);
        entry.subtype(CidFontType::Type2).base_font(Name(&name)).system_info(IDENTITY).font_descriptor(descriptor);
        entry.cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = entry.widths();
        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&number, &(letter, glyph)) in &self.letters {
            widths.same(number, number, scaled(FONT.h_advance_unscaled(glyph)));
            meanings.pair(number, letter);
        }
        widths.finish();
        entry.finish();
        let (ascent, descent) = (scaled(FONT.ascent_unscaled()), scaled(FONT.descent_unscaled()));
        pdf.font_descriptor(descriptor)
            .name(Name(&name))
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(-GLYPH_UNITS, descent, 2.0 * GLYPH_UNITS, ascent))
            .italic_angle(0.0)
            .ascent(ascent)
            .descent(descent)
            .cap_height(ascent)
            .stem_v(80.0)
            .font_file2(file);
        pdf.cmap(to_unicode, &meanings.finish());
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.glyphs)
            .map_err(|cause| anyhow!("cannot embed the font: {cause}"))?;
        pdf.stream(file, &subset).pair(Name(b"Length1"), i32::try_from(subset.len())?);
        Ok(())
    }
}

impl DrawingBackend for &mut PdfPage {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Traced {
        Ok(())
    }

    fn present(&mut self) -> Traced {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Traced {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Traced {
        self.polyline([from, (to.0, from.1), to, (from.0, to.1), from], style, fill);
        Ok(())
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Traced {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Traced {
        self.polyline(path, style, false);
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Traced {
        self.polyline(corners, style, true);
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, fill: bool) -> Traced {
        let at =
            |across: f32, down: f32| (centre.0 as f32 + across * radius as f32, centre.1 as f32 + down * radius as f32);
        self.paint(style, fill, |content| {
            content.move_to(at(1.0, 0.0).0, at(1.0, 0.0).1);
            for (x, y) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
                let leaving = at(x - QUARTER_CIRCLE * y, y + QUARTER_CIRCLE * x);
                let arriving = at(QUARTER_CIRCLE * x - y, QUARTER_CIRCLE * y + x);
                let end = at(-y, x);
                content.cubic_to(leaving.0, leaving.1, arriving.0, arriving.1, end.0, end.1);
            }
        });
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, anchor: BackendCoord) -> Traced {
        let em = style.size() as f32 / SIZE_PER_EM;
        let line = layout(text, em);
        let (start, baseline) = start_of_text(style, line.width);
        let [along, down] =
            [(1, 0), (0, 1)].map(|(x, y)| style.transform().transform(x, y)).map(|(x, y)| (x as f32, y as f32));
        let origin_x = anchor.0 as f32 + along.0 * start + down.0 * baseline;
        let origin_y = anchor.1 as f32 + along.1 * start + down.1 * baseline;
        self.use_colour(style.color());
        let PdfPage { content, glyphs, letters, .. } = self;
        content
            .begin_text()
            .set_font(FONT_NAME, em)
            .set_text_matrix([along.0, along.1, -down.0, -down.1, origin_x, origin_y]);
        let mut shown = content.show_positioned();
        let mut items = shown.items();
        let mut end_of_last = 0.0;
        for (letter, glyph) in text.chars().zip(&line.glyphs) {
            let kerning = (end_of_last - glyph.position.x) * GLYPH_UNITS / em;
            if kerning.abs() > 1.0 {
                items.adjust(kerning);
            }
            let number = glyphs.remap(glyph.id.0);
            letters.entry(number).or_insert((letter, glyph.id));
            items.show(Str(&number.to_be_bytes()));
            end_of_last = glyph.position.x + FONT.h_advance_unscaled(glyph.id) * em / units_per_em();
        }
        items.finish();
        shown.finish();
        content.end_text();
        Ok(())
    }
}
