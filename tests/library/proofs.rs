//! Proofs of unsatisfiability, judged by the real checker.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use proptest::prelude::*;
use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::read_instance;
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::{Constraint, Instance, Plan, Step, User, UserSet};
use wsp_lab::prove::{ProveError, prove, prove_to_file};
use wsp_lab::solve::{self, Limits, Verdict};

use crate::support::Random;
use crate::{strategies, veripb};

fn proof_of(instance: &Instance) -> Option<Vec<u8>> {
    let mut proof = Vec::new();
    let outcome = prove(instance, &Limits::default(), &mut proof).unwrap();
    assert_eq!(outcome, solve::native(instance, &Limits::default()));
    assert_eq!(proof.is_empty(), outcome.verdict != Verdict::Unsat);
    Some(proof).filter(|proof| !proof.is_empty())
}

/// Has the checker verify the instance's proof, and gives its size. There is none if the instance has a plan.
pub fn verified_bytes(instance: &Instance) -> Option<usize> {
    let proof = proof_of(instance)?;
    let mut formula = Vec::new();
    Encoding::new(instance, Formulation::Pbpb).write(Language::Opb, &mut formula).unwrap();
    assert_eq!(veripb::check_text(&formula, &proof), Ok(()));
    Some(proof.len())
}

fn steps(indices: impl IntoIterator<Item = usize>) -> Vec<Step> {
    indices.into_iter().map(Step::new).collect()
}

/// Every user is authorised for every step.
fn open_instance(steps: usize, users: usize, constraints: impl IntoIterator<Item = Constraint>) -> Instance {
    let mut instance = Instance::new(users, vec![UserSet::all(users); steps]).unwrap();
    constraints.into_iter().for_each(|constraint| instance.add(constraint).unwrap());
    instance
}

/// Instances a little past a family's phase transition.
fn of_family(family: Kind, steps: usize) -> impl Iterator<Item = Instance> {
    let base = Recipe::new(steps, 10 * steps).with(Kind::Am3, steps).with(Kind::Sod, steps * 8 / 5);
    let count = base.count(family) + if family == Kind::Wl { 3 } else { steps / 2 };
    let recipe = base.with(family, count);
    (0..).map(move |number| recipe.clone().numbered(number).generate().unwrap())
}

fn hard_unsat_instance() -> Instance {
    of_family(Kind::Sod, 36).find(|instance| proof_of(instance).is_some_and(|proof| proof.len() > 500_000)).unwrap()
}

/// The first block of plain text after a heading.
fn listing_under<'a>(page: &'a str, heading: &str) -> &'a str {
    let (_, section) = page.split_once(heading).unwrap();
    section.split_once("```text\n").unwrap().1.split_once("```").unwrap().0
}

fn example_in_the_manual() -> &'static str {
    listing_under(include_str!("../../docs/native-solver.md"), "### The tree search, by example")
}

