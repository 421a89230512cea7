//! The one routine that encodes every constraint, from its authorisation family.

use std::io;

use super::formula::{Guard, Literal, Note};
use super::variables::Variables;
use crate::model::{AuthorisationFunction, BlockCap, Rule};

impl Variables<'_> {
    pub fn state_constraints(&mut self) -> io::Result<()> {
        for constraint in self.instance.constraints() {
            let family = constraint.family(self.instance.user_count());
            family.rules.iter().try_for_each(|rule| self.state_rule(rule))?;
            family.caps.iter().try_for_each(|cap| self.state_cap(cap))?;
        }
        Ok(())
    }

    /// Either the pattern is one that the rule leaves unrestricted, or a function on its list allows the plan.
    /// Each alternative has a selector that forces it, unless it is the only one.
    fn state_rule(&mut self, rule: &Rule) -> io::Result<()> {
        let alternatives = rule.conditions.len() + rule.options.len();
        let mut selectors = self.selectors(alternatives)?.into_iter();
        for condition in &rule.conditions {
            self.require(selectors.next(), &condition.negation())?;
        }
        rule.options.iter().try_for_each(|function| self.state_function(selectors.next(), function))
    }

    /// New literals of which at least one is true, or none for a single alternative.
    fn selectors(&mut self, alternatives: usize) -> io::Result<Vec<Literal>> {
        if alternatives == 1 {
            return Ok(Vec::new());
        }
        let selectors = (0..alternatives).map(|_| self.sink.boolean()).collect::<io::Result<Vec<_>>>()?;
        self.sink.clause(&selectors)?;
        Ok(selectors)
    }

    fn state_function(&mut self, guard: Guard, function: &AuthorisationFunction) -> io::Result<()> {
        self.sink.note(Note::Option(guard));
        for (steps, allowed) in function.restrictions() {
            for &step in steps {
                let excluded = self.instance.authorised(step).difference(allowed);
                self.forbid(guard, step, &excluded)?;
            }
        }
        Ok(())
    }

    /// A user's steps are one block, so bounding that block is counting them.
    fn state_cap(&mut self, cap: &BlockCap) -> io::Result<()> {
        let instance = self.instance;
        let steps = instance.steps().filter(|&step| instance.authorised(step).contains(cap.user));
        let assignments = steps.map(|step| self.may_do(step, cap.user)).collect::<io::Result<Vec<_>>>()?;
        self.sink.at_most(None, &assignments, cap.limit)
    }
}
