//! The one routine that encodes every constraint, from its authorisation family.

use std::io;

use super::formula::{Annotation, Guard, Literal};
use super::variables::Variables;
use crate::model::{AuthorisationFunction, BlockCap, Disjunction};

impl Variables<'_> {
    pub fn state_constraints(&mut self) -> io::Result<()> {
        for constraint in self.instance.constraints() {
            self.sink.note(Annotation::Constraint);
            let family = constraint.family(self.instance.user_count());
            family.disjunctions.iter().try_for_each(|disjunction| self.state_disjunction(disjunction))?;
            family.caps.iter().try_for_each(|cap| self.state_cap(cap))?;
            family.class_bounds.iter().try_for_each(|bound| self.state_class_bound(bound))?;
        }
        Ok(())
    }

    /// Either the pattern is one that the disjunction leaves unrestricted, or a function on its list allows the plan.
    /// Each alternative has a selector that forces it, unless it is the only one.
    fn state_disjunction(&mut self, disjunction: &Disjunction) -> io::Result<()> {
        let alternatives = disjunction.conditions.len() + disjunction.options.len();
        let mut selectors = self.selectors(alternatives)?.into_iter();
        for condition in &disjunction.conditions {
            self.require(selectors.next(), &condition.negation())?;
        }
        disjunction.options.iter().try_for_each(|function| self.state_function(selectors.next(), function))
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
        self.sink.note(Annotation::Option(guard));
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
