//! Draws a figure with plotters, as SVG, PNG or PDF.

mod bitmap;
mod layout;
mod lettering;
mod marks;
mod pdf;
mod plots;

use anyhow::{Result, anyhow};
use plotters::prelude::*;

use super::chart::{Figure, Plot, Style};
use bitmap::SmoothBitmap;
pub(super) use layout::FigureLayout;
pub(crate) use layout::FigureStyle;
use layout::{EDGE, SAMPLE_WIDTH, SUBTITLE_LINE, TITLE_LINE, UNITS_PER_POINT};
use lettering::{LABEL_SIZE, SCALE, SUBTITLE_SIZE, TITLE_SIZE, flush_left};
use marks::{Area, Drawn, Pixel, draw_marker, draw_paths};
use pdf::PdfPage;
use plots::Frame;

const SUBTITLE_COLOUR: RGBColor = RGBColor(80, 80, 80);
const METRES_PER_POINT: f64 = 0.0254 / 72.0;

pub(super) fn svg(figure: &Figure, layout: &FigureLayout) -> Result<String> {
    let (width, height) = layout.pixels();
    let mut text = String::new();
    draw(figure, layout, &SVGBackend::with_string(&mut text, (width, height)).into_drawing_area())?;
    let drawn_size = format!(r#"width="{width}" height="{height}""#);
    let [width, height] = [layout.width, layout.height].map(|units| match layout.points_per_unit {
        Some(points) => format!("{:.2}pt", f64::from(units) * points),
        None => units.to_string(),
    });
    let attributes = format!(r#"width="{width}" height="{height}" stroke-linecap="round" stroke-linejoin="round""#);
    // Smoothing the edges of a heat map's cells would leave seams between them.
    Ok(text.replacen(&drawn_size, &attributes, 1).replace("<rect ", r#"<rect shape-rendering="crispEdges" "#))
}

pub(super) fn png(figure: &Figure, layout: &FigureLayout) -> Result<Vec<u8>> {
    let (width, height) = layout.pixels();
    let mut pixels = vec![u8::MAX; width as usize * height as usize * 3];
    let bitmap = SmoothBitmap(BitMapBackend::with_buffer(&mut pixels, (width, height)));
    draw(figure, layout, &bitmap.into_drawing_area()).map_err(|error| anyhow!("{error}"))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(layout.points_per_unit.map(|points| {
        #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "about ten thousand")]
        let per_metre = (f64::from(SCALE) / points / METRES_PER_POINT).round() as u32;
        png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
    }));
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(bytes)
}

pub(super) fn pdf(figure: &Figure, layout: &FigureLayout) -> Result<Vec<u8>> {
    let points_per_pixel = layout.points_per_unit.unwrap_or(1.0 / UNITS_PER_POINT) / f64::from(SCALE);
    #[expect(clippy::cast_possible_truncation, reason = "PDF has no finer numbers")]
    let mut page = PdfPage::new(layout.pixels(), points_per_pixel as f32);
    draw(figure, layout, &(&mut page).into_drawing_area())?;
    page.finish()
}

fn draw<B: DrawingBackend>(figure: &Figure, layout: &FigureLayout, root: &Area<B>) -> Drawn<B> {
    root.fill(&WHITE)?;
    draw_heading(layout, root)?;
    let plot_size = ((layout.left_margin + layout.plot_width) * SCALE, layout.plot_height * SCALE);
    let area = root.clone().shrink((0, layout.plot_top * SCALE), plot_size);
    let left_margin = layout.left_margin;
    match &figure.plot {
        Plot::Panels(panels) => {
            for (index, (panel, area)) in panels.iter().zip(&area.split_evenly((panels.len(), 1))).enumerate() {
                Frame { root, area, left_margin, is_lowest: index + 1 == panels.len() }.draw_panel(panel)?;
            }
        }
        Plot::HeatMap(map) => Frame { root, area: &area, left_margin, is_lowest: true }.draw_heat_map(map)?,
    }
    for (place, label, style) in &layout.legend {
        draw_legend_entry(root, *place, label, *style)?;
    }

    root.present()
}

fn draw_heading<B: DrawingBackend>(layout: &FigureLayout, root: &Area<B>) -> Drawn<B> {
    let parts = [
        (&layout.title, flush_left(TITLE_SIZE), TITLE_LINE),
        (&layout.subtitle, flush_left(SUBTITLE_SIZE).color(&SUBTITLE_COLOUR), SUBTITLE_LINE),
    ];
    let mut top = EDGE;
    for (lines, style, line_height) in parts {
        for line in lines {
            root.draw_text(line, &style, (layout.left_margin * SCALE, (top + line_height / 2) * SCALE))?;
            top += line_height;
        }
    }
    Ok(())
}

fn draw_legend_entry<B: DrawingBackend>(root: &Area<B>, (left, middle): Pixel, label: &str, style: Style) -> Drawn<B> {
    let at = |offset: i32| ((left + offset) * SCALE, middle * SCALE);
    draw_paths(root, &[vec![at(0), at(SAMPLE_WIDTH)]], style)?;
    if let Some(marker) = style.marker {
        draw_marker(root, at(SAMPLE_WIDTH / 2), marker, style.colour, 100)?;
    }
    root.draw_text(label, &flush_left(LABEL_SIZE), at(SAMPLE_WIDTH + 8))
}
