//! Layer expressions: `(8/0 + 8/22) - 8/24`, `68/*`, `67/0-4,6-*`, `"a-b" & c`, `sized(a, -0.1)`.

mod parser;
mod pattern;
mod term;
mod tree;

pub(crate) use self::parser::{decimal, parse, parse_with, split_pair};
pub(crate) use self::pattern::Pattern;
pub(crate) use self::term::{Call, Function, Term, Written};
pub(crate) use self::tree::{Expr, Operator};
