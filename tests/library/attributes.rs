//! Attributes, the constraints on them, and `When`.

use std::cell::Cell;

use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::{Format, read_instance};
use wsp_lab::generate::{ConstraintType, Entry, Kind, Recipe};
use wsp_lab::model::{Attribute, ClassCount, Constraint, Instance, InvalidInstance, Plan, Step, User, UserSet};
use wsp_lab::solve;

use crate::solvers::{is_sat, limits, native_is_sat};
use crate::strategies;
use crate::support::{class_instance, resaved, text, valid_plans};

const HEADER: &str = "#Steps: 4\n#Users: 4\n";
const OFFICE: &str = "#Steps: 4
#Users: 4
#Constraints: 5
Attribute department: 7 7 8 9
Attribute grade: 1 3 2 10
Separation-of-duty s1 s2 by department
At-most-k 2 s1 s2 s3 s4 by department
Senior s2 s1 by grade
When (at most 1: s1 s2) (at least 3: s1 s3 s4) any-of (s1: u2; s3: u4) (s1: u3)
When (at most 1: s1 s3) (at most 1: s2 s4) never
";

fn read(body: &str) -> Instance {
    read_instance(format!("{HEADER}{body}").as_bytes()).unwrap().instance
}

fn plan(users: [usize; 4]) -> Plan {
    users.into_iter().map(|number| User::new(number - 1)).collect()
}

#[test]
fn each_constraint_means_what_the_manual_says() {
    let attributes = "Attribute site: north north south east\nAttribute grade: 9 10 1e1 -2.5\n";
    for (line, holds, fails) in [
        ("sod s1 s2 by site", [1, 3, 1, 1], [1, 2, 1, 1]),
        ("bod s1 s2 by site", [1, 2, 1, 1], [1, 3, 1, 1]),
        ("bod s1 s2 by grade", [2, 3, 1, 1], [1, 2, 1, 1]),
        ("at most 2 s1 s2 s3 by site", [1, 2, 3, 4], [1, 3, 4, 1]),
        ("at least 3 s1 s2 s3 s4 by site", [1, 3, 4, 1], [1, 2, 3, 3]),
        ("senior s1 s2 by grade", [2, 1, 1, 1], [2, 3, 1, 1]),
        ("senior s1 s2 by grade", [1, 4, 1, 1], [4, 1, 1, 1]),
        ("when (at most 1: s1 s2) any-of (s3: u4)", [1, 2, 1, 1], [1, 1, 1, 1]),
        ("when (at most 1: s1 s2) any-of (s3: u4)", [1, 1, 4, 1], [2, 2, 3, 4]),
        ("when (at least 3: s1 s2 s3) (at least 0: s4) never", [1, 2, 2, 3], [1, 2, 3, 3]),
    ] {
        let instance = read(&format!("{attributes}{line}"));
        let constraint = &instance.constraints()[0];
        assert!(constraint.holds(&plan(holds)) && !constraint.holds(&plan(fails)), "{line}");
    }
    assert!(native_is_sat(&read("When (at least 3: s1 s2) never\nWhen (at most 0: s1) never")));
}

#[test]
fn numbers_are_compared_exactly() {
    let ascending =
        ["-1e3", "-12", "-2", "0", ".001", "0.5", "2", "10", "12345678901234567890", "12345678901234567891"];
    let attribute = Attribute::new("grade", ascending);
    let senior = Constraint::Senior { senior: Step::new(0), junior: Step::new(1), attribute };
    for (first, second) in (0..10).flat_map(|first| (0..10).map(move |second| (first, second))) {
        assert_eq!(senior.holds(&[first, second].into_iter().map(User::new).collect()), first > second);
    }
    assert_eq!(Attribute::new("zero", ["0", "-0", "0.00", "+0e5"]).class_count(), 1);
    assert_eq!(Attribute::new("words", ["nan", "NaN", "inf", "1x", "e5", "."]).class_count(), 6);
}

