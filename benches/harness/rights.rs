//! What reading a million rights costs, in each layout.

use std::fs;
use std::path::Path;
use std::process::Command;

use wsp_lab::generate::RightsFile;

use crate::command::{peak_memory, timed};

/// Names the file that this program is run again to read, so that its peak memory is that of the reading.
pub const VARIABLE: &str = "WSP_BENCH_RIGHTS";
const USERS: usize = 10_000;
const PERMISSIONS: usize = 1000;

type Export = fn() -> String;

/// Each user holds one permission of every ten.
fn holds(user: usize, permission: usize) -> bool {
    permission % 10 == (user * 7919 + permission / 10 * (user + 13)) % 1009 % 10
}

fn export(header: &str, row: impl Fn(usize, &[String]) -> String) -> String {
    let rows = (0..USERS).map(|user| {
        let held = (0..PERMISSIONS).filter(|&permission| holds(user, permission));
        row(user, &held.map(|permission| format!("right{permission}")).collect::<Vec<_>>()) + "\n"
    });
    format!("{header}\n{}", rows.collect::<String>())
}

fn pairs(header: &str, line: impl Fn(usize, &str) -> String) -> String {
    export(header, |user, held| held.iter().map(|right| line(user, right)).collect::<Vec<_>>().join("\n"))
}

fn matrix(yes: &str, no: &str) -> String {
    let titles: Vec<String> = (0..PERMISSIONS).map(|permission| format!("right{permission}")).collect();
    export(&format!("user,{}", titles.join(",")), |user, _| {
        let marks: Vec<&str> = (0..PERMISSIONS).map(|at| if holds(user, at) { yes } else { no }).collect();
        format!("user{user},{}", marks.join(","))
    })
}

fn all_different() -> String {
    let numbers = (0..USERS * PERMISSIONS / 10).map(|pair| pair * 7919 % 1_000_003);
    numbers.map(|number| format!("user{number},right{number}\n")).collect::<Vec<_>>().concat()
}

pub fn layouts(folder: &Path) {
    let exports: [(&str, Export); 9] = [
        ("pairs", || pairs("user,permission", |user, right| format!("user{user},{right}"))),
        ("pairs of names that never repeat", all_different),
        ("pairs with decomposed accents", || pairs("", |user, right| format!("Zoe\u{301}{user};{right}"))),
        ("pairs with as many denials", || {
            pairs("user,permission,granted", |user, right| format!("user{user},{right},1\nuser{user},{right}b,0"))
        }),
        ("lists", || export("user,permissions", |user, held| format!("user{user},{}", held.join("|")))),
        ("lists in brackets", || export("", |user, held| format!("user{user}:['{}']", held.join("', '")))),
        ("a row for each user", || export("", |user, held| format!("user{user}\t{}", held.join("\t")))),
        ("a matrix of x and blank", || matrix("x", "")),
        ("a matrix of TRUE and FALSE", || matrix("TRUE", "FALSE")),
    ];
    let path = folder.join("rights.csv");
    for (name, export) in exports {
        fs::write(&path, export()).unwrap();
        let output = Command::new(std::env::current_exe().unwrap()).env(VARIABLE, &path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        print!("a million rights as {name}: {}", String::from_utf8_lossy(&output.stdout));
    }
}

pub fn read(path: &Path) {
    let start = cpu_time::ProcessTime::now();
    let mut summary = String::new();
    let seconds = timed(|| summary = RightsFile::read(path).unwrap().summary().unwrap());
    assert!(summary.contains(" 1000000 rights"), "{summary}");
    let megabytes = path.metadata().unwrap().len() / 1_000_000;
    let cpu = start.elapsed().as_secs_f64();
    println!("{megabytes} MB in {seconds:.2} s, {cpu:.2} s of CPU time, peak memory {}", peak_memory());
}
