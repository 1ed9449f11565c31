//! The operands of an expression as it is written: names of layers, and ranges of their numbers.

use std::fmt;

use super::tree::{Expr, Operator};

/// A name that holds one of these characters needs quotes.
pub(super) const SIGNS: &str = "+|-−–^&(),\"";

/// An expression as it is written. Each operand is a union of patterns.
pub(crate) type Written = Expr<Vec<Pattern>>;

/// Names one layer, or several by their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub text: String,
    /// The ranges of layer numbers and of datatypes.
    pub(super) numbers: Option<[Vec<[u64; 2]>; 2]>,
}

impl Pattern {
    pub(crate) fn literal(name: &str) -> Self {
        Self { text: name.into(), numbers: None }
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.numbers.is_none()
    }

    /// Whether a layer's number and datatype lie in the pattern's ranges.
    pub(crate) fn matches(&self, numbers: [u64; 2]) -> bool {
        let is_among = |(ranges, number): (&Vec<[u64; 2]>, u64)| {
            ranges.iter().any(|&[low, high]| (low..=high).contains(&number))
        };
        self.numbers.as_ref().is_some_and(|ranges| ranges.iter().zip(numbers).all(is_among))
    }

    fn spelled(&self) -> String {
        match &self.text {
            text if !self.is_literal() || !text.contains(|it| SIGNS.contains(it)) => text.clone(),
            text if text.contains('"') => format!("'{text}'"),
            text => format!("\"{text}\""),
        }
    }
}

/// Writes brackets around every operand that is more than one pattern.
impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut operand = |patterns: &Vec<Pattern>| {
            (Vec::from_iter(patterns.iter().map(Pattern::spelled)).join(" + "), patterns.len() > 1)
        };
        let bracketed = |(text, is_compound)| if is_compound { format!("({text})") } else { text };
        let apply = |left, operator: Operator, right| {
            let sign = ["+", "-", "&", "^"][operator as usize];
            (format!("{} {sign} {}", bracketed(left), bracketed(right)), true)
        };
        f.write_str(&self.evaluate(&mut operand, &apply).0)
    }
}
