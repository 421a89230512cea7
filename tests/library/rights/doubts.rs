//! A guess is warned of and a file without a basis for one is refused. Either names the key that then settles it.

use wsp_lab::generate::{Recipe, RightsFile};

use super::{CLEAN, fixture, keys, saved};

const PAIRS: &str = "ann,create/ann,approve/bob,approve/bob,pay/cy,create/cy,approve/cy,pay/di,pay";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    GuessedRight,
    GuessedWrong,
    Refused,
}
use Outcome::{GuessedRight, GuessedWrong, Refused};

/// The clean pairs with a third column, and a row that is denied.
fn flagged(title: &str, yes: &str, no: &str) -> String {
    format!("user,permission,{title}/{},{yes}/di,create,{no}", PAIRS.replace('/', &format!(",{yes}/")))
}

fn matrix(corner: &str, yes: &str, no: &str) -> String {
    let rows = "ann,¹,¹,⁰/bob,⁰,¹,¹/cy,¹,¹,¹/di,⁰,⁰,¹".replace('¹', yes).replace('⁰', no);
    format!("{corner},create,approve,pay/{rows}")
}

/// A file with `/` for its line breaks, what comes of it, what the message quotes, and the keys that settle it.
fn cases() -> Vec<(String, Outcome, &'static str, &'static str)> {
    let reversed = "create,ann/approve,ann/approve,bob/pay,bob/create,cy/approve,cy/pay,cy/pay,di";
    let transposed = "ann,bob,cy,di/create,1,0,1,0/approve,1,1,1,0/pay,0,1,1,1";
    vec![
        (format!("Matricule,Habilitation/{PAIRS}"), GuessedRight, "`Matricule,Habilitation`", "header: true"),
        (format!("кто,что/{PAIRS}"), GuessedRight, "`кто,что`", "header: true"),
        (format!("wer,was/{PAIRS}"), GuessedWrong, "`wer,was`, is read as rights", "header: true"),
        (format!("Quoi,Qui/{reversed}"), GuessedWrong, "`Quoi,Qui`", "user: Qui"),
        (format!("Exported,2020/user,right/{PAIRS}"), GuessedRight, "`Exported,2020`", "header: 2"),
        (format!("{PAIRS}/user,right"), GuessedRight, "`user,right`", "header: true"),
        (format!("Permission,Matricule/{reversed}"), GuessedRight, "Matricule", "user: Matricule"),
        (flagged("ok", "TRUE", "FALSE"), GuessedRight, "`TRUE`", "granted: [ok, true]"),
        (flagged("ok", "x", ""), GuessedRight, "`x`", "granted: ok"),
        (flagged("Erlaubt", "ja", "nein"), GuessedRight, "`ja`", "granted: ja"),
        (flagged("Statut", "actif", "inactif"), GuessedRight, "`actif`", "granted: [Statut, actif]"),
        (flagged("Status", "aktiv", "gesperrt"), GuessedWrong, "`gesperrt`", "granted: [Status, aktiv]"),
        (flagged("expired", "0", "1"), GuessedWrong, "expired", "granted: [expired, 0]"),
        (flagged("Sperre", "", "ja"), GuessedWrong, "Sperre", "granted: [Sperre, blank]"),
        (flagged("granted", "1", "0") + "/di,approve,maybe", Refused, "line 11: `maybe`", "granted: [granted, 1]"),
        (flagged("granted", "1", "0") + "/di,create,1", GuessedRight, "granted and denied", "granted: granted"),
        (matrix("User", "oui", "non"), GuessedRight, "`oui` for yes", "granted: [oui]"),
        (matrix("User", "VRAI", "FAUX"), GuessedRight, "`VRAI` for yes", "granted: [vrai]"),
        (flagged("granted", "是", "否"), Refused, "may mean yes or no", "granted: [granted, 是]"),
        (format!("Access report May/{}", PAIRS.replace(',', " ")), GuessedRight, "as a title", "header: true"),
        (format!("user,right/text,text/{PAIRS}"), GuessedWrong, "`text,text`", "header: 2"),
        (
            "ann,create、approve/bob,approve、pay/cy,create、approve、pay/di,pay".into(),
            GuessedRight,
            "a list",
            "layout: list",
        ),
        (matrix("User", "是", "否"), Refused, "may mean yes or no", "granted: [是]"),
        (matrix("User", "✓", "x"), GuessedRight, "`x` for no", "granted: [✓]"),
        (matrix("User", "1", "0").replace("di,0", "di,#N.A"), Refused, "line 5", "granted: 1"),
        (matrix("User", "1", "0").replace("di,0", "di,"), GuessedRight, "a blank", "granted: 1"),
        (matrix("Matricule", "1", "0"), GuessedRight, "Matricule", "user: Matricule"),
        (format!("Permission,{transposed}"), GuessedRight, "taken for permissions", "permission: Permission"),
        (format!("Quoi,{transposed}"), GuessedWrong, "taken for users", "permission: Quoi"),
        (",create,approve,pay/ann,R,RW,/bob,,W,R/cy,W,R,RW/di,,,R".into(), Refused, "`r`", "granted: [R, W, RW]"),
        (
            "User,create,approve,pay,Sum/ann,1,1,0,2/bob,0,1,1,2/cy,1,1,1,3/di,0,0,1,1".into(),
            GuessedRight,
            "Sum",
            "permission: [create, approve, pay]",
        ),
        (
            "ann,create approve/bob,approve pay/cy,create approve pay/di,pay".into(),
            GuessedRight,
            "a list",
            "layout: list",
        ),
        ("ann,create,approve/bob,approve,pay/cy,create,approve/cy,pay/di,pay".into(), Refused, "", "layout: rows"),
        (
            format!("Nr,Wer,Was/7,{}", PAIRS.replace('/', "/8,").replace("8,cy", "9,cy")),
            Refused,
            "Nr, Wer and Was",
            "user: Wer; permission: Was",
        ),
    ]
}

