//! How families, solvers and values look: the paper's colours for families, and its solid CS and dashed PBPB.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

use super::chart::{Marker, Stroke, Style};
use super::labels::Labels;
use crate::experiment::FamilyName;
use crate::generate::Kind;
use crate::race::NO_PRESOLVE;
use crate::tabular::Text;

pub(super) const NEUTRAL: RGBColor = RGBColor(70, 70, 70);
pub(super) const MISSING_CELL: RGBColor = RGBColor(222, 222, 222);
/// For a line that is there to compare with.
pub(super) const GUIDE: Style = Style { colour: NEUTRAL, stroke: Some(Stroke::Dotted), marker: None };
pub(super) const CONTOUR: Style = Style { colour: RGBColor(20, 20, 20), stroke: Some(Stroke::Outlined), marker: None };

/// Okabe and Ito's colours, which stay apart under colour blindness.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
];
const MARKERS: [Marker; 4] = [Marker::Circle, Marker::Square, Marker::Diamond, Marker::Cross];
const STROKES: [Stroke; 4] = [Stroke::Solid, Stroke::Dashed, Stroke::Dotted, Stroke::DashDot];
/// In grey, markers and strokes do the work of colour too, so there are more of them.
pub(super) const GREY_MARKERS: [Marker; 7] = [
    Marker::Circle,
    Marker::Square,
    Marker::Triangle,
    Marker::Diamond,
    Marker::Cross,
    Marker::InvertedTriangle,
    Marker::Plus,
];
pub(super) const GREY_STROKES: [Stroke; 6] =
    [Stroke::Solid, Stroke::Dashed, Stroke::Dotted, Stroke::DashDot, Stroke::LongDashed, Stroke::DashDotDot];
const FORMULATION_STROKES: [(&str, Stroke); 4] =
    [("-cs", Stroke::Solid), ("-pbpb", Stroke::Dashed), ("-udpb", Stroke::Dotted), ("-pbpb-notrans", Stroke::DashDot)];

pub(super) fn nth_marker(index: usize) -> Marker {
    MARKERS[index % MARKERS.len()]
}

pub(super) fn nth_stroke(index: usize) -> Stroke {
    STROKES[index % STROKES.len()]
}

/// Viridis, which grows lighter evenly, and so reads the same in grey and under colour blindness.
pub(super) fn heat_colour(share: f64) -> RGBColor {
    ViridisRGB::get_color(if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) })
}

/// The colour of one among lines that have an order. It stops short of yellow, which is faint on white.
pub(super) fn ordered_colour(index: usize, count: usize) -> RGBColor {
    heat_colour(0.75 * index as f64 / count.saturating_sub(1).max(1) as f64)
}

/// `all` are the families of the report, so that a family looks the same in each figure.
pub(super) fn family_style(family: &FamilyName, all: &[FamilyName]) -> Style {
    let colour = match family.paper() {
        Some(Kind::Sod) => RGBColor(128, 128, 0),
        Some(Kind::Am3) => RGBColor(0, 0, 0),
        Some(Kind::Sual) => RGBColor(220, 30, 30),
        Some(Kind::Wl) => RGBColor(30, 60, 220),
        Some(Kind::Ada) => RGBColor(0, 160, 70),
        None => {
            let index = all.iter().filter(|other| other.paper().is_none() && *other < family).count();
            // Beside the paper's families, the markers start after their circle.
            let has_paper_family = all.iter().any(|other| other.paper().is_some());
            let marker = nth_marker(index + usize::from(has_paper_family));
            return Style { marker: Some(marker), ..Style::line(PALETTE[index % PALETTE.len()]) };
        }
    };
    Style::line(colour)
}

pub(super) fn family_label(family: &FamilyName) -> String {
    match family.paper() {
        Some(Kind::Sod) => "SoD".into(),
        Some(kind) => kind.to_string().to_uppercase(),
        None => family.to_string(),
    }
}

/// A solver's program, and the stroke of its formulation if it has one.
fn program_and_stroke(solver: &str) -> (&str, Option<Stroke>) {
    if let Some(with_presolve) = solver.strip_suffix(NO_PRESOLVE) {
        return (solver, program_and_stroke(with_presolve).1);
    }
    let split = |(ending, stroke)| Some((solver.strip_suffix(ending)?, Some(stroke)));
    FORMULATION_STROKES.into_iter().find_map(split).unwrap_or((solver, None))
}

/// The first of several shades is the colour itself, and the last is still dark enough to see on white.
fn shade(RGBColor(red, green, blue): RGBColor, place: usize, count: usize) -> RGBColor {
    let lighter = |part: u8| {
        u8::try_from(usize::from(!part) * 2 * place / (3 * count.saturating_sub(1).max(1)))
            .map_or(part, |more| part + more)
    };
    RGBColor(lighter(red), lighter(green), lighter(blue))
}

/// The stroke tells the formulation, and marker and colour the program. The solvers of one grid of options share
/// their marker and stroke, and have shades of one colour.
pub(super) fn solver_style(solver: &str, all: &[Text], labels: Labels) -> Style {
    let entries: Vec<&str> = all.iter().map(|solver| labels.entry_name(solver)).collect();
    let entry = labels.entry_name(solver);
    let mut programs: Vec<&str> = Vec::new();
    for (program, _) in entries.iter().map(|entry| program_and_stroke(entry)) {
        if !programs.contains(&program) {
            programs.push(program);
        }
    }
    let (program, stroke) = program_and_stroke(entry);
    let index = programs.iter().position(|&other| other == program).unwrap_or(0);
    let is_solid_taken = entries.iter().any(|other| program_and_stroke(other).1 == Some(Stroke::Solid));
    let spare_stroke =
        if index == 0 && !is_solid_taken { Stroke::Solid } else { [Stroke::DashDot, Stroke::Dotted][index / 2 % 2] };
    let kin: Vec<&Text> = all.iter().filter(|other| labels.entry_name(other) == entry).collect();
    let place = kin.iter().position(|other| ***other == *solver).unwrap_or(0);
    Style {
        colour: shade(PALETTE[index % PALETTE.len()], place, kin.len()),
        stroke: Some(stroke.unwrap_or(spare_stroke)),
        marker: Some(nth_marker(index)),
    }
}
