//! Every function, variant, field and constant of the library of release 0.1.0. Never edit this file: see main.rs.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use wsp_lab::encode::{Encoding, Formulation, Language};
use wsp_lab::format::{Diagnostic, Document, Format, read_instance, read_plan, write_instance, write_plan};
use wsp_lab::generate::{Kind, Recipe, RecipeError, Rule, Shapes};
use wsp_lab::model::{
    AuthorisationFunction, Block, Condition, Constraint, CustomConstraint, Family, Instance, InvalidInstance,
    MAX_STEPS, MAX_USERS, Pattern, Plan, Step, User, UserSet, Violation, violations,
};
use wsp_lab::solve::{self, Explanation, Limits, Outcome, Verdict, another_plan, explain};

const S1: Step = Step::new(0);
const S2: Step = Step::new(1);
const U1: User = User::new(0);
const U2: User = User::new(1);
const B1: Block = Block::new(0);

/// Its only plan gives s1 to u2 and s2 to u1.
const LISTING: &str = "#Steps: 2\n#Users: 2\n#Constraints: 3\n\
                       Authorisations u1 s1 s2\nAuthorisations u2 s1\nSeparation-of-duty s1 s2\n";

fn instance() -> Instance {
    read_instance(LISTING.as_bytes()).unwrap().instance
}

fn plan(users: [User; 2]) -> Plan {
    users.into_iter().collect()
}

fn only(user: User) -> UserSet {
    [user].into_iter().collect()
}

/// A constraint of the client's own, with just the two methods that release 0.1.0 asks for.
#[derive(Debug)]
struct FirstStepGoesTo(User);

impl CustomConstraint for FirstStepGoesTo {
    fn holds(&self, plan: &Plan) -> bool {
        plan.user(S1) == self.0
    }

    fn family(&self, _users: usize) -> Family {
        Family::any_of(vec![AuthorisationFunction::unrestricted().restrict(&[S1], only(self.0))])
    }
}

#[test]
fn indices_and_sets_of_users() {
    const INDICES: [usize; 3] = [S2.index(), U2.index(), B1.index()];
    assert_eq!(INDICES, [1, 1, 0]);
    assert_eq!(format!("{S1} {U2}"), "s1 u2");

    let mut set = UserSet::new();
    assert!(set.is_empty());
    let () = set.insert(U2);
    assert!(set.contains(U2) && !set.contains(U1));
    assert_eq!(set.iter().collect::<Vec<User>>(), [U2]);
    let both = UserSet::all(2);
    assert_eq!(both.len(), 2_usize);
    assert_eq!(both.intersection(&set), set);
    assert_eq!(both.difference(&set), only(U1));
    assert_eq!(set.union(&only(U1)), both);
}

#[test]
fn instances_and_their_errors() {
    const LIMITS: [usize; 2] = [MAX_STEPS, MAX_USERS];
    assert!(LIMITS[0] >= 1024 && LIMITS[1] >= 10_000_000);

    let mut built = Instance::new(2, vec![UserSet::all(2), only(U1)]).unwrap();
    let added: Result<(), InvalidInstance> = built.add(Constraint::SeparationOfDuty { scope: vec![S1, S2] });
    assert_eq!(added, Ok(()));
    assert_eq!(built, instance());
    assert_eq!([built.step_count(), built.user_count()], [2_usize, 2]);
    let authorised: &UserSet = built.authorised(S2);
    assert_eq!(*authorised, only(U1));
    let constraints: &[Constraint] = built.constraints();
    assert_eq!(constraints.len(), 1);
    let (family, remaining): (Family, Vec<&Constraint>) = built.absorb();
    assert!(family.allows(&plan([U1, U1])) && !family.allows(&plan([U1, U2])));
    assert_eq!(remaining, [&constraints[0]]);

    // The steps can be cloned, and do not borrow the instance.
    let steps = built.steps();
    let third = Step::new(2);
    assert_eq!(built.add(Constraint::BindingOfDuty { scope: vec![third] }), Err(InvalidInstance::UnknownStep(third)));
    assert_eq!(steps.clone().chain(steps).collect::<Vec<Step>>(), [S1, S2, S1, S2]);
    assert_eq!(Instance::new(1, vec![]), Err(InvalidInstance::StepCount(0)));
    assert_eq!(Instance::new(0, vec![UserSet::new()]), Err(InvalidInstance::UserCount(0)));
    assert_eq!(Instance::new(1, vec![only(U2)]), Err(InvalidInstance::UnknownUser(U2)));
}