#[test]
fn native_and_reference_agree_with_brute_force() {
    let sat = Cell::new(0);
    strategies::check(4000, &strategies::with_classes(1..=6, 1..=5), |instance| {
        let expected = valid_plans(&instance).next().is_some();
        assert_eq!(native_is_sat(&instance), expected, "native");
        // It tries every combination of the constraints' functions, and a constraint by class has many.
        if instance.step_count() <= 3 && instance.constraints().len() <= 4 {
            assert_eq!(is_sat(&instance, solve::reference(&instance, &limits())), expected, "reference");
        }
        sat.set(sat.get() + usize::from(expected));
    });
    assert!((800..3200).contains(&sat.get()), "{sat:?}");
    // Past eight classes, a separation has other options.
    strategies::check(300, &strategies::with_classes(2..=3, 12..=20), |instance| {
        assert_eq!(native_is_sat(&instance), valid_plans(&instance).next().is_some());
    });
}

/// Plain options give the solver no graph to colour and no implied separation, so the two searches differ.
#[test]
fn colouring_changes_no_verdict() {
    let mut sat = 0;
    for number in 0..60 {
        let by_site = Entry::new(ConstraintType::Sod, 26).by("site");
        let recipe = Recipe::new(16, 90).with_attribute("site", 4).with(Kind::Am3, 13).with_entry(by_site);
        let instance = recipe.numbered(number).generate().unwrap();
        let mut stated =
            Instance::new(90, instance.steps().map(|step| instance.authorised(step).clone()).collect()).unwrap();
        for constraint in instance.constraints().iter().flat_map(|it| it.family(90).to_constraints()) {
            stated.add(constraint).unwrap();
        }
        assert_eq!(native_is_sat(&instance), native_is_sat(&stated), "instance {number}");
        sat += usize::from(native_is_sat(&instance));
    }
    assert!((10..50).contains(&sat), "{sat}");
}

#[test]
fn a_custom_constraint_is_saved_through_its_family() {
    strategies::check(500, &strategies::with_classes(1..=5, 1..=4), |instance| {
        let authorised = instance.steps().map(|step| instance.authorised(step).clone()).collect();
        let mut saved = Instance::new(instance.user_count(), authorised).unwrap();
        for constraint in instance.constraints().iter().flat_map(|it| it.family(instance.user_count()).to_constraints())
        {
            saved.add(constraint).unwrap();
        }
        let reread = read_instance(text(&saved, Format::Listing).as_bytes()).unwrap().instance;
        assert!(valid_plans(&reread).eq(valid_plans(&instance)));
    });
}

#[test]
fn both_formats_give_back_what_was_written() {
    let awkward =
        ["", "a b", "say \"hi\"", "\u{201C}curly\u{201D}", "#1", "a.", "x:y,z;", "\u{FF21}\u{2013}\u{200B}", "//"];
    let mut named = Instance::new(awkward.len(), vec![UserSet::all(1); 2]).unwrap();
    let attribute = Attribute::new("cost centre: \"A\u{2013}B\" #", awkward);
    named.add(Constraint::ByClass { attribute, count: ClassCount::AllSame, scope: named.steps().collect() }).unwrap();
    for instance in (0..500).map(|seed| class_instance(seed, 8, 30)).chain([named]) {
        for format in [Format::Matrix, Format::Listing] {
            assert_eq!(read_instance(text(&instance, format).as_bytes()).unwrap().instance, instance);
        }
    }
}

