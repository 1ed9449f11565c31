//! Reading the text of an expression, by recursive descent.

use std::cell::Cell;

use bigdecimal::{BigDecimal, Signed};

use super::pattern::{Pattern, SIGNS};
use super::term::{Call, Function, SIGNATURES, Signature, Term, Written};
use super::tree::{Expr, Operator};
use crate::analysis::AnalysisError;

const MOST_NESTING: usize = 64;
/// The limit on the text that names of expressions stand for. A few lines of names that each use
/// the one before twice would otherwise take all memory.
const MOST_BYTES_EXPANDED: usize = 1 << 16;
/// An exponent beyond any grid. Without a limit, 1e999999999 would take all memory.
const MOST_EXPONENT: i64 = 60;

/// Gives the expression that a name stands for, if it stands for one.
type Definitions<'a> = &'a dyn Fn(&str) -> Option<&'a str>;

pub(crate) fn parse(text: &str) -> Result<Written, AnalysisError> {
    parse_with(text, &|_| None)
}

/// Parses an expression, and replaces each name that has a definition by that.
pub(crate) fn parse_with<'a>(
    text: &'a str,
    definitions: Definitions<'a>,
) -> Result<Written, AnalysisError> {
    Parser::new(text, definitions, &Cell::new(0)).whole(0)
}

/// A decimal number, as a person writes it in an expression, an option or a file.
pub(crate) fn decimal(text: &str) -> Result<BigDecimal, String> {
    let number: BigDecimal =
        text.trim().parse().map_err(|_| format!("\"{text}\" is not a number"))?;
    let is_in_range = (-MOST_EXPONENT..=MOST_EXPONENT).contains(&number.fractional_digit_count());
    is_in_range.then_some(number).ok_or_else(|| format!("{text} is out of range"))
}

/// Splits `a,b` at the comma that is neither in quotes nor in a list of datatypes.
pub(crate) fn split_pair(text: &str) -> Result<[&str; 2], AnalysisError> {
    let expanded = Cell::new(0);
    let mut parser = Parser::new(text, &|_| None, &expanded);
    parser.sum(0)?;
    let second =
        parser.rest.strip_prefix(',').ok_or_else(|| parser.fault("a comma and a second layer"))?;
    Ok([text[..text.len() - parser.rest.len()].trim(), second.trim()])
}

/// The expression `left operator right`. Layers that are united, or subtracted in a row, become one
/// operand, since the cost of a sweep can double with each operand.
fn gathered(mut left: Written, operator: Operator, mut right: Written) -> Written {
    let last = match &mut left {
        Expr::Chain(_, steps) => steps.last_mut().and_then(|(previous, last)| {
            let is_run = matches!(operator, Operator::Union | Operator::Difference);
            (is_run && *previous == operator).then_some(last)
        }),
        only => (operator == Operator::Union).then_some(only),
    };
    let (Some(Expr::Operand(Term::Layers(patterns))), Expr::Operand(Term::Layers(more))) =
        (last, &mut right)
    else {
        return left.then(operator, right);
    };
    patterns.append(more);
    left
}

struct Parser<'a, 'c> {
    text: &'a str,
    rest: &'a str,
    definitions: Definitions<'a>,
    /// The bytes of definitions that have been parsed so far.
    expanded: &'c Cell<usize>,
    /// How many numbers end the call whose operand is being read.
    numbers_ahead: usize,
}

impl<'a, 'c> Parser<'a, 'c> {
    fn new(text: &'a str, definitions: Definitions<'a>, expanded: &'c Cell<usize>) -> Self {
        Self { text, rest: text, definitions, expanded, numbers_ahead: 0 }
    }

    fn whole(mut self, depth: usize) -> Result<Written, AnalysisError> {
        let expr = self.sum(depth)?;
        if self.rest.is_empty() { Ok(expr) } else { Err(self.fault("one of + | - & ^")) }
    }

