//! Any text as LaTeX that pdfLaTeX sets as it was typed, with no package but `fontenc`.

use std::fmt::Write;

use ab_glyph::{Font, OutlineCurve, Point};

use crate::report::font::{FONT, units_per_em};

/// Goes between the characters of a word that is wider than its column.
const BREAK: &str = "\\penalty100{}";
/// Drawn letters are sans serif, and at full size would look larger than the type around them.
const DRAWN_SIZE: f32 = 0.85;

/// The letters up to U+017E that the T1 encoding lacks.
const NOT_IN_T1: &str = "ĦħĸĿŀŉŦŧ";
const MATHEMATICAL: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu \
    νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi \
    ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ≥geq ≤leq ≠neq ≈approx ∼sim ×times ±pm →rightarrow ←leftarrow ∞infty";

/// How a character gets onto the page.
enum Typesetting {
    /// As itself, since the encoding has it.
    Plain,
    Command(String),
    /// As an outline from the program's own font.
    Drawn(ab_glyph::GlyphId),
    /// As its number in Unicode, for want of any font.
    CodePoint,
}

fn setting(character: char) -> Typesetting {
    let command = match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '"' => "\\textquotedbl{}".into(),
        '\'' => "\\textquotesingle{}".into(),
        '`' => "\\textasciigrave{}".into(),
        // A bracket or a star at the start of a row would be taken for an argument of the line break before it.
        // The braces also keep quotation marks out of ligatures.
        '[' | ']' | '*' | '‘' | '’' | '“' | '”' | '…' => format!("{{{character}}}"),
        '<' | '>' | '|' => format!("${character}$"),
        '–' => "\\textendash{}".into(),
        '—' => "\\textemdash{}".into(),
        '\u{a0}' => "~".into(),
        ' '..='~' => return Typesetting::Plain,
        'À'..='ž' if character.is_alphabetic() && !NOT_IN_T1.contains(character) => return Typesetting::Plain,
        _ => match MATHEMATICAL.split(' ').find_map(|entry| entry.strip_prefix(character)) {
            Some(name) => format!("$\\{name}$"),
            None => return drawn_if_possible(character),
        },
    };
    Typesetting::Command(command)
}

fn drawn_if_possible(character: char) -> Typesetting {
    let glyph = FONT.glyph_id(character);
    let is_missing = glyph.0 == 0 || character.is_control();
    if is_missing { Typesetting::CodePoint } else { Typesetting::Drawn(glyph) }
}

fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

/// About how wide the text is in Computer Modern, in ems. It errs on the wide side.
pub(super) fn width(text: &str) -> f64 {
    let of_character = |character: char| match character {
        'i' | 'j' | 'l' | '.' | ',' | ':' | ';' | '!' | '[' | ']' | '|' => 0.31,
        ' ' | '\u{a0}' | '-' | 'f' => 0.34,
        'r' | 's' | 't' | '(' | ')' => 0.4,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' | '*' => 0.5,
        'm' | '%' | '#' => 0.84,
        'w' => 0.73,
        'M' | 'W' => 1.03,
        'a'..='z' | 'µ' => 0.6,
        '!'..='~' | '≥' | '≤' | '∼' => 0.79,
        _ => match setting(character) {
            Typesetting::Plain | Typesetting::Command(_) => 1.03,
            Typesetting::Drawn(glyph) => f64::from(advance(glyph)),
            Typesetting::CodePoint => 5.0,
        },
    };
    text.chars().map(of_character).sum()
}

/// In ems.
fn advance(glyph: ab_glyph::GlyphId) -> f32 {
    FONT.h_advance_unscaled(glyph) / units_per_em() * DRAWN_SIZE
}

/// The outline as PDF's path operators, for type of `points` points.
fn outline(glyph: ab_glyph::GlyphId, points: u8) -> String {
    let scale = f32::from(points) * DRAWN_SIZE / units_per_em();
    let place = |point: Point| format!("{:.2} {:.2}", point.x * scale, point.y * scale);
    let towards = |from: Point, to: Point| ab_glyph::point((from.x + 2.0 * to.x) / 3.0, (from.y + 2.0 * to.y) / 3.0);
    let mut path = String::new();
    let mut pen = None;
    for curve in FONT.outline(glyph).map(|outline| outline.curves).unwrap_or_default() {
        let (start, controls, end) = match curve {
            OutlineCurve::Line(start, end) => (start, None, end),
            OutlineCurve::Quad(start, control, end) => {
                (start, Some([towards(start, control), towards(end, control)]), end)
            }
            OutlineCurve::Cubic(start, first, second, end) => (start, Some([first, second]), end),
        };
        if pen != Some(start) {
            let _ = write!(path, "{} m ", place(start));
        }
        let _ = match controls {
            Some([first, second]) => writeln!(path, "{} {} {} c", place(first), place(second), place(end)),
            None => writeln!(path, "{} l", place(end)),
        };
        pen = Some(end);
    }
    if path.is_empty() { path } else { path + "f" }
}

/// Escapes text for type of `points` points. A word wider than `room` ems may break between any two characters.
pub(super) fn escape(text: &str, points: u8, room: f64) -> String {
    let mut latex = String::new();
    let mut previous = None;
    for word in text.split_inclusive(' ') {
        let may_break = width(word.trim_end()) > room;
        for character in word.chars() {
            // Two hyphens would become a dash, two commas a quotation mark, and two spaces one.
            match character {
                '-' if previous == Some('-') => latex.push_str("{\\kern0.08em}"),
                ',' | ' ' if previous == Some(character) => latex.push_str("{}"),
                _ => {}
            }
            let _ = match setting(character) {
                Typesetting::Plain => write!(latex, "{character}"),
                Typesetting::Command(command) => write!(latex, "{command}"),
                Typesetting::CodePoint => write!(latex, "{{[{}]}}", code_point(character)),
                Typesetting::Drawn(glyph) => {
                    let path = outline(glyph, points);
                    write!(latex, "\\wspglyph{{{}}}{{{:.2}}}{{{path}}}", code_point(character), advance(glyph))
                }
            };
            if may_break && character != ' ' {
                latex.push_str(BREAK);
            }
            previous = Some(character);
        }
    }
    latex
}
