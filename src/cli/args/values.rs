//! The parsers of the flags' values.

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use crate::design::words::*;
use crate::tech::Technology;

/// Parses one of a few words into its value.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|word| choice(choices, &word))
}

pub fn built_in_technology() -> PossibleValuesParser {
    PossibleValuesParser::new(Technology::built_in_names())
}

/// Keeps a value as it was typed, but lets clap refuse it before any file is read.
pub fn checked<T: 'static>(
    parse: fn(&str) -> Result<T, String>,
) -> impl TypedValueParser<Value = String> {
    move |text: &str| parse(text).map(|_| text.to_string())
}