#[test]
fn every_constraint() {
    let scope = || vec![S1, S2];
    let s1_to_u2 = AuthorisationFunction::unrestricted().restrict(&[S1], only(U2));
    let custom: Arc<dyn CustomConstraint> = Arc::new(FirstStepGoesTo(U2));
    // Each with whether it is user-independent, and whether it holds when u1 does both steps.
    for (constraint, is_user_independent, holds) in [
        (Constraint::SeparationOfDuty { scope: scope() }, true, false),
        (Constraint::BindingOfDuty { scope: scope() }, true, true),
        (Constraint::AtMost { limit: 1_usize, scope: scope() }, true, true),
        (Constraint::AtLeast { limit: 2_usize, scope: scope() }, true, false),
        (Constraint::SuperUserAtLeast { limit: 1_usize, scope: scope(), super_users: only(U2) }, false, false),
        (Constraint::OneTeam { scope: scope(), teams: vec![only(U1), only(U2)] }, false, true),
        (
            Constraint::AssignmentDependent { first: S1, second: S2, if_users: only(U1), then_users: only(U2) },
            false,
            false,
        ),
        (Constraint::Capacity { user: U1, limit: 2_usize }, false, true),
        (Constraint::AnyOf { options: vec![s1_to_u2] }, false, false),
        (Constraint::Custom(custom), false, false),
    ] {
        assert_eq!(constraint.is_user_independent(), is_user_independent, "{constraint:?}");
        assert_eq!(constraint.holds(&plan([U1, U1])), holds, "{constraint:?}");
        assert_eq!(constraint.family(2).allows(&plan([U1, U1])), holds, "{constraint:?}");
    }
}

#[test]
fn plans_patterns_and_violations() {
    let shared = plan([U2, U2]);
    assert_eq!(shared.user(S1), U2);
    let users: &[User] = shared.users();
    assert_eq!(users, [U2, U2]);
    let found: Vec<Violation> = violations(&instance(), &shared);
    assert_eq!(found, [Violation::Unauthorised(S2), Violation::Constraint(0)]);
    assert_eq!(violations(&instance(), &[U1].into_iter().collect()), [Violation::WrongLength]);

    let pattern = Pattern::of(&shared);
    assert_eq!(pattern, Pattern::from_labels(["same", "same"]));
    assert_eq!(pattern.block_of(S2), B1);
    let blocks: Vec<Vec<Step>> = pattern.blocks();
    assert_eq!(blocks, [[S1, S2]]);
    assert_eq!(pattern.blocks_meeting(&[S1, S2]), 1_usize);
    assert_eq!(Pattern::all(3).collect::<Vec<Pattern>>().len(), 5);
}

#[test]
fn functions_conditions_and_families() {
    let s1_to_u2 = AuthorisationFunction::unrestricted().restrict(&[S1], only(U2));
    let s2_to_u2 = AuthorisationFunction::unrestricted().restrict(&[S2], only(U2));
    assert!(s1_to_u2.authorises(S2, U1) && !s1_to_u2.intersection(&s2_to_u2).authorises(S2, U1));

    let together = Pattern::from_labels([0, 0]);
    assert!(Condition::same(S1, S2).holds(&together) && Condition::at_most_blocks(1, &[S1, S2]).holds(&together));
    assert!(!Condition::different(S1, S2).holds(&together));
    assert!(!Condition::more_blocks_than(1, &[S1, S2]).holds(&together));

    let either = Family::any_of(vec![s1_to_u2.clone(), s2_to_u2.clone()]);
    let when_together = Family::when(vec![Condition::same(S1, S2)], vec![s1_to_u2, s2_to_u2]);
    let family = Family::unrestricted().intersection(either).intersection(when_together);
    assert_eq!(family.branching_factor(), 4_usize);
    // The list does not borrow the pattern.
    let functions = family.functions(&together.clone(), 2);
    assert_eq!(functions.collect::<Vec<AuthorisationFunction>>().len(), 4);
    assert!(family.allows(&plan([U2, U2])) && !Family::block_size_cap(U2, 1).allows(&plan([U2, U2])));
}

#[test]
fn reading_and_writing() {
    let document: Document = read_instance(format!("A title\n{LISTING}").as_bytes()).unwrap();
    assert_eq!(document.constraint_line(0), 7_usize);
    assert_eq!(document.authorisation_line(U2), Some(6_usize));
    let Document { instance, warnings, .. } = document;
    let warnings: Vec<Diagnostic> = warnings;
    assert_eq!(warnings[0].line(), 1_usize);
    let error: Diagnostic = read_instance(b"").unwrap_err();
    let message: &str = error.message();
    assert!(!message.is_empty() && error.to_string().contains(message));

    let matrix = "#Steps: 2\n#Users: 2\n#Constraints: 1\n\
                  Authorizations:\nuser 1: 1 1\nuser 2: 1 0\nConstraints:\nsod scope 1 2\n";
    assert_eq!(Format::default(), Format::Matrix);
    for (format, expected) in [(Format::Matrix, matrix), (Format::Listing, LISTING)] {
        let mut text = Vec::new();
        let written: io::Result<()> = write_instance(&instance, format, &mut text);
        written.unwrap();
        assert_eq!(text, expected.as_bytes());
    }

    let read: Result<Plan, Diagnostic> = read_plan(b"sat\nStep 1 -> User 2\ns2: u1\n", &instance);
    let mut text = Vec::new();
    let written: io::Result<()> = write_plan(&read.unwrap(), &mut text);
    written.unwrap();
    assert_eq!(text, b"s1: u2\ns2: u1\n");
}

