//! Reading and writing instances and plans.

use wsp_lab::format::{Diagnostic, Format, read_instance, read_plan};
use wsp_lab::model::{Instance, Plan, User, UserSet};

use crate::solvers::native_is_sat;
use crate::support::{Random, mutate, resaved, small_instance, text};

const HEADER: &str = "#Steps: 3\n#Users: 3\n#Constraints: 1\n";
const FORMATS: [Format; 2] = [Format::Matrix, Format::Listing];

/// The instance with these lines below [`HEADER`].
fn with_body(body: &str) -> Result<Instance, Diagnostic> {
    read_instance(format!("{HEADER}{body}\n").as_bytes()).map(|document| document.instance)
}

/// A plan for an instance with three steps and nine users.
fn plan_from(text: impl AsRef<[u8]>) -> Result<Plan, Diagnostic> {
    read_plan(text.as_ref(), &Instance::new(9, vec![UserSet::all(9); 3]).unwrap())
}

const BY_STEP: &str = "s1: u7\ns2: u1\ns3: u7\n";

fn plan_by_step() -> Plan {
    [6, 0, 6].map(User::new).into_iter().collect()
}

#[test]
fn both_formats_give_back_what_was_written() {
    for seed in 0..1000 {
        let instance = small_instance(seed, 8, 70);
        for format in FORMATS {
            assert_eq!(read_instance(text(&instance, format).as_bytes()).unwrap().instance, instance);
        }
    }
}

#[test]
fn each_spelling_means_the_same_in_both_formats() {
    for (matrix, listing) in [
        ("sod scope 1 3", "Separation-of-duty s1 s3"),
        ("bod scope 1 2", "Binding-of-duty s1 s2"),
        ("at most 2 scope 1 2 3", "At-most-k 2 s1 s2 s3"),
        ("at least 2 scope 1 2 3", "At-least-k 2 s1 s2 s3"),
        ("sual scope 1 3 limit 1 users 2 3", "Super-user-at-least 1 s1 s3 u2 u3"),
        ("wang-li scope 3 1 user groups (1 2) (3)", "One-team s3 s1 (u1 u2) (u3)"),
        ("assignment-dependent scope 3 2 users 1 2 and 3", "Assignment-dependent s3 s2 (u1 u2) (u3)"),
        ("capacity user 3 limit 2", "User-capacity u3 2"),
        ("any of (2: 2; 3: 1 3) (2: 3)", "Any-of (s2: u2; s3: u1 u3) (s2: u3)"),
    ] {
        let instance = with_body(listing).unwrap();
        assert_eq!(text(&instance, Format::Matrix).lines().last(), Some(matrix));
        assert_eq!(text(&instance, Format::Listing).lines().last(), Some(listing));
    }
}

#[test]
fn an_instance_reads_the_same_however_it_was_saved_or_typed() {
    let instance = Random::new(3).instance(6, 5, 60);
    for format in FORMATS {
        let clean = text(&instance, format);
        let other_spelling = match format {
            Format::Matrix => clean.replace("Authoriz", "Authoris"),
            _ => clean.replace("Authoris", "Authoriz"),
        };
        let mut variants = resaved(&clean);
        variants.extend([
            ("commas", clean.replace(' ', ", ").into()),
            ("small letters", clean.to_lowercase().into()),
            ("the other spelling", other_spelling.into()),
            ("trailing comments", clean.replace('\n', "  # ok\n").into()),
            ("spaces for hyphens", clean.replace('-', " ").into()),
            ("full stops", clean.replace('\n', ".\n").into()),
            ("full stops before comments", clean.replace('\n', " . # ok\n").into()),
            ("comments that are sentences", format!("# Steps 9.\n{clean}# Users: 7.\n").into()),
        ]);
        for (change, bytes) in variants {
            assert_eq!(read_instance(&bytes).map(|document| document.instance), Ok(instance.clone()), "{change}");
        }
    }
}

#[test]
fn a_number_is_read_wherever_its_place_says_what_it_is() {
    for (with_numbers, with_names) in [
        ("Separation-of-duty 1 2", "Separation-of-duty s1 s2"),
        ("Separation-of-duty 1 s2", "Separation-of-duty s1 s2"),
        ("Binding-of-duty: s3, 1.", "Binding-of-duty s3 s1"),
        ("At-most-k 2 1 2 3", "At-most-k 2 s1 s2 s3"),
        ("At-least-k 2 3 1", "At-least-k 2 s3 s1"),
        ("One-team 1 2 (u1 u2) (3)", "One-team s1 s2 (u1 u2) (u3)"),
        ("Assignment-dependent 3 2 (1 2) (u3)", "Assignment-dependent s3 s2 (u1 u2) (u3)"),
        ("Super-user-at-least 1 1 3 u2 u3", "Super-user-at-least 1 s1 s3 u2 u3"),
        ("Super-user-at-least 1 1 3 (2 3)", "Super-user-at-least 1 s1 s3 u2 u3"),
        ("Authorisations u2 1 3", "Authorisations u2 s1 s3"),
    ] {
        assert_eq!(with_body(with_numbers), Ok(with_body(with_names).unwrap()), "{with_numbers}");
    }
}

