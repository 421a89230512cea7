//! Which steps are near each other, going by the disjunctions alone and never by the steps' numbers.
//!
//! Invariant: the planning order has every step once, and the steps of a component together.

use crate::model::{Family, Step, distinct};

pub(super) struct Graph {
    /// By disjunction, in ascending order.
    pub scopes: Vec<Vec<usize>>,
    /// By step. A disjunction that names no step may still forbid every plan, so it goes with the first step.
    pub disjunctions: Vec<Vec<usize>>,
    /// By step: how many steps share a disjunction with it, counted once for each disjunction.
    degrees: Vec<usize>,
    /// By step: an index into `components`.
    component_of: Vec<usize>,
    /// The steps that disjunctions connect, in breadth-first order.
    components: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(steps: usize, constraints: &Family) -> Self {
        let scopes: Vec<_> =
            constraints.disjunctions.iter().map(|disjunction| distinct(disjunction.steps().map(Step::index))).collect();
        let mut disjunctions = vec![Vec::new(); steps];
        let mut degrees = vec![0; steps];
        for (disjunction, scope) in scopes.iter().enumerate() {
            if scope.is_empty() {
                disjunctions[0].push(disjunction);
            }
            for &step in scope {
                disjunctions[step].push(disjunction);
                degrees[step] += scope.len() - 1;
            }
        }
        let mut graph =
            Self { scopes, disjunctions, degrees, component_of: vec![usize::MAX; steps], components: Vec::new() };
        for step in 0..steps {
            if graph.component_of[step] == usize::MAX {
                graph.add_component(step);
            }
        }
        graph
    }

    fn add_component(&mut self, first: usize) {
        let number = self.components.len();
        self.component_of[first] = number;
        let mut members = vec![first];
        let mut at = 0;
        while let Some(&step) = members.get(at) {
            for &other in self.disjunctions[step].iter().flat_map(|&disjunction| &self.scopes[disjunction]) {
                if std::mem::replace(&mut self.component_of[other], number) != number {
                    members.push(other);
                }
            }
            at += 1;
        }
        self.components.push(members);
    }

    pub fn component_of(&self, step: usize) -> usize {
        self.component_of[step]
    }

    pub fn component_size(&self, component: usize) -> usize {
        self.components[component].len()
    }

    /// The order in which the region engine plans the steps. Each component is grown from one of its ends, which is
    /// where a breadth-first search of it stops.
    pub fn planning_order(&self) -> Vec<usize> {
        let grown = |(number, members): (usize, &Vec<usize>)| {
            let others = members.len() - 1;
            self.grow(&members[others..], others, |step| self.component_of[step] == number)
        };
        self.components.iter().enumerate().flat_map(grown).collect()
    }

    /// Extends `start` by up to `most_added` eligible steps, always by the one most tied by disjunctions to those
    /// before it.
    pub fn grow(&self, start: &[usize], most_added: usize, is_eligible: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut steps = start.to_vec();
        if most_added == 0 {
            return steps;
        }
        let mut is_left: Vec<bool> = (0..self.disjunctions.len()).map(is_eligible).collect();
        for &step in start {
            is_left[step] = false;
        }
        let mut ties = vec![0; self.disjunctions.len()];
        let mut frontier = Vec::new();
        let mut counted = 0;
        while steps.len() < start.len() + most_added {
            for &step in &steps[counted..] {
                for &other in self.disjunctions[step].iter().flat_map(|&disjunction| &self.scopes[disjunction]) {
                    ties[other] += 1;
                    if ties[other] == 1 && is_left[other] {
                        frontier.push(other);
                    }
                }
            }
            counted = steps.len();
            let closeness = |at: usize| (ties[frontier[at]] << 16) / self.degrees[frontier[at]];
            let nearest = (0..frontier.len()).max_by_key(|&at| closeness(at)).map(|at| frontier.swap_remove(at));
            // Capacities tie steps together that share no disjunction.
            let Some(next) = nearest.or_else(|| is_left.iter().position(|&is_left| is_left)) else { break };
            is_left[next] = false;
            steps.push(next);
        }
        steps
    }

    pub fn bytes(&self) -> usize {
        2 * self.scopes.iter().map(|scope| size_of_val(scope.as_slice())).sum::<usize>()
    }
}
