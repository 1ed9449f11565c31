//! Layer expressions: `(8/0 + 8/22) - 8/24`, `68/*`, `67/0-4,6-*`, `"a-b" & c`.

mod parser;
mod pattern;
mod tree;

pub(crate) use self::parser::{parse, split_pair};
pub(crate) use self::pattern::{Pattern, Written};
pub(crate) use self::tree::{Expr, Operator};
