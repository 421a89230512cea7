//! Finds what keeps a script from running, where the system's own message would mislead.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::system::program::executable;

const SHELLS: [&str; 5] = ["sh", "bash", "dash", "ksh", "zsh"];
const BYTE_ORDER_MARK: char = '\u{feff}';
const BYTES_EXAMINED: u64 = 4096;

/// What is wrong with the script that a failed command runs, if anything is.
pub(super) fn find_fault(command: &[String]) -> Option<String> {
    let (program, arguments) = command.split_first()?;
    let is_shell = Path::new(program).file_name().is_some_and(|name| SHELLS.iter().any(|&shell| name == shell));
    if is_shell {
        let script = arguments.iter().find(|argument| !argument.starts_with('-'))?;
        return opening_text(Path::new(script))?.contains("\r\n").then(|| line_endings_fault(script));
    }
    let text = opening_text(&executable(program)?)?;
    if text.starts_with(BYTE_ORDER_MARK) {
        return Some(format!("{program} starts with a byte order mark, which hides its `#!` line: save it without"));
    }
    let first_line = text.split('\n').next()?;
    if first_line.contains('\r') {
        return Some(line_endings_fault(program));
    }
    let Some(interpreter_line) = first_line.strip_prefix("#!") else {
        return Some(format!("{program} does not start with a line such as `#!/bin/sh`"));
    };
    let interpreter = interpreter_line.split_whitespace().next()?;
    executable(interpreter)
        .is_none()
        .then(|| format!("{program} names the interpreter {interpreter}, which is missing"))
}

fn line_endings_fault(script: &str) -> String {
    format!("{script} has Windows line endings (CRLF): save it with Unix line endings (LF)")
}

/// The start of a file, unless it is binary.
fn opening_text(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(BYTES_EXAMINED).read_to_end(&mut bytes).ok()?;
    (!bytes.contains(&0)).then(|| String::from_utf8_lossy(&bytes).into_owned())
}
