use std::fs;
use std::path::Path;

use super::expression::Expression;
use super::{CustomFamily, Evaluated, FamilyReader, check_parameter_name};
use crate::calibrate::Growing;
use crate::format::Diagnostic;
use crate::format::yaml;
use crate::generate::{Kind, Recipe, Rule};

const PARAMETERS: [(&str, f64); 3] = [("p", 0.1), ("max_roles", 6.0), ("E", 7.0)];

fn values(name: &str) -> Option<f64> {
    PARAMETERS.iter().find(|parameter| parameter.0 == name).map(|parameter| parameter.1)
}

/// Reads a family, and checks it at k = 10 and n = 20.
fn read_in(folder: &Path, text: &str) -> Result<CustomFamily, Diagnostic> {
    let read = yaml::read(text.as_bytes(), usize::MAX, |node| {
        let family = FamilyReader::new(
            PARAMETERS.map(|parameter| parameter.0.into()).into(),
            folder,
            std::collections::BTreeMap::new(),
        )
        .read(node)?;
        family.check(node, &Recipe::new(10, 20), &values)?;
        Ok(family)
    });
    read.map(|(family, _warnings)| family)
}

fn family(definition: &str) -> CustomFamily {
    read_in(Path::new(""), &format!("name: own\n{definition}")).unwrap()
}

/// The recipe, with 3 for a calibrated count.
fn recipe(family: &CustomFamily, blank: &Recipe) -> Recipe {
    match family.evaluate(blank, &values).unwrap() {
        Evaluated::Fixed(recipe) => recipe,
        Evaluated::Calibrated(growing) => growing.at(3),
    }
}

fn parse(text: &str) -> Result<Expression, String> {
    Expression::parse(text, &["k", "n", "p", "max_roles"].map(String::from))
}

fn at_point(name: &str) -> Option<f64> {
    values(name).or(Some(if name == "k" { 25.0 } else { 100.0 }))
}

#[test]
fn expressions_follow_written_mathematics_and_round_half_up() {
    for (text, expected) in [
        ("2k", 50),
        ("2 K", 50),
        ("k/2", 13),
        ("0.1*n", 10),
        ("k*log2(k)", 116),
        ("k log2(k)", 116),
        ("k(k-1)/2", 300),
        ("2k^2", 1250),
        ("2**3**2", 512),
        ("-2^2 + 5", 1),
        ("n - k - 5", 70),
        ("n/5/2", 10),
        ("n/5*2", 40),
        ("n * 2^-2", 25),
        ("1e3", 1000),
        ("n*5e-2", 5),
        ("20% * n", 20),
        ("0.35*10", 4),
        ("0.145*n", 15),
        ("(1 - 0.9995) * 1000", 1),
        ("floor(0.29*n)", 29),
        ("ceil(0.07*n)", 7),
        ("max(min(k, 3), max_roles, 4)", 6),
        ("sqrt(n) + abs(-1) + round(2.5) + log10(n) + ln(exp(1))", 17),
        ("0.3 - 3p", 0),
    ] {
        let expression = parse(text).unwrap();
        assert_eq!(expression.whole(&at_point), Ok(expected), "{text}");
        assert_eq!(Expression::try_from(String::from(expression.clone())), Ok(expression), "{text}");
    }
    assert_eq!(parse("1 - 0.7").unwrap().value(&at_point), Ok(0.3));
}

#[test]
fn an_expression_that_is_wrong_or_unclear_says_why() {
    let deep = "(".repeat(100_000);
    for (text, cause) in [
        ("2*max_role", "did you mean `max_roles`"),
        ("sqr(k)", "did you mean `sqrt`"),
        ("log(k)", "log2, log10 or ln"),
        ("n/2k", "add brackets"),
        ("2^2k", "add brackets"),
        ("1 000", "is missing before"),
        ("0,5", "no comma"),
        ("1.2.3", "not a number"),
        ("1e999", "not a number"),
        ("k +", "missing at the end"),
        ("(k", "not closed"),
        ("k)", "not opened"),
        ("min(k)", "two or more"),
        ("k²", "no meaning"),
        (&deep, "size limit"),
        ("1/(1/(k - 25))", "division by zero"),
        ("1/(0.3 - 3p)", "division by zero"),
        ("log2(k - 25)", "log2(0) is not defined"),
        ("k - n", "-75"),
        ("n^n^n", "size limit"),
    ] {
        let value = parse(text).and_then(|expression| expression.whole(&at_point).map_err(|error| error.to_string()));
        assert!(value.as_ref().is_err_and(|error| error.contains(cause)), "{text}: {value:?}");
    }
}

