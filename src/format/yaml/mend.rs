//! Undoes what editors, word processors and habit do to YAML: titles, tabs, typographic characters, and the
//! liberties that lenient parsers allow.
//!
//! Every line keeps its number. Text in quotes and in block scalars is left as it is.

use crate::format::Diagnostic;
use crate::format::text::{numbered_lines, plain};

/// What a tab may stand for, from the likeliest down. It matters only where tabs and spaces are mixed.
pub(super) const TAB_WIDTHS: [usize; 3] = [4, 2, 8];
/// No real file is indented further. The bound keeps the mended text within a small multiple of the original.
const DEEPEST_INDENTATION: usize = 64;
/// How far to look for a closing quote. The bound keeps the time in proportion to the text.
const LONGEST_QUOTE: usize = 1000;

pub(super) struct Mended {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
}

pub(super) fn mend(text: &str, tab_width: usize) -> Mended {
    let mut mended = Mended { text: String::new(), warnings: Vec::new() };
    let mut state = State::new(tab_width);
    let mut is_above_first_key = true;
    for (number, original) in numbered_lines(text) {
        let mut line = state.mend_line(if is_code_fence(original) { "" } else { original });
        let content = line.content();
        if is_above_first_key && !content.is_empty() && !content.starts_with("---") {
            is_above_first_key = !content.contains([':', '=', '{', '[']) && !content.starts_with(['-', '%']);
            if is_above_first_key {
                let title = "this line stands above the first key, so it is taken for a title";
                mended.warnings.push(Diagnostic::new(number, original, title));
                line = YamlLine::default();
                state = State::new(tab_width);
            }
        }
        // Beside letters of another script, a full-width bracket or a joiner may well have been meant.
        if line.has_replacement && !line.content().is_ascii() {
            let doubt = "the file had to be mended, which made this line's punctuation plain. Quote text to keep it";
            mended.warnings.push(Diagnostic::new(number, original, doubt));
        }
        mended.text.push_str(&line.text);
        mended.text.push('\n');
    }
    mended
}

/// What Markdown puts around a file, which gets copied along with it.
fn is_code_fence(line: &str) -> bool {
    line.starts_with("```")
}

/// A mended line.
#[derive(Default)]
struct YamlLine {
    text: String,
    comment_start: Option<usize>,
    /// Whether a character other than a space or a quotation mark was replaced or dropped.
    has_replacement: bool,
}

impl YamlLine {
    fn content(&self) -> &str {
        self.text[..self.comment_start.unwrap_or(self.text.len())].trim()
    }

    fn is_at_word_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with([' ', '[', '{', ','])
    }

    /// Copies a comment, but for the control characters that YAML refuses even there.
    fn push_comment(&mut self, comment: &str) {
        if !self.text.is_empty() && !self.text.ends_with(' ') {
            self.text.push(' ');
        }
        self.comment_start = Some(self.text.len());
        self.text.push('#');
        self.text.extend(comment.chars().filter(|&c| !c.is_control() && c != '\u{FEFF}'));
    }
}

/// What earlier lines have left open.
#[derive(Default)]
struct State {
    tab_width: usize,
    open_brackets: usize,
    quote: Option<Quote>,
    block_scalar: Option<BlockScalar>,
    /// YAML wants the further lines of brackets and quotes indented past their key. This column is far enough.
    continuation_column: usize,
}

#[derive(Clone, Copy)]
struct Quote {
    /// `"` or `'`.
    mark: char,
    was_curly: bool,
    /// Whether YAML takes it for a quote. If not, it stands within a plain value, and ends with the line.
    opens_value: bool,
}

#[derive(Clone, Copy)]
struct BlockScalar {
    /// How far its lines are indented: at least, until the first of them shows how far exactly.
    indentation: usize,
    has_content: bool,
}

/// What the line so far ends with, apart from spaces.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// Nothing, or something that a value follows: `key:`, `-`, an anchor, an opening bracket, a comma in brackets.
    BeforeValue,
    /// Part of a value without quotes.
    InPlainText,
    /// A closing quote or bracket.
    AfterValue,
}

impl State {
    fn new(tab_width: usize) -> Self {
        Self { tab_width, ..Self::default() }
    }

    fn mend_line(&mut self, original: &str) -> YamlLine {
        if let Some(text) = self.block_scalar_line(original) {
            return YamlLine { text, ..YamlLine::default() };
        }
        self.quote.take_if(|quote| !quote.opens_value);
        let (mut indentation, rest) = split_indentation(original, usize::MAX, self.tab_width);
        if !rest.is_empty() && (self.open_brackets > 0 || self.quote.is_some()) {
            indentation = indentation.max(self.continuation_column);
        }
        let mut line = YamlLine { text: " ".repeat(indentation), ..YamlLine::default() };
        self.mend_content(rest, indentation, &mut line);
        line
    }

    /// The line with only its indentation mended, if it belongs to a block scalar.
    fn block_scalar_line(&mut self, original: &str) -> Option<String> {
        let block = self.block_scalar.as_mut()?;
        let widest = if block.has_content { block.indentation } else { usize::MAX };
        let (indentation, rest) = split_indentation(original, widest, self.tab_width);
        if rest.is_empty() {
            return Some(String::new());
        }
        if indentation < block.indentation {
            self.block_scalar = None;
            return None;
        }
        if !block.has_content {
            *block = BlockScalar { indentation, has_content: true };
        }
        Some(" ".repeat(indentation) + rest)
    }