#[test]
fn a_file_that_was_saved_or_typed_otherwise_means_the_same() {
    let clean = read_instance(OFFICE.as_bytes()).unwrap();
    assert!(clean.warnings.is_empty());
    let each_line =
        |change: fn(&str) -> String| OFFICE.lines().map(|line| change(line) + "\n").collect::<String>().into();
    let mut variants = resaved(OFFICE);
    variants.push(("full stops", each_line(|line| format!("{line}{}", if line.starts_with('#') { "" } else { "." }))));
    variants.push(("remarks", each_line(|line| format!("{line} # checked"))));
    variants.push(("a spreadsheet's quotes", each_line(|line| format!("\"{line}\""))));
    variants.push(("a NUL after a value", OFFICE.replace("7 7 8 9", "7 7\0 8 9").into()));
    variants.push(("commas", OFFICE.replace("7 7 8 9", "7, 7, \"8\",9").into()));
    let (attributes, others): (Vec<_>, Vec<_>) = OFFICE.lines().partition(|line| line.starts_with("Attribute"));
    variants.push(("attributes last", [others, attributes].concat().join("\n").into()));
    for (name, bytes) in variants {
        let instance = read_instance(&bytes).unwrap_or_else(|error| panic!("{name}: {error}")).instance;
        assert_eq!(
            text(&instance, Format::Matrix).to_lowercase(),
            text(&clean.instance, Format::Matrix).to_lowercase(),
            "{name}"
        );
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (body, line, cause) in [
        ("sod s1 s2 by site", 3, "unknown attribute `site`"),
        ("sod s1 s2 by sight\nAttribute site: a b c d\nsod s1 s3", 3, "site"),
        ("Attribute site: a b c", 3, "3 values, but there are 4 users"),
        ("Attribute site: a b c New York", 3, "double quotes"),
        ("Attribute site: a b c \"d", 3, "not closed"),
        ("Attribute site: a b c d\nAttribute Site: a b c c", 4, "already an attribute"),
        (
            "Attribute grade: 1 2 3 top\nSenior s1 s2 by grade",
            4,
            "needs numbers, but the attribute `grade` has the value `top`",
        ),
        ("Senior s1 s2", 3, "`by`"),
        ("Attribute a-b: 1 2 3 4\nAttribute \"a\u{2013}b\": 1 1 2 2\nsod s1 s2 by a-b", 5, "rename one"),
        ("Attribute a: 1 2 3 4\nUser-capacity u1 2 by a", 4, "only SoD"),
        ("When (at most 1: s1 s2)", 3, "`never`"),
        ("When (at most 1: s1 s9) never", 3, "s9"),
    ] {
        let error = read_instance(format!("{HEADER}{body}").as_bytes()).unwrap_err();
        assert!(error.line() == line && error.message().contains(cause), "{body}: {error}");
    }
    let warnings =
        read_instance(format!("{HEADER}#Constraints: 0\nAttribute site: North north a b").as_bytes()).unwrap().warnings;
    assert!(warnings[0].message().contains("`North` and `north`"));
    assert!(read_instance(format!("Attribute based rights, 2\n{HEADER}").as_bytes()).is_ok());
}

#[test]
fn bounded_steps_count_towards_the_size_limit() {
    let mut instance = Instance::new(4, vec![UserSet::all(4); 1000]).unwrap();
    let attribute = Attribute::new("site", 1..=4);
    let on = |steps| Constraint::ByClass {
        attribute: attribute.clone(),
        count: ClassCount::AtMost(2),
        scope: (0..steps).map(Step::new).collect(),
    };
    assert_eq!(instance.add(on(25)), Err(InvalidInstance::TooManyBoundedSteps));
    instance.add(on(24)).unwrap();
    assert!(native_is_sat(&instance));
}

#[test]
fn a_recipe_keeps_its_attributes_whatever_is_added() {
    let line = "k=12 n=600 attribute=grade:classes=6 senior=200:by=grade seed=1 instance=0";
    let recipe: Recipe = line.parse().unwrap();
    assert_eq!(recipe.to_string(), line);
    let instance = recipe.generate().unwrap();
    let grade = instance.attribute("grade").unwrap();
    for value in 1..=6 {
        assert!((65..135).contains(&grade.values().filter(|found| *found == value.to_string()).count()));
    }
    let is_ascending =
        |constraint: &&Constraint| matches!(constraint, Constraint::Senior { senior, junior, .. } if senior < junior);
    assert!((70..130).contains(&instance.constraints().iter().filter(is_ascending).count()));

    let larger: Recipe =
        line.replace("attribute=", "attribute=a%20b:classes=6 sod=5:by=a%20b attribute=").parse().unwrap();
    let larger = larger.generate().unwrap();
    assert_eq!(larger.attribute("grade"), Some(grade));
    assert!(larger.attribute("a b").unwrap().values().ne(grade.values()));
    assert_eq!(larger.constraints()[5..], *instance.constraints());
    // A seed keeps giving the same instance.
    assert_eq!(grade.values().take(12).collect::<String>(), "326551332146");
}

#[test]
fn the_encoding_of_a_bound_grows_in_proportion_to_the_classes() {
    let bytes = |classes: usize| {
        let line = format!(
            "k=10 n={} model=all attribute=a:classes={classes} at-most=30:by=a:limit=2 seed=1 instance=0",
            3 * classes
        );
        let mut formula = Vec::new();
        let instance = line.parse::<Recipe>().unwrap().generate().unwrap();
        Encoding::new(&instance, Formulation::Udpb).write(Language::Opb, &mut formula).unwrap();
        formula.len()
    };
    assert!(bytes(200) < 5 * bytes(50));
}