#[test]
fn every_key_reaches_the_recipe() {
    for (definition, expected) in [
        ("authorisations: all", "model=all"),
        ("authorisations: {least: 0, most: k/2}", "model=uniform:least=0:most=5"),
        ("authorisations: {model: density, share: 3p}", "model=density:share=0.3"),
        (
            "authorisations: {Model: Roles, roles: max_roles, share: p, per-user: 2}",
            "model=roles:roles=6:share=0.1:per_user=2",
        ),
        (
            "constraints: [{type: sod, count: calibrate, window: 4, distinct: true}, {type: sod, count: e, scope: 3}]",
            "sod=3:window=4:distinct sod=7:scope=3",
        ),
        (
            "constraints: [{type: bod, count: 1}, {type: at-least, count: k, limit: 2}, {type: sual, count: 1, users: 4}]",
            "bod=1 at-least=10:limit=2 sual=1:users=4",
        ),
        (
            "constraints: [{type: wl, count: 1, teams: 3, team_size: n/5}, {type: ada, count: 2, set_size: 6}]",
            "wl=1:teams=3:team_size=4 ada=2:set_size=6",
        ),
        ("constraints: {type: capacity, count: n, limit: 2}", "capacity=20:limit=2"),
    ] {
        let line = recipe(&family(definition), &Recipe::new(10, 20)).to_string();
        assert_eq!(line, format!("k=10 n=20 {expected} seed=1 instance=0"));
    }
}

#[test]
fn a_family_that_spells_out_one_of_the_papers_has_its_instances() {
    let spelt = family(
        "constraints:
           - {type: at-most, count: k, scope: 5, limit: 3}
           - {type: sod, count: 9}
           - {type: wl, count: calibrate, teams: 2}",
    );
    let mut blank = Recipe::new(18, 90).numbered(4);
    blank.seed = 5;
    blank.rule = Rule::Text;
    assert_eq!(recipe(&spelt, &blank).generate(), Growing::paper(&blank, Kind::Wl, 9).at(3).generate());
}

#[test]
fn a_fault_has_the_line_of_its_value_and_the_nearest_choice() {
    let good = "name: own
authorisations:
  model: density
  share: p
constraints:
  - type: at-most
    count: k
    scope: 5
    window: 8
  - type: sod
    count: calibrate
  - type: bod
    distinct: true
    count: 2
";
    let family = read_in(Path::new(""), good).unwrap();
    assert!(family.is_calibrated());
    assert_eq!(Vec::from_iter(family.parameters()), ["p"]);
    for (right, wrong, line, cause) in [
        ("authorisations", "authorizations", 2, "did you mean `authorisations`"),
        ("density", "densty", 3, "did you mean `density`"),
        ("density", "uniform", 4, "is a key of `model: density`"),
        ("share: p", "shar: p", 4, "did you mean `share`"),
        ("share: p", "share: 11p", 4, "n = 20, p = 0.1: in `share: 11p`, a share must lie between 0 and 1"),
        ("share: p", "share: -p", 4, "this one is -0.1"),
        ("at-most", "at-mots", 6, "did you mean `at-most`"),
        ("type: at-most", "tpye: at-most", 6, "did you mean `type`"),
        ("count: k", "count: max_role", 7, "did you mean `max_roles`"),
        (
            "count: k",
            "count: n/(k - 10)",
            7,
            "family `own` at k = 10, n = 20, p = 0.1: in `count: n/(k-10)`, there is a",
        ),
        ("scope: 5", "teams: 5", 8, "unknown key `teams`"),
        ("scope: 5", "scope: 0", 8, "at least 1"),
        ("scope: 5\n    window: 8", "scope: k + 1", 8, "need 11 steps, but k is 10"),
        ("window: 8", "window: 4", 9, "narrower than the scope of 5"),
        ("window: 8", "window: n", 9, "at most k, which is 10"),
        ("calibrate", "calibrated", 11, "did you mean `calibrate`"),
        ("type: sod", "type: capacity", 10, "`limit` is missing"),
        ("type: sod\n    count: calibrate", "{type: sod, count: max(k, 3)}", 10, "put quotes around it"),
        ("true", "ture", 13, "did you mean `true`"),
        ("count: 2", "count: 46", 14, "only 45 such scopes exist"),
        ("count: 2", "count: calibrate", 14, "only one entry"),
    ] {
        let fault = read_in(Path::new(""), &good.replace(right, wrong)).unwrap_err();
        assert!(fault.line() == line && fault.message().contains(cause), "{wrong}: {fault}");
    }
}

