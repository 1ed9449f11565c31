//! Reading the text of an expression, by recursive descent.

use super::pattern::{Pattern, SIGNS, Written};
use super::tree::{Expr, Operator};
use crate::analysis::AnalysisError;

const MOST_NESTING: usize = 64;

pub(crate) fn parse(text: &str) -> Result<Written, AnalysisError> {
    let mut parser = Parser { text, rest: text };
    let expr = parser.sum(0)?;
    if parser.rest.is_empty() { Ok(expr) } else { Err(parser.fault("one of + | - & ^")) }
}

/// Splits `a,b` at the comma that is neither in quotes nor in a list of datatypes.
pub(crate) fn split_pair(text: &str) -> Result<[&str; 2], AnalysisError> {
    let mut parser = Parser { text, rest: text };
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
    let (Some(Expr::Operand(patterns)), Expr::Operand(more)) = (last, &mut right) else {
        return left.then(operator, right);
    };
    patterns.append(more);
    left
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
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
            Some('(') if depth == MOST_NESTING => {
                return Err(self.fault("a layer, since brackets nest at most 64 deep,"));
            }
            Some('(') => {
                let inner = self.sum(depth + 1)?;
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
        Ok(Expr::Operand(vec![pattern]))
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
            next = after(rest, ',');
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
        let mut operand = |patterns: &Vec<Pattern>| {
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
        ] {
            assert!(
                matches!(parse(text), Err(AnalysisError::Syntax { column, .. }) if column == place),
                "{text}"
            );
        }
    }
}
