//! The same rights in every layout give the same file, and plain cases give it without a warning.

use std::fmt::Write;

use wsp_lab::generate::RightsFile;

use super::{CLEAN, fixture, saved};
use crate::support::Random;

#[test]
fn each_layout_is_read_and_says_what_was_read() {
    for (name, source) in [
        ("clean.txt", "the columns 1 and 2"),
        ("list-bars.csv", "the columns user and permissions, with lists in their cells"),
        ("list-quoted.csv", "the columns user and permissions, with lists in their cells"),
        ("list-brackets.txt", "the columns 1 and 2, with lists in their cells"),
        ("row-for-each-user.rmp", "a row for each user"),
        ("user-second.csv", "the columns User and Activity"),
        ("denied.csv", "the columns user and permission. Left out: 3 rows with `0` in the column granted"),
        (
            "matrix.csv",
            "a matrix with its users in the column User, the permissions create, approve and pay, and `1` for yes. \
             Left out: the column Role",
        ),
    ] {
        let file = RightsFile::read(fixture(name)).unwrap();
        let expected = format!("{}: 4 users, 3 permissions and 8 rights, from {source}", file.path().display());
        assert_eq!((file.summary().unwrap(), file.hash(), file.warnings()), (expected, CLEAN, vec![]));
    }
}

/// A `/` stands for a line break.
const PLAIN_EXPORTS: &[&str] = &[
    // Pairs.
    "ann\t\tcreate/ann\t\tapprove/bob\tapprove/bob\tpay/cy\t\t\tcreate/cy\tapprove/cy\tpay/di\tpay",
    "ann\tcreate/ann approve/bob\tapprove/bob pay/cy\tcreate/cy\tapprove/cy\tpay # new/di\tpay",
    "# permission,user/create,ann/approve,ann/approve,bob/pay,bob/create,cy/approve,cy/pay,cy/pay,di",
    "| User | Task |/|---|---|/|ann|create|/|ann|approve|/|bob|approve|/|bob|pay|/|cy|create|/|cy|approve|/|cy|pay|/|di|pay|",
    "#,user,right/1,ann,create/2,ann,approve/3,bob,approve/4,bob,pay/5,cy,create/6,cy,approve/7,cy,pay/8,di,pay",
    "user right/1 ann create/2 ann approve/3 bob approve/4 bob pay/5 cy create/6 cy approve/7 cy pay/8 di pay",
    "ann -> create/ann -> approve/bob -> approve/bob -> pay/cy -> create/cy -> approve/cy -> pay/di -> pay",
    "user,right/ann,create/ann,approve/bob,approve/bob,pay/user,right/cy,create/cy,approve/cy,pay/di,pay/ed,NULL",
    "user,team,right/ann,HR,create/ann,HR,approve/bob,IT,approve/bob,IT,pay/cy,IT,create/cy,IT,approve/cy,IT,pay/di,PR,pay",
    // Lists.
    "ann: create, approve/bob: approve, pay/cy: create, approve, pay/di: pay/ed:",
    "ann create,approve/bob approve,pay/cy create,approve,pay/di pay",
    "ann = create, approve/bob = approve, pay/cy = create, approve, pay/di = pay",
    "ann,create;approve/bob,approve;pay/cy,create;approve;pay/di,pay/ed,",
    "ann;create,approve/bob;approve,pay/cy;create,approve,pay/di;pay/ed;-",
    "user,rights/ann,\"create/approve\"/bob,\"approve/pay\"/cy,\"create/approve/pay\"/di,pay",
    "{/\"ann\": [\"create\", \"approve\"],/\"bob\": [\"approve\", \"pay\"],/\"cy\": [\"create\", \"approve\", \"pay\"],/\"di\": [\"pay\"],/\"ed\": []/}",
    "user,rights/ann,\"['create' 'approve']\"/bob,\"['approve' 'pay']\"/cy,['create' 'approve' 'pay']/di,['pay']",
    "user;rights/ann;c(\"create\", \"approve\")/bob;c(\"approve\", \"pay\")/cy;c(\"create\", \"approve\", \"pay\")/di;pay",
    "permission,users/create,\"ann, cy\"/approve,\"ann, bob, cy\"/pay,\"bob, cy, di\"",
    "user,rights,effect/ann,create|approve,Allow/bob,approve|pay,Allow/cy,create|approve|pay,Allow/di,pay,Allow/ed,pay|create,Deny",
    // A row for each user.
    "# Name: a.rmp/#/# Each line, one user; its rights\tfollow./#  /# Number of users: 5///ann\tcreate\tapprove/ed/bob\tapprove\tpay/cy\tcreate\tapprove\tpay\t/di\tpay",
    "user,permissions/ann,create,approve/bob,approve,pay/cy,create,approve,pay/di,pay",
    "Name,Team,Right 1,Right 2,Right 3/ann,HR,create,approve,/bob,IT,approve,pay,/cy,IT,create,approve,pay/di,HR,pay,,",
    "ann create approve/bob approve pay/cy create approve pay/di pay",
    "ann 2 create approve/bob 2 approve pay/cy 3 create approve pay/di 1 pay",
    "permission,users/create,ann,cy/approve,ann,bob,cy/pay,bob,cy,di",
    // Matrices.
    "pay,approve,create,/,x,x,ann/x,x,,bob/x,x,x,cy/x,,,di",
    ",create,approve,pay/ann,x,X,/bob,,x,x/cy,x,x,x/di,,,x/ed,,,",
    "\tcreate\tapprove\tpay\taudit/ann\t●\t●/bob\t\t●\t●/cy\t●\t●\t●/di\t\t\t●",
    "create approve pay/ann 1 1 0/bob 0 1 1/cy 1 1 1/di 0 0 1",
    "Rights,,,,/Details,,Values,,/,User,create,approve,pay/0,ann,1.0,1.0,NaN/1,bob,NaN,1.0,1.0/2,cy,1.0,1.0,1.0/3,di,NaN,NaN,1.0",
    "pay;approve;create;Role;User;Remarks/no;Yes;yes;clerk;ann;checked/yes;yes;no;boss;bob;checked/yes;yes;yes;boss;cy;checked/yes;no;no;clerk;di;checked",
];

