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
    /// A label, a property or a line without width.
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
            // These are lines, texts, a cell's box, and the names of instances and signals.
            ("0", ..) if text.starts_with('V') => Some(Self::Annotation),
            ("4", ..) if text.starts_with(['A', 'B', 'N']) => Some(Self::Annotation),
            ("2" | "91" | "92" | "94" | "95", ..) => Some(Self::Annotation),
            _ => None,
        };
        Ok(known.unwrap_or(Self::Unknown(number)))
    }
}
