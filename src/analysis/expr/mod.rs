//! Layer expressions: `(8/0 + 8/22) - 8/24`, `68/*`, `67/0-4,6-*`, `"a-b" & c`.

mod parser;

pub(crate) use self::parser::*;