#[test]
fn a_plain_export_gives_the_clean_files_rights_without_a_warning() {
    let wrong =
        PLAIN_EXPORTS.iter().filter_map(|export| match RightsFile::read(saved("plain", export.replace('/', "\n"))) {
            Ok(file) if file.hash() == CLEAN && file.warnings().is_empty() => None,
            read => Some(format!("{export}\n{:?}\n", read.map(|file| (file.summary(), file.warnings())))),
        });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    let hash = |text: &str| RightsFile::read(saved("accents", text)).unwrap().hash();
    let composed = hash("Zoé créer\nZoé pay\nann créer\n");
    assert_eq!(hash("Zoe\u{301} créer\nZoé pay\nann cre\u{301}er\n"), composed);
    assert_eq!(hash(",cre\u{301}er,pay\nZoe\u{301},1,1\nann,1,0\n"), composed);
}

#[test]
fn names_keep_the_separators_that_are_part_of_them() {
    for (user, permission) in [("Lee, Ann ", "create order "), ("corp:u", "/srv/app/"), ("Ann (HR) ", "ledger:read")] {
        let pairs = || super::pairs().into_iter().map(|(u, p)| (format!("{user}{u}"), format!("{permission}{p}")));
        let quoted: Vec<String> = pairs().map(|(user, permission)| format!("\"{user}\" \"{permission}\"\n")).collect();
        let bare: Vec<String> = pairs().map(|(user, permission)| format!("{user};{permission}\n")).collect();
        let [quoted, bare] = [quoted, bare].map(|lines| RightsFile::read(saved("names", lines.concat())).unwrap());
        assert_eq!((&bare, bare.warnings()), (&quoted, vec![]));
        assert!(bare.summary().unwrap().contains("12 users, 9 permissions"));
    }
}

/// Who holds what, among random names.
struct Office {
    users: Vec<String>,
    permissions: Vec<String>,
    holds: Vec<Vec<bool>>,
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.between(0, choices.len() - 1)]
}

