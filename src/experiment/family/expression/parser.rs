//! Builds an expression's tree from its tokens, with the precedence of written mathematics.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = signed (("*" | "/") signed | power)*      The last is a product without a sign, as in `2k`
//! signed  = ("+" | "-") signed | power
//! power   = operand ("^" signed)?
//! operand = number | variable | function "(" sum ("," sum)* ")" | "(" sum ")"
//! ```

use super::tokens::Lexeme;
use super::tree::{Function, Operator, Tree};

pub(super) fn parse(tokens: &[Lexeme]) -> Result<Tree, String> {
    let mut parser = Parser { rest: tokens };
    let tree = parser.sum()?;
    match parser.rest.first() {
        None => Ok(tree),
        Some(Lexeme::Symbol(',')) => Err("a number has no comma: write 0.5 or 1000".into()),
        Some(Lexeme::Symbol(')')) => Err("a bracket is closed that was not opened".into()),
        Some(token) => Err(format!("a sign such as `*` is missing before `{token}`")),
    }
}

struct Parser<'a> {
    rest: &'a [Lexeme],
}

impl Parser<'_> {
    /// Moves past the symbol if it comes next.
    fn takes(&mut self, symbol: char) -> bool {
        let comes_next = self.rest.first() == Some(&Lexeme::Symbol(symbol));
        if comes_next {
            self.rest = &self.rest[1..];
        }
        comes_next
    }

    /// Whether a factor follows without a `*` before it.
    fn factor_follows(&self) -> bool {
        matches!(self.rest.first(), Some(Lexeme::Variable(_) | Lexeme::Function(_) | Lexeme::Symbol('(')))
    }

    /// Readers disagree on whether `n/2k` divides by 2k, and on whether `2^2k` raises to it.
    fn refuse_factor_after(&self, symbol: char) -> Result<(), String> {
        if self.factor_follows() {
            return Err(format!("it is not clear how far `{symbol}` reaches: add brackets, or put `*`"));
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<Tree, String> {
        let mut tree = self.product()?;
        loop {
            if self.takes('+') {
                tree = tree.combined(Operator::Add, self.product()?);
            } else if self.takes('-') {
                tree = tree.combined(Operator::Subtract, self.product()?);
            } else {
                return Ok(tree);
            }
        }
    }

    fn product(&mut self) -> Result<Tree, String> {
        let mut tree = self.signed()?;
        loop {
            if self.takes('*') || self.factor_follows() {
                tree = tree.combined(Operator::Multiply, self.signed()?);
            } else if self.takes('/') {
                tree = tree.combined(Operator::Divide, self.signed()?);
                self.refuse_factor_after('/')?;
            } else {
                return Ok(tree);
            }
        }
    }

    fn signed(&mut self) -> Result<Tree, String> {
        if self.takes('-') {
            Ok(Tree::Negation(Box::new(self.signed()?)))
        } else if self.takes('+') {
            self.signed()
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> Result<Tree, String> {
        let base = self.operand()?;
        if !self.takes('^') {
            return Ok(base);
        }
        let exponent = self.signed()?;
        self.refuse_factor_after('^')?;
        Ok(base.combined(Operator::Power, exponent))
    }

    fn operand(&mut self) -> Result<Tree, String> {
        let (token, rest) = self.rest.split_first().ok_or("a number or a variable is missing at the end")?;
        self.rest = rest;
        match token {
            Lexeme::Number(number) => Ok(Tree::Number(*number)),
            Lexeme::Variable(name) => Ok(Tree::Variable(name.clone())),
            Lexeme::Function(function) => self.call(*function),
            Lexeme::Symbol('(') => {
                let inner = self.sum()?;
                self.close_bracket()?;
                Ok(inner)
            }
            Lexeme::Symbol(symbol) => Err(format!("a number or a variable is missing before `{symbol}`")),
        }
    }

    fn call(&mut self, function: Function) -> Result<Tree, String> {
        let name = function.name();
        if !self.takes('(') {
            return Err(format!("`{name}` needs brackets, as in `{name}(k)`"));
        }
        let mut arguments = vec![self.sum()?];
        while self.takes(',') {
            arguments.push(self.sum()?);
        }
        self.close_bracket()?;
        match (function.takes_many_arguments(), arguments.len()) {
            (true, 1) => Err(format!("`{name}` needs two or more values, between commas")),
            (false, 2..) => Err(format!("`{name}` takes one value")),
            _ => Ok(Tree::Call(function, arguments)),
        }
    }

    fn close_bracket(&mut self) -> Result<(), String> {
        if self.takes(')') {
            return Ok(());
        }
        match self.rest.first() {
            Some(token) => Err(format!("expected `)`, but found `{token}`")),
            None => Err("a bracket is not closed".into()),
        }
    }
}
