//! Layer expressions: `(8/0 + 8/22) - 8/24`, `68/*`, `67/0-4,6-*`, `"a-b" & c`.

use crate::analysis::AnalysisError;
use crate::layout::Top;

const MOST_NESTING: usize = 64;
/// A name that holds one of these needs quotes.
const SIGNS: &str = "+|-−–^&(),\"";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Union,
    Difference,
    Intersection,
    Xor,
}

/// A term of an expression in postfix order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term<T> {
    Operand(T),
    Apply(Operator),
}

/// Evaluates postfix terms, which the parser has made well formed.
pub(crate) fn evaluate<T, V>(
    terms: &[Term<T>],
    mut operand: impl FnMut(&T) -> V,
    apply: impl Fn(Operator, V, V) -> V,
) -> V {
    let mut stack = Vec::new();
    for term in terms {
        let value = match term {
            Term::Operand(value) => operand(value),
            Term::Apply(operator) => {
                let (right, left) =
                    stack.pop().zip(stack.pop()).expect("an operator follows two operands");
                apply(*operator, left, right)
            }
        };
        stack.push(value);
    }
    stack.pop().expect("an expression has a value")
}

/// Whether a point is in the formula's region, for each set of its operands that may cover it.
pub(crate) fn truth_table(formula: &[Term<u8>]) -> Vec<bool> {
    let apply = |operator, left: bool, right: bool| match operator {
        Operator::Union => left || right,
        Operator::Difference => left && !right,
        Operator::Intersection => left && right,
        Operator::Xor => left != right,
    };
    let sets = 2_usize << last_operand(formula);
    (0..sets).map(|set| evaluate(formula, |operand| set >> operand & 1 == 1, apply)).collect()
}

/// The same formula of operands that count from `first`.
pub(crate) fn renumbered(formula: &[Term<u8>], first: u8) -> Vec<Term<u8>> {
    let moved = |term: &Term<u8>| {
        if let Term::Operand(operand) = term {
            Term::Operand(first + operand)
        } else {
            term.clone()
        }
    };
    formula.iter().map(moved).collect()
}

pub(crate) fn last_operand(formula: &[Term<u8>]) -> u8 {
    evaluate(formula, |&operand| operand, |_, left, right| left.max(right))
}

/// Names one layer, or several by their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub text: String,
    /// The ranges of layer numbers and of datatypes.
    numbers: Option<[Vec<[u64; 2]>; 2]>,
}

impl Pattern {
    pub(crate) fn literal(name: &str) -> Self {
        Self { text: name.into(), numbers: None }
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.numbers.is_none()
    }

    /// The layers with shapes that the pattern names.
    pub(crate) fn layers_in<'a>(&self, top: &Top<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
        let matches = |name: &&str| {
            *name == self.text || top.layout().number_of(name).is_some_and(|it| self.matches(it))
        };
        let names: Vec<_> = match self.numbers {
            None => top.find_layers(&self.text).collect(),
            Some(_) => top.layer_names().into_iter().filter(matches).collect(),
        };
        names.into_iter()
    }

    fn spelled(&self) -> String {
        match &self.text {
            text if !self.is_literal() || !text.contains(|it| SIGNS.contains(it)) => text.clone(),
            text if text.contains('"') => format!("'{text}'"),
            text => format!("\"{text}\""),
        }
    }

    /// Takes a layer's number and datatype.
    pub(crate) fn matches(&self, numbers: [u64; 2]) -> bool {
        let is_among = |(ranges, number): (&Vec<[u64; 2]>, u64)| {
            ranges.iter().any(|&[low, high]| (low..=high).contains(&number))
        };
        self.numbers.as_ref().is_some_and(|ranges| ranges.iter().zip(numbers).all(is_among))
    }
}

