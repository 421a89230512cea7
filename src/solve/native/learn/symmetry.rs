//! Breaks the symmetry of interchangeable users among the listed steps.
//!
//! Invariant: if the instance has a valid plan, it has one that satisfies these clauses. Users are interchangeable if
//! no authorisation, restriction or capacity tells them apart, so they can be renamed in the order in which a fixed
//! sequence of steps first takes them. From here on, "every valid plan" means every one that is named in that order.

use super::Learner;
use crate::solve::symmetry::interchangeable_users;

/// The length of the sequence. Later steps would add long clauses that seldom apply.
const LONGEST_SEQUENCE: usize = 64;

impl Learner<'_> {
    /// The steps, all of which are about to be listed, in an order that puts a large clique of separations first.
    pub(super) fn symmetry_sequence(&self, steps: &[usize]) -> Vec<usize> {
        let mut left: Vec<(usize, usize)> =
            steps.iter().map(|&step| (self.separated_from(step).count(), step)).collect();
        let mut rivals_in_sequence = vec![0; self.blocks.step_count()];
        let mut sequence = Vec::new();
        while sequence.len() < LONGEST_SEQUENCE
            && let Some(best) = (0..left.len()).max_by_key(|&at| (rivals_in_sequence[left[at].1], left[at].0))
        {
            let (_, step) = left.swap_remove(best);
            self.separated_from(step).for_each(|other| rivals_in_sequence[other] += 1);
            sequence.push(step);
        }
        sequence
    }

    /// Lets a step of the sequence take a user only if an earlier step takes the user before it in its group.
    pub(super) fn break_symmetry(&mut self, sequence: &[usize]) {
        let users = sequence.iter().flat_map(|&step| &self.vocabulary.takes[step]).map(|&(user, _)| user);
        let mut groups =
            interchangeable_users(self.instance, self.constraints, users, |user| self.blocks.capacities.of(user));
        groups.sort_unstable();
        for group in groups {
            #[cfg(test)]
            self.audit.note_symmetry(sequence, &group);
            for neighbours in group.windows(2) {
                let mut earlier = Vec::new();
                for &step in sequence {
                    if let Some(takes) = self.vocabulary.takes(step, neighbours[1]) {
                        self.require(earlier.iter().copied().chain([!takes]));
                    }
                    earlier.extend(self.vocabulary.takes(step, neighbours[0]));
                }
            }
        }
    }
}
