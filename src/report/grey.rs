//! Gives lines that differ in colour alone other strokes and markers too, so that they can be told apart in grey.

use plotters::style::RGBColor;

use super::chart::{Figure, Marker, Plot, Stroke, Style};
use super::style::{GREY_MARKERS, GREY_STROKES, NEUTRAL};

/// What is left of a style in grey.
type Look = (Option<Stroke>, Option<Marker>);

fn look(style: Style) -> Look {
    (style.stroke, style.marker)
}

fn in_order_of_use<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

pub(super) fn restyle(figure: &mut Figure) {
    let Plot::Panels(panels) = &mut figure.plot else { return };
    let labelled = panels.iter().flat_map(|panel| &panel.series).filter(|series| !series.label.is_empty());
    let styles: Vec<(RGBColor, Look)> =
        in_order_of_use(labelled.map(|series| (series.style.colour, look(series.style))));
    let colours = in_order_of_use(styles.iter().map(|&(colour, _)| colour));
    let looks = in_order_of_use(styles.iter().map(|&(_, look)| look));
    if looks.len() == styles.len() {
        return;
    }
    // The legend then has one entry for each colour, and a neutral one for each look.
    let is_neutral_key =
        |style: &Style| style.colour == NEUTRAL && style.stroke.is_some() && looks.contains(&look(*style));
    let has_two_keys = !colours.contains(&NEUTRAL) && figure.legend.iter().any(|(_, style)| is_neutral_key(style));
    let restyled = |style: Style, is_key: bool| {
        let colour = colours.iter().position(|&colour| colour == style.colour);
        let marker = colour.map(|colour| GREY_MARKERS[colour % GREY_MARKERS.len()]);
        let stroke = |position: usize| GREY_STROKES[position % GREY_STROKES.len()];
        match (has_two_keys, colour, looks.iter().position(|&other| other == look(style))) {
            (true, Some(_), _) if is_key => Style { stroke: None, marker, ..style },
            (true, _, Some(look)) => Style { stroke: Some(stroke(look)), marker, ..style },
            (false, Some(colour), _) => {
                Style { stroke: style.stroke.and(Some(stroke(colour))), marker: style.marker.and(marker), ..style }
            }
            _ => style,
        }
    };
    for series in panels.iter_mut().flat_map(|panel| &mut panel.series).filter(|series| !series.label.is_empty()) {
        series.style = restyled(series.style, false);
    }
    for (_, style) in &mut figure.legend {
        *style = restyled(*style, true);
    }
}
