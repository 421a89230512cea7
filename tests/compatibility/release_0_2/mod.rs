//! A client of what release 0.2.0 added. It passes against that release, which also wrote all that is in `stored`.
//!
//! **Never edit this folder, and never make its files again**: see ../main.rs. pytest runs test_python.py.
//! Items and flags that the release hides from its manual are left out, and so are serde's traits, as another crate's.

use std::fs;
use std::path::{Path, PathBuf};

/// Compiles only if every type has the bounds.
macro_rules! implements {
    ([$($bounds:tt)+] for $($type:ty),+) => {
        const _: fn() = || {
            fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

#[cfg(feature = "harness")]
mod harness;
mod library;
mod make;
#[cfg(feature = "harness")]
mod program;

/// A scratch copy of `stored`.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Self {
        let name = format!("compatibility-0.2-{test}-{}", std::process::id());
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/release_0_2/stored"), &folder.0);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).expect(name)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { fs::write(to, fs::read(from).unwrap()).unwrap() }
    }
}

/// The proof checker: `$WSP_VERIPB`, or else the one that `make checker` installs, or else the one on the path.
fn veripb() -> PathBuf {
    let installed = Some(Path::new(env!("CARGO_MANIFEST_DIR")).join(".venv/bin/veripb")).filter(|path| path.exists());
    std::env::var_os("WSP_VERIPB").map(PathBuf::from).or(installed).unwrap_or_else(|| "veripb".into())
}
