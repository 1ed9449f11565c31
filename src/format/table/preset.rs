//! The columns of tables that have no header.

use std::borrow::Cow;
use std::path::Path;

use super::columns::{Columns, Form};
use super::fields::{Delimiter, TextLine, fields_of, without_remark};
use super::number::is_number;
use crate::format::ReadError;
use crate::format::error::quoted;
use crate::format::text::is_among;

/// ACT's keywords for a rectangle of material, and for one that outlines the cell.
const ACT_RECTS: &str = "rect inrect outrect";
const ACT_BOXES: &str = "bbox sbox";
/// What an ACT row has in place of a net.
pub(super) const ACT_NO_NET: &str = "#";
/// The non-physical layers of an ACT file. The first outlines the cell.
pub(super) const ACT_AUXILIARY: [&str; 3] = ["bbox", "sbox", "$align"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Preset {
    /// `x0 y0 x1 y1`.
    Plain,
    /// `name x0 y0 x1 y1`. Only ordered corners distinguish it from `name x y width height`.
    Named,
    /// `rect net layer x0 y0 x1 y1`, and perhaps a side.
    Act,
    /// `name width height left bottom`, and perhaps thermal properties.
    HotSpot,
}

impl Preset {
    /// The preset and delimiter of a table with this first row. `body` begins with the row, and
    /// the lines in `skipped` come before it.
    pub(super) fn of(
        row: &str,
        body: &str,
        skipped: &[TextLine<'_>],
        path: &Path,
    ) -> Option<(Self, Delimiter)> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let has_ending = |ending| name.trim_end_matches(".gz").ends_with(ending);
        let words = fields_of(row, Delimiter::Blanks);
        let is_act_box = words.first().is_some_and(|first| is_among(first, ACT_BOXES))
            && (has_ending(".rect") || body.lines().take(16).any(is_act_rect));
        if is_act_box || is_act_rect(row) {
            return Some((Self::Act, Delimiter::Blanks));
        }
        // HotSpot's own files explain their columns in a comment.
        if (has_ending(".flp") || skipped.iter().any(|line| line.text.contains("<left-x>")))
            && words.get(1..5).is_some_and(are_numbers)
        {
            return Some((Self::HotSpot, Delimiter::Blanks));
        }
        let brackets = Delimiter::is_bracketed(row).then_some(Delimiter::Brackets);
        let delimiters = || Delimiter::RAREST_FIRST.into_iter().chain(brackets);
        let plain = [Delimiter::Blanks].into_iter().chain(delimiters()).find(|&delimiter| {
            let fields = fields_of(row, delimiter);
            let fields = without_remark(&fields, 4);
            fields.len() == 4 && are_numbers(fields)
        });
        let named = delimiters().find(|&delimiter| {
            let fields = fields_of(row, delimiter);
            matches!(without_remark(&fields, 5), [name, numbers @ ..]
                if numbers.len() == 4 && are_numbers(numbers) && !name.is_empty() && !is_number(name))
        });
        let plain = plain.map(|delimiter| (Self::Plain, delimiter));
        plain.or(named.map(|delimiter| (Self::Named, delimiter)))
    }

    pub(super) fn columns(self) -> Columns {
        let named = |name, columns| Columns { name: Some(name), ..columns };
        match self {
            Self::Plain => Columns::of_numbers([0, 1, 2, 3], Form::Corners, 4),
            Self::Named => named(0, Columns::of_numbers([1, 2, 3, 4], Form::Corners, 5)),
            Self::HotSpot => named(0, Columns::of_numbers([3, 4, 1, 2], Form::CornerAndSize, 5)),
            Self::Act => Columns {
                layer: Some(2),
                ..named(1, Columns::of_numbers([3, 4, 5, 6], Form::Corners, 7))
            },
        }
    }

    pub(super) fn normalise(self, fields: &mut Vec<Cow<'_, str>>) -> Result<(), ReadError> {
        match self {
            Self::Plain | Self::Named => {}
            Self::HotSpot => fields.truncate(5),
            Self::Act if is_among(&fields[0], ACT_BOXES) => {
                drop(fields.splice(..0, ["rect", ACT_NO_NET].map(Cow::from)));
            }
            Self::Act if is_among(&fields[0], ACT_RECTS) => {
                if fields.get(7).is_some_and(|side| !is_number(side)) {
                    fields.truncate(7);
                }
            }
            Self::Act => {
                return Err(ReadError::malformed(format!(
                    "{} is none of ACT's rect, inrect, outrect, bbox and sbox",
                    quoted(&fields[0])
                )));
            }
        }
        Ok(())
    }
}

fn are_numbers(fields: &[Cow<'_, str>]) -> bool {
    fields.iter().all(|field| is_number(field))
}

fn is_act_rect(line: &str) -> bool {
    let words = fields_of(line, Delimiter::Blanks);
    words.get(3..7).is_some_and(are_numbers)
        && is_among(&words[0], ACT_RECTS)
        && !is_number(&words[2])
}
