//! The commands that begin with a digit, to which each tool has given meanings of its own.

use super::command::Command;
use crate::format::ReadError;

/// Xic's number for the property that holds the ends of the next wire.
const WIRE_ENDS_PROPERTY: &str = "7033";

pub(super) enum Extension<'c> {
    /// `9`: the name of the symbol being defined, or of the one that is called next.
    Name(&'c str),
    /// `93`: the next call is an array, with its pitch in the caller's coordinates.
    Array(Array),
    /// Xic's `1 Array`: the next call is an array, whose pitch is transformed with the symbol.
    TurnedArray(Array),
    /// Xic's `1 Magnify`, for the next call.
    Magnification(f64),
    /// Xic's `1 Bound`: the box around the next call.
    Bound,
    /// `98`: the ends of all further wires.
    WireEnds(WireEnds),
    /// Xic's `5 7033 PATHTYPE`: the ends of the next wire.
    NextWireEnds(WireEnds),
    /// `94`, `95` and `4N`: a text, its point unless that is malformed, and its layer unless that is the
    /// current one.
    Label(&'c str, Option<[f64; 2]>, Option<&'c str>),
    /// A caption, a property or a line without width.
    Annotation,
    /// An unknown extension, which may carry geometry, by its number.
    Unknown(String),
}

#[derive(Clone, Copy)]
pub(super) struct Array {
    /// Columns and rows.
    pub counts: [u64; 2],
    pub pitch: [i64; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum WireEnds {
    Flush,
    Round,
    Square,
}

impl WireEnds {
    /// The numbers are GDSII's path types.
    pub(super) fn numbered(number: i64) -> Option<Self> {
        [Self::Flush, Self::Round, Self::Square].get(usize::try_from(number).ok()?).copied()
    }
}

impl Array {
    fn new([columns, dx, rows, dy]: [i64; 4]) -> Self {
        Self { counts: [columns, rows].map(|count| count.max(1) as u64), pitch: [dx, dy] }
    }
}

impl<'c> Extension<'c> {
    /// A label's text may be quoted, and is followed by so many `sides` of a box and then by its point.
    /// A number after the point is the height of the letters.
    fn label(words: &'c str, sides: usize) -> Self {
        let words = words.trim();
        let quoted = ['"', '\''].into_iter().find_map(|it| words.strip_prefix(it)?.split_once(it));
        let (text, rest) =
            quoted.or_else(|| words.split_once(char::is_whitespace)).unwrap_or_default();
        let rest = rest.split(|sign: char| sign.is_whitespace() || sign == ',');
        let mut rest = rest.filter(|word| !word.is_empty()).skip(sides);
        let [x, y] = [(); 2].map(|()| rest.next()?.parse().ok().filter(|it: &f64| it.is_finite()));
        Self::Label(text, x.zip(y).map(Into::into), rest.find(|word| word.parse::<f64>().is_err()))
    }

    pub(super) fn of(command: &'c Command) -> Result<Self, ReadError> {
        let text = command.rest.trim_start_matches(|sign: char| sign.is_ascii_digit());
        let number =
            format!("{}{}", command.kind, &command.rest[..command.rest.len() - text.len()]);
        let words: Vec<&str> = text.split_whitespace().collect();
        let numbers = command.numbers();
        let known = match (&*number, &words[..], numbers.as_deref()) {
            ("9", [], _) => Some(Self::Annotation),
            ("9", ..) => Some(Self::Name(text.trim().trim_matches('"'))),
            ("93", _, Ok(&[_, columns, dx, rows, dy])) => {
                Some(Self::Array(Array::new([columns, dx, rows, dy])))
            }
            ("98", _, Ok(&[_, ends])) => WireEnds::numbered(ends).map(Self::WireEnds),
            ("1", ["Array", ..], Ok(&[columns @ (1..), dx, rows @ (1..), dy])) => {
                Some(Self::TurnedArray(Array::new([columns, dx, rows, dy])))
            }
            ("1", ["Array", ..], _) => {
                return Err(command.fault("needs a positive count and a pitch for each of x and y"));
            }
            ("1", ["Magnify", factors @ ..], _) => match factors.join(" ").parse::<f64>() {
                Ok(factor) if factor.is_normal() && factor > 0.0 => {
                    Some(Self::Magnification(factor))
                }
                _ => return Err(command.fault("needs one positive factor")),
            },
            ("1", ["Bound", ..], _) => Some(Self::Bound),
            ("5", [WIRE_ENDS_PROPERTY, "PATHTYPE", ..], Ok(&[_, ends])) => {
                WireEnds::numbered(ends).map(Self::NextWireEnds)
            }
            ("5", [property, ..], _) if property.parse::<i64>().is_ok() => Some(Self::Annotation),
            ("94", ..) => Some(Self::label(text, 0)),
            ("95", ..) => Some(Self::label(text, 2)),
            ("4", ..) if text.starts_with('N') => Some(Self::label(&text[1..], 0)),
            // These are lines, captions, a cell's box, and the names of instances.
            ("0", ..) if text.starts_with('V') => Some(Self::Annotation),
            ("4", ..) if text.starts_with(['A', 'B']) => Some(Self::Annotation),
            ("2" | "91" | "92", ..) => Some(Self::Annotation),
            _ => None,
        };
        Ok(known.unwrap_or(Self::Unknown(number)))
    }
}
