//! Calibration resumes its searches as constraints are added. Whichever entry grows, it must find what solving each
//! count from nothing finds.

use wsp_lab::calibrate::Calibrator;
use wsp_lab::generate::Recipe;
use wsp_lab::solve::{self, Limits, Verdict};

use crate::support::Random;

const FIRST_CALIBRATION_INSTANCE: u64 = 1_000_000_000;

/// An entry's type, count and settings.
type Entry<'a> = (&'a str, usize, &'a str);

/// Gives the number of counts at which some instances were sat and some unsat.
fn assert_equals_plain_solving(start: &str, entries: &[Entry], growing: usize, seed: u64, instances: u64) -> usize {
    let recipe_at = |added: usize| {
        let word = |(position, (name, count, settings)): (usize, &Entry)| {
            format!("{name}={}{settings}", count + if position == growing { added } else { 0 })
        };
        let words: Vec<String> = entries.iter().enumerate().map(word).collect();
        format!("{start} {} seed={seed} instance=0", words.join(" ")).parse::<Recipe>().unwrap()
    };
    let calibrator = Calibrator::new(usize::try_from(instances).unwrap()).curves(true);
    let found = calibrator.entry(&recipe_at(0), growing).unwrap();
    let changes = found.curve.unwrap().tallies;
    let mut mixed = 0;
    // The verdicts at each change, and just before it, settle all others.
    for count in changes.keys().flat_map(|&count| [count.saturating_sub(1), count]) {
        let is_sat = |&number: &u64| {
            let instance = recipe_at(count).numbered(FIRST_CALIBRATION_INSTANCE + number).generate().unwrap();
            solve::native(&instance, &Limits::default()).verdict != Verdict::Unsat
        };
        let (_, tally) = changes.range(..=count).next_back().unwrap();
        assert_eq!((tally.sat, tally.unknown), ((0..instances).filter(is_sat).count(), 0), "{}", recipe_at(count));
        mixed += usize::from(tally.sat > 0 && tally.unsat > 0);
    }
    mixed
}

#[test]
fn each_type_may_grow_anywhere_among_the_others() {
    let types = [
        ("sod", 4, ""),
        ("bod", 1, ""),
        ("at-most", 2, ":limit=2"),
        ("at-least", 2, ":limit=4"),
        ("sual", 1, ""),
        ("wl", 1, ":team_size=5"),
        ("ada", 3, ""),
        ("capacity", 3, ":limit=1"),
    ];
    let mut random = Random::new(1);
    for growing in types {
        let mut mixed = 0;
        for seed in 0..6 {
            let mut entries: Vec<Entry> = (0..4).map(|_| types[random.between(0, types.len() - 2)]).collect();
            let position = random.between(0, entries.len());
            entries.insert(position, growing);
            mixed += assert_equals_plain_solving("k=10 n=12 model=density:share=0.6", &entries, position, seed, 6);
        }
        assert!(mixed > 5, "{growing:?} hardly mattered");
    }
}

/// Short searches start afresh, so only these carry a position from one count to the next.
#[test]
#[cfg_attr(debug_assertions, ignore = "takes many minutes with the solver's assertions on")]
fn long_searches_are_resumed_whichever_entry_grows() {
    let entries = [("ada", 6, ""), ("at-most", 40, ""), ("wl", 1, ""), ("sod", 62, ""), ("sual", 1, "")];
    for growing in 0..entries.len() {
        assert!(assert_equals_plain_solving("k=40 n=400", &entries, growing, 1, 5) > 0);
    }
}