    fn fault(&self, expected: &'static str) -> AnalysisError {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        AnalysisError::Syntax { expression: self.text.into(), column, expected }
    }

    fn accept(&mut self, signs: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|sign| signs.contains(sign))?;
        self.rest = &self.rest[sign.len_utf8()..];
        Some(sign)
    }

    fn sum(&mut self, depth: usize) -> Result<Written, AnalysisError> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.accept(&['+', '|', '-', '−', '–', '^']) {
            let operator = match sign {
                '+' | '|' => Operator::Union,
                '^' => Operator::Xor,
                _ => Operator::Difference,
            };
            sum = gathered(sum, operator, self.product(depth)?);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Written, AnalysisError> {
        let mut product = self.operand(depth)?;
        while self.accept(&['&']).is_some() {
            product = product.then(Operator::Intersection, self.operand(depth)?);
        }
        Ok(product)
    }

    fn operand(&mut self, depth: usize) -> Result<Written, AnalysisError> {
        let pattern = match self.accept(&['(', '"', '\'']) {
            Some('(') => {
                let inner = self.nested(depth, 0)?;
                self.accept(&[')'])
                    .ok_or_else(|| self.fault("an operator or a closing bracket"))?;
                return Ok(inner);
            }
            Some(quote) => {
                let (name, rest) = self
                    .rest
                    .split_once(quote)
                    .ok_or_else(|| self.fault("a name and a closing quote"))?;
                self.rest = rest;
                Pattern::literal(name)
            }
            None => self.numbered()?.map_or_else(|| self.named(), Ok)?,
        };
        if let Some(signature) = SIGNATURES.iter().find(|it| it.name == pattern.text)
            && self.accept(&['(']).is_some()
        {
            return Ok(Expr::Operand(Term::Call(self.call(signature, depth)?)));
        } else if self.rest.trim_start().starts_with('(') {
            return Err(self.fault(
                "an operator, since the functions are sized, interacting, inside, outside, \
                 with_area and holes,",
            ));
        }
        let Some(definition) = (self.definitions)(&pattern.text) else {
            return Ok(Expr::Operand(Term::Layers(vec![pattern])));
        };
        self.expanded.set(self.expanded.get() + definition.len());
        if depth == MOST_NESTING || self.expanded.get() > MOST_BYTES_EXPANDED {
            return Err(self.fault("no name that stands for itself, or for so long an expression,"));
        }
        Parser::new(definition, self.definitions, self.expanded).whole(depth + 1)
    }

    /// An expression within brackets, which `numbers_ahead` numbers follow.
    fn nested(&mut self, depth: usize, numbers_ahead: usize) -> Result<Written, AnalysisError> {
        if depth == MOST_NESTING {
            return Err(self.fault("a layer, since brackets nest at most 64 deep,"));
        }
        let outer = std::mem::replace(&mut self.numbers_ahead, numbers_ahead);
        let inner = self.sum(depth + 1);
        self.numbers_ahead = outer;
        inner
    }

    /// The arguments of a function, and its closing bracket.
    fn call(&mut self, signature: &Signature, depth: usize) -> Result<Call, AnalysisError> {
        let expect = |parser: &mut Self, sign| {
            parser.accept(&[sign]).map(drop).ok_or_else(|| parser.fault(signature.usage))
        };
        let mut operands = vec![self.nested(depth, signature.numbers)?];
        while operands.len() < signature.operands {
            expect(self, ',')?;
            operands.push(self.nested(depth, 0)?);
        }
        let mut numbers: Vec<BigDecimal> = Vec::new();
        while numbers.len() < signature.numbers {
            expect(self, ',')?;
            let (text, rest) =
                self.rest.split_at(self.rest.find([',', ')']).unwrap_or(self.rest.len()));
            let number = decimal(&text.replace(['−', '–'], "-"));
            let number = number.map_err(|_| self.fault("a number"))?;
            if signature.function == Function::WithArea
                && numbers.last().map_or(number.is_negative(), |from| number <= *from)
            {
                return Err(self.fault("a range of areas from low to high"));
            }
            numbers.push(number);
            self.rest = rest;
        }
        expect(self, ')')?;
        Ok(Call { function: signature.function, operands, numbers })
    }

    /// Whether a text begins with the commas and numbers that end the present call. So the 1 in
    /// `sized(8/0,1)` is no datatype.
    fn are_numbers_of_call(&self, text: &str) -> bool {
        self.numbers_ahead > 0
            && text.split_once(')').is_some_and(|(arguments, _)| {
                let numbers = arguments.split(',').skip(1);
                numbers.clone().count() == self.numbers_ahead
                    && numbers.clone().all(|number| decimal(number).is_ok())
            })
    }

    fn named(&mut self) -> Result<Pattern, AnalysisError> {
        let (name, rest) = self
            .rest
            .split_at(self.rest.find(|sign| SIGNS.contains(sign)).unwrap_or(self.rest.len()));
        if name.trim().is_empty() {
            return Err(self.fault("a layer"));
        }
        self.rest = rest;
        Ok(Pattern::literal(name.trim()))
    }

    /// A layer number and a list of datatypes. A dash or comma that a new `number/` follows is not
    /// part of the list, so that `8/0-8/24` is a difference.
    fn numbered(&mut self) -> Result<Option<Pattern>, AnalysisError> {
        let Some((numbers, mut rest)) =
            range_at(self.rest).and_then(|(range, rest)| Some((range, rest.strip_prefix('/')?)))
        else {
            return Ok(None);
        };
        let after = |rest, sign| {
            range_at(str::strip_prefix(rest, sign)?)
                .filter(|(_, rest): &(_, &str)| !rest.starts_with('/'))
        };
        let mut datatypes = Vec::new();
        let mut next = range_at(rest);
        while let Some((mut range, after_first)) = next {
            rest = after_first;
            if let Some(([_, high], after_second)) = after(rest, '-') {
                (range[1], rest) = (high, after_second);
            }
            if range[0] > range[1] {
                return Err(self.fault("a range of datatypes from low to high"));
            }
            datatypes.push(range);
            next = after(rest, ',').filter(|_| !self.are_numbers_of_call(rest));
        }
        if datatypes.is_empty()
            || rest.starts_with(|sign: char| sign.is_alphanumeric() || "_./".contains(sign))
        {
            return Ok(None);
        }
        let text = self.rest[..self.rest.len() - rest.len()].into();
        self.rest = rest;
        Ok(Some(Pattern { text, numbers: Some([vec![numbers], datatypes]) }))
    }
}

