//! Numbers as people and spreadsheets write them, with either decimal mark and grouped digits.

use crate::format::DecimalMark;
use crate::format::decimal::Decimal;

/// Characters that only ever group digits: spaces of several widths, and the Swiss apostrophe.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[inline]
pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<Decimal> {
    match mark {
        DecimalMark::Point => Decimal::parse(text).or_else(|| respelled(text, '.', ',')),
        DecimalMark::Comma if text.contains([',', '.']) => respelled(text, ',', '.'),
        DecimalMark::Comma => Decimal::parse(text).or_else(|| respelled(text, ',', '.')),
    }
}

fn respelled(text: &str, mark: char, other_mark: char) -> Option<Decimal> {
    // No number is this long, and splitting a huge field would fill the memory.
    const LONGEST: usize = 1000;
    if text.len() > LONGEST {
        return None;
    }
    let text = text.replace('−', "-");
    let (whole, fraction) =
        text.split_once(mark).map_or((&*text, None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> =
        whole.split(|sign| sign == other_mark || GROUPING.contains(&sign)).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let first = first.strip_prefix(['-', '+']).unwrap_or(first);
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first);
        if !leads || !rest.iter().all(|group| group.len() == 3 && is_digits(group)) {
            return None;
        }
    }
    if fraction.is_some_and(|fraction| text.ends_with(',') && fraction.is_empty()) {
        return None;
    }
    Decimal::parse(
        &fraction.into_iter().fold(groups.concat(), |whole, fraction| whole + "." + fraction),
    )
}

pub(super) fn is_number(text: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| parse(text, mark).is_some())
}

/// The value under either mark, for comparing fields that are not measured.
pub(super) fn approximate(text: &str) -> Option<f64> {
    parse(text, DecimalMark::Point).or_else(|| parse(text, DecimalMark::Comma)).map(Decimal::to_f64)
}

/// What one number shows about its table's decimal mark.
pub(super) enum Evidence {
    None,
    For(DecimalMark),
    /// The number has a different value under each mark, as 1,250 does.
    Either,
}

pub(super) fn evidence(text: &str) -> Evidence {
    match (parse(text, DecimalMark::Point), parse(text, DecimalMark::Comma)) {
        (Some(_), None) => Evidence::For(DecimalMark::Point),
        (None, Some(_)) => Evidence::For(DecimalMark::Comma),
        (point, comma) if point == comma => Evidence::None,
        _ => Evidence::Either,
    }
}
