use wsp_lab::format::Format;
use wsp_lab::generate::{Kind, Recipe, Rule};
use wsp_lab::model::{Constraint, User};

use crate::support::text;

const KINDS: [Kind; 5] = [Kind::Sod, Kind::Am3, Kind::Sual, Kind::Wl, Kind::Ada];

fn with_all(steps: usize, users: usize, count: usize) -> Recipe {
    KINDS.into_iter().fold(Recipe::new(steps, users), |recipe, kind| recipe.with(kind, count))
}

pub fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

/// Users' stored rows name instances by their recipes. These values must never change.
#[test]
fn a_recipe_keeps_giving_the_same_instance() {
    let (mut by_text, mut reseeded, mut reshaped) =
        (with_all(18, 90, 6), with_all(70, 701, 3).numbered(1_000_000_007), with_all(12, 50, 4));
    (by_text.rule, reseeded.seed) = (Rule::Text, u64::MAX);
    reshaped.shapes = "sod_scope=3 am3_scope=7 am3_limit=4 sual_scope=4 sual_limit=2 sual_users=9 wl_scope=3 wl_teams=5 wl_divisor=5 ada_divisor=3".parse().unwrap();
    let hashes = [with_all(18, 90, 6), by_text, reseeded, reshaped, with_all(18, 46_080, 2)]
        .map(|recipe| format!("{:016x}", fnv1a(&text(&recipe.generate().unwrap(), Format::Matrix))));
    assert_eq!(
        hashes,
        ["fc30fabbcfb86472", "8619516003b69558", "a8b48373f7bb0cd5", "e294941b693eca31", "45c03815a4185ea5"]
    );
}

/// Recipes of every model and type, with the hashes of their instances. These too must never change.
const LINES: [(&str, &str); 5] = [
    (
        "k=20 n=130 model=uniform:least=2:most=11 bod=3:scope=3 at-least=4 sod=9:distinct sod=5:window=6",
        "d5458026cf7dc433",
    ),
    ("k=70 n=90 model=density:share=0.25 at-most=6:scope=7:limit=4:window=12 capacity=20:limit=2", "bf78747a714753c3"),
    (
        "k=66 n=100 model=roles:roles=12:share=0.15:per_user=3 ada=4:set_size=9:window=5 sual=2:users=7",
        "4390922c0f627220",
    ),
    ("k=7 n=4 model=all sod=21:distinct", "97b183ccdf9b13e1"),
    ("k=12 n=40 model=all wl=3:scope=3:teams=4:team_size=6 sod=29:window=4:distinct", "85cb50f12be27da1"),
];

#[test]
fn a_line_keeps_giving_the_same_instance_and_is_written_as_it_was_read() {
    let hashes = LINES.map(|(start, _)| {
        let line = format!("{start} seed=3 instance=8");
        let recipe: Recipe = line.parse().unwrap();
        assert_eq!(recipe.to_string().parse::<Recipe>().unwrap(), recipe);
        format!("{:016x}", fnv1a(&text(&recipe.generate().unwrap(), Format::Matrix)))
    });
    assert_eq!(hashes, LINES.map(|(_, hash)| hash));
}

#[test]
fn a_line_that_is_cut_or_misspelt_is_refused() {
    for (line, cause) in [
        ("k=9 n=9 sod=3 seed=1", "no `instance=`"),
        ("k=9 n=9 sood=3 seed=1 instance=0", "sod"),
        ("k=9 n=9 sod=3:windw=4 seed=1 instance=0", "window"),
        ("k=9 n=9 k=8 seed=1 instance=0", "twice"),
        ("k=9 n=9 model=density:share=2 seed=1 instance=0", "between 0 and 1"),
    ] {
        let message = line.parse::<Recipe>().unwrap_err().to_string();
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn one_more_constraint_extends_the_instance() {
    let smaller = with_all(15, 100, 4).generate().unwrap();
    for kind in KINDS {
        let larger = with_all(15, 100, 4).with(kind, 5).generate().unwrap();
        assert!(smaller.steps().all(|step| smaller.authorised(step) == larger.authorised(step)));
        let (old, new) = (smaller.constraints(), larger.constraints());
        assert!((0..new.len()).any(|added| [&new[..added], &new[added + 1..]].concat() == old), "{kind}");
    }
}

#[test]
fn each_rule_draws_step_counts_uniformly_up_to_its_own_limit() {
    for (rule, most) in [(Rule::Published, 8), (Rule::Text, 9)] {
        let mut recipe = Recipe::new(18, 1000 * most);
        recipe.rule = rule;
        let (instance, mut users_with) = (recipe.generate().unwrap(), [0; 19]);
        for user in (0..instance.user_count()).map(User::new) {
            users_with[instance.steps().filter(|&step| instance.authorised(step).contains(user)).count()] += 1;
        }
        for (count, users) in users_with.into_iter().enumerate() {
            assert!(
                if (1..=most).contains(&count) { (880..1120).contains(&users) } else { users == 0 },
                "{rule}: {users_with:?}"
            );
        }
    }
}

#[test]
fn constraints_have_the_papers_shapes() {
    let instance = with_all(18, 91, 20).generate().unwrap();
    assert_eq!(instance.constraints().len(), 100);
    for constraint in instance.constraints() {
        let is_right = match constraint {
            Constraint::SeparationOfDuty { scope } => scope.len() == 2 && scope[0] != scope[1],
            Constraint::AtMost { limit, scope } => (*limit, scope.len()) == (3, 5),
            Constraint::SuperUserAtLeast { limit, scope, super_users } => {
                (*limit, scope.len(), super_users.len()) == (3, 5, 5)
            }
            Constraint::OneTeam { scope, teams } => {
                (scope.len(), teams.len(), teams[0].len(), teams[0].union(&teams[1]).len()) == (2, 2, 22, 44)
            }
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                first != second && (if_users.len(), then_users.len()) == (45, 45)
            }
            _ => false,
        };
        assert!(is_right, "{constraint:?}");
    }
}

#[test]
fn impossible_recipes_are_refused() {
    for (recipe, cause) in [
        (Recipe::new(4, 40).with(Kind::Am3, 1), "need 5 steps"),
        (Recipe::new(9, 4).with(Kind::Sual, 1), "need 5 users"),
        (Recipe::new(9, 3).with(Kind::Wl, 1), "empty"),
        (Recipe::new(0, 3), "limit"),
        (Recipe::new(9, 9).with(Kind::Sod, usize::MAX).with(Kind::Ada, 2), "limit"),
        (Recipe::new(9, 5_000_000).with(Kind::Ada, 100_000), "limit"),
    ] {
        assert!(recipe.generate().unwrap_err().to_string().contains(cause), "{recipe:?}");
    }
}