#[test]
fn every_doubt_names_the_key_that_settles_it() {
    let mut wrong = Vec::new();
    for (content, expected, quote, settling) in cases() {
        let path = saved("doubts", content.replace('/', "\n"));
        let (outcome, message) = match RightsFile::read(&path) {
            Ok(file) => (if file.hash() == CLEAN { GuessedRight } else { GuessedWrong }, file.warnings().concat()),
            Err(refusal) => (Refused, refusal.to_string()),
        };
        let key = format!("`{}", settling.split(':').next().unwrap());
        let settled = RightsFile::read_with(&path, keys(settling)).map(|file| (file.hash(), file.warnings()));
        if outcome != expected || !message.contains(quote) || !message.contains(&key) || settled != Ok((CLEAN, vec![]))
        {
            wrong.push(format!("{content}\n{outcome:?}: {message}\n{settled:?}\n"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_column_that_tells_permissions_apart_is_named() {
    let read = |text| RightsFile::read_with(fixture("resource-and-action.csv"), keys(text)).unwrap();
    let [warning] = &read("").warnings()[..] else { panic!("one warning is due") };
    assert!(warning.contains("the column resource") && warning.contains("`permission: [resource, action]`"));
    for (settling, count) in
        [("permission: [resource, action]", "4 permissions"), ("permission: Action", "2 permissions")]
    {
        assert!(read(settling).summary().unwrap().contains(count) && read(settling).warnings().is_empty());
    }

    let expected = RightsFile::read(saved("parts", "ann a:read\nann a:write\nann b:read\nbob a:read\n")).unwrap();
    for (content, settling) in [
        ("user,on,may\nann,a,read|write\nann,b,read\nbob,a,read\n", "layout: list; permission: [on, may]"),
        ("user,on,read,write\nann,a,1,1\nann,b,1,0\nbob,a,1,0\n", "layout: matrix; permission: [on, read, write]"),
    ] {
        assert_eq!(RightsFile::read_with(saved("parts", content), keys(settling)).unwrap(), expected);
    }
}

#[test]
fn what_may_be_a_slip_is_warned_of() {
    for (extra, quote) in [("Ann,pay", "`Ann` and `ann`"), ("di,pay.", "`pay` and `pay.`"), ("Total,8", "line 9")] {
        let file = RightsFile::read(saved("slips", format!("{PAIRS}/{extra}").replace('/', "\n"))).unwrap();
        assert!(file.warnings().concat().contains(quote), "{extra}");
    }
}

#[test]
fn a_denial_far_down_the_file_is_found() {
    let rows: Vec<String> = (0..5000).map(|row| format!("u{},p{},1\n", row / 10, row % 10)).collect();
    let file = RightsFile::read(saved("far", format!("user,right,ok\n{}u0,vault,0\n", rows.concat()))).unwrap();
    assert!(file.summary().unwrap().contains("10 permissions and 5000 rights"));
}

#[test]
fn keys_that_do_not_fit_the_file_are_refused() {
    for (settling, cause) in [
        ("user: Name", "`user` names `Name`, which is no column. The titles are user, permission and granted"),
        ("user: 2; permission: permission", "the same column"),
        ("granted: perhaps", "`granted` names `perhaps`"),
        ("header: 99", "`header: 99`"),
    ] {
        let message = RightsFile::read_with(fixture("denied.csv"), keys(settling)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_recipe_carries_the_keys() {
    let path = saved("carried", flagged("État: a+b", "是", "否").replace('/', "\n"));
    let settling =
        keys("layout: pairs; header: 1; user: 1; permission: permission").with("granted", &["État: a+b", "是"]);
    let file = RightsFile::read_with(path, settling.unwrap()).unwrap();
    assert_eq!(file.hash(), CLEAN);
    let recipe = Recipe::new(3, 4).authorised_by(wsp_lab::generate::Authorisations::File { file, min_users: 1 });
    let line = recipe.to_string();
    assert!(
        line.contains(":layout=pairs:header=1:user=1:permission=permission:granted=%C3%89tat%3A%20a%2Bb+%E6%98%AF:")
    );
    let parsed: Recipe = line.parse().unwrap();
    assert_eq!((parsed.to_string(), parsed.generate().unwrap()), (line, recipe.generate().unwrap()));
}
