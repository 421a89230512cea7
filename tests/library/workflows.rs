//! The workflow file and its staff file.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use wsp_lab::format::{Diagnostic, Document, Format, Names, read_named_plan, write_named_plan};
use wsp_lab::model::{Constraint, Instance, Plan, RepairWeights, User, UserSet, Weight};
use wsp_lab::workflow::{read_workflow, write_workflow};

use crate::strategies;
use crate::support::{Random, authorised_plans, mutate, resaved, text};

const ORDER: &str = "steps: [raise order, approve order, pay]
roles:
  buyer: [raise order]
  controller: [approve order, pay]
users:
  Ann: {roles: [buyer], department: Purchasing, grade: 2}
  Bo: {roles: [controller], steps: [raise order], department: Finance, grade: 4}
  Cy: {roles: [buyer, controller], department: Finance, grade: 3}
constraints:
  - {name: Four eyes, type: sod, steps: [raise order, approve order], weight: hard}
  - {type: sod, steps: [raise order, pay], by: department, weight: 2.5}
  - {type: senior, steps: [approve order, raise order], by: grade}
grant_cost: 3
";
const STAFF: &str = "name,roles,steps,department,grade
Ann,buyer,,Purchasing,2
Bo,controller,raise order,Finance,4
Cy,buyer;controller,,Finance,3
";
const AWKWARD: [&str; 30] = [
    "no",
    "007",
    "null",
    "~",
    "<<",
    "1e3",
    "12:30",
    "a: b",
    "a, b",
    "#1",
    "[x]",
    "{y}",
    "*z",
    "&",
    "- a",
    "'q'",
    "\"q\"",
    " lead",
    "trail ",
    "",
    "two\nlines",
    "tab\t",
    "back\\slash",
    "O’Neil–Ångström",
    "e\u{301}",
    "\u{E9}",
    "李 😀",
    "plan",
    "\u{85}\u{2028}\u{7F}\u{FEFF}",
    "s2",
];

fn read(text: &str) -> Result<Document, Diagnostic> {
    read_workflow(text.as_bytes(), Path::new(""))
}