impl Office {
    fn new(random: &mut Random, allows_spaces: bool) -> Self {
        let mut names = |styles: &[&str], least: usize| -> Vec<String> {
            let style = pick(random, styles).replace(' ', if allows_spaces { " " } else { "_" });
            let letters =
                |number: usize| String::from_iter([number / 5, number % 5].map(|at| char::from(b"bdkmsvzgl"[at])));
            let name = |number: usize| style.replace('#', &number.to_string()).replace('*', &letters(number));
            (0..random.between(least, least + 30)).map(name).collect()
        };
        let users = names(&["u#", "#", "a*", "A* O*", "*@example.org", "É*"], 8);
        let permissions = names(&["p#", "#", "e*", "view i*", "APP_*"], 4);
        let share = random.between(2, 7);
        let holds = users.iter().map(|_| permissions.iter().map(|_| random.between(0, 9) < share).collect()).collect();
        Self { users, permissions, holds }
    }

    fn held_by(&self, user: usize) -> Vec<&str> {
        self.permissions.iter().zip(&self.holds[user]).filter(|(_, holds)| **holds).map(|(name, _)| &**name).collect()
    }

    /// `row` gives a user's lines, with `¦` between their cells.
    fn export(&self, header: &str, row: impl Fn(usize, &str) -> String) -> String {
        let rows = self.users.iter().enumerate().map(|(number, user)| row(number, user));
        rows.fold(header.into(), |text, row| text + &row)
    }

    fn pairs(&self, header: &str) -> String {
        self.export(header, |number, user| {
            self.held_by(number).iter().fold(String::new(), |lines, held| lines + user + "¦" + held + "\n")
        })
    }

    fn random_export(&self, random: &mut Random, separator: &str) -> String {
        let header = pick(random, &["", "user¦permission\n", "Export\n\nLogin¦Tasks\n", "Matricule¦Habilitation\n"]);
        let mut marks =
            vec![("1", "0"), ("TRUE", "FALSE"), ("Yes", "No"), ("allow", "deny"), ("oui", "non"), ("✓", "✗")];
        marks.extend([("ja", "nein"), ("允许", "不允许"), ("x", "")].iter().filter(|_| separator != " "));
        let (yes, no) = pick(random, &marks);
        let mark = |user: usize, permission: usize| if self.holds[user][permission] { yes } else { no };
        match random.between(0, 4) {
            0 => self.pairs(header),
            1 => {
                let (opening, between, closing) = pick(
                    random,
                    &[("\"", ",", "\""), ("\"", "; ", "\""), ("['", "', '", "']"), ("{", ",", "}"), ("\"", "|", "\"")],
                );
                self.export(header, |number, user| {
                    format!("{user}¦{opening}{}{closing}\n", self.held_by(number).join(between))
                })
            }
            2 => self.export(header, |number, user| [&[user][..], &self.held_by(number)].concat().join("¦") + "\n"),
            3 => self.export(
                pick(random, &["user¦permission¦granted\n", "Matricule¦Habilitation¦Accordé\n", ""]),
                |number, user| {
                    let mut lines = String::new();
                    for (at, permission) in self.permissions.iter().enumerate() {
                        writeln!(lines, "{user}¦{permission}¦{}", mark(number, at)).unwrap();
                    }
                    lines
                },
            ),
            _ => self.export(
                &format!("{}¦{}\n", pick(random, &["", "User", "Matricule"]), self.permissions.join("¦")),
                |number, user| {
                    (0..self.permissions.len()).fold(user.to_owned(), |row, at| row + "¦" + mark(number, at)) + "\n"
                },
            ),
        }
    }
}

#[test]
fn no_random_export_is_misread_in_silence_and_next_to_all_are_read() {
    const EXPORTS: usize = 600;
    let mut random = Random::new(1);
    let mut doubted = Vec::new();
    for _ in 0..EXPORTS {
        let separator = pick(&mut random, &[",", ";", "\t", "|", ", ", " "]);
        let office = Office::new(&mut random, separator != " ");
        let clean = RightsFile::read(saved("random", office.pairs("user¦permission\n").replace('¦', "\t"))).unwrap();
        let export = office.random_export(&mut random, separator).replace('¦', separator);
        match RightsFile::read(saved("random", &export)) {
            Ok(file) if file == clean => {}
            Ok(file) if file.warnings().is_empty() => panic!("{:?}\n{export}", file.summary()),
            _ => doubted.push(export),
        }
    }
    assert!(doubted.len() <= EXPORTS / 100, "{}", doubted.join("\n"));
}
