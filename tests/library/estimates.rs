//! Estimates of refutations against the refutations themselves, and counts by plans alone against the exact ones.

use wsp_lab::calibrate::{Calibrator, Note};
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::solve::{self, ESTIMATE_WORK, Limits, Verdict, estimate};

fn past_transition(number: u64) -> wsp_lab::model::Instance {
    Recipe::new(40, 400).with(Kind::Am3, 40).with(Kind::Sod, 92).numbered(number).generate().unwrap()
}

#[test]
fn estimates_are_near_the_true_nodes_and_their_intervals_hold_them() {
    let limits = Limits::default();
    let (mut errors, mut held) = (Vec::new(), 0);
    for instance in (0..).map(past_transition) {
        let found = estimate(&instance, 6000, &limits);
        let Some(size) = found.refutation.filter(|_| found.verdict == Verdict::Unknown) else { continue };
        let truth = solve::native(&instance, &limits);
        if truth.verdict == Verdict::Unsat {
            errors.push((size.nodes / truth.nodes as f64 - 1.0).abs());
            held += usize::from((size.nodes_low..=size.nodes_high).contains(&(truth.nodes as f64)));
            assert!(size.nodes_high < 4.0 * size.nodes_low, "{size:?}");
        }
        if errors.len() == 20 {
            break;
        }
    }
    errors.sort_by(f64::total_cmp);
    assert!(errors[10] < 0.2 && held >= 17, "{held} held, with the errors {errors:?}");
}

#[test]
fn what_is_decided_on_the_way_is_exact() {
    let limits = Limits::default();
    let mut verdicts = Vec::new();
    for number in 0..10 {
        let instance =
            Recipe::new(25, 250).with(Kind::Am3, 25).with(Kind::Sod, 55).numbered(number).generate().unwrap();
        let (found, truth) = (estimate(&instance, ESTIMATE_WORK, &limits), solve::native(&instance, &limits));
        let nodes = found.refutation.map(|size| [size.nodes_low, size.nodes, size.nodes_high]);
        assert_eq!(nodes, (truth.verdict == Verdict::Unsat).then_some([truth.nodes as f64; 3]));
        assert_eq!(found.verdict, truth.verdict);
        verdicts.push(truth.verdict.word());
    }
    assert!(verdicts.contains(&"sat") && verdicts.contains(&"unsat"));
}

#[test]
fn a_count_by_plans_alone_rises_to_the_exact_one_and_never_past_it() {
    let blank = Recipe::new(24, 240);
    let exact = Calibrator::new(30).curves(true).family(&blank, Kind::Sod).unwrap();
    let truth = exact.curve.unwrap().tallies;
    let mut earlier = None;
    for work in [40, 160, 640, 2560, 10_240] {
        let found = Calibrator::new(30).plans_only(work).family(&blank, Kind::Sod).unwrap();
        assert_eq!((found.note, found.high, found.tally.unsat), (Some(Note::PlansOnly), None, 0));
        assert_eq!(found.sat_share(), Some(found.tally.sat as f64 / 30.0));
        for (count, tally) in &found.probes {
            assert!(tally.sat <= truth.range(..=count).next_back().unwrap().1.sat);
        }
        let rise = found.plans_only.unwrap().rise;
        assert!(earlier.is_none_or(|earlier| found.count == earlier + rise), "{earlier:?}, then {found:?}");
        assert!(work > 40 || found.count + 5 < exact.count);
        earlier = Some(found.count);
    }
    assert!((exact.count - 2..=exact.count).contains(&earlier.unwrap()), "{earlier:?} against {}", exact.count);
}
