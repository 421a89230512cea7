//! What release 0.2.0 added to the library, with or without `harness`. Never edit this file: see mod.rs.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};

use wsp_lab::calibrate::{Calibration, CalibrationError, Calibrator, Curve, Note, Tally, UnknownNote};
use wsp_lab::format::{Diagnostic, read_instance};
use wsp_lab::generate::{
    Authorisations, Cause, ConstraintType, Entry, Kind, Recipe, RecipeError, RightsFile, Setting, Share,
};
use wsp_lab::model::InvalidInstance;
use wsp_lab::prove::{MAX_FORMULA_ROWS, ProveError, prove, prove_to_file};
use wsp_lab::solve::{Limits, Outcome, Verdict};

use super::Folder;

implements!([Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
    Calibration, CalibrationError, Curve, Note, Tally, UnknownNote,
    Authorisations, Cause, ConstraintType, Entry, RightsFile, Setting, Share);
implements!([Clone + Debug + Send + Sync + Unpin] for Calibrator<'static>);
implements!([Copy] for Note, Tally, ConstraintType, Setting, Share);
implements!([Default] for Tally, Authorisations);
implements!([Display] for Note, ConstraintType, Setting, Share, Recipe);
implements!([Hash] for ConstraintType, Setting);
implements!([Error + Send + Sync + Unpin + 'static] for CalibrationError, UnknownNote, Cause, ProveError);
implements!([Ord + FromStr<Err = UnknownNote>] for Note);
implements!([FromStr<Err = RecipeError>] for Recipe);
implements!([From<Kind>] for ConstraintType);
implements!([From<Cause>] for RecipeError);
implements!([From<RecipeError>] for CalibrationError);
implements!([From<io::Error>] for ProveError);

/// Compiles only if each variant can be built, from just these fields.
fn errors(text: fn() -> String, path: fn() -> PathBuf, diagnostic: Diagnostic, recipe: RecipeError) -> impl Sized {
    use CalibrationError::{Cancelled, InvalidPlan, NoSuchEntry, SampleSize};
    let (constraint, setting, n) = (ConstraintType::Sod, Setting::Scope, 1_usize);
    let causes = [
        Cause::Unreadable(text()),
        Cause::Size(InvalidInstance::StepCount(n)),
        Cause::TooManyConstraints,
        Cause::TooMuchMemory(text()),
        Cause::UnusedSetting { constraint, setting },
        Cause::MissingSetting { constraint, setting },
        Cause::ZeroSetting { constraint, setting },
        Cause::TooFewSteps { constraint, scope: n, steps: n },
        Cause::NarrowWindow { window: n, scope: n },
        Cause::WideWindow { window: n, steps: n },
        Cause::TooFewScopes { constraint, count: n, available: n },
        Cause::TooFewUsers { constraint, needed: n, users: n },
        Cause::EmptySets { constraint, users: n },
        Cause::Share(text()),
        Cause::LeastAboveMost { least: n, most: n },
        Cause::MostAboveSteps { most: n, steps: n },
        Cause::RoleCount(n),
        Cause::RolesPerUser { per_user: n, roles: n },
        Cause::RightsUnavailable { path: path(), reason: text() },
        Cause::RightsMalformed { path: path(), diagnostic },
        Cause::RightsChanged { path: path(), expected: 1_u64, found: 2_u64 },
        Cause::TooFewRightsUsers { path: path(), users: n, available: n },
        Cause::TooFewPermissions { path: path(), steps: n, users: n, min_users: n, available: n },
    ];
    let calibrating = [CalibrationError::Recipe(recipe), SampleSize(n), NoSuchEntry(n), Cancelled, InvalidPlan(text())];
    (causes, calibrating, [ProveError::Io(io::Error::other(text())), ProveError::TooLarge])
}

#[test]
fn names_and_order_of_variants() {
    use {ConstraintType::*, Note::*, Setting::*};
    let types = [Sod, Bod, AtMost, AtLeast, Sual, Wl, Ada, Capacity].map(|each| format!("{} {each}", each as usize));
    assert_eq!(types.join(" "), "0 sod 1 bod 2 at-most 3 at-least 4 sual 5 wl 6 ada 7 capacity");
    let keys = [Scope, Limit, Users, Teams, TeamSize, SetSize, Window].map(|key| format!("{} {key}", key as usize));
    assert_eq!(keys.join(" "), "0 scope 1 limit 2 users 3 teams 4 team_size 5 set_size 6 window");
    let notes = [Undecided, BelowHalfAtZero, Flat, Coarse, Extrapolated];
    let words = notes.map(|note| format!("{} {note}", note as usize));
    assert_eq!(words.join(" "), "0 undecided 1 below-half-at-zero 2 flat 3 coarse 4 extrapolated");
    let meaning: fn(Note) -> &'static str = Note::meaning;
    assert!(notes.is_sorted() && "flat".parse() == Ok(Flat) && !meaning(Flat).is_empty());
}

#[test]
fn recipes_with_entries_and_authorisations() {
    let entry = Entry::new(ConstraintType::from(Kind::Am3), 2_usize).with(Setting::Limit, 4_usize).distinct();
    let parts: (ConstraintType, usize, Option<usize>, bool) =
        (entry.constraint_type(), entry.count(), entry.setting(Setting::Limit), entry.is_distinct());
    assert_eq!(parts, (ConstraintType::AtMost, 2, Some(4), true));

    let folder = Folder::new("recipes");
    let file: RightsFile = RightsFile::read(folder.0.join("rights.csv")).unwrap();
    let parts: (&Path, u64) = (file.path(), file.hash());
    assert!(parts.0.ends_with("rights.csv") && parts.1 == 0x2ebc_6a4b_c352_645a, "{parts:x?}");
    let share: Share = Share::new(0.5_f64).unwrap();
    assert_eq!(share.get(), 0.5_f64);
    for (model, words) in [
        (Authorisations::Uniform { least: 2_usize, most: Some(3_usize) }, "uniform:least=2:most=3"),
        (Authorisations::Density { share }, "density:share=0.5"),
        (Authorisations::Roles { roles: 3_usize, share, per_user: 2_usize }, "roles:roles=3:share=0.5:per_user=2"),
        (Authorisations::All, "all"),
        (Authorisations::File { file, min_users: 2_usize }, "file:min_users=2:hash="),
    ] {
        let recipe = Recipe::new(6, 3).authorised_by(model.clone()).with_entry(entry.clone());
        let parts: (&Authorisations, &[Entry]) = (recipe.authorisations(), recipe.entries());
        assert_eq!(parts, (&model, &[entry.clone()][..]));
        assert!(recipe.to_string().contains(words) && recipe.generate().is_ok(), "{recipe}");
        assert_eq!(recipe.to_string().parse(), Ok(recipe));
    }

    let error = Recipe::new(2, 2).with_entry(entry).generate().unwrap_err();
    let parts: (&Cause, Option<usize>) = (error.cause(), error.entry());
    assert!(matches!(parts, (Cause::TooFewSteps { scope: 5, steps: 2, .. }, Some(0))), "{parts:?}");
    let _: [RecipeError; 2] = [Share::new(2.0).unwrap_err(), RightsFile::read("missing.csv").unwrap_err()];
}

#[test]
fn calibrating() {
    let has_advanced = AtomicBool::new(false);
    let on_progress: &(dyn Fn() + Sync) = &|| has_advanced.store(true, Ordering::Relaxed);
    let calibrator = Calibrator::new(10_usize).limits(Limits::default()).curves(true).on_progress(on_progress);
    let found: Result<Calibration, CalibrationError> = calibrator.family(&Recipe::new(8, 40), Kind::Sod);
    let Calibration { count, tally, low, high, note, probes, curve, recipe, base_sod, .. } = found.unwrap();
    let Curve { tallies, count_sat75, count_sat25, .. } = curve.unwrap();
    let _: ([usize; 3], [Option<usize>; 3], Option<Note>, [BTreeMap<usize, Tally>; 2]) =
        ([count, low, base_sod], [high, count_sat75, count_sat25], note, [probes, tallies]);
    let Tally { sat, unsat, unknown } = tally;
    assert!(sat + unsat + unknown == 10_usize && recipe.count(Kind::Sod) == count);
    assert!(has_advanced.load(Ordering::Relaxed));
    assert_eq!(Tally { sat: 1, unsat: 3, unknown: 0 }.sat_share(), Some(0.25_f64));
    let own = Recipe::new(8, 40).with(Kind::Am3, 8).with_entry(Entry::new(ConstraintType::Sod, 0));
    let found: Calibration = calibrator.entry(&own, 1_usize).unwrap();
    assert!(found.count > 0 && found.recipe.entries()[1].count() == found.count);
    assert_eq!(calibrator.entry(&recipe, 9), Err(CalibrationError::NoSuchEntry(9)));
}

#[test]
fn proving() {
    const _: () = assert!(MAX_FORMULA_ROWS >= 50_000_000_u64);
    let folder = Folder::new("proving");
    let instance = read_instance(folder.read("replay.txt").as_bytes()).unwrap().instance;
    let mut proof = Vec::new();
    let outcomes: [Result<Outcome, ProveError>; 2] = [
        prove(&instance, &Limits::default(), &mut proof as &mut dyn io::Write),
        prove_to_file(&instance, &Limits::default(), folder.0.join("new.pbp")),
    ];
    assert!(outcomes.into_iter().all(|outcome| outcome.unwrap().verdict == Verdict::Unsat));
    assert!(proof.starts_with(b"pseudo-Boolean proof") && folder.read("new.pbp").starts_with("pseudo-Boolean proof"));
    assert!(matches!(prove_to_file(&instance, &Limits::default(), "missing/new.pbp"), Err(ProveError::Io(_))));
}
