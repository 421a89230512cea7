//! The constraints' rows, arranged for a replay to propagate.
//!
//! A row without any x[s,u] is propagated as it stands. Rows that forbid users for a step are gathered into *cuts*.
//! Capacities are left to the CDCL prover.

use std::collections::BTreeMap;

use super::fact::{Fact, FactVariable};
use crate::model::{User, UserSet, distinct};
use crate::prove::formula::{Formula, FormulaRow};
use crate::prove::log::RowId;
use crate::solve::cdcl::{Lit, compact};
use crate::solve::sets::{Arena, Bits, SetId};

/// Once all premises hold, some users are barred from a step.
pub(super) struct Cut {
    pub step: usize,
    pub premises: Vec<Fact>,
    /// The barred users, all of whom are authorised for the step.
    pub barred: UserSet,
    /// All users who are not barred.
    pub allowed: SetId,
    pub source: CutSource,
}

/// Why a cut holds.
pub(super) enum CutSource {
    /// The formula has a clause for each barred user, in order from this row on.
    Stated(RowId),
    /// A clause says that some selector is true, and each selector has a cut among these that bars the user.
    EveryOption { clause: RowId, cuts: Vec<usize> },
}

/// A row or cut that loses so much weight when some fact becomes true. Cuts are numbered after the rows.
#[derive(Clone, Copy)]
pub(super) struct Watcher {
    pub index: u32,
    pub weight: i32,
}

pub(super) struct Network<const W: usize> {
    pub rows: Vec<FormulaRow<Fact>>,
    pub cuts: Vec<Cut>,
    /// For each row and then each cut, the weight that it can lose before it needs a look.
    pub margins: Vec<i32>,
    /// By step.
    pub authorised: Vec<SetId>,
    /// For each step, its cuts that have a selector, each with that selector.
    pub options_on: Vec<Vec<(usize, Fact)>>,
    /// For each value of M and each step, the steps with which it has a watcher.
    pub watched_pairs: [Vec<Bits<W>>; 2],
    /// By [`Self::slot`].
    watchers: Vec<Vec<Watcher>>,
    pub auxiliaries: usize,
    /// The formula's variables from the first M[s,t] on.
    variables: Vec<FactVariable>,
    first_pair_variable: usize,
}

impl<const W: usize> Network<W> {
    pub fn new(formula: &Formula, sets: &mut Arena) -> Self {
        let steps = formula.steps();
        let auxiliaries = formula.variables + 1 - formula.numbering.first_auxiliary;
        let pairs =
            (0..compact(steps)).flat_map(|first| (first + 1..compact(steps)).map(move |second| (first, second)));
        let pairs = pairs.map(|(first, second)| FactVariable::Pair(first, second));
        let mut network = Self {
            rows: Vec::new(),
            cuts: Vec::new(),
            margins: Vec::new(),
            authorised: (0..steps).map(|step| sets.store(formula.numbering.authorised(step))).collect(),
            options_on: vec![Vec::new(); steps],
            watched_pairs: [vec![Bits::EMPTY; steps], vec![Bits::EMPTY; steps]],
            watchers: vec![Vec::new(); 2 * (steps * steps + auxiliaries)],
            auxiliaries,
            variables: pairs.chain((0..compact(auxiliaries)).map(FactVariable::Auxiliary)).collect(),
            first_pair_variable: formula.numbering.first_pair_variable(),
        };
        for row in &formula.constraints.rows {
            network.add(row, formula);
        }
        network.add_cuts_of_every_option(formula);
        let everyone = UserSet::all(formula.instance.user_count());
        for cut in &mut network.cuts {
            cut.allowed = sets.store(&everyone.difference(&cut.barred));
        }
        network.watch_all();
        network
    }

    /// The fact that a literal states, unless it is about an x[s,u].
    pub fn fact_of(&self, literal: Lit) -> Option<Fact> {
        let variable = self.variables[literal.var().checked_sub(self.first_pair_variable)?];
        Some(Fact { variable, value: literal.is_positive() })
    }

    #[inline]
    fn slot(&self, fact: Fact) -> usize {
        let steps = self.authorised.len();
        let place = match fact.variable {
            FactVariable::Pair(first, second) => first.min(second) as usize * steps + first.max(second) as usize,
            FactVariable::Auxiliary(index) => steps * steps + index as usize,
        };
        2 * place + usize::from(fact.value)
    }

    #[inline]
    pub fn watchers(&self, fact: Fact) -> &[Watcher] {
        &self.watchers[self.slot(fact)]
    }