#[test]
fn only_a_change_of_meaning_is_a_difference() {
    let definition = "authorisations: {model: density, share: 0.2}\nconstraints: {type: sod, count: 2k, window: 4}";
    let stored: CustomFamily = serde_json::from_str(&serde_json::to_string(&family(definition)).unwrap()).unwrap();
    let retyped = family(&definition.replace("2k", "2 * (K)").replace("0.2", "0.20"));
    assert_eq!(retyped, stored);
    assert_eq!(retyped.difference(&stored), None);
    for (old, new, change) in [
        ("0.2", "p", "in its authorisations, `share` was 0.2, and is p"),
        ("density, share: 0.2", "all", "its authorisation model was density, and is all"),
        ("sod", "bod", "in constraint entry 1, `type` was sod, and is bod"),
        ("2k", "calibrate", "in constraint entry 1, `count` was 2k, and is calibrate"),
        (", window: 4", "", "in constraint entry 1, `window` was 4, and is left out"),
        ("4", "4, distinct: yes", "in constraint entry 1, `distinct` was false, and is true"),
        ("{type: sod, count: 2k, window: 4}", "[]", "the number of its constraint entries was 1, and is 0"),
    ] {
        let difference = family(&definition.replace(old, new)).difference(&stored);
        assert_eq!(difference, Some(format!("family `own` has changed: {change}")));
    }
}

#[test]
fn a_stored_family_reads_its_rights_file_once_and_refuses_a_changed_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rights.txt");
    let pairs = (0..200).map(|pair| format!("u{} p{}\n", pair % 25, pair % 12)).collect::<Vec<_>>().concat();
    fs::write(&path, &pairs).unwrap();
    fs::write(folder.path().join("moved.txt"), &pairs).unwrap();
    let read = |keys: &str| read_in(folder.path(), &format!("name: own\nauthorisations:\n  model: file\n  {keys}"));
    let original = read("path: rights.txt").unwrap();
    assert_eq!(read("path: moved.txt").unwrap().difference(&original), None);
    let too_few = read("path: rights.txt\n  min_users: n").unwrap_err();
    assert!(too_few.line() == 5 && too_few.message().contains("k is 10, but only 0"), "{too_few}");
    assert!(read("path: absent.txt").unwrap_err().message().contains("absent.txt"));

    let json = serde_json::to_string(&original).unwrap();
    let blank = Recipe::new(10, 20);
    let used_before: CustomFamily = serde_json::from_str(&json).unwrap();
    let used_after: CustomFamily = serde_json::from_str(&json).unwrap();
    recipe(&used_before, &blank);
    fs::write(&path, pairs + "u1 p99\n").unwrap();

    assert_eq!(recipe(&used_before, &blank).generate(), recipe(&original, &blank).generate());
    assert!(used_after.evaluate(&blank, &values).unwrap_err().to_string().contains("rights.txt has changed"));
    assert!(read("path: rights.txt").unwrap().difference(&original).unwrap().contains("rights.txt holds other pairs"));
}

#[test]
fn a_parameter_cannot_take_a_name_that_expressions_use() {
    for name in ["k", "N", "log2", "Max", "log", "calibrate", "2p", "per-user", ""] {
        assert!(check_parameter_name(name).is_err(), "{name}");
    }
    for name in ["e", "p", "max_roles", "α"] {
        assert_eq!(check_parameter_name(name), Ok(()));
    }
}
