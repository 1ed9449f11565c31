//! An expression as it is written, whose operands are layers or calls of functions.

use std::fmt;

use bigdecimal::BigDecimal;

use super::pattern::Pattern;
use super::tree::{Expr, Operator};

pub(crate) type Written = Expr<Term>;

#[derive(Clone, Debug)]
pub(crate) enum Term {
    /// A union of layers.
    Layers(Vec<Pattern>),
    Call(Call),
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub function: Function,
    pub operands: Vec<Written>,
    /// Lengths in µm, or areas in µm². They follow the operands.
    pub numbers: Vec<BigDecimal>,
}

/// The operators that look beyond a point. They have KLayout's names and meanings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Sized,
    Interacting,
    Inside,
    Outside,
    WithArea,
    Holes,
}

/// How a function is written.
pub(super) struct Signature {
    pub function: Function,
    pub name: &'static str,
    pub operands: usize,
    pub numbers: usize,
    /// What a message says is expected where a call goes wrong.
    pub usage: &'static str,
}

macro_rules! signatures {
    ($($function:ident $name:literal $operands:literal $numbers:literal $arguments:literal,)*) => {
        [$(Signature {
            function: Function::$function,
            name: $name,
            operands: $operands,
            numbers: $numbers,
            usage: concat!("the rest of ", $name, "(", $arguments, ")"),
        }),*]
    };
}

/// In the order of [`Function`].
pub(super) const SIGNATURES: [Signature; 6] = signatures! {
    Sized "sized" 1 1 "layer, length",
    Interacting "interacting" 2 0 "layer, other",
    Inside "inside" 2 0 "layer, other",
    Outside "outside" 2 0 "layer, other",
    WithArea "with_area" 1 2 "layer, from, below",
    Holes "holes" 1 0 "layer",
};

impl Written {
    /// The terms at every depth, each call before its operands.
    fn terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        for term in self.operands() {
            terms.push(term);
            if let Term::Call(call) = term {
                terms.extend(call.operands.iter().flat_map(Self::terms));
            }
        }
        terms
    }

    /// All patterns, those within calls included.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.terms().into_iter().flat_map(|term| match term {
            Term::Layers(patterns) => &patterns[..],
            Term::Call(_) => &[],
        })
    }

    /// The lengths by which layers are sized.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = &BigDecimal> {
        self.terms().into_iter().flat_map(|term| match term {
            Term::Call(Call { function: Function::Sized, numbers, .. }) => &numbers[..],
            _ => &[],
        })
    }

    /// Replaces each pattern by a union of patterns.
    pub(crate) fn replace_patterns(&self, replace: &dyn Fn(&Pattern) -> Vec<Pattern>) -> Self {
        self.map(|term| match term {
            Term::Layers(patterns) => Term::Layers(patterns.iter().flat_map(replace).collect()),
            Term::Call(Call { function, operands, numbers }) => Term::Call(Call {
                function: *function,
                operands: operands.iter().map(|it| it.replace_patterns(replace)).collect(),
                numbers: numbers.clone(),
            }),
        })
    }
}

/// Writes brackets around every operand that is more than one pattern or call.
impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut operand = |term: &Term| match term {
            Term::Layers(all) => {
                (Vec::from_iter(all.iter().map(Pattern::spelled)).join(" + "), all.len() > 1)
            }
            Term::Call(Call { function, operands, numbers }) => {
                let numbers = numbers.iter().map(BigDecimal::to_plain_string);
                let arguments = Vec::from_iter(operands.iter().map(Self::to_string).chain(numbers));
                (
                    format!("{}({})", SIGNATURES[*function as usize].name, arguments.join(", ")),
                    false,
                )
            }
        };
        let bracketed = |(text, is_compound)| if is_compound { format!("({text})") } else { text };
        let apply = |left, operator: Operator, right| {
            let sign = ["+", "-", "&", "^"][operator as usize];
            (format!("{} {sign} {}", bracketed(left), bracketed(right)), true)
        };
        f.write_str(&self.evaluate(&mut operand, &apply).0)
    }
}