fn saved(document: &Document) -> String {
    let mut bytes = Vec::new();
    write_workflow(&document.instance, &document.names, &document.weights, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Each test has a folder of its own.
fn folder_with(test: &str, file: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("workflows").join(test);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(file), content).unwrap();
    folder
}

/// The order, with its users from a file.
fn with_staff(test: &str, staff: impl AsRef<[u8]>) -> Result<Document, Diagnostic> {
    let listed = &ORDER[ORDER.find("users:").unwrap()..ORDER.find("constraints:").unwrap()];
    read_workflow(ORDER.replace(listed, "users: staff.csv\n").as_bytes(), &folder_with(test, "staff.csv", staff))
}

#[test]
fn each_key_means_what_the_manual_says() {
    let others = "  - {type: bod, steps: [pay, approve order]}
  - {type: at-most, limit: 2, steps: [raise order, approve order, pay], by: grade}
  - {type: at-least, limit: 2, steps: [raise order, pay]}
  - {type: sual, limit: 1, steps: [raise order, pay], users: [Bo]}
  - {type: wl, steps: [raise order, pay], teams: [[Ann, Bo], [Cy]]}
  - {type: ada, steps: [pay, raise order], if: [Bo], then: [Ann, Cy]}
  - {type: capacity, user: Cy, limit: 1}
  - {type: any-of, options: [{pay: [Bo]}, {raise order: [Ann], pay: [Cy]}]}
  - {type: any-of, options: [], when: [{at-most: 1, steps: [raise order, pay]}, {at-least: 2, steps: [approve order, pay]}]}
grant_cost";
    let numbered = "#Steps: 3\n#Users: 3\nAuthorisations u1 s1\nAttribute department: Purchasing Finance Finance
Attribute grade: 2 4 3\nsod s1 s2\nsod s1 s3 by department\nsenior s2 s1 by grade\nbod s3 s2\nat most 2 s1 s2 s3 by grade
at least 2 s1 s3\nSuper-user-at-least 1 s1 s3 (u2)\nOne-team s1 s3 (u1 u2) (u3)\nAssignment-dependent s3 s1 (u2) (u1 u3)\nUser-capacity u3 1
Any-of (s3: u2) (s1: u1; s3: u3)\nWhen (at most 1: s1 s3) (at least 2: s2 s3) never";
    let workflow = read(&ORDER.replace("grant_cost", others)).unwrap();
    assert_eq!(text(&workflow.instance, Format::Listing), text(&read(numbered).unwrap().instance, Format::Listing));
    assert_eq!([0, 1, 2].map(|at| workflow.weights.of_constraint(at).number()), [None, Some(2.5), Some(1.0)]);
    assert_eq!(workflow.weights.of_grant().number(), Some(3.0));
    assert_eq!((workflow.constraint_line(1), workflow.authorisation_line(User::new(2))), (11, Some(8)));
    assert_eq!(
        workflow.names.describe(&workflow.instance, 8),
        "if pay goes to Bo, then raise order must go to Ann or Cy"
    );
    assert!(workflow.warnings.is_empty());
}

#[test]
fn saving_keeps_roles_names_and_weights() {
    assert_eq!(saved(&read(ORDER).unwrap()), ORDER);
    assert_eq!(saved(&with_staff("saving", STAFF).unwrap()), ORDER);
}

#[test]
fn any_workflow_survives_saving_with_its_names_and_its_plans() {
    let instances = prop_oneof![strategies::instance(1..=4, 1..=4), strategies::with_classes(2..=4, 2..=4)];
    strategies::check(1500, &(instances, 0..AWKWARD.len(), 0..AWKWARD.len()), |(instance, first_step, first_user)| {
        let some = |first: usize, count| AWKWARD.into_iter().cycle().skip(first).take(count);
        let mut names = Names::new(some(first_step, instance.step_count()), some(first_user, instance.user_count()));
        let mut weights = RepairWeights::default();
        if !instance.constraints().is_empty() {
            names = names.with_constraint(0, AWKWARD[first_user]);
            weights = weights.with_constraint(0, Weight::new(first_step as f64 / 7.0).unwrap());
        }
        let mut bytes = Vec::new();
        if let Err(error) = write_workflow(&instance, &names, &weights, &mut bytes) {
            assert!(["custom", "no steps"].iter().any(|cause| error.to_string().contains(cause)), "{error}");
            return;
        }
        let back = read_workflow(&bytes, Path::new("")).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!((&back.names, &back.weights), (&names, &weights));
        assert!(instance.steps().all(|step| back.instance.authorised(step) == instance.authorised(step)));
        for plan in authorised_plans(&instance) {
            let held =
                |instance: &Instance| instance.constraints().iter().map(|it| it.holds(&plan)).collect::<Vec<_>>();
            assert_eq!(held(&back.instance), held(&instance));
        }
        let plan: Plan = instance.steps().map(|step| User::new(step.index() % instance.user_count())).collect();
        let mut lines = Vec::new();
        write_named_plan(&plan, &names, &mut lines).unwrap();
        assert_eq!(read_named_plan(&lines, &instance, &names), Ok(plan));
    });
}

#[test]
fn a_name_is_text_as_it_was_typed_and_is_saved_so_that_any_reader_agrees() {
    let workflow = read("steps: [no, 007, 1.10]\nusers: {null: {steps: no}, 12:30: {steps: [007, 1.10]}}").unwrap();
    let expected = "steps: [\"no\", \"007\", \"1.10\"]\nusers:\n  \"null\": {steps: [\"no\"]}\n  \"12:30\": {steps: [\"007\", \"1.10\"]}\n";
    assert_eq!(saved(&workflow), format!("{expected}constraints: []\n"));
    let json = read(r#"{"steps":["\ud83d\ude00","\\ud83d\\ude00"],"users":{"Ann":{"steps":["😀"]}}}"#).unwrap();
    assert_eq!(json.names, Names::new(["😀", r"\ud83d\ude00"], ["Ann"]));
}

#[test]
fn what_a_file_cannot_hold_is_refused_before_anything_is_written() {
    let mut instance = Instance::new(2, vec![UserSet::all(2)]).unwrap();
    instance.add(Constraint::Capacity { user: User::new(0), limit: 1 }).unwrap();
    for (users, cause) in
        [(vec!["1", "1"], "two users would both be called \"1\""), (vec!["Ann"], "each user needs a name")]
    {
        let mut bytes = Vec::new();
        let error =
            write_workflow(&instance, &Names::new(["pay"], users), &RepairWeights::default(), &mut bytes).unwrap_err();
        assert!(error.to_string().contains(cause) && bytes.is_empty(), "{error}");
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_the_nearest_match() {
    for (right, wrong, line, said) in [
        ("[raise order, pay]", "[raise order, pey]", 11, "did you mean `pay`"),
        ("[buyer],", "[buyr],", 6, "unknown role `buyr`: did you mean `buyer`"),
        ("  buyer: [raise order]", "  buyer: [raise ordre]", 3, "did you mean `raise order`"),
        ("approve order, pay]\nroles", "approve order, pay, pay]\nroles", 1, "the step `pay` is given twice"),
        ("Cy: {", "Ann: {", 8, "the user `Ann` is given twice"),
        ("[raise order, pay]", "[pay, pay]", 11, "the step `pay` is listed twice"),
        ("by: department", "by: departement", 11, "did you mean `department`"),
        ("Finance, grade: 4", "Finance", 12, "`Bo` (line 7) has no value of `grade`"),
        ("grade: 4", "grade: high", 12, "the `grade` of `Bo` (line 7) is `high`"),
        ("grade: 4", "grade: 4, Grade: 5", 7, "`Grade` is given twice"),
        ("{roles: [buyer],", "{role: [buyer],", 6, "Did you mean `roles`"),
        ("weight: 2.5", "weight: -1", 11, "cannot be negative"),
        ("weight: hard", "weight: nan", 10, "not `nan`"),
        ("grant_cost: 3", "grant_cost: -3", 13, "cannot be negative"),
        ("type: senior", "type: senoir", 12, "did you mean `senior`"),
        ("by: grade", "by: grade, limit: 2", 12, "`limit` does not go with `senior`"),
        ("by: department", "by: ", 11, "a value is missing"),
        ("[approve order, raise order]", "[pay]", 12, "two steps"),
        ("constraints:", "constrains:", 9, "did you mean `constraints`"),
    ] {
        let error = read(&ORDER.replacen(right, wrong, 1)).unwrap_err();
        assert!(error.line() == line && error.message().contains(said), "{wrong}: {error}");
    }
}

#[test]
fn a_name_in_another_case_is_taken_and_the_guess_is_told() {
    let workflow =
        read(&ORDER.replace("[raise order, pay]", "[Raise Order, pay]").replace("[buyer],", "buyer,")).unwrap();
    assert_eq!(saved(&workflow), ORDER);
    let warnings: Vec<_> = workflow.warnings.iter().map(|it| (it.line(), it.message())).collect();
    assert_eq!(warnings, [(11, "`Raise Order` is taken for the step `raise order`")]);
}

#[test]
fn a_staff_file_gives_the_same_however_it_was_exported() {
    let quoted = STAFF.replace("buyer;controller", "\"buyer, controller\"");
    let mut exports: Vec<(&str, Vec<u8>)> = resaved(STAFF).into_iter().filter(|(how, _)| *how != "capitals").collect();
    exports.extend(
        [
            ("semicolons", STAFF.replace(';', "|").replace(',', ";")),
            ("tabs between cells", STAFF.replace(',', "\t")),
            ("a note of the separator", format!("sep=,\n{STAFF}")),
            ("spaces after commas", quoted.replace(',', ", ")),
            ("a line break in a cell", quoted.replace(", ", "\n")),
            ("a list from Python", quoted.replace("buyer, controller", "['buyer', 'controller']")),
            ("a title with commas", format!("Staff, by role,,\n,,,,\n{STAFF},,,,\n")),
            ("a value in two spellings", STAFF.replace("Finance,3", "FINANCE ,３")),
            ("a code fence", format!("```csv\n{STAFF}```")),
            ("an unknown title", STAFF.replace("name", "Kürzel")),
            ("other titles", STAFF.replace("name,roles", "Employee,Role")),
            (
                "numbered rows",
                STAFF
                    .lines()
                    .zip(["", "0", "1", "2"])
                    .map(|(line, number)| [number, ",", line, "\n"].concat())
                    .collect(),
            ),
        ]
        .map(|(how, text)| (how, text.into())),
    );
    for (how, bytes) in exports {
        assert_eq!(
            saved(&with_staff("exports", bytes).unwrap_or_else(|error| panic!("{how}: {error}"))),
            ORDER,
            "{how}"
        );
    }
    let workflow = with_staff("exports", STAFF.replace("Ann,", "\"O’Neil, Ann \"\"Jr\"\" # 2\",")).unwrap();
    assert_eq!(workflow.names.user(User::new(0)), "O’Neil, Ann \"Jr\" # 2");
}

#[test]
fn a_fault_in_the_staff_file_is_named_with_that_file_and_its_line() {
    for (right, wrong, said) in [
        ("Ann,buyer", "Ann,buyr", "staff.csv, line 2: unknown role `buyr`: did you mean `buyer`"),
        ("Cy,", "Bo,", "staff.csv, line 4: the user `Bo` is given twice"),
        ("Cy,", ",", "staff.csv, line 4: this row has no name"),
        ("buyer;controller", "buyer,controller", "staff.csv, line 4: unknown step `controller`"),
        ("Finance,4", "Finance,4,5", "staff.csv, line 3: `5` stands in column 6"),
        ("Bo,", "\"Bo,", "staff.csv, line 3: a quote is not closed"),
        ("name,roles", "roles,nmae", "the column `name` is missing, which names the users. The nearest is `nmae`"),
        (
            ",roles",
            ",rolls",
            "the column `roles` is missing, which says who has the workflow's roles. The nearest is `rolls`",
        ),
        (
            "department",
            "departmnt",
            "staff.csv has no such column: unknown attribute `department`: did you mean `departmnt`",
        ),
        ("grade", "Department", "the column `Department` is given twice"),
        ("Finance,4", "Finance,", "staff.csv, line 3) has no value of `grade`"),
    ] {
        let error = with_staff("faults", STAFF.replacen(right, wrong, 1)).unwrap_err();
        assert!(error.message().contains(said), "{wrong}: {error}");
    }
}

#[test]
fn rights_come_from_a_file_in_any_layout() {
    let with_rights = |rights: &str, keys: &str| {
        read_workflow(format!("steps: [order, pay]\n{keys}").as_bytes(), &folder_with("rights", "rights.csv", rights))
    };
    let expected =
        "steps: [order, pay]\nusers:\n  Ann: {steps: [order]}\n  Bo: {steps: [order, pay]}\nconstraints: []\n";
    for (rights, keys) in [
        ("user,permission\nAnn,order\nBo,order\nBo,pay\nBo,print\n", "rights: rights.csv"),
        ("user,order,pay\nAnn,x,\nBo,x,x\n", "rights: rights.csv\nusers: [Ann, Bo]"),
        ("was,wer\norder,Ann\norder,Bo\npay,Bo\n", "rights: {path: rights.csv, user: wer}"),
    ] {
        assert_eq!(saved(&with_rights(rights, keys).unwrap()), expected, "{rights}");
    }
    let slips = "user,permission\nAnn,order\nBob,order\nAnn,pya\n";
    let error = with_rights(slips, "rights: rights.csv\nusers: [Ann, Bo]").unwrap_err();
    assert!(error.message().contains("rights.csv, line 3: unknown user `Bob`: did you mean `Bo`"), "{error}");
    let warnings = with_rights(slips, "rights: rights.csv").unwrap().warnings;
    assert!(warnings[0].message().contains("line 4: `pya` is no step, and is left out. Did you mean `pay`?"));
}

#[test]
fn no_damage_makes_a_reader_panic() {
    let mut random = Random::new(3);
    let workflow = read(ORDER).unwrap();
    let mut refused = [0; 3];
    for _ in 0..2000 {
        let plan = [
            "raise order: Ann\napprove order -> Bo\npay,Cy",
            r#"{"plan": {"raise order": "Ann", "approve order": "Bo", "pay": "Cy"}}"#,
        ][random.between(0, 1)];
        refused[0] += usize::from(read_workflow(&mutate(ORDER.as_bytes(), &mut random), Path::new("")).is_err());
        refused[1] += usize::from(with_staff("damage", mutate(STAFF.as_bytes(), &mut random)).is_err());
        refused[2] += usize::from(
            read_named_plan(&mutate(plan.as_bytes(), &mut random), &workflow.instance, &workflow.names).is_err(),
        );
    }
    assert!(refused.iter().all(|count| (500..1990).contains(count)), "{refused:?}");
}
