//! Conflict analysis: resolution up to the first unique implication point (UIP), then recursive minimisation.
//!
//! Invariant: a learnt clause is a resolvent of the conflict and of reasons on the trail, so it holds wherever they
//! do. Exactly one of its literals, the negation of the first UIP, is from the conflict's decision level.

use super::{Lit, Trail};

/// How many reasons deep minimisation looks.
const DEEPEST: usize = 100;

/// A search, as conflict analysis sees it. `R` is its type of reason.
pub(crate) trait ImplicationGraph<R> {
    fn trail(&self) -> &Trail<R>;

    /// Adds the false literals that imply a true one, which is no decision. Minimisation calls this.
    fn causes(&mut self, lit: Lit, out: &mut Vec<Lit>);

    /// The same for a literal that is resolved on. This counts as a use of its reason.
    fn resolve_on(&mut self, lit: Lit, out: &mut Vec<Lit>);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// It is in the clause, or follows from literals that are.
    Covered,
    /// It is known not to follow from them.
    Needed,
}

/// The result of the last analysis, and buffers for the next.
#[derive(Default)]
pub(crate) struct Analysis {
    /// The learnt clause. Its first literal is the one to assert, and its second is from the level to jump back to.
    pub clause: Vec<Lit>,
    /// The clause's literal block distance (LBD): the number of decision levels in it. Low is good.
    pub lbd: u32,
    /// The literals that resolution met, in order. The decision heuristic bumps their variables.
    pub involved: Vec<Lit>,
    /// By variable. All are unseen between analyses.
    marks: Vec<Mark>,
    /// By level: the earliest position of a literal of the clause. All are `usize::MAX` between analyses.
    earliest: Vec<usize>,
    pending: Vec<Lit>,
}

impl Analysis {
    /// Learns a clause from a conflict: a clause of false literals, at least one of them from the current level.
    #[inline]
    pub fn learn<R: Copy + Default>(
        &mut self,
        conflict: impl IntoIterator<Item = Lit>,
        graph: &mut impl ImplicationGraph<R>,
    ) {
        self.marks.resize(graph.trail().variables(), Mark::Unseen);
        self.earliest.resize(self.earliest.len().max(graph.trail().level()), usize::MAX);
        self.involved.clear();
        self.pending.extend(conflict);
        self.resolve_to_first_uip(graph);
        let met_by_resolution = self.involved.len();
        self.minimise(graph);
        for lit in &self.involved {
            self.marks[lit.var()] = Mark::Unseen;
        }
        self.involved.truncate(met_by_resolution);
        if let Some(latest) = (1..self.clause.len()).max_by_key(|&at| graph.trail().level_of(self.clause[at])) {
            self.clause.swap(1, latest);
        }
    }

    fn resolve_to_first_uip<R: Copy + Default>(&mut self, graph: &mut impl ImplicationGraph<R>) {
        self.clause.clear();
        self.clause.push(Lit::FALSE);
        let mut unresolved = 0;
        let mut position = graph.trail().lits().len();
        loop {
            let trail = graph.trail();
            for lit in self.pending.drain(..) {
                let level = trail.level_of(lit);
                if level > 0 && self.marks[lit.var()] == Mark::Unseen {
                    self.marks[lit.var()] = Mark::Covered;
                    self.involved.push(lit);
                    if level == trail.level() { unresolved += 1 } else { self.clause.push(lit) }
                }
            }
            let is_marked = |lit: &Lit| self.marks[lit.var()] == Mark::Covered;
            position = trail.lits()[..position].iter().rposition(is_marked).expect("one is unresolved");
            let latest = trail.lits()[position];
            unresolved -= 1;
            if unresolved == 0 {
                self.clause[0] = !latest;
                return;
            }
            graph.resolve_on(latest, &mut self.pending);
        }
    }

    /// Drops the literals that follow from the others, and counts the levels.
    fn minimise<R: Copy + Default>(&mut self, graph: &mut impl ImplicationGraph<R>) {
        let mut clause = std::mem::take(&mut self.clause);
        self.lbd = 1;
        for &lit in &clause[1..] {
            let earliest = &mut self.earliest[graph.trail().level_of(lit)];
            self.lbd += u32::from(*earliest == usize::MAX);
            *earliest = graph.trail().position_of(lit).min(*earliest);
        }
        let asserted = clause[0];
        clause.retain(|&lit| lit == asserted || !self.follows_from_clause(lit, 0, graph));
        // The earliest literal of each level is never dropped, so this reaches every level.
        for &lit in &clause[1..] {
            self.earliest[graph.trail().level_of(lit)] = usize::MAX;
        }
        self.clause = clause;
    }

    /// Whether a false literal's causes lead back to literals of the clause alone.
    fn follows_from_clause<R: Copy + Default>(
        &mut self,
        lit: Lit,
        depth: usize,
        graph: &mut impl ImplicationGraph<R>,
    ) -> bool {
        // To follow from the clause, it needs an earlier literal of its own level there. A decision has none.
        if graph.trail().position_of(lit) <= self.earliest[graph.trail().level_of(lit)] || depth > DEEPEST {
            return false;
        }
        let start = self.pending.len();
        graph.causes(!lit, &mut self.pending);
        let follows = (start..self.pending.len()).all(|at| {
            let cause = self.pending[at];
            match self.marks[cause.var()] {
                Mark::Covered => true,
                Mark::Needed => false,
                Mark::Unseen if graph.trail().level_of(cause) == 0 => true,
                Mark::Unseen => {
                    let follows = self.follows_from_clause(cause, depth + 1, graph);
                    self.marks[cause.var()] = if follows { Mark::Covered } else { Mark::Needed };
                    self.involved.push(cause);
                    follows
                }
            }
        });
        self.pending.truncate(start);
        follows
    }
}
