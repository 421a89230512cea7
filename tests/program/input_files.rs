//! How input reaches the readers: compressed files, and folders with links in them.

use std::io::Write;
use std::os::unix::fs::symlink;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::sandbox::{Sandbox, parse_csv};

const HEADER: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\n";
/// Below the header it makes the instance unsat, so a reader that stopped early would say sat.
const SEPARATION: &str = "Separation-of-duty s1 s2\n";
/// Both parts in one xz stream.
const XZ: &[u8] = include_bytes!("../fixtures/compressed/unsat.txt.xz");
/// One stream for each part, with padding between them.
const XZ_IN_TWO_STREAMS: &[u8] = include_bytes!("../fixtures/compressed/two-streams.txt.xz");
const XZ_OF_TWO_MIB: &[u8] = include_bytes!("../fixtures/compressed/two-mib-of-comments.xz");

fn unsat() -> String {
    format!("{HEADER}{SEPARATION}")
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn solved_files(csv: &str) -> Vec<String> {
    let rows = parse_csv(csv);
    assert!(rows.iter().all(|row| row["verdict"] == "unsat"), "{csv}");
    rows.iter().map(|row| row["file"].clone()).collect()
}

#[test]
fn gzip_and_xz_are_read_whatever_the_name_and_from_a_pipe() {
    let long_comment = gzip(format!("#{}\n", "x".repeat(1 << 20))).repeat(9);
    for (form, bytes) in [
        ("gzip", gzip(unsat())),
        ("gzip in two members", [gzip(HEADER), gzip(""), gzip(SEPARATION)].concat()),
        ("gzip with padding", [gzip(unsat()), vec![0; 100]].concat()),
        ("gzip of several megabytes", [gzip(HEADER), long_comment, gzip(SEPARATION)].concat()),
        ("xz", XZ.into()),
        ("xz in two streams", XZ_IN_TWO_STREAMS.into()),
        ("not compressed at all", unsat().into()),
    ] {
        let sandbox = Sandbox::with("instance.gz", bytes);
        assert_eq!(sandbox.wsp("solve instance.gz").exits(0).out, "unsat\n", "{form}");
        assert_eq!(sandbox.shell("cat instance.gz | $WSP solve -").exits(0).out, "unsat\n", "{form}");
    }
}

#[test]
fn plans_and_experiments_may_be_compressed_too() {
    let sandbox = Sandbox::with("sat.txt", "#Steps: 1\n#Users: 1\n#Constraints: 0\n");
    sandbox.write("plan.txt.gz", gzip("s1: u1\n"));
    assert_eq!(sandbox.wsp("check sat.txt plan.txt.gz").exits(0).out, "valid\n");
    sandbox.write("e.yaml.gz", gzip("name: packed\nfiles: [sat.txt]\n"));
    assert!(sandbox.wsp("run e.yaml.gz --dry-run").exits(0).out.starts_with("packed"));
}

#[test]
fn a_compressed_file_that_is_cut_short_or_damaged_is_refused() {
    let sandbox = Sandbox::new();
    let two_members = [gzip(HEADER), gzip(SEPARATION)].concat();
    for (whole, compressor) in [(two_members.as_slice(), "gzip"), (XZ, "xz"), (XZ_IN_TWO_STREAMS, "xz")] {
        let mut damaged = whole.to_vec();
        damaged[30] ^= 1;
        let cut_short = [1, 5, 13, 30].map(|lost| whole[..whole.len() - lost].to_vec());
        for bytes in cut_short.into_iter().chain([damaged, whole[..8].to_vec()]) {
            sandbox.write("broken.txt", bytes);
            sandbox.wsp("solve broken.txt").exits(2).says(&["broken.txt", compressor, "cut short or damaged"]);
        }
    }
}

#[test]
fn the_size_limit_holds_while_decompressing_and_takes_little_memory() {
    let sandbox = Sandbox::with("huge.txt.gz", gzip(vec![b'\n'; 1 << 20]).repeat(1025));
    sandbox.shell("ulimit -d 100000; $WSP solve huge.txt.gz").exits(2).says(&["huge.txt.gz", "size limit of 1024 MiB"]);
    sandbox.write("long.yaml", XZ_OF_TWO_MIB);
    sandbox.wsp("run long.yaml").exits(2).says(&["long.yaml", "size limit of 1 MiB"]);
}

#[test]
fn other_compressors_and_archives_are_named() {
    let tar = [b"unsat.txt".as_slice(), &[0; 248], b"ustar  \0", &[0; 247], unsat().as_bytes()].concat();
    for (start, name) in [
        (b"BZh91AY&SY\xA7\x3C".as_slice(), "compressed with bzip2"),
        (b"\x28\xB5\x2F\xFD\x24\x3D", "compressed with zstd"),
        (b"\x04\x22\x4D\x18\x64\x40", "compressed with lz4"),
        (b"\x5D\0\0\x80\0\xFF", "compressed with lzma"),
        (b"PK\x03\x04\x14\0", "an archive (zip)"),
        (b"7z\xBC\xAF\x27\x1C", "an archive (7z)"),
        (&tar, "an archive (tar)"),
        (&gzip(&tar), "an archive (tar)"),
        (&gzip(XZ), "compressed with xz"),
    ] {
        Sandbox::with("packed.txt", start).wsp("solve packed.txt").exits(2).says(&["packed.txt", name, "unpack it"]);
    }
}

#[test]
fn a_file_that_is_no_instance_is_refused_at_its_first_line() {
    for (content, place) in [
        ("name,role\nann,clerk\nbo,manager\n", "1 | name,role"),
        ("name;role\nann;clerk\nuser 7;clerk\nbo;manager\n", "1 | name;role"),
        ("\n# My study\npoints: {k: 9, n: 9}\ninstances: 3\n", "3 | points"),
        ("p cnf 2 1\n1 2 0\n", "1 | p cnf"),
        // This one is an instance, with a line out of place.
        ("Orders\nsod scope 1 2\n#Steps: 2\n#Users: 2\n", "2 | sod"),
    ] {
        Sandbox::with("staff.csv", content).wsp("solve staff.csv").exits(2).says(&[place, "expected `#Steps: k`"]);
    }
}

/// A folder `mine` with an instance, and with everything that is easy to overlook beside it.
fn untidy_folder() -> Sandbox {
    let sandbox = Sandbox::with("mine/1.txt", unsat());
    sandbox.write("elsewhere/2.txt", unsat());
    sandbox.write("outside.txt", unsat());
    sandbox.write("mine/real/3.txt", unsat());
    sandbox.write("mine/4.txt.gz", gzip(unsat()));
    sandbox.write("mine/5.WSP.XZ", XZ);
    sandbox.write("mine/4-solution.txt.gz", gzip("unsat\n"));
    sandbox.write("mine/6.txt.bz2", "BZh9");
    sandbox.write("mine/more.zip", "PK");
    sandbox.write("mine/README.md", "Not an instance");
    for (link, target) in [
        ("mine/linked", "../elsewhere"),
        ("mine/alias", "real"),
        ("mine/up", ".."),
        ("elsewhere/back", "../mine"),
        ("mine/gone.txt", "nowhere.txt"),
        ("mine/circle.txt", "circle.txt"),
    ] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    sandbox
}

const LEFT_OUT: [&str; 7] = [
    "mine/alias is left out",
    "mine/up is left out",
    "mine/linked/back is left out",
    "mine/gone.txt is left out",
    "mine/circle.txt is left out",
    "mine/6.txt.bz2 is left out",
    "mine/more.zip is left out",
];

#[test]
fn everything_in_a_folder_is_solved_or_named() {
    let ended = untidy_folder().wsp("solve mine --csv").exits(0).says(&LEFT_OUT);
    assert_eq!(
        solved_files(&ended.out),
        ["mine/1.txt", "mine/4.txt.gz", "mine/5.WSP.XZ", "mine/linked/2.txt", "mine/real/3.txt"]
    );
    assert_eq!(ended.err.matches("left out").count(), LEFT_OUT.len(), "{}", ended.err);
}

#[test]
fn an_experiment_solves_or_names_everything_in_its_folder() {
    let sandbox = untidy_folder();
    sandbox.write("e.yaml", "files: [mine]\n");
    sandbox.wsp("run e.yaml --out out").exits(0).says(&LEFT_OUT);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["unsat"; 5]);
}

#[test]
fn a_folder_without_instances_says_what_it_has_instead() {
    let sandbox = Sandbox::with("mine/all.tar.gz", gzip(""));
    sandbox.wsp("solve mine").exits(2).says(&["no instance files", "mine/all.tar.gz"]);
}