/// The text of an expression without the layers that are not present. `None` if it is empty then.
pub(crate) fn without_empty(
    terms: &[Term<Vec<Pattern>>],
    is_present: impl Fn(&Pattern) -> bool,
) -> Option<String> {
    // Each value is a text, and whether it needs brackets as an operand.
    let operand = |patterns: &Vec<Pattern>| {
        let names: Vec<_> =
            patterns.iter().filter(|it| is_present(it)).map(Pattern::spelled).collect();
        (!names.is_empty()).then(|| (names.join(" + "), names.len() > 1))
    };
    let bracketed = |(text, is_compound)| if is_compound { format!("({text})") } else { text };
    let apply = |operator, left, right| match (operator, left, right) {
        (_, Some(left), Some(right)) => {
            let sign = ["+", "-", "&", "^"][operator as usize];
            Some((format!("{} {sign} {}", bracketed(left), bracketed(right)), true))
        }
        (Operator::Intersection, ..) => None,
        (Operator::Difference, left, _) => left,
        (_, left, right) => left.or(right),
    };
    evaluate(terms, operand, apply).map(|(text, _)| text)
}

/// Each operand is a union of patterns. Unions are gathered where they can be, since the cost of a
/// sweep can double with each operand.
pub(crate) fn parse(text: &str) -> Result<Vec<Term<Vec<Pattern>>>, AnalysisError> {
    let mut parser = Parser { text, rest: text, terms: Vec::new() };
    parser.sum(0)?;
    if parser.rest.is_empty() { Ok(parser.terms) } else { Err(parser.fault("one of + | - & ^")) }
}

/// Splits `a,b` at the comma that is neither in quotes nor in a list of datatypes.
pub(crate) fn split_pair(text: &str) -> Result<[&str; 2], AnalysisError> {
    let mut parser = Parser { text, rest: text, terms: Vec::new() };
    parser.sum(0)?;
    let second =
        parser.rest.strip_prefix(',').ok_or_else(|| parser.fault("a comma and a second layer"))?;
    Ok([text[..text.len() - parser.rest.len()].trim(), second.trim()])
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    terms: Vec<Term<Vec<Pattern>>>,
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

    fn sum(&mut self, depth: usize) -> Result<(), AnalysisError> {
        self.product(depth)?;
        while let Some(sign) = self.accept(&['+', '|', '-', '−', '–', '^']) {
            self.product(depth)?;
            self.apply(match sign {
                '+' | '|' => Operator::Union,
                '^' => Operator::Xor,
                _ => Operator::Difference,
            });
        }
        Ok(())
    }

    fn product(&mut self, depth: usize) -> Result<(), AnalysisError> {
        self.operand(depth)?;
        while self.accept(&['&']).is_some() {
            self.operand(depth)?;
            self.apply(Operator::Intersection);
        }
        Ok(())
    }

    fn apply(&mut self, operator: Operator) {
        use {Operator::*, Term::*};
        match &mut self.terms[..] {
            [.., Operand(left), Operand(right)] if operator == Union => left.append(right),
            [.., Operand(left), Apply(last @ (Union | Difference)), Operand(right)]
                if operator == *last =>
            {
                left.append(right)
            }
            _ => return self.terms.push(Apply(operator)),
        }
        self.terms.pop();
    }

    fn operand(&mut self, depth: usize) -> Result<(), AnalysisError> {
        let pattern = match self.accept(&['(', '"', '\'']) {
            Some('(') if depth == MOST_NESTING => {
                return Err(self.fault("a layer, since brackets nest at most 64 deep,"));
            }
            Some('(') => {
                self.sum(depth + 1)?;
                return self
                    .accept(&[')'])
                    .map(drop)
                    .ok_or_else(|| self.fault("an operator or a closing bracket"));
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
        self.terms.push(Term::Operand(vec![pattern]));
        Ok(())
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
        let operand = |patterns: &Vec<Pattern>| {
            let matches = |pattern: &Pattern, layer: &str| {
                pattern.text == layer || numbers_in(layer).is_some_and(|it| pattern.matches(it))
            };
            let matched = LAYERS
                .into_iter()
                .filter(|layer| patterns.iter().any(|pattern| matches(pattern, layer)));
            format!("[{}]", matched.collect::<Vec<_>>().join(","))
        };
        evaluate(&parse(text).unwrap(), operand, |operator, left, right| {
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
