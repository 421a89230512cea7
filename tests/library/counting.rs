//! Instances that only a count refutes, each beside a twin that just has a plan. A search without the counting does not
//! end on the larger ones.

use std::fmt::Write;
use std::ops::Range;
use std::time::Duration;

use wsp_lab::format::read_instance;
use wsp_lab::model::{Instance, violations};
use wsp_lab::solve::{self, Explanation, Limits, Verdict};

use crate::proofs::verified_bytes;

/// The text of an instance while it is put together.
struct Draft {
    steps: usize,
    users: usize,
    lines: Vec<String>,
}

fn named(letter: char, numbers: Range<usize>) -> String {
    numbers.fold(String::new(), |mut names, number| {
        let _ = write!(names, " {letter}{}", number + 1);
        names
    })
}

impl Draft {
    fn new(steps: usize, users: usize) -> Self {
        Self { steps, users, lines: Vec::new() }
    }

    fn with(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.lines.extend(lines);
        self
    }

    fn on(self, keyword: &str, scopes: impl IntoIterator<Item = Range<usize>>) -> Self {
        self.with(scopes.into_iter().map(|scope| format!("{keyword}{}", named('s', scope))))
    }

    fn at_most(self, limit: usize, scope: Range<usize>) -> Self {
        self.on(&format!("At-most-k {limit}"), [scope])
    }

    fn at_least(self, limit: usize, scope: Range<usize>) -> Self {
        self.on(&format!("At-least-k {limit}"), [scope])
    }

    fn capacities(self, users: Range<usize>, limit: usize) -> Self {
        self.with(users.map(|user| format!("User-capacity u{} {limit}", user + 1)))
    }

    fn authorise(self, users: Range<usize>, steps: &Range<usize>) -> Self {
        self.with(users.map(|user| format!("Authorisations u{}{}", user + 1, named('s', steps.clone()))))
    }

    fn instance(self) -> Instance {
        let head = format!("#Steps: {}\n#Users: {}\n#Constraints: {}\n", self.steps, self.users, self.lines.len());
        read_instance((head + &self.lines.join("\n")).as_bytes()).unwrap().instance
    }
}

fn stretches(count: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).map(move |number| number * length..(number + 1) * length)
}

/// `size` scales them. They have a plan if `slack` is 1, and none if it is 0.
fn arrangements(size: usize, slack: usize) -> Vec<(&'static str, Instance)> {
    let (steps, half, users) = (16 * size, 8 * size, 20 * size);
    let open = || Draft::new(steps, users);
    let team = 15 * size + 1 - slack;
    let shifts = 5 * size;
    let part_timers = |length| {
        let places = 3 * shifts - 1 + slack;
        (0..4).fold(Draft::new(shifts * length, 8), |draft, user| draft.capacities(user..user + 1, (places + user) / 4))
    };

    let pairs = stretches(shifts, 7).flat_map(|shift| {
        shift
            .clone()
            .flat_map(move |a| (shift.start..a).map(move |b| format!("Separation-of-duty s{} s{}", a + 1, b + 1)))
    });
    let departments = open().authorise(0..users / 2, &(0..half)).authorise(users / 2..users, &(half..steps));
    let pool = 12 * size;
    let from_pool =
        |step: usize| format!("Any-of (s{step}:{}) (s{step}:{})", named('u', 0..pool / 2), named('u', pool / 2..pool));
    let (separated, loaded) = (pool + 1 - slack, 2 * pool + 1 - slack);
    let drafts = [
        ("team", Draft::new(team, 10 * size).capacities(0..10 * size, 3).at_most(5 * size, 0..team)),
        (
            "two teams",
            Draft::new(2 * half + 2, users)
                .capacities(0..1 + slack, 2 * size + 1)
                .capacities(1 + slack..users, 2 * size)
                .on("At-most-k 4", stretches(2, half + 1)),
        ),
        ("most and least", open().at_most(5 * size, 0..steps).at_least(5 * size + 1 - slack, 0..steps)),
        ("least inside", open().at_most(5 * size, 0..steps).at_least(5 * size + 1 - slack, 2..steps - 2)),
        ("least outside", open().at_most(5 * size, 2..steps).at_least(5 * size + 3 - slack, 0..steps)),
        (
            "halves",
            open().at_most(3 * size, 0..half).at_most(3 * size, half..steps).at_least(6 * size + 1 - slack, 0..steps),
        ),
        (
            "overlap",
            open().at_most(3 * size, 0..half + 2).at_most(3 * size, half..steps).at_least(6 * size - slack, 0..steps),
        ),
        ("small bounds", open().on("At-most-k 2", stretches(steps / 4, 4)).at_least(half + 1 - slack, 0..steps)),
        (
            "departments",
            departments
                .at_least(3 * size, 0..half)
                .at_least(3 * size, half..steps)
                .at_most(6 * size - 1 + slack, 0..steps),
        ),
        ("shifts", part_timers(7).on("Separation-of-duty", stretches(shifts, 7))),
        ("shifts in pairs", part_timers(7).with(pairs)),
        ("shifts of at least 7", part_timers(9).on("At-least-k 7", stretches(shifts, 9))),
        ("pool", Draft::new(separated, users).at_least(separated, 0..separated).with((1..=separated).map(from_pool))),
        ("pool with capacities", Draft::new(loaded, users).capacities(0..users, 2).with((1..=loaded).map(from_pool))),
    ];
    drafts.map(|(name, draft)| (name, draft.instance())).into()
}

fn limits() -> Limits {
    Limits::default().time(Duration::from_secs(30))
}

#[test]
fn each_is_refuted_without_search_and_its_twin_has_a_plan() {
    for size in [1, 2, 3] {
        for (name, instance) in arrangements(size, 0) {
            let outcome = solve::native(&instance, &limits());
            assert!(outcome.verdict == Verdict::Unsat && outcome.nodes < 10_000, "{name} × {size}: {outcome:?}");
        }
        for (name, twin) in arrangements(size, 1) {
            let Verdict::Sat(plan) = solve::native(&twin, &limits()).verdict else { panic!("{name} × {size}") };
            assert_eq!(violations(&twin, &plan), []);
        }
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn each_has_a_short_proof() {
    for (name, instance) in [1, 2].into_iter().flat_map(|size| arrangements(size, 0)) {
        assert!(verified_bytes(&instance).is_some_and(|bytes| bytes < 5_000_000), "{name}");
    }
}

#[test]
fn thousands_of_capacities_are_all_needed_but_for_those_of_unauthorised_users() {
    let draft = Draft::new(20, 9000).authorise(8000..9000, &(1..20)).capacities(0..9000, 2);
    let explanation = solve::explain(&draft.on("Binding-of-duty", stretches(1, 3)).instance(), &limits());
    assert_eq!(explanation, Explanation::Conflict((0..8000).chain([9000]).collect()));
}