/// A number or a star at the start of the text, and what follows.
fn range_at(text: &str) -> Option<([u64; 2], &str)> {
    if let Some(rest) = text.strip_prefix('*') {
        return Some(([0, u64::MAX], rest));
    }
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some(([digits.parse().ok()?; 2], rest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::naming::numbers_in;

    const LAYERS: [&str; 8] = ["8/0", "8/5", "8/22", "8/24", "9/0", "a-b", "metal 1", "3/4x"];

    /// With full brackets, and each operand as the layers that it matches.
    fn spelled_out(text: &str) -> String {
        let mut operand = |term: &Term| {
            let Term::Layers(patterns) = term else { panic!("{text} has a call") };
            let matches = |pattern: &Pattern, layer: &str| {
                pattern.text == layer || numbers_in(layer).is_some_and(|it| pattern.matches(it))
            };
            let matched = LAYERS
                .into_iter()
                .filter(|layer| patterns.iter().any(|pattern| matches(pattern, layer)));
            format!("[{}]", matched.collect::<Vec<_>>().join(","))
        };
        parse(text).unwrap().evaluate(&mut operand, &|left, operator, right| {
            format!("({left} {operator:?} {right})")
        })
    }

    #[test]
    fn patterns_precedence_and_gathering() {
        for (text, expected) in [
            ("(8/0 + 8/22) - 8/24", "([8/0,8/22] Difference [8/24])"),
            ("8/0-8/24", "([8/0] Difference [8/24])"),
            ("8/0|9/0 | 8/5 & 8/22", "([8/0,9/0] Union ([8/5] Intersection [8/22]))"),
            ("8/0-22", "[8/0,8/5,8/22]"),
            ("8/0,23-*+*/0", "[8/0,8/24,9/0]"),
            ("8/* - 8/5 - 8/24", "([8/0,8/5,8/22,8/24] Difference [8/5,8/24])"),
            ("8/0 - 8/5 + 9/0", "(([8/0] Difference [8/5]) Union [9/0])"),
            ("8/0 + 8/5 & 9/0 ^ 'a-b'", "(([8/0] Union ([8/5] Intersection [9/0])) Xor [a-b])"),
            (" metal 1+\"a-b\" + 3/4x ", "[a-b,metal 1,3/4x]"),
        ] {
            assert_eq!(spelled_out(text), expected, "{text}");
        }
        assert_eq!(split_pair("8/0,5,9/0"), Ok(["8/0,5", "9/0"]));
        assert_eq!(split_pair("'a,b' + c, d"), Ok(["'a,b' + c", "d"]));
    }

    #[test]
    fn calls_nest_and_take_their_numbers_from_the_end() {
        for (text, expected) in [
            ("sized(8/0,1)", "sized(8/0, 1)"),
            ("sized(8/0,22,-0.5)", "sized(8/0,22, -0.5)"),
            ("with_area(8/0,0,1)", "with_area(8/0, 0, 1)"),
            ("sized((8/0,1), −2)", "sized(8/0,1, -2)"),
            ("inside(8/0,5,9/0) - holes (a+b)", "inside(8/0,5, 9/0) - holes(a + b)"),
            ("sized(outside(a, b & c), 1e-1)", "sized(outside(a, b & c), 0.1)"),
            ("sized + holes", "sized + holes"),
        ] {
            assert_eq!(parse(text).unwrap().to_string(), expected);
        }
        assert_eq!(split_pair("sized(a, 1), inside(b, c)"), Ok(["sized(a, 1)", "inside(b, c)"]));
    }

    #[test]
    fn names_stand_for_expressions_but_not_for_themselves() {
        let definitions = |name: &str| match name {
            "gate" => Some("poly & diff"),
            "loop" => Some("sized(loop, 1)"),
            "twice" => Some("twice + twice"),
            _ => None,
        };
        let expanded = parse_with("well - gate", &definitions).unwrap();
        assert_eq!(expanded.to_string(), "well - (poly & diff)");
        assert!(["loop", "twice"].iter().all(|text| parse_with(text, &definitions).is_err()));
    }

    #[test]
    fn a_long_expression_does_not_overflow_the_stack() {
        let long = parse(&["a"; 200_000].join("^")).unwrap();
        assert_eq!(long.map(|_| 0).truth_table(), [false, false]);
    }

    #[test]
    fn faults_name_their_column() {
        let deep = "(".repeat(100_000);
        for (text, place) in [
            ("", 1),
            ("a +", 4),
            ("(a", 3),
            ("a)", 2),
            ("é & & b", 5),
            ("'a", 2),
            ("8/5-1", 1),
            ("8/0 9/0", 5),
            (&deep, 66),
            ("sized(a)", 8),
            ("sized(a, b)", 9),
            ("holes(a, b)", 8),
            ("with_area(a,2,1)", 15),
            ("grown(a, 1)", 6),
        ] {
            assert!(
                matches!(parse(text), Err(AnalysisError::Syntax { column, .. }) if column == place),
                "{text}"
            );
        }
    }
}
