//! A backend for plotters that draws text and shapes with smooth edges.
//!
//! plotters' own bitmaps have jagged lines, and start each letter at a whole pixel and without its side bearing.

#![expect(clippy::cast_possible_truncation, reason = "lengths within a figure, to the precision of a screen")]

use ab_glyph::{Font, point};
use ab_glyph_rasterizer::Rasterizer;
use plotters::backend::BitMapBackend;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind};

use super::lettering::{SIZE_PER_EM, start_of_text};
use crate::report::font::{FONT, layout};

type BitmapError = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type Painted = Result<(), DrawingErrorKind<BitmapError>>;

pub(super) struct SmoothBitmap<'a>(pub BitMapBackend<'a>);

impl SmoothBitmap<'_> {
    /// Paints a pixel of which the shape covers this share.
    fn cover(&mut self, pixel: BackendCoord, colour: BackendColor, share: f64) {
        if share > 0.002 {
            // Drawing into memory cannot fail, and a pixel outside the figure is passed over.
            let _ = self.0.draw_pixel(pixel, BackendColor { alpha: colour.alpha * share.min(1.0), ..colour });
        }
    }

    /// Paints all that is within `radius` of a segment: a line with round ends, or a disc.
    fn paint_around(&mut self, from: BackendCoord, to: BackendCoord, radius: f64, colour: BackendColor) {
        let reach = radius.ceil() as i32 + 1;
        let across = f64::from(to.0 - from.0);
        let down = f64::from(to.1 - from.1);
        let squared_length = (across * across + down * down).max(f64::MIN_POSITIVE);
        for y in from.1.min(to.1) - reach..from.1.max(to.1) + reach {
            for x in from.0.min(to.0) - reach..from.0.max(to.0) + reach {
                let offset_x = f64::from(x - from.0) + 0.5;
                let offset_y = f64::from(y - from.1) + 0.5;
                let along = ((offset_x * across + offset_y * down) / squared_length).clamp(0.0, 1.0);
                let distance = ((offset_x - along * across).powi(2) + (offset_y - along * down).powi(2)).sqrt();
                self.cover((x, y), colour, radius + 0.5 - distance);
            }
        }
    }

    fn paint_polygon(&mut self, corners: &[BackendCoord], colour: BackendColor) {
        let left = corners.iter().map(|corner| corner.0).min().unwrap_or(0);
        let top = corners.iter().map(|corner| corner.1).min().unwrap_or(0);
        let width = corners.iter().map(|corner| corner.0.abs_diff(left)).max().unwrap_or(0);
        let height = corners.iter().map(|corner| corner.1.abs_diff(top)).max().unwrap_or(0);
        // The rasterizer needs a free pixel on every side.
        let mut rasterizer = Rasterizer::new(width as usize + 3, height as usize + 3);
        let within = |&(x, y): &BackendCoord| point((x - left + 1) as f32, (y - top + 1) as f32);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            rasterizer.draw_line(within(from), within(to));
        }
        rasterizer.for_each_pixel_2d(|x, y, share| {
            self.cover((left - 1 + x.cast_signed(), top - 1 + y.cast_signed()), colour, share.into());
        });
    }
}

impl DrawingBackend for SmoothBitmap<'_> {
    type ErrorType = BitmapError;

    fn get_size(&self) -> (u32, u32) {
        self.0.get_size()
    }

    fn ensure_prepared(&mut self) -> Painted {
        self.0.ensure_prepared()
    }

    fn present(&mut self) -> Painted {
        self.0.present()
    }

    fn draw_pixel(&mut self, pixel: BackendCoord, colour: BackendColor) -> Painted {
        self.0.draw_pixel(pixel, colour)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Painted {
        self.0.draw_rect(from, to, style, fill)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Painted {
        self.paint_around(from, to, f64::from(style.stroke_width()) / 2.0, style.color());
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Painted {
        let path: Vec<BackendCoord> = path.into_iter().collect();
        path.windows(2).try_for_each(|segment| self.draw_line(segment[0], segment[1], style))
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, fill: bool) -> Painted {
        if !fill {
            return self.0.draw_circle(centre, radius, style, fill);
        }
        self.paint_around(centre, centre, radius.into(), style.color());
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Painted {
        self.paint_polygon(&Vec::from_iter(corners), style.color());
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, anchor: BackendCoord) -> Painted {
        let em = style.size() as f32 / SIZE_PER_EM;
        let line = layout(text, em);
        let (start, baseline) = start_of_text(style, line.width);

        let rotation = style.transform();
        for mut glyph in line.glyphs {
            glyph.position += point(start, baseline.round());
            let Some(outline) = FONT.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, share| {
                let offset = rotation.transform(corner.x as i32 + x.cast_signed(), corner.y as i32 + y.cast_signed());
                self.cover((anchor.0 + offset.0, anchor.1 + offset.1), style.color(), share.into());
            });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use plotters::style::{IntoFont, TextStyle};

    use super::*;

    /// The horizontal centre of the ink that `text` adds to `before`, on a bitmap of one line.
    fn centre_of_last_letter(before: &str, text: &str) -> f64 {
        let drawn = |text: &str| {
            let mut pixels = vec![255; 400 * 50 * 3];
            let style = TextStyle::from(("sans-serif", 30).into_font());
            SmoothBitmap(BitMapBackend::with_buffer(&mut pixels, (400, 50))).draw_text(text, &style, (5, 5)).unwrap();
            pixels
        };
        let ink: Vec<f64> = drawn(before).iter().zip(drawn(text)).map(|(old, new)| f64::from(old - new)).collect();
        let moment: f64 = ink.iter().enumerate().map(|(index, ink)| (index / 3 % 400) as f64 * ink).sum();
        moment / ink.iter().sum::<f64>()
    }

    #[test]
    fn equal_letters_are_equally_far_apart() {
        let letters = "l".repeat(12);
        let centres: Vec<f64> =
            (1..12).map(|end| centre_of_last_letter(&letters[..end - 1], &letters[..end])).collect();
        let gaps: Vec<f64> = centres.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 0.3), "{gaps:?}");
    }
}
