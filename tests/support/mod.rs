//! Small random instances of every constraint type, and brute force to judge solvers by.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use wsp_lab::format::{Format, write_instance};
use wsp_lab::model::{
    Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Instance, Plan, Step, User, UserSet,
};

/// Draws parts of instances, the same ones for the same seed.
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.0.next_u32() as usize % (most - least + 1)
    }

    pub fn users(&mut self, users: usize, percent: usize) -> UserSet {
        (0..users).filter(|_| self.between(1, 100) <= percent).map(User::new).collect()
    }

    /// Distinct steps, but for a rare repeat.
    pub fn scope(&mut self, steps: usize, size: usize) -> Vec<Step> {
        let mut deck: Vec<Step> = (0..steps).map(Step::new).collect();
        let mut scope: Vec<Step> =
            (0..size.min(steps)).map(|_| deck.swap_remove(self.between(0, deck.len() - 1))).collect();
        if self.between(1, 40) == 1 {
            scope.push(scope[0]);
        }
        scope
    }

    pub fn constraint(&mut self, steps: usize, users: usize) -> Constraint {
        let size = self.between(2, steps.max(2));
        let scope = self.scope(steps, size);
        let pair = self.scope(steps, 2);
        let limit = if self.between(1, 30) == 1 { self.between(0, size + 1) } else { self.between(1, size - 1) };
        match self.between(0, 13) {
            0..=2 => Constraint::SeparationOfDuty { scope: pair },
            3 => Constraint::SeparationOfDuty { scope: self.scope(steps, 3) },
            4 => Constraint::BindingOfDuty { scope: if limit == 3 { scope } else { pair } },
            5 | 6 => Constraint::AtMost { limit: limit.max(size.saturating_sub(self.between(1, 6))), scope },
            7 => Constraint::AtLeast { limit: limit + self.between(0, 1), scope },
            8 | 9 => Constraint::SuperUserAtLeast { limit, scope, super_users: self.users(users, 50) },
            10 => {
                Constraint::OneTeam { scope, teams: (0..self.between(1, 3)).map(|_| self.users(users, 65)).collect() }
            }
            11 => Constraint::AssignmentDependent {
                first: pair[0],
                second: scope[0],
                if_users: self.users(users, 60),
                then_users: self.users(users, 40),
            },
            12 => Constraint::Capacity { user: User::new(self.between(0, users - 1)), limit: self.between(0, 3) },
            _ => Constraint::AnyOf { options: (0..self.between(1, 4)).map(|_| self.function(steps, users)).collect() },
        }
    }

    /// A constraint by an attribute, or a `When`.
    pub fn class_constraint(&mut self, steps: usize, attribute: Attribute) -> Constraint {
        let size = self.between(2, steps.max(2));
        let scope = self.scope(steps, size);
        let pair = self.scope(steps, 2);
        let limit = self.between(1, size - 1);
        let (count, scope) = match self.between(0, 9) {
            0 | 1 => (ClassCount::AllDifferent, if limit == 2 { self.scope(steps, 3) } else { pair }),
            2 => (ClassCount::AllSame, pair),
            3..=5 => (ClassCount::AtMost(limit.min(2)), scope),
            6 | 7 => (ClassCount::AtLeast(limit.clamp(2, 3)), scope),
            8 => return Constraint::Senior { senior: pair[0], junior: scope[0], attribute },
            _ => {
                let conditions =
                    vec![Condition::at_most_blocks(limit, &scope), Condition::at_least_blocks(limit.min(2), &pair)];
                let options = (0..self.between(0, 2)).map(|_| self.function(steps, attribute.values().len())).collect();
                return Constraint::When { conditions, options };
            }
        };
        Constraint::ByClass { attribute, count, scope }
    }

    pub fn function(&mut self, steps: usize, users: usize) -> AuthorisationFunction {
        (0..self.between(1, 3)).fold(AuthorisationFunction::unrestricted(), |function, _| {
            function.restrict(&[Step::new(self.between(0, steps - 1))], self.users(users, 50))
        })
    }

    pub fn instance(&mut self, steps: usize, users: usize, constraints: usize) -> Instance {
        let percent = [60, 80, 100][self.between(0, 2)];
        let mut instance = Instance::new(users, (0..steps).map(|_| self.users(users, percent)).collect()).unwrap();
        for _ in 0..constraints {
            instance.add(self.constraint(steps, users)).unwrap();
        }
        instance
    }
}

