use wsp_lab::format::{Format, read_instance, read_plan};
use wsp_lab::model::{Plan, User};

use crate::solvers::native_is_sat;
use crate::support::{Dice, mutate, resaved, small_instance, text};

const HEADER: &str = "#Steps: 3\n#Users: 3\n#Constraints: 1\n";

#[test]
fn both_formats_give_back_what_was_written() {
    for seed in 0..1000 {
        let instance = small_instance(seed, 8, 70);
        for format in [Format::Matrix, Format::Listing] {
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
        let instance = read_instance(format!("{HEADER}{listing}").as_bytes()).unwrap().instance;
        assert_eq!(text(&instance, Format::Matrix).lines().last(), Some(matrix));
        assert_eq!(text(&instance, Format::Listing).lines().last(), Some(listing));
    }
}

#[test]
fn an_instance_reads_the_same_however_it_was_saved_or_typed() {
    let instance = Dice::new(3).instance(6, 5, 60);
    for format in [Format::Matrix, Format::Listing] {
        let clean = text(&instance, format);
        let mut variants = resaved(&clean);
        variants.extend([
            ("commas", clean.replace(' ', ", ").into()),
            ("small letters", clean.to_lowercase().into()),
            (
                "the other spelling",
                clean.replace("Authoriz", "Authori_s").replace("Authoris", "Authoriz").replace('_', "").into(),
            ),
            ("trailing comments", clean.replace('\n', "  # ok\n").into()),
            ("spaces for hyphens", clean.replace('-', " ").into()),
        ]);
        for (change, bytes) in variants {
            assert_eq!(read_instance(&bytes).map(|document| document.instance), Ok(instance.clone()), "{change}");
        }
    }
}

#[test]
fn a_plan_reads_the_same_however_it_was_saved_or_typed() {
    let instance = Dice::new(0).instance(2, 9, 0);
    let expected: Plan = [6, 0].map(User::new).into_iter().collect();
    for clean in ["sat\ns1: u7\ns2: u1\n", "sat\n0.25\nStep 2 -> User 1\nStep 1 -> User 7\n"] {
        for (change, bytes) in resaved(clean) {
            assert_eq!(read_plan(&bytes, &instance), Ok(expected.clone()), "{change}");
        }
    }
    for (plan, line, cause) in [
        ("s1: u7\n", 1, "s2 has no user"),
        ("s1: u7\ns1: u2\n", 2, "line 1"),
        ("s1: u7\ns2: u10\n", 2, "9 users"),
        ("s1: u7\nhello\ns2: u1\n", 2, "expected a step"),
        ("unsat\n", 1, "no plan"),
    ] {
        let error = read_plan(plan.as_bytes(), &instance).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_wrong_line_is_an_error_that_names_it() {
    for (body, line, cause) in [
        ("Separation-of-duty s1 u2", 4, "found `u2`"),
        ("Separation-of-duty s1-s3", 4, "`s1-s3`"),
        ("Separation-of-duty 1 2", 4, "such as s1"),
        ("At-most-k s1 s2", 4, "the limit"),
        ("At-most-k -1 s1 s2", 4, "`-1`"),
        ("At-most-k 1.5 s1 s2", 4, "`1.5`"),
        ("One-team s1 s2 (u1 u2", 4, "`)`"),
        ("Assignment-dependent s1 s2 s3 (u1) (u2)", 4, "2 steps, not 3"),
        ("User-capacity u4 1", 4, "3 users"),
        ("please check this", 4, "start it with #"),
        ("Authorisations u1 s1\nAuthorisations u1 s2", 5, "line 4"),
        ("Authorisations u1 s0", 4, "starts at 1"),
        ("user 1: 1 1 1\nAuthorisations u2 s1", 5, "cannot be mixed"),
        ("user 1: 1 2 1", 4, "0 or 1"),
        ("user 1: 1 1 1 1", 4, "4 entries"),
        ("Authorizations:\nuser 1: 1 1 1\nuser 3: 1 1 1", 6, "from u2"),
        ("Authorizations:", 4, "3 of 3 users"),
        ("#Steps: 4", 4, "one instance"),
    ] {
        let error = read_instance(format!("{HEADER}{body}\n").as_bytes()).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{body}: {error}");
    }
    for (file, cause) in [
        ("", "#Steps"),
        ("sod scope 1 2\n#Steps: 2\n#Users: 2", "#Steps"),
        ("#Steps: 2\n#Users: 1,000", "digits alone"),
    ] {
        assert!(read_instance(file.as_bytes()).unwrap_err().message().contains(cause), "{file}");
    }
}

#[test]
fn either_way_of_counting_constraints_is_right_and_others_warn() {
    let warnings = |count| {
        let file = format!(
            "#Steps: 2\n#Users: 2\n#Constraints: {count}\nAuthorisations u1 s1\nAuthorisations u2\nBinding-of-duty s1 s2\n"
        );
        read_instance(file.as_bytes())
            .unwrap()
            .warnings
            .iter()
            .map(wsp_lab::format::Diagnostic::line)
            .collect::<Vec<_>>()
    };
    assert_eq!([1, 2, 3, 4].map(warnings), [vec![], vec![3], vec![], vec![3]]);
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    let (mut dice, mut read, mut refused) = (Dice::new(9), 0, 0);
    for seed in 0..20_000 {
        let instance = small_instance(seed % 200, 6, 5);
        let bytes =
            mutate(text(&instance, [Format::Matrix, Format::Listing][dice.between(0, 1)]).as_bytes(), &mut dice);
        match read_instance(&bytes) {
            Ok(document) => read += usize::from(native_is_sat(&document.instance)),
            Err(error) => refused += usize::from(error.line() > 0),
        }
        if let Ok(plan) = read_plan(&mutate(b"sat\ns1: u1\nStep 2 -> User 1\n", &mut dice), &instance) {
            assert_eq!(plan.users().len(), instance.step_count());
        }
    }
    assert!(read > 500 && refused > 5000, "{read}, {refused}");
}