#[test]
fn only_a_misspelt_keyword_gets_a_suggestion() {
    for (typed, meant) in [
        ("Seperation-of-duty", Some("Separation-of-duty")),
        ("Seperaton of dutty", Some("Separation-of-duty")),
        ("Separation-of-duties", Some("Separation-of-duty")),
        ("Bindnig-fo-duty", Some("Binding-of-duty")),
        ("Bindingofdutty", Some("Binding-of-duty")),
        ("One-taem", Some("One-team")),
        ("Binding-of-order", None),
        ("Binding-of-data", None),
        ("Separation-of-roles", None),
        ("No-binding-of-duty", None),
        ("Super-user-at-most", None),
        ("Assignment-independent", None),
        ("Role-capacity", None),
        ("All-of", None),
        ("One-user", None),
    ] {
        let error = with_body(&format!("{typed} s1 s2")).unwrap_err();
        let suggestion = error.message().split_once("did you mean `").map(|(_, rest)| rest.trim_end_matches("`?"));
        assert_eq!(suggestion, meant, "{error}");
    }
}

#[test]
fn a_wrong_line_is_an_error_that_names_it() {
    for (body, line, cause) in [
        ("Separation-of-duty s1 u2", 4, "found `u2`"),
        ("Separation-of-duty s1-s3", 4, "`s1-s3`"),
        ("Separation-of-duty s1 s2...", 4, "`s2..`"),
        ("Separation-of-duty s1. s2", 4, "`s1.`"),
        ("Separation-of-duty 2 s1 s3", 4, "such as s1"),
        ("Separation-of-duty 0 1", 4, "starts at 1"),
        ("Super-user-at-least 1 1 2 3", 4, "steps or users"),
        ("Super-user-at-least 1 s1 s2 3", 4, "steps or users"),
        ("Super-user-at-least 1 s1 s2 3 u1", 4, "steps or users"),
        ("At-most-k s1 s2", 4, "the limit"),
        ("At-most-k -1 s1 s2", 4, "`-1`"),
        ("At-most-k 1.5 s1 s2", 4, "`1.5`"),
        ("One-team s1 s2 (u1 u2", 4, "`)`"),
        ("Assignment-dependent s1 s2 s3 (u1) (u2)", 4, "2 steps, not 3"),
        ("User-capacity u4 1", 4, "3 users"),
        ("please check this", 4, "start it with #"),
        ("Authorisations u1 s1\nAuthorisations u1 s2", 5, "line 4"),
        ("Authorisations u1 s0", 4, "starts at 1"),
        ("Authorisations u1 1 1 1", 4, "zeros and ones"),
        ("Authorisations 1 2 3", 4, "such as u1"),
        ("user 1: 1 1 1\nAuthorisations u2 s1", 5, "cannot be mixed"),
        ("user 1: 1 2 1", 4, "0 or 1"),
        ("user 1: 1 1 1 1", 4, "4 entries"),
        ("Authorizations:\nuser 1: 1 1 1\nuser 3: 1 1 1", 6, "from u2"),
        ("Authorizations:", 4, "3 of 3 users"),
        ("#Steps: 4", 4, "one instance"),
    ] {
        let error = with_body(body).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{body}: {error}");
    }
    for (file, cause) in [
        ("", "#Steps"),
        ("\u{1B}\u{7}\u{15}packed in an unknown way", "compressed"),
        ("sod scope 1 2\n#Steps: 2\n#Users: 2", "#Steps"),
        ("#Steps: 2\n#Users: 1,000", "digits alone"),
    ] {
        assert!(read_instance(file.as_bytes()).unwrap_err().message().contains(cause), "{file}");
    }
}

#[test]
fn either_way_of_counting_constraints_is_right_and_others_warn() {
    let lines_with_warnings = |count| {
        let body = "Authorisations u1 s1\nAuthorisations u2\nBinding-of-duty s1 s2\n";
        let file = format!("#Steps: 2\n#Users: 2\n#Constraints: {count}\n{body}");
        let warnings = read_instance(file.as_bytes()).unwrap().warnings;
        warnings.iter().map(Diagnostic::line).collect::<Vec<_>>()
    };
    assert_eq!([1, 2, 3, 4].map(lines_with_warnings), [vec![], vec![3], vec![], vec![3]]);
}

