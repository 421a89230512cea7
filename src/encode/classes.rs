//! Bounds on the number of classes in a scope, over a new variable for each class.

use std::collections::BTreeMap;
use std::io;

use super::Formulation;
use super::formula::Literal;
use super::variables::Variables;
use crate::model::{ClassBound, Step, UserSet};

/// For each step that has users in a class, those users.
type ClassUsers = Vec<(Step, UserSet)>;

impl Variables<'_> {
    pub fn state_class_bound(&mut self, bound: &ClassBound) -> io::Result<()> {
        let mut classes: BTreeMap<usize, ClassUsers> = BTreeMap::new();
        for &step in &bound.scope {
            for (class, users) in bound.attribute.classes_among(self.instance.authorised(step)) {
                classes.entry(class).or_default().push((step, users));
            }
        }
        let literal_of = if bound.at_most { Self::true_if_met } else { Self::true_only_if_met };
        let met = classes.values().map(|users| literal_of(self, users)).collect::<io::Result<Vec<_>>>()?;
        if bound.at_most {
            self.sink.at_most(None, &met, bound.limit)
        } else {
            self.sink.at_least(None, &met, bound.limit)
        }
    }

    fn true_if_met(&mut self, class: &ClassUsers) -> io::Result<Literal> {
        let is_met = self.sink.boolean()?;
        class.iter().try_for_each(|(step, users)| self.forbid(Some(!is_met), *step, users))?;
        Ok(is_met)
    }

    fn true_only_if_met(&mut self, class: &ClassUsers) -> io::Result<Literal> {
        let mut witnesses = Vec::new();
        for (step, users) in class {
            if self.formulation == Formulation::Cs {
                let is_in_class = self.sink.boolean()?;
                self.forbid(Some(is_in_class), *step, &self.instance.authorised(*step).difference(users))?;
                witnesses.push(is_in_class);
            } else {
                witnesses.extend(users.iter().filter_map(|user| self.assignment(*step, user)));
            }
        }
        let is_met = self.sink.boolean()?;
        self.sink.guarded_clause(Some(is_met), &witnesses)?;
        Ok(is_met)
    }
}