#[test]
fn kinds_rules_and_shapes() {
    let kinds = [Kind::Sod, Kind::Am3, Kind::Sual, Kind::Wl, Kind::Ada];
    assert!(kinds.is_sorted());
    assert_eq!(kinds.map(|kind| kind as usize), [0, 1, 2, 3, 4]);
    for (kind, name) in kinds.into_iter().zip(["sod", "am3", "sual", "wl", "ada"]) {
        assert_eq!(name.parse(), Ok(kind));
        assert_eq!(kind.to_string(), name);
    }
    for (rule, name) in [(Rule::Published, "published"), (Rule::Text, "text")] {
        assert_eq!(name.parse(), Ok(rule));
        assert_eq!(rule.to_string(), name);
    }
    assert_eq!(Rule::default(), Rule::Published);

    let mut shapes = Shapes::default();
    let fields: [usize; 10] = [
        shapes.sod_scope,
        shapes.am3_scope,
        shapes.am3_limit,
        shapes.sual_scope,
        shapes.sual_limit,
        shapes.sual_users,
        shapes.wl_scope,
        shapes.wl_teams,
        shapes.wl_divisor,
        shapes.ada_divisor,
    ];
    assert_eq!(fields, [2, 5, 3, 5, 3, 5, 2, 2, 4, 2]);
    shapes.wl_teams = 3;
    assert_eq!(shapes.to_string(), "wl_teams=3");
    assert_eq!("wl_teams=3".parse(), Ok(shapes));
}

#[test]
fn recipes() {
    let mut recipe = Recipe::new(6, 9).with(Kind::Sod, 2).numbered(4_u64);
    assert_eq!([recipe.steps, recipe.users, recipe.count(Kind::Sod)], [6_usize, 9, 2]);
    assert_eq!([recipe.seed, recipe.instance], [1_u64, 4]);
    recipe.steps = 7;
    recipe.users = 10;
    recipe.seed = 2;
    recipe.instance = 5;
    recipe.rule = Rule::Text;
    recipe.shapes = "sod_scope=3".parse().unwrap();
    let instance: Instance = recipe.generate().unwrap();
    assert_eq!([instance.step_count(), instance.user_count()], [7, 10]);
    assert!(matches!(instance.constraints(), [Constraint::SeparationOfDuty { scope }, _] if scope.len() == 3));

    let error: RecipeError = Recipe::new(2, 2).with(Kind::Am3, 1).generate().unwrap_err();
    assert!(!error.to_string().is_empty());
}

#[test]
fn encodings() {
    let instance = instance();
    for formulation in [Formulation::Udpb, Formulation::Pbpb, Formulation::Cs] {
        let encoding: Encoding<'_> = Encoding::new(&instance, formulation).transitivity(false);
        for language in [Language::Dimacs, Language::Opb, Language::Smt2, Language::CpSat] {
            let mut text = Vec::new();
            let written: io::Result<()> = encoding.write(language, &mut text as &mut dyn io::Write);
            assert_eq!(written.is_ok() && !text.is_empty(), language.supports(formulation));
        }
        let variables: Vec<(Step, Option<User>)> = encoding.plan_variables().collect();
        let expected = plan([U2, U1]);
        let value_of = |variable: usize| match variables[variable - 1] {
            (step, Some(user)) => i64::from(expected.user(step) == user),
            (step, None) => expected.user(step).index() as i64 + 1,
        };
        assert_eq!(encoding.decode(value_of), Some(expected.clone()));
    }
    assert!(Language::Dimacs.supports(Formulation::Pbpb) && Language::Smt2.supports(Formulation::Cs));
}

#[test]
fn solvers() {
    let not_cancelled = Arc::new(AtomicBool::new(false));
    let limits = Limits::default().time(Duration::from_secs(600)).threads(1_usize).cancelled_by(not_cancelled);
    let solvers: [fn(&Instance, &Limits) -> Outcome; 2] = [solve::native, solve::reference];
    for solver in solvers {
        let Outcome { verdict, nodes, .. } = solver(&instance(), &limits);
        let _: u64 = nodes;
        // A match on a verdict needs no wildcard.
        match verdict {
            Verdict::Sat(found) => assert_eq!(found, plan([U2, U1])),
            Verdict::Unsat | Verdict::Unknown => panic!("the instance has a plan"),
        }
    }
    assert_eq!(another_plan(&instance(), &plan([U2, U1]), &limits), Verdict::Unsat);
}

#[test]
fn explanations() {
    let limits = Limits::default();
    let mut instance = instance();
    assert_eq!(explain(&instance, &limits), Explanation::Sat(plan([U2, U1])));
    instance.add(Constraint::Custom(Arc::new(FirstStepGoesTo(U1)))).unwrap();
    let conflict = explain(&instance, &limits);
    assert_eq!(conflict, Explanation::Conflict(vec![0_usize, 1]));
    assert_ne!(conflict, Explanation::UnfinishedConflict(vec![0_usize, 1]));
    assert_ne!(conflict, Explanation::Unknown);

    let nobody = Instance::new(1, vec![UserSet::new()]).unwrap();
    assert_eq!(explain(&nobody, &limits), Explanation::UnauthorisedSteps(vec![S1]));
}
