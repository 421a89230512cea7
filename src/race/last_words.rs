//! What a solver's closing messages say about why it ended.

const LONGEST_QUOTE: usize = 200;

/// Ways to say that memory ran out, in lower case and with nothing between the words.
const OUT_OF_MEMORY: [&str; 22] = [
    "outofmemory",
    "outofmemoryerror",
    "outofmem",
    "outofheapspace",
    "memout",
    "memoryout",
    "enomem",
    "badalloc",
    "cannotallocatememory",
    "couldnotallocatememory",
    "failedtoallocatememory",
    "unabletoallocatememory",
    "memoryallocationof",
    "memoryallocationfailed",
    "memoryallocationfailure",
    "memoryexhausted",
    "heapexhausted",
    "memoryexceeded",
    "memorylimitexceeded",
    "memorylimitreached",
    "notenoughmemory",
    "insufficientmemory",
];
/// Python's way. As two words, it would also match reports of bad pointers.
const PYTHON_OUT_OF_MEMORY: &str = "MemoryError";

/// The last line that is not blank, cut to a length that fits a row.
pub(super) fn last_line(text: &str) -> Option<String> {
    let line = text.lines().map(str::trim).rfind(|line| !line.is_empty())?;
    Some(line.chars().take(LONGEST_QUOTE).collect())
}

/// Whether the text says that memory ran out, in any case and with anything or nothing between the words.
pub(crate) fn says_out_of_memory(text: &str) -> bool {
    text.contains(PYTHON_OUT_OF_MEMORY) || text.lines().any(|line| has_phrase(&words(line), &OUT_OF_MEMORY))
}

/// Whether some run of whole words spells one of the phrases. `timeout of memory` thus has no `out of memory`.
fn has_phrase(words: &[String], phrases: &[&str]) -> bool {
    const MOST_WORDS: usize = 4;
    (1..=MOST_WORDS).flat_map(|length| words.windows(length)).any(|run| phrases.contains(&run.concat().as_str()))
}

/// The words in lower case. A capital after a small letter starts a new one, as in `OutOfMemoryError`.
fn words(line: &str) -> Vec<String> {
    let stay_together = |left: &u8, right: &u8| {
        let are_letters = left.is_ascii_alphabetic() && right.is_ascii_alphabetic();
        are_letters && !(left.is_ascii_lowercase() && right.is_ascii_uppercase())
    };
    let runs = line.as_bytes().chunk_by(stay_together).filter(|run| run[0].is_ascii_alphabetic());
    runs.map(|word| String::from_utf8_lossy(word).to_lowercase()).collect()
}
