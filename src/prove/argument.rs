//! Writes a [counting argument](crate::solve::counting) as sums of rows.
//!
//! A set of steps gets a new variable for each of its users, which is true if the user is *busy*: does one of those
//! steps. A demand is then a row "at least so many are busy", a cover a row "at most so many are", and their sum is
//! false.

mod cover;
mod demand;
mod stated;

use std::collections::BTreeMap;

use self::stated::StatedRows;
use super::definitions::{Any, Definitions};
use super::formula::Formula;
use super::log::{Log, RowId, Sum};
use super::stop::Stop;
use crate::model::User;
use crate::solve::Verdict;
use crate::solve::cdcl::Lit;
use crate::solve::counting::{Argument, Facts, Steps};
use crate::solve::limits::SolveClock;

/// Derives a contradiction.
pub(super) fn refute(
    formula: &Formula,
    argument: &Argument,
    facts: &Facts,
    clock: &SolveClock,
    log: &mut Log,
) -> Result<(), Stop> {
    let (definitions, stated) = (Definitions::new(formula), StatedRows::new(formula));
    let mut writer = ArgumentWriter { formula, facts, clock, log, definitions, stated };
    let demanded = writer.demand(&argument.demand)?;
    // Without a cover, that row asks for more users than it has.
    if let Some(cover) = &argument.cover {
        let allowed = writer.cover(cover)?;
        let mut sum = Sum::of([demanded.row, allowed.row]);
        for &user in demanded.busy.keys() {
            sum.add(writer.busy_in_one_of(&demanded.busy, &[&allowed.busy], user));
        }
        writer.log.sum(&sum);
    }
    Ok(())
}

/// For each user who may do one of some steps, the variable "the user does".
type Busy = BTreeMap<User, Any>;

/// A row that bounds how many users are busy. It has each of their variables, with the weight 1.
struct UserCount {
    busy: Busy,
    row: RowId,
}

struct ArgumentWriter<'a, 'out> {
    formula: &'a Formula<'a>,
    facts: &'a Facts,
    clock: &'a SolveClock<'a>,
    log: &'a mut Log<'out>,
    definitions: Definitions,
    stated: StatedRows<'a>,
}

impl ArgumentWriter<'_, '_> {
    /// Of some steps, those that the facts leave to a user, each with x[s,u].
    fn assignments(&self, steps: Steps, user: User) -> Vec<(usize, Lit)> {
        let own = steps.into_iter().filter(|&step| self.facts.users[step].contains(user));
        own.filter_map(|step| Some((step, self.formula.assignment(step, user.index())?))).collect()
    }

    /// The variables are always new, since a sum that had one in two roles would round differently.
    fn define_busy(&mut self, steps: Steps) -> Busy {
        let users = self.facts.users_of(steps);
        let define = |user| {
            let literals: Vec<Lit> = self.assignments(steps, user).into_iter().map(|(_, literal)| literal).collect();
            (user, self.definitions.any(&literals, self.log))
        };
        users.iter().map(define).collect()
    }

    /// Derives that a user who is busy with some steps is busy with one of the sets that hold them.
    fn busy_in_one_of(&mut self, part: &Busy, wholes: &[&Busy], user: User) -> RowId {
        let wholes = || wholes.iter().filter_map(|whole| whole.get(&user));
        let mut hints: Vec<RowId> = wholes().flat_map(|whole| &whole.follows).copied().collect();
        hints.push(part[&user].gives_one);
        self.log.clause(wholes().map(|whole| whole.literal).chain([!part[&user].literal]), &hints)
    }

    /// Derives that a step goes to one of the users that the facts leave it.
    fn some_user(&mut self, step: usize) -> RowId {
        self.stated.some_user_among(step, &self.facts.users[step], self.log)
    }

    /// Writes out what has gathered, and stops if time is up.
    fn check_in(&mut self) -> Result<(), Stop> {
        self.log.write_out()?;
        if self.clock.expired() { Err(Verdict::Unknown.into()) } else { Ok(()) }
    }
}

/// Puts "at most `most` of some literals are true, and none without a premise" on the stack. `needs` has the clause
/// "this literal needs the premise" for each. `total` derives "at most `most` are true", if there are more.
fn push_bound_with_premise(sum: &mut Sum, needs: &[RowId], most: usize, total: impl FnOnce() -> RowId) {
    sum.push(needs[0]);
    needs[1..].iter().for_each(|&row| sum.add(row));
    let mut weight_of_premise = needs.len();
    if weight_of_premise <= most {
        return;
    }
    let total = total();
    // Each division rounds the degree back up, and leaves the premise a little lighter.
    while weight_of_premise > most {
        sum.multiply(most);
        sum.add(total);
        sum.divide(most + 1);
        weight_of_premise -= weight_of_premise / (most + 1);
    }
}