/// Often with fewer users than steps.
pub fn small_instance(seed: u64, most_steps: usize, most_users: usize) -> Instance {
    let mut random = Random::new(seed);
    let steps = random.between(1, most_steps).max(random.between(1, most_steps));
    let users = random.between(1, most_users).max(random.between(1, most_users));
    let constraints = random.between(0, steps + 1);
    random.instance(steps, users, constraints)
}

/// The same with an attribute, and a few constraints by it.
pub fn class_instance(seed: u64, most_steps: usize, most_users: usize) -> Instance {
    let mut random = Random::new(seed);
    let steps = random.between(3, most_steps);
    let users = random.between(3, most_users);
    let mut instance = random.instance(steps, users, usize::from(seed.is_multiple_of(3)));
    let attribute =
        Attribute::new("grade", (0..users).map(|user| if user < 3 { user } else { random.between(0, users) }));
    for _ in 0..random.between(1, 3) {
        instance.add(random.class_constraint(steps, attribute.clone())).unwrap();
    }
    instance
}

/// Every plan that gives each step one of its choices, in order.
pub fn plans_from(choices: Vec<Vec<User>>) -> impl Iterator<Item = Plan> {
    let total: usize = choices.iter().map(Vec::len).product();
    (0..total).map(move |code| {
        let mut stride = total;
        let pick = |users: &Vec<User>| {
            stride /= users.len();
            users[code / stride % users.len()]
        };
        choices.iter().map(pick).collect()
    })
}

/// Every plan that respects the authorisations, in order.
pub fn authorised_plans(instance: &Instance) -> impl Iterator<Item = Plan> + use<> {
    let choices: Vec<Vec<User>> = instance.steps().map(|step| instance.authorised(step).iter().collect()).collect();
    plans_from(choices)
}

pub fn valid_plans(instance: &Instance) -> impl Iterator<Item = Plan> + '_ {
    authorised_plans(instance).filter(|plan| instance.constraints().iter().all(|constraint| constraint.holds(plan)))
}

pub fn text(instance: &Instance, format: Format) -> String {
    let mut bytes = Vec::new();
    write_instance(instance, format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Seeded damage of the kinds that editors, transfers and slips of the hand do.
pub fn mutate(original: &[u8], random: &mut Random) -> Vec<u8> {
    const FRAGMENTS: [&str; 18] = [
        "\n",
        " ",
        "0",
        "99999999999999999999",
        "-",
        "(",
        ")",
        ":",
        "#",
        "\u{2013}",
        "\0",
        "[",
        "{",
        "\"",
        ",",
        "&a ",
        "*a",
        "\r",
    ];
    let mut bytes = original.to_vec();
    for _ in 0..random.between(1, 3) {
        let start = random.between(0, bytes.len());
        let end = (start + random.between(0, 12)).min(bytes.len());
        let replacement = match random.between(0, 4) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(2),
            2 => vec![u8::try_from(random.between(0, 255)).unwrap()],
            _ => FRAGMENTS[random.between(0, FRAGMENTS.len() - 1)].into(),
        };
        bytes.splice(start..if random.between(0, 1) == 0 { start } else { end }, replacement);
    }
    bytes
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The same text as other programs save it.
pub fn resaved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let legacy = |c: char| if c == ' ' { 0xA0 } else { u8::try_from(c).unwrap() };
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("a legacy code page", text.chars().map(legacy).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final line break", text.trim_end().into()),
        ("blank lines", text.replace('\n', "\n\n").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{A0}").into()),
        ("en dashes", text.replace('-', "\u{2013}").into()),
        ("capitals", text.to_uppercase().into()),
        ("a title", format!("Second draft\n\n{text}").into()),
        ("comments", text.replace('\n', "\n# checked\n").into()),
    ]
}