    fn mend_content(&mut self, content: &str, indentation: usize, line: &mut YamlLine) {
        let mut place = Position::BeforeValue;
        let mut rest = content;
        while let Some(typed) = take_char(&mut rest) {
            if let Some(quote) = self.quote {
                if copy_quoted(quote, typed, &mut rest, line) {
                    self.quote = None;
                    place = if quote.opens_value { Position::AfterValue } else { Position::InPlainText };
                }
                continue;
            }
            let replacement = plain(typed);
            line.has_replacement |= replacement != Some(typed) && !matches!(replacement, Some(' ' | '"' | '\''));
            let Some(c) = replacement else { continue };

            let in_brackets = self.open_brackets > 0;
            let starts_value = place == Position::BeforeValue;
            let next = rest.chars().find_map(plain).unwrap_or(' ');
            match c {
                ' ' => {}
                '#' if place != Position::InPlainText || line.text.ends_with(' ') => return line.push_comment(rest),
                '"' | '\'' if starts_value || line.is_at_word_start() => {
                    self.note_opening(line);
                    self.quote = Some(Quote { mark: c, was_curly: c != typed, opens_value: starts_value });
                }
                '[' | '{' if starts_value || in_brackets => {
                    self.note_opening(line);
                    self.open_brackets += 1;
                    place = Position::BeforeValue;
                }
                ']' | '}' if in_brackets => {
                    self.open_brackets -= 1;
                    place = Position::AfterValue;
                }
                ',' if in_brackets => place = Position::BeforeValue,
                ':' if next == ' ' || place == Position::AfterValue => place = Position::BeforeValue,
                // A program's argument `-`, which strict YAML does not allow in brackets without quotes.
                '-' if starts_value && in_brackets && matches!(next, ',' | ']' | '}') => {
                    line.text.push_str("'-'");
                    continue;
                }
                '-' | '?' if starts_value && next == ' ' => {}
                // An anchor or a tag, which the value itself follows.
                '&' | '!' if starts_value => {
                    let (name, after) = rest.split_at(rest.find(ends_name).unwrap_or(rest.len()));
                    line.text.push(c);
                    line.text.extend(name.chars().filter_map(plain));
                    rest = after;
                    continue;
                }
                '|' | '>' if starts_value && !in_brackets => {
                    self.block_scalar = Some(BlockScalar { indentation: indentation + 1, has_content: false });
                    place = Position::InPlainText;
                }
                _ => place = Position::InPlainText,
            }
            line.text.push(c);
        }
    }

    fn note_opening(&mut self, line: &YamlLine) {
        if self.open_brackets == 0 {
            self.continuation_column = line.text.len().min(DEEPEST_INDENTATION) + 1;
        }
    }
}

/// Copies one character within quotes, or a whole escape, and says whether it closes them.
fn copy_quoted(quote: Quote, typed: char, rest: &mut &str, line: &mut YamlLine) -> bool {
    let is_escape = match quote.mark {
        '"' => typed == '\\',
        _ => typed == '\'' && rest.starts_with('\''),
    };
    if is_escape && quote.opens_value {
        if let Some(character) = take_surrogate_pair(rest) {
            line.text.push(character);
        } else {
            line.text.push(typed);
            line.text.extend(take_char(rest));
        }
        return false;
    }
    let closes = typed == quote.mark || plain(typed) == Some(quote.mark) && curly_mark_closes(quote, rest);
    line.text.push(if closes { quote.mark } else { typed });
    closes
}

/// Whether a curly quotation mark ends the quote, as opposed to being an apostrophe or part of the quoted text.
fn curly_mark_closes(quote: Quote, rest: &str) -> bool {
    if rest.starts_with(char::is_alphanumeric) {
        return false;
    }
    // After a straight opening mark, a curly one closes only if the next straight one would open another value.
    let nearby = &rest[..rest.floor_char_boundary(LONGEST_QUOTE)];
    quote.was_curly || nearby.split_once(quote.mark).is_none_or(|(between, _)| between.ends_with([' ', ',', '[']))
}

/// The width of the spaces that open a line, counted until it reaches `widest`, and what follows them.
fn split_indentation(line: &str, widest: usize, tab_width: usize) -> (usize, &str) {
    let mut width = 0;
    for (position, c) in line.char_indices() {
        if width >= widest {
            return (width, &line[position..]);
        }
        match plain(c) {
            Some(' ') if c == '\t' && width < DEEPEST_INDENTATION => width += tab_width,
            Some(' ') => width += 1,
            Some(_) => return (width, &line[position..]),
            None => {}
        }
    }
    (width, "")
}

fn take_char(text: &mut &str) -> Option<char> {
    let mut chars = text.chars();
    let first = chars.next();
    *text = chars.as_str();
    first
}

/// JSON writes an emoji as two escapes, such as `\ud83d\ude00`, which YAML lacks. The first backslash is already taken.
fn take_surrogate_pair(text: &mut &str) -> Option<char> {
    let (high, rest) = text.strip_prefix('u')?.split_at_checked(4)?;
    let (low, rest) = rest.strip_prefix("\\u")?.split_at_checked(4)?;
    let units = [u16::from_str_radix(high, 16).ok()?, u16::from_str_radix(low, 16).ok()?];
    let character = char::decode_utf16(units).next()?.ok().filter(|character| character.len_utf16() == 2)?;
    *text = rest;
    Some(character)
}

fn ends_name(c: char) -> bool {
    matches!(plain(c), Some(' ' | ',' | '[' | ']' | '{' | '}'))
}