#[test]
fn a_plan_reads_the_same_in_every_form_however_it_was_saved() {
    for clean in [
        "sat\ns1: u7\ns2: u1\ns3: u7\n",
        "sat\n0.25\nStep 2 -> User 1\nStep 1 -> User 7\nStep 3 -> User 7\n",
        "s1 = u7, s2 = u1, s3 = u7.\n",
        "s1: 7\ns2: 1\ns3: 7\n",
        "u1 s2\nu7 s1\nu7 s3\n",
        "u1: s2\nu2:\nu3: none\nu7: s1, s3\n",
        "User 7 -> Step 1\nUser 1 -> Step 2\nUser 7 -> Step 3\n",
    ] {
        for (change, bytes) in resaved(clean) {
            assert_eq!(plan_from(bytes), Ok(plan_by_step()), "{change}: {clean}");
        }
    }
}

#[test]
fn headings_and_remarks_around_a_plan_are_passed_over() {
    for remark in [
        "other solutions exist",
        "this is the only solution",
        "12ms",
        "0.25",
        "Step assignments",
        "Step | User",
        "Step 1: reading the file",
        "Users needed: 2",
        "s2 was the hardest step",
        "u7: 2 steps",
        "unsat cores: 0",
        "{nodes: 3}",
        "----------",
    ] {
        for plan in [BY_STEP, "u1 s2\nu7 s1 s3\n"] {
            assert_eq!(plan_from(format!("{remark}\n{plan}{remark}\n{remark}")), Ok(plan_by_step()), "{remark}");
        }
    }
    let authorisations_then_plan = format!("u1: s1 s2\nu7: s1 s3\nsat\n{BY_STEP}");
    let both_ways = format!("{BY_STEP}By user\nu1: s2\nu7: s1 s3\n");
    for text in [authorisations_then_plan, both_ways] {
        assert_eq!(plan_from(&text), Ok(plan_by_step()), "{text}");
    }
}

#[test]
fn a_plan_is_read_from_json() {
    let one_line = r#"{"verdict":"sat","plan":[7,1,7],"solver":"native","solve_seconds":1e-6,"nodes":0}"#;
    let indented = "warning: a title\n{\n  \"plan\": [\n    7,\n    1,\n    7\n  ]\n}\ndone\n";
    for json in [one_line, indented, r#"{"plan": [7.0, "1", "u7"]}"#] {
        assert_eq!(plan_from(json), Ok(plan_by_step()), "{json}");
    }
}

#[test]
fn a_wrong_plan_is_an_error_that_names_the_line() {
    let below_plan = |lines: &str| format!("{BY_STEP}{lines}\n");
    for (plan, line, cause) in [
        ("s1: u7\ns3: u7\n12ms\n".into(), 3, "s2 has no user"),
        ("s1: u7\ns1: u2\n".into(), 2, "line 1"),
        ("u7 s1\nu2 s1\n".into(), 2, "line 1"),
        ("s1: u7\ns2: u10\n".into(), 2, "9 users"),
        ("s1: u7\nhello\ns2: u1\ns3: u1\n".into(), 2, "expected a step"),
        ("s1: u7\ns2: u1\nStep 3 -> nobody\n".into(), 3, "expected a user"),
        (below_plan("other solutions exist\ns1: u2"), 5, "s1 already has a user on line 1"),
        (below_plan("u2 s3"), 4, "s3 already has a user on line 3"),
        (below_plan("s4: u1"), 4, "3 steps"),
        (below_plan("s1: u2x"), 4, "expected a user"),
        ("unsat\n".into(), 1, "no plan"),
        (r#"{"verdict":"unsat","plan":null}"#.into(), 1, "`unsat`, so it holds no plan"),
        (r#"{"plan":[1,2]}"#.into(), 1, "2 users, but the instance has 3 steps"),
        (r#"{"plan":[0,1,2]}"#.into(), 1, "starts at 1"),
        (r#"{"plan":[1,2,1.5]}"#.into(), 1, "`1.5`"),
        (r#"{"plan":[1,2,"#.into(), 1, "not JSON"),
        ("{\"plan\":[1,2,3]}\n".repeat(2), 1, "several answers"),
    ] {
        let error = plan_from(&plan).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{plan}: {error}");
    }
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    const PLANS: [&str; 3] = ["sat\ns1: u1\nStep 2 -> User 1\n", "u1: s1 s2\n3 ms\n", "{\"plan\": [1, 1]}\n"];
    let mut random = Random::new(9);
    let mut solved = 0;
    let mut refused = 0;
    for seed in 0..20_000 {
        let instance = small_instance(seed % 200, 6, 5);
        let clean = text(&instance, FORMATS[random.between(0, 1)]);
        match read_instance(&mutate(clean.as_bytes(), &mut random)) {
            Ok(document) => solved += usize::from(native_is_sat(&document.instance)),
            Err(error) => refused += usize::from(error.line() > 0),
        }
        let clean_plan = PLANS[random.between(0, 2)];
        if let Ok(plan) = read_plan(&mutate(clean_plan.as_bytes(), &mut random), &instance) {
            assert_eq!(plan.users().len(), instance.step_count());
        }
    }
    assert!(solved > 500 && refused > 5000, "{solved}, {refused}");
}