#[test]
fn the_example_in_the_manual_has_the_search_and_the_proof_that_it_shows() {
    let instance = read_instance(example_in_the_manual().as_bytes()).unwrap().instance;
    assert_eq!(solve::native(&instance, &Limits::default()).nodes, 1);
    let proof = String::from_utf8(proof_of(&instance).unwrap()).unwrap();
    assert_eq!(proof, listing_under(include_str!("../../docs/proofs.md"), "### An example"));

    let without_d = example_in_the_manual().replace("At-most-k 2 s1 s4 s5\n", "").replace("ints: 6", "ints: 5");
    let instance = read_instance(without_d.as_bytes()).unwrap().instance;
    let plan: Plan = [4, 2, 4, 3, 2].into_iter().map(|number| User::new(number - 1)).collect();
    assert_eq!(solve::native(&instance, &Limits::default()).verdict, Verdict::Sat(plan));
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proof_of_the_example_in_the_manual() {
    assert!(verified_bytes(&read_instance(example_in_the_manual().as_bytes()).unwrap().instance).is_some());
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proofs_of_random_instances_of_every_constraint_type() {
    let instances = prop_oneof![
        strategies::instance(1..=9, 1..=6),
        strategies::instance(6..=12, 6..=14),
        strategies::dense_instance(8..=16, 4..=80),
        strategies::with_classes(3..=10, 3..=14),
    ];
    let verified = Cell::new(0);
    strategies::check(2800, &instances, |instance| {
        verified.set(verified.get() + usize::from(verified_bytes(&instance).is_some()));
    });
    assert!(verified.get() >= 500, "{} proofs", verified.get());
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proofs_of_families_with_attributes() {
    for entries in [
        "attribute=a:classes=30 sod=12 bod=8:by=a",
        "attribute=a:classes=4 sod=34:by=a",
        "attribute=a:classes=6 sod=8 senior=11:by=a",
        "attribute=a:classes=40 sod=30 at-most=12:by=a:limit=2",
    ] {
        let recipe: Recipe = format!("k=15 n=100 at-most=12 {entries} seed=1 instance=0").parse().unwrap();
        let instances = (0..50).map(|number| recipe.clone().numbered(number).generate().unwrap());
        assert_eq!(instances.filter_map(|instance| verified_bytes(&instance)).take(3).count(), 3, "{entries}");
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proofs_of_all_five_families() {
    for family in [Kind::Sod, Kind::Am3, Kind::Sual, Kind::Wl, Kind::Ada] {
        for (steps, wanted) in [(12, 6), (20, 4), (30, 1)] {
            let verified = of_family(family, steps).take(50).filter_map(|instance| verified_bytes(&instance));
            assert_eq!(verified.take(wanted).count(), wanted, "{family} at k = {steps}");
        }
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn veripb_accepts_the_proofs_of_workflows_with_more_steps_than_a_word_has_bits() {
    for steps in [70, 130] {
        let mut random = Random::new(1);
        let mut instance = Instance::new(40, (0..steps).map(|_| random.users(40, 30)).collect()).unwrap();
        // The steps that clash are the last ones.
        let mut scope = |size| random.scope(14, size).iter().map(|step| Step::new(steps - 1 - step.index())).collect();
        while solve::native(&instance, &Limits::default()).verdict != Verdict::Unsat {
            instance.add(Constraint::AtMost { limit: 3, scope: scope(5) }).unwrap();
            instance.add(Constraint::SeparationOfDuty { scope: scope(2) }).unwrap();
        }
        assert!(verified_bytes(&instance).is_some());
    }
}

/// Clauses alone would need billions of lines for each of these.
#[test]
#[ignore = "needs VeriPB"]
fn a_shortage_of_users_is_proved_by_counting() {
    let all = || steps(0..21);
    let capacities = (0..10).map(|user| Constraint::Capacity { user: User::new(user), limit: 2 });
    let few_users = (0..10).map(User::new).collect();
    let instances = [
        open_instance(21, 20, [Constraint::SeparationOfDuty { scope: all() }]),
        open_instance(21, 10, capacities),
        open_instance(21, 15, [Constraint::AtLeast { limit: 16, scope: all() }]),
        open_instance(
            21,
            15,
            [
                Constraint::SuperUserAtLeast { limit: 15, scope: all(), super_users: few_users },
                Constraint::SeparationOfDuty { scope: steps(5..16) },
            ],
        ),
        open_instance(
            30,
            40,
            [
                Constraint::AtMost { limit: 14, scope: steps(0..30) },
                Constraint::SeparationOfDuty { scope: steps((1..30).step_by(2)) },
            ],
        ),
    ];
    for (number, instance) in instances.iter().enumerate() {
        let bytes = verified_bytes(instance).unwrap();
        assert!(bytes < 1_000_000, "instance {number} takes {bytes} bytes");
    }
}

/// Three odd cycles, each joined to the others, need nine colours and have no clique of more than six.
#[test]
#[ignore = "needs VeriPB"]
fn interchangeable_users_are_not_tried_in_every_order() {
    let is_edge = |first: usize, second: usize| first / 5 != second / 5 || [1, 4].contains(&(second - first));
    let pairs = (0..15).flat_map(|first| (first + 1..15).map(move |second| [first, second]));
    let edges = pairs.filter(|&[first, second]| is_edge(first, second));
    let instance = open_instance(15, 8, edges.map(|edge| Constraint::SeparationOfDuty { scope: steps(edge) }));
    let bytes = verified_bytes(&instance).unwrap();
    assert!(bytes < 500_000, "{bytes} bytes");
}

/// Takes a proof in pieces, and cancels its limits or fails after so many.
struct Receiver {
    largest_piece: usize,
    pieces_left: usize,
    cancel: Option<Arc<AtomicBool>>,
}

impl Write for Receiver {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.largest_piece = self.largest_piece.max(bytes.len());
        match (self.pieces_left, &self.cancel) {
            (0, Some(cancel)) => cancel.store(true, Ordering::Relaxed),
            (0, None) => return Err(io::ErrorKind::StorageFull.into()),
            _ => self.pieces_left -= 1,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_proof_is_streamed_and_can_be_stopped_on_the_way() {
    let instance = hard_unsat_instance();
    let mut whole = Receiver { largest_piece: 0, pieces_left: usize::MAX, cancel: None };
    assert_eq!(prove(&instance, &Limits::default(), &mut whole).unwrap().verdict, Verdict::Unsat);
    assert!(whole.largest_piece < 150_000);

    let mut full = Receiver { largest_piece: 0, pieces_left: 1, cancel: None };
    let failed = prove(&instance, &Limits::default(), &mut full);
    assert!(matches!(failed, Err(ProveError::Io(error)) if error.kind() == io::ErrorKind::StorageFull));

    let cancel = Arc::new(AtomicBool::new(false));
    let limits = Limits::default().cancelled_by(Arc::clone(&cancel));
    let mut cancelling = Receiver { largest_piece: 0, pieces_left: 0, cancel: Some(cancel) };
    assert_eq!(prove(&instance, &limits, &mut cancelling).unwrap().verdict, Verdict::Unknown);
}

#[test]
fn only_an_unsat_instance_leaves_a_file() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("proof-files-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let files = || std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<PathBuf>>();
    let path = folder.join("proof.pbp");
    let with_users = |users| open_instance(3, users, [Constraint::SeparationOfDuty { scope: steps(0..3) }]);

    assert_eq!(prove_to_file(&with_users(2), &Limits::default(), &path).unwrap().verdict, Verdict::Unsat);
    assert_eq!(files(), std::slice::from_ref(&path));
    assert_eq!(std::fs::read(&path).ok(), proof_of(&with_users(2)));

    assert!(matches!(prove_to_file(&with_users(3), &Limits::default(), &path).unwrap().verdict, Verdict::Sat(_)));
    assert!(files().is_empty(), "the older proof would pass for this instance's");

    let in_no_folder = prove_to_file(&with_users(3), &Limits::default(), folder.join("missing/proof.pbp"));
    assert!(matches!(in_no_folder, Err(ProveError::Io(_))));
    std::fs::remove_dir(folder).unwrap();
}

#[test]
fn a_conflict_past_the_size_limit_has_no_proof_but_may_have_a_plan() {
    // Two users can colour every part of an odd circle, but not the whole.
    let circle = || (0..471).map(|step| Constraint::SeparationOfDuty { scope: steps([step, (step + 1) % 471]) });
    let with_users = |users| open_instance(471, users, circle());

    assert!(matches!(prove(&with_users(2), &Limits::default(), &mut io::sink()), Err(ProveError::TooLarge)));
    assert_eq!(proof_of(&with_users(3)), None);
}
