//! Each formulation's variables, and the statements that tie them together.

use std::collections::HashMap;
use std::io;

use super::formula::{Guard, Integer, Literal, Sink};
use super::{Encoding, Formulation};
use crate::model::{Instance, Step, User, UserSet};

pub(super) struct Variables<'a> {
    pub sink: &'a mut dyn Sink,
    pub instance: &'a Instance,
    pub formulation: Formulation,
    /// x[s,u], for each step in order of its authorised users. Empty under CS.
    assignments: Vec<Vec<(User, Literal)>>,
    /// y[s], under CS.
    integers: Vec<Integer>,
    /// M[s,t] under PBPB, and y[s] = y[t] under CS as far as it has been asked for. The lower step comes first.
    same: HashMap<(Step, Step), Literal>,
}

impl<'a> Variables<'a> {
    pub fn declare(encoding: &Encoding<'a>, sink: &'a mut dyn Sink) -> io::Result<Self> {
        let mut variables = Self {
            sink,
            instance: encoding.instance,
            formulation: encoding.formulation,
            assignments: Vec::new(),
            integers: Vec::new(),
            same: HashMap::new(),
        };
        let steps: Vec<Step> = encoding.instance.steps().collect();
        steps.iter().try_for_each(|&step| variables.declare_step(step))?;
        variables.state_one_user_each()?;
        if encoding.formulation == Formulation::Pbpb {
            for (first, second) in pairs(&steps) {
                let same = variables.sink.boolean()?;
                variables.same.insert((first, second), same);
                if encoding.links {
                    variables.link(same, first, second)?;
                }
            }
            if encoding.transitivity {
                variables.state_transitivity(&steps)?;
            }
        }
        Ok(variables)
    }

    fn declare_step(&mut self, step: Step) -> io::Result<()> {
        let users = self.instance.authorised(step);
        if self.formulation == Formulation::Cs {
            // A domain may not be empty. `state_one_user_each` makes the formula false in that case.
            let any_domain = UserSet::all(1);
            let integer = self.sink.integer(if users.is_empty() { &any_domain } else { users })?;
            self.integers.push(integer);
        } else {
            let of_step = users.iter().map(|user| Ok((user, self.sink.boolean()?))).collect::<io::Result<_>>()?;
            self.assignments.push(of_step);
        }
        Ok(())
    }

    fn state_one_user_each(&mut self) -> io::Result<()> {
        if self.instance.steps().any(|step| self.instance.authorised(step).is_empty()) {
            self.sink.clause(&[])?;
        }
        for of_step in self.assignments.iter().filter(|of_step| !of_step.is_empty()) {
            let literals: Vec<Literal> = of_step.iter().map(|&(_, literal)| literal).collect();
            self.sink.exactly_one(&literals)?;
        }
        Ok(())
    }

    /// Ties M[s,t] to the two steps' assignments.
    fn link(&mut self, same: Literal, first: Step, second: Step) -> io::Result<()> {
        self.equate(Some(same), first, second)?;
        self.distinguish(Some(!same), first, second)
    }

    fn state_transitivity(&mut self, steps: &[Step]) -> io::Result<()> {
        for (first, second) in pairs(steps) {
            for &third in &steps[second.index() + 1..] {
                let [a, b, c] = [(first, second), (first, third), (second, third)].map(|pair| self.same[&pair]);
                // Any two of the three imply the third.
                self.sink.clause(&[!a, !b, c])?;
                self.sink.clause(&[!a, b, !c])?;
                self.sink.clause(&[a, !b, !c])?;
            }
        }
        Ok(())
    }

    /// x[s,u], if the user is authorised. Not under CS.
    pub fn assignment(&self, step: Step, user: User) -> Option<Literal> {
        let of_step = &self.assignments[step.index()];
        let position = of_step.binary_search_by_key(&user, |&(user, _)| user).ok()?;
        let (_, literal) = of_step[position];
        Some(literal)
    }

    /// "These steps share a user", where the first is the lower. Not under UDPB.
    pub fn same(&mut self, first: Step, second: Step) -> io::Result<Literal> {
        if let Some(&known) = self.same.get(&(first, second)) {
            return Ok(known);
        }
        let equal = self.sink.equality(self.integers[first.index()], self.integers[second.index()])?;
        self.same.insert((first, second), equal);
        Ok(equal)
    }

    /// x[s,u] = x[t,u] for all users.
    pub fn equate(&mut self, guard: Guard, first: Step, second: Step) -> io::Result<()> {
        let mut unshared = Vec::new();
        for (step, other) in [(first, second), (second, first)] {
            for &(user, literal) in &self.assignments[step.index()] {
                match self.assignment(other, user) {
                    Some(counterpart) => self.sink.guarded_clause(guard, &[!literal, counterpart])?,
                    None => unshared.push(literal),
                }
            }
        }
        self.sink.none_of(guard, &unshared)
    }

    /// Not both x[s,u] and x[t,u], for all users.
    pub fn distinguish(&mut self, guard: Guard, first: Step, second: Step) -> io::Result<()> {
        for &(user, literal) in &self.assignments[first.index()] {
            if let Some(counterpart) = self.assignment(second, user) {
                self.sink.guarded_clause(guard, &[!literal, !counterpart])?;
            }
        }
        Ok(())
    }

    /// The step does not go to any of these users, who are all authorised for it.
    pub fn forbid(&mut self, guard: Guard, step: Step, users: &UserSet) -> io::Result<()> {
        if users.is_empty() {
            Ok(())
        } else if self.formulation == Formulation::Cs {
            self.sink.avoid(guard, self.integers[step.index()], users)
        } else {
            let literals: Vec<_> = users.iter().filter_map(|user| self.assignment(step, user)).collect();
            self.sink.none_of(guard, &literals)
        }
    }

    /// A literal that is true whenever an authorised user does the step.
    pub fn may_do(&mut self, step: Step, user: User) -> io::Result<Literal> {
        if self.formulation != Formulation::Cs
            && let Some(assignment) = self.assignment(step, user)
        {
            return Ok(assignment);
        }
        let may_do = self.sink.boolean()?;
        self.forbid(Some(!may_do), step, &[user].into_iter().collect())?;
        Ok(may_do)
    }
}

/// Each pair once, in the order given.
pub(super) fn pairs(steps: &[Step]) -> impl Iterator<Item = (Step, Step)> + '_ {
    let with_later_steps =
        |(position, &first): (usize, &Step)| steps[position + 1..].iter().map(move |&second| (first, second));
    steps.iter().enumerate().flat_map(with_later_steps)
}
