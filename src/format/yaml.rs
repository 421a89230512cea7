//! Reads YAML into a tree of texts, and hands the tree to a function that says what it means.
//!
//! Valid YAML means what a YAML parser says it means. Only a text that cannot be parsed, or whose tree is refused, is
//! mended and tried a second time. JSON is YAML, so it is read here too.

mod mend;
mod node;
mod tree;

pub(crate) use node::{Fault, Fields, Node, Value};

use crate::format::Diagnostic;
use crate::format::text::{decode, is_legacy};

/// What `interpret` makes of the text as it is, or else of the mended text, with any warnings about the text.
///
/// `interpret` may be called several times, so it must return all that it finds and change nothing.
pub(crate) fn read<T>(
    bytes: &[u8],
    most_bytes: usize,
    interpret: impl Fn(&Node) -> Result<T, Fault>,
) -> Result<(T, Vec<Diagnostic>), Diagnostic> {
    if bytes.len() > most_bytes {
        return Err(Diagnostic::new(1, "", format!("the text is past the size limit of {} MiB", most_bytes >> 20)));
    }
    // YAML takes CRLF and CR for LF everywhere, even within quotes.
    let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let code_page_is_guessed = is_legacy(bytes);

    let as_it_is = match attempt(&text, code_page_is_guessed, &interpret) {
        Ok(read) => return Ok(read),
        Err(refusal) => refusal,
    };
    let once_mended = |tab_width| {
        let mended = mend::mend(&decode(bytes), tab_width);
        let (meaning, warnings) = attempt(&mended.text, code_page_is_guessed, &interpret)?;
        Ok((meaning, [mended.warnings, warnings].concat()))
    };
    let [usual_width, other_widths @ ..] = mend::TAB_WIDTHS;
    once_mended(usual_width).or_else(|refusal| {
        let mut other_widths = other_widths.into_iter().filter(|_| text.contains('\t'));
        other_widths.find_map(|width| once_mended(width).ok()).ok_or_else(|| more_telling(as_it_is, refusal))
    })
}

/// Why one version of the text was refused.
enum Refusal {
    /// It is not YAML.
    Syntax(Diagnostic),
    /// It is YAML, but does not say what it has to.
    Meaning(Diagnostic),
}

fn attempt<T>(
    text: &str,
    code_page_is_guessed: bool,
    interpret: &impl Fn(&Node) -> Result<T, Fault>,
) -> Result<(T, Vec<Diagnostic>), Refusal> {
    let root = tree::parse(text).map_err(|fault| Refusal::Syntax(locate(&fault, text)))?;
    let meaning = interpret(&root).map_err(|fault| Refusal::Meaning(locate(&fault, text)))?;
    let mut warnings = Vec::new();
    if code_page_is_guessed && let Some(node) = first_beyond_ascii(&root) {
        let guess = "the file is not UTF-8, so it is read as Windows-1252. If this line looks wrong, save it as UTF-8";
        warnings.push(locate(&node.fault(guess), text));
    }
    Ok((meaning, warnings))
}

/// The mended text's refusal names a fault that mending cannot cure, so it is the one to show. The exception is valid
/// YAML that mending brought no further: its own refusal quotes what was really typed.
fn more_telling(as_it_is: Refusal, once_mended: Refusal) -> Diagnostic {
    match (as_it_is, once_mended) {
        (Refusal::Meaning(original), Refusal::Syntax(_)) => original,
        (Refusal::Meaning(original), Refusal::Meaning(mended)) if original.line() == mended.line() => original,
        (_, Refusal::Syntax(mended) | Refusal::Meaning(mended)) => mended,
    }
}

pub(crate) fn locate(fault: &Fault, text: &str) -> Diagnostic {
    // The parser places the end of the text on the line after the last.
    let (line, content) = (1..).zip(text.lines()).take(fault.line.max(1)).last().unwrap_or((1, ""));
    Diagnostic::new(line, content, &fault.cause)
}

fn first_beyond_ascii(node: &Node) -> Option<&Node> {
    match &node.value {
        Value::Text(text) => (!text.is_ascii()).then_some(node),
        Value::List(items) => items.iter().find_map(first_beyond_ascii),
        Value::Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).find_map(first_beyond_ascii),
    }
}
