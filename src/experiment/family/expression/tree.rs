//! The structure of an expression, and its value.

/// Gives a variable's value by its name.
pub(crate) type Values<'a> = &'a dyn Fn(&str) -> Option<f64>;

/// Differences smaller than this, relative to the numbers, are taken for rounding errors.
const TOLERANCE: f64 = 1e-12;

/// Why an expression has no value that can be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ArithmeticError {
    #[error("the parameter `{0}` has no value")]
    NoValue(String),
    #[error("there is a division by zero")]
    DivisionByZero,
    #[error("{0} is not defined")]
    Undefined(String),
    #[error("the value is past the size limit")]
    TooLarge,
    #[error("the value is {0}, but it cannot be negative")]
    Negative(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Log2,
    Log10,
    Ln,
    Exp,
    Sqrt,
    Abs,
    Floor,
    Ceil,
    Round,
    Min,
    Max,
}

impl Function {
    /// In the order of the variants.
    pub const NAMES: [(&str, Self); 11] = [
        ("log2", Self::Log2),
        ("log10", Self::Log10),
        ("ln", Self::Ln),
        ("exp", Self::Exp),
        ("sqrt", Self::Sqrt),
        ("abs", Self::Abs),
        ("floor", Self::Floor),
        ("ceil", Self::Ceil),
        ("round", Self::Round),
        ("min", Self::Min),
        ("max", Self::Max),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, function)| function)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn takes_many_arguments(self) -> bool {
        matches!(self, Self::Min | Self::Max)
    }

    fn apply(self, arguments: &[f64]) -> Result<f64, ArithmeticError> {
        let first = arguments[0];
        let undefined = || Err(ArithmeticError::Undefined(format!("{}({first})", self.name())));
        Ok(match self {
            Self::Log2 | Self::Log10 | Self::Ln if first <= 0.0 => return undefined(),
            Self::Sqrt if first < 0.0 => return undefined(),
            Self::Log2 => first.log2(),
            Self::Log10 => first.log10(),
            Self::Ln => first.ln(),
            Self::Exp => first.exp(),
            Self::Sqrt => first.sqrt(),
            Self::Abs => first.abs(),
            Self::Floor => without_rounding_error(first).floor(),
            Self::Ceil => without_rounding_error(first).ceil(),
            Self::Round => round_half_up(first),
            Self::Min => arguments.iter().copied().fold(first, f64::min),
            Self::Max => arguments.iter().copied().fold(first, f64::max),
        })
    }
}

/// Whether a word is kept for a function. `log` is, so that it can be refused for having no base.
pub(crate) fn is_function(word: &str) -> bool {
    Function::named(word).is_some() || word.eq_ignore_ascii_case("log")
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Operator {
    fn apply(self, left: f64, right: f64) -> Result<f64, ArithmeticError> {
        // `0.3 - 3*0.1` must be zero, both as a share and as a divisor.
        let cancelled = |sum: f64| if sum.abs() < TOLERANCE * left.abs() { 0.0 } else { sum };
        match self {
            Self::Add => Ok(cancelled(left + right)),
            Self::Subtract => Ok(cancelled(left - right)),
            Self::Multiply => Ok(left * right),
            Self::Divide if right == 0.0 => Err(ArithmeticError::DivisionByZero),
            Self::Divide => Ok(left / right),
            Self::Power if left == 0.0 && right < 0.0 => Err(ArithmeticError::DivisionByZero),
            Self::Power => match left.powf(right) {
                power if power.is_nan() => Err(ArithmeticError::Undefined(format!("({left})^{right}"))),
                power => Ok(power),
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tree {
    Number(f64),
    Variable(String),
    Negation(Box<Tree>),
    Operation(Box<Tree>, Operator, Box<Tree>),
    /// There is at least one argument.
    Call(Function, Vec<Tree>),
}

impl Tree {
    pub fn combined(self, operator: Operator, right: Self) -> Self {
        Self::Operation(Box::new(self), operator, Box::new(right))
    }

    pub fn variables(&self) -> Vec<&str> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Variable(name) => vec![name],
            Self::Negation(inner) => inner.variables(),
            Self::Operation(left, _, right) => [left.variables(), right.variables()].concat(),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::variables).collect(),
        }
    }

    pub fn value(&self, values: Values<'_>) -> Result<f64, ArithmeticError> {
        let value = match self {
            Self::Number(number) => *number,
            Self::Variable(name) => values(name).ok_or_else(|| ArithmeticError::NoValue(name.clone()))?,
            Self::Negation(inner) => -inner.value(values)?,
            Self::Operation(left, operator, right) => operator.apply(left.value(values)?, right.value(values)?)?,
            Self::Call(function, arguments) => {
                let arguments: Result<Vec<f64>, _> = arguments.iter().map(|argument| argument.value(values)).collect();
                function.apply(&arguments?)?
            }
        };
        if value.is_finite() { Ok(value) } else { Err(ArithmeticError::TooLarge) }
    }
}

/// The value to 12 significant digits. In binary, `0.145 * 100` falls just short of 14.5, and would round down.
pub(super) fn without_rounding_error(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

pub(super) fn round_half_up(value: f64) -> f64 {
    (without_rounding_error(value) + 0.5).floor()
}
