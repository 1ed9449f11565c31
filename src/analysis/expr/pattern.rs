//! The layers that an expression names: by their names, or by ranges of their numbers.

/// A name that holds one of these characters needs quotes.
pub(super) const SIGNS: &str = "+|-−–^&(),\"";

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

    pub(super) fn spelled(&self) -> String {
        match &self.text {
            text if !self.is_literal() || !text.contains(|it| SIGNS.contains(it)) => text.clone(),
            text if text.contains('"') => format!("'{text}'"),
            text => format!("\"{text}\""),
        }
    }
}