    fn add(&mut self, row: &FormulaRow, formula: &Formula) {
        let terms = row.terms.iter().map(|&(weight, literal)| Some((weight, self.fact_of(literal)?)));
        if let Some(terms) = terms.collect() {
            self.rows.push(FormulaRow { id: row.id, terms, degree: row.degree });
            return;
        }
        let (premise, forbidding) = match row.terms[..] {
            [(_, forbidding)] => (None, forbidding),
            [(_, guard), (_, forbidding)] if self.fact_of(guard).is_some() => (self.fact_of(!guard), forbidding),
            _ => return,
        };
        let (step, user) = formula.numbering.assignment_of(forbidding.var()).expect("it is no fact");
        let user = User::new(user);
        let continues = |cut: &&mut Cut| {
            let is_next_row = matches!(cut.source, CutSource::Stated(first) if first + cut.barred.len() == row.id);
            is_next_row && cut.step == step && cut.premises == premise.as_slice() && cut.barred.last() < Some(user)
        };
        if let Some(cut) = self.cuts.last_mut().filter(continues) {
            cut.barred.insert(user);
            return;
        }
        self.options_on[step].extend(premise.map(|selector| (self.cuts.len(), selector)));
        self.cuts.push(Cut {
            step,
            premises: premise.into_iter().collect(),
            barred: [user].into_iter().collect(),
            allowed: SetId::FIRST,
            source: CutSource::Stated(row.id),
        });
    }

    /// A disjunction that has only options bars the users whom all of them bar: from each of its steps, and from all of
    /// its steps once those are one block.
    fn add_cuts_of_every_option(&mut self, formula: &Formula) {
        let mut cuts_of: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &(cut, selector) in self.options_on.iter().flatten() {
            cuts_of.entry(self.slot(selector)).or_default().push(cut);
        }
        let mut added = Vec::new();
        for row in self.rows.iter().filter(|row| row.is_clause()) {
            let options = row.literals().map(|selector| cuts_of.get(&self.slot(selector)));
            let Some(options) = options.collect::<Option<Vec<_>>>() else { continue };
            let scope = distinct(options.iter().copied().flatten().map(|&cut| self.cuts[cut].step));
            let whole_scope = Some(scope.as_slice()).filter(|scope| scope.len() > 1);
            let blocks = scope.chunks(1).chain(whole_scope);
            added.extend(blocks.filter_map(|block| self.cut_of_every_option(row.id, &options, block, formula)));
        }
        self.cuts.extend(added);
    }

    /// What every option bars from some steps that share a user. `options` has the cuts of each.
    fn cut_of_every_option(
        &self,
        clause: RowId,
        options: &[&Vec<usize>],
        block: &[usize],
        formula: &Formula,
    ) -> Option<Cut> {
        let authorised = block.iter().map(|&step| formula.numbering.authorised(step).clone());
        let mut barred = authorised.reduce(|common, users| common.intersection(&users))?;
        let mut cuts = Vec::new();
        for &option in options {
            let mut barred_by_option = UserSet::new();
            for &cut in option.iter().filter(|&&cut| block.contains(&self.cuts[cut].step)) {
                barred_by_option = barred_by_option.union(&self.cuts[cut].barred);
                cuts.push(cut);
            }
            barred = barred.intersection(&barred_by_option);
        }
        (!barred.is_empty()).then(|| Cut {
            step: block[0],
            premises: block[1..].iter().map(|&other| Fact::pair(block[0], other, true)).collect(),
            barred,
            allowed: SetId::FIRST,
            source: CutSource::EveryOption { clause, cuts },
        })
    }

    fn watch_all(&mut self) {
        let mut watches = Vec::new();
        let small = |weight: i64| i32::try_from(weight).expect("a row over facts has few terms");
        for (index, row) in self.rows.iter().enumerate() {
            self.margins.push(small(row.slack() - row.heaviest_weight()));
            watches.extend(row.terms.iter().map(|&(weight, fact)| (!fact, index, small(weight))));
        }
        for (index, cut) in (self.rows.len()..).zip(&self.cuts) {
            self.margins.push(cut.premises.iter().map(|_| 1).sum::<i32>() - 1);
            watches.extend(cut.premises.iter().map(|&premise| (premise, index, 1)));
        }
        for (fact, index, weight) in watches {
            let slot = self.slot(fact);
            self.watchers[slot].push(Watcher { index: compact(index), weight });
            if let FactVariable::Pair(first, second) = fact.variable {
                let pairs = &mut self.watched_pairs[usize::from(fact.value)];
                pairs[first as usize].insert(second as usize);
                pairs[second as usize].insert(first as usize);
            }
        }
    }
}
