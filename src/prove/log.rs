//! Writes the lines of a proof in VeriPB's format 3.0, and numbers the rows that they derive.

use std::io::{self, Write};

use crate::solve::cdcl::Lit;

/// A row's number: the formula's count from 1, and each derived row takes the next.
pub(super) type RowId = usize;

const BUFFER_BYTES: usize = 1 << 16;
const DELETIONS_PER_LINE: usize = 64;

#[derive(Default)]
struct ProofText(Vec<u8>);

impl ProofText {
    #[inline]
    fn word(&mut self, word: &str) {
        self.0.extend_from_slice(word.as_bytes());
    }

    #[inline]
    fn number(&mut self, before: &str, number: usize) {
        self.word(before);
        self.word(itoa::Buffer::new().format(number));
    }

    #[inline]
    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        for literal in literals {
            self.number(if literal.is_positive() { " 1 x" } else { " 1 ~x" }, literal.var());
        }
        self.word(" >= 1");
    }
}

/// A calculation with rows, in reverse Polish notation.
#[derive(Default)]
pub(super) struct Sum(ProofText);

impl Sum {
    /// There must be at least one row.
    pub fn of(rows: impl IntoIterator<Item = RowId>) -> Self {
        let mut sum = Self::default();
        let mut rows = rows.into_iter();
        sum.push(rows.next().expect("a sum has a row"));
        rows.for_each(|row| sum.add(row));
        sum
    }

    pub fn clear(&mut self) {
        self.0.0.clear();
    }

    /// Puts a row on the stack.
    #[inline]
    pub fn push(&mut self, row: RowId) {
        self.0.number(" ", row);
    }

    /// Adds the two topmost rows.
    #[inline]
    pub fn add_topmost(&mut self) {
        self.0.word(" +");
    }

    #[inline]
    pub fn add(&mut self, row: RowId) {
        self.push(row);
        self.add_topmost();
    }

    /// Adds "this literal is not negative" so many times.
    pub fn add_literal(&mut self, literal: Lit, times: usize) {
        if times > 0 {
            self.0.number(if literal.is_positive() { " x" } else { " ~x" }, literal.var());
            self.multiply(times);
            self.add_topmost();
        }
    }

    /// Lowers every weight to the degree, which turns a sum of two clauses into their resolvent.
    #[inline]
    pub fn saturate(&mut self) {
        self.0.word(" s");
    }

    pub fn multiply(&mut self, factor: usize) {
        self.0.number(" ", factor);
        self.0.word(" *");
    }

    /// Weights and degree are rounded up.
    pub fn divide(&mut self, divisor: usize) {
        self.0.number(" ", divisor);
        self.0.word(" d");
    }
}

/// Lines gather in memory until [`Log::write_out`], so that deriving a row cannot fail.
pub(super) struct Log<'a> {
    out: &'a mut dyn Write,
    text: ProofText,
    last_row: RowId,
    /// Rows that are yet to be deleted.
    forgotten: Vec<RowId>,
}

impl<'a> Log<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        let mut text = ProofText::default();
        text.word("pseudo-Boolean proof version 3.0\n");
        Self { out, text, last_row: 0, forgotten: Vec::new() }
    }

    /// Adds whole lines that derive nothing.
    pub fn comment(&mut self, lines: &str) {
        self.text.word(lines);
    }

    /// States how many rows the formula has, which lets the checker refuse most other formulas at once.
    pub fn follow(&mut self, formula_rows: RowId) {
        self.last_row = formula_rows;
        self.text.number("f ", formula_rows);
        self.text.word(";\n");
    }

    #[inline]
    fn end_row(&mut self) -> RowId {
        self.text.word(";\n");
        self.last_row += 1;
        self.last_row
    }

    /// Derives a clause by reverse unit propagation (RUP): with the clause negated, the hints propagate to a conflict.
    /// The checker is quickest if they do so in their order.
    #[inline]
    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>, hints: &[RowId]) -> RowId {
        self.text.word("rup");
        self.text.clause(literals);
        self.text.word(" : ~");
        for &hint in hints {
            self.text.number(" ", hint);
        }
        self.end_row()
    }

    pub fn sum(&mut self, sum: &Sum) -> RowId {
        self.text.word("pol");
        self.text.0.extend_from_slice(&sum.0.0);
        self.end_row()
    }

    /// Adds a clause that a new variable can always satisfy. That variable's literal comes first.
    pub fn definition(&mut self, clause: &[Lit]) -> RowId {
        self.text.word("red");
        self.text.clause(clause.iter().copied());
        self.text.number(" : x", clause[0].var());
        self.text.number(" -> ", clause[0].is_positive().into());
        self.end_row()
    }

    /// Adds a clause that holds after swapping these variables wherever it fails. The swap must keep other rows true.
    pub fn by_symmetry(&mut self, clause: &[Lit], swaps: &[(Lit, Lit)]) -> RowId {
        self.text.word("red");
        self.text.clause(clause.iter().copied());
        self.text.word(" :");
        for &(first, second) in swaps {
            for (from, to) in [(first, second), (second, first)] {
                self.text.number(" x", from.var());
                self.text.number(" -> x", to.var());
            }
        }
        self.end_row()
    }

    /// Lets the checker free a derived row. It can still be used until the next [`Log::write_out`].
    #[inline]
    pub fn forget(&mut self, row: RowId) {
        self.forgotten.push(row);
    }

    /// Writes the pending deletions and the buffered lines, once there are enough of them.
    #[inline]
    pub fn write_out(&mut self) -> io::Result<()> {
        if self.forgotten.len() >= DELETIONS_PER_LINE {
            self.text.word("del id");
            for row in self.forgotten.drain(..) {
                self.text.number(" ", row);
            }
            self.text.word(";\n");
        }
        if self.text.0.len() >= BUFFER_BYTES {
            self.out.write_all(&self.text.0)?;
            self.text.0.clear();
        }
        Ok(())
    }

    /// Ends a proof that has derived a contradiction.
    pub fn conclude(mut self) -> io::Result<()> {
        self.text.word("output NONE;\nconclusion UNSAT;\nend pseudo-Boolean proof;\n");
        self.out.write_all(&self.text.0)?;
        self.out.flush()
    }
}
