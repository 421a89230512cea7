//! Rights files, as people export them.

mod doubts;
mod layouts;
mod stored;

use std::fs;
use std::path::{Path, PathBuf};

use wsp_lab::format::Format;
use wsp_lab::generate::{Authorisations, Recipe, RightsFile, RightsKeys};
use wsp_lab::model::User;

use crate::generator::fnv1a;
use crate::support::{Random, mutate, resaved, text};

fn pairs() -> Vec<(String, String)> {
    let all = (0..12).flat_map(|user| (0..9).map(move |permission| (user, permission)));
    let granted = all.filter(|(user, permission)| (user * user + permission * 5) % 7 < 3);
    granted.map(|(user, permission)| (format!("ann{user}"), format!("door{permission}"))).collect()
}

fn lines(line: impl Fn(&str, &str) -> String) -> String {
    pairs().iter().map(|(user, permission)| line(user, permission) + "\n").collect()
}

fn clean() -> String {
    lines(|user, permission| format!("{user} {permission}"))
}

/// Each test has a file of its own.
fn saved(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("rights {name}.txt"));
    fs::write(&path, content).unwrap();
    path
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/rights").join(name)
}

/// Keys as messages give them, such as `user: Name; permission: [resource, action]`.
fn keys(text: &str) -> RightsKeys {
    text.split("; ")
        .filter_map(|setting| setting.split_once(": "))
        .fold(RightsKeys::default(), |keys, (key, values)| {
            keys.with(key, &values.trim_matches(['[', ']']).split(", ").collect::<Vec<_>>()).unwrap()
        })
}

/// The hash of the rights that most of the fixtures hold.
const CLEAN: u64 = 0x7772_43a1_8343_1ef8;

fn recipe(path: &Path, steps: usize, users: usize, min_users: usize) -> Recipe {
    Recipe::new(steps, users).authorised_by(Authorisations::File { file: RightsFile::read(path).unwrap(), min_users })
}

/// Users' stored rows name instances by their recipes. These values must never change.
#[test]
fn a_file_keeps_its_hash_and_its_instances() {
    let path = saved("golden", clean());
    let instance = recipe(&path, 5, 8, 2).generate().unwrap();
    let hashes = [RightsFile::read(&path).unwrap().hash(), fnv1a(&text(&instance, Format::Matrix))];
    assert_eq!(hashes.map(|hash| format!("{hash:016x}")), ["8a176d019c095e99", "ba05398c71648595"]);
}

#[test]
fn every_export_gives_the_clean_files_instance() {
    let expected = recipe(&saved("exports", clean()), 5, 8, 1).generate().unwrap();
    let with = |separator: &str| lines(|user, permission| format!("{user}{separator}{permission}"));
    let mut exports: Vec<(&str, String)> =
        [",", ";", "|", ", ", ":", ": ", "    "].map(|each| (each, with(each))).into();
    exports.extend([
        ("a header", format!("user_id,Permission Name\n{}", with(","))),
        ("a title and a header", format!("Rights of users\n\nUser;Permission\n{}", with(";"))),
        ("a spreadsheet's note", format!("sep=;\n{}", with(";"))),
        ("quotes", lines(|user, permission| format!("\"{user}\", \"{permission}\""))),
        ("repeats", clean().repeat(2)),
        ("another order", clean().lines().rev().collect::<Vec<_>>().join("\n")),
        ("a code fence", format!("```text\n{}```\n", clean())),
        ("more columns", format!("since,right,login\n{}", lines(|user, right| format!("2020,{right},{user}")))),
    ]);
    let mut files: Vec<(&str, Vec<u8>)> = exports.into_iter().map(|(how, text)| (how, text.into())).collect();
    // Without a header, a title of two words is a pair like any other.
    files.extend(resaved(&clean()).into_iter().filter(|(how, _)| *how != "a title"));
    for (how, bytes) in files {
        assert_eq!(recipe(&saved("exports", bytes), 5, 8, 1).generate().unwrap(), expected, "{how}");
    }
}

#[test]
fn users_are_drawn_evenly_and_steps_from_the_permissions_that_enough_of_them_hold() {
    // Everyone holds `all`, and only one user each of the others.
    let path = saved("drawing", "a all\nb all\nc all\nd all\na p\nb q\nb r\n");
    let mut with_two_steps = 0;
    for number in 0..2000 {
        let common = recipe(&path, 1, 2, 2).numbered(number).generate().unwrap();
        assert!(common.steps().all(|step| common.authorised(step).iter().eq([0, 1].map(User::new))));
        with_two_steps += usize::from(recipe(&path, 2, 1, 1).numbered(number).generate().is_ok());
    }
    assert!((910..1090).contains(&with_two_steps), "{with_two_steps}");
}

#[test]
fn what_is_wrong_with_a_file_is_said_with_its_line_or_its_numbers() {
    for (content, cause) in
        [("a p\nb q\nc\nd p\n", "line 3"), ("a,p\nb,\"q\nc,r\n", "line 2"), ("# none\n", "no `user permission` pair")]
    {
        let message = RightsFile::read(saved("faults", content)).unwrap_err().to_string();
        assert!(message.contains("rights faults.txt") && message.contains(cause), "{message}");
    }
    let path = saved("faults", clean());
    for (steps, users, numbers) in [(5, 13, ["13", "12"]), (10, 12, ["10", "9"])] {
        let message = recipe(&path, steps, users, 1).generate().unwrap_err().to_string();
        assert!(numbers.iter().all(|number| message.contains(&format!(" {number}"))), "{message}");
    }
}

#[test]
fn a_stored_recipe_refuses_a_file_that_has_changed() {
    let original = recipe(&saved("changed", clean()), 5, 8, 1);
    let from_line = || original.to_string().parse::<Recipe>().unwrap().generate();
    assert_eq!(from_line().unwrap(), original.generate().unwrap());
    saved("changed", clean() + "ann1 vault\n");
    assert!(from_line().unwrap_err().to_string().contains("rights changed.txt"));
}

#[test]
fn a_damaged_file_is_read_or_refused_by_name() {
    let original = format!("user,permission\n{}", lines(|user, permission| format!("{user},\"{permission}\"")));
    let mut random = Random::new(1);
    let errors =
        (0..1000).filter_map(|_| RightsFile::read(saved("damaged", mutate(original.as_bytes(), &mut random))).err());
    let messages: Vec<String> = errors.map(|error| error.to_string()).collect();
    assert!(messages.len() > 100 && messages.iter().all(|message| message.contains("rights damaged.txt")));
}

#[test]
fn no_damage_and_no_keys_make_the_reader_panic() {
    let mut random = Random::new(2);
    let layouts = ["", "", "", "layout: pairs", "layout: list", "layout: rows", "layout: matrix"];
    let others =
        ["", "", "", "header: false", "header: 2", "user: 2", "permission: 1", "permission: [3, 2]", "granted: 1"];
    let mut refused = 0;
    for name in ["denied.csv", "matrix.csv", "levels.csv", "list-brackets.txt", "row-for-each-user.rmp"] {
        let original = fs::read(fixture(name)).unwrap();
        for _ in 0..600 {
            let stated =
                [&layouts[..], &others, &others].map(|keys| keys[random.between(0, keys.len() - 1)]).join("; ");
            let path = saved("any damage", mutate(&original, &mut random));
            refused += usize::from(RightsFile::read_with(path, keys(&stated)).is_err());
        }
    }
    assert!((300..2700).contains(&refused), "{refused}");
}
