//! Warnings about ignored lines and columns that could affect the geometry.

use std::borrow::Cow;

use super::columns::Form;
use super::dialect::{Dialect, Naming};
use super::fields::{TextLine, comment_text, fields_of};
use super::header;
use super::headings::{Heading, Relevance, SIZES, is_unit};
use super::number;
use super::preset::Preset;
use crate::format::error::quoted;
use crate::format::reading::Reading;
use crate::format::text::is_among;

/// Orientations, as layout tools name them, that are not the upright one.
const TURNS: &str = "R90 R180 R270 MX MY MXR90 MYR90 M0 M45 M90 M135 E W FN FS FE FW";
/// Values with which a column has no effect.
const NEUTRAL: &str = "R0 N false no none - ";

/// Warns of suspicious lines before the first row, and of a first row that may be a header.
pub(super) fn warn_of_preamble(dialect: &Dialect<'_>, reading: &mut Reading) {
    let mut warn = |line: TextLine<'_>, doubt: &str| {
        reading.position = Some(line.position());
        reading.warn(format!("{} {doubt}", quoted(line.text)));
    };
    let option = dialect.columns.as_option();
    for &line in &dialect.preamble.skipped {
        if may_be_row(line.text, dialect) {
            warn(line, "may be a row, but is left out; mend it, or pass it with `skip_lines`");
        } else if may_name_columns(line.text, dialect) {
            warn(line, &format!("may name the columns, but they are read as {option}"));
        } else if may_move_rows(line.text, dialect) {
            warn(line, &format!("is not understood; the rows are taken as written, as {option}"));
        }
    }
    if let Naming::Prose(line) = dialect.naming {
        warn(line, &format!("is taken to mean {option}"));
    }
    if let Naming::Header(line) = dialect.naming {
        let is_known = |unit: &str| unit.is_empty() || is_unit(unit);
        let headings = dialect.columns.numbers.map(|column| &dialect.columns.headings[column]);
        if let Some(odd) = headings.iter().find(|heading| !is_known(&Heading::new(heading).unit)) {
            warn(line, &format!("is read as {option}, whatever the brackets of {odd} mean"));
        }
    } else if is_numbering(dialect) {
        warn(
            dialect.first_row,
            "may be a header that numbers the columns, but is read as a rectangle; \
             `skip_lines` passes it",
        );
    }
}

/// Warns if a comment among the rows looks like a row or a different header.
pub(super) fn warn_of_comment(line: TextLine<'_>, dialect: &Dialect<'_>, reading: &mut Reading) {
    let own = &dialect.columns;
    let names_other_columns = || {
        let found = header::in_comment(line.text).ok().flatten();
        found.is_some_and(|other| other.form != own.form || other.numbers != own.numbers)
    };
    reading.position = Some(line.position());
    if may_be_row(line.text, dialect) {
        reading.warn(
            "whole rows that begin with a comment sign are left out; quote a name that begins so",
        );
    } else if header::coordinate_words(line.text) >= 4 && names_other_columns() {
        let line = quoted(line.text);
        let option = own.as_option();
        reading.warn(format!("{line} names other columns, but all rows are read as {option}"));
    }
}

/// Whether a word is a number, even with a unit, a key or a currency on it.
fn has_figure(word: &str) -> bool {
    let value = word.rsplit('=').next().unwrap_or(word);
    value.trim_start_matches(|sign: char| !sign.is_alphanumeric()).starts_with(char::is_numeric)
}

fn may_be_row(line: &str, dialect: &Dialect<'_>) -> bool {
    let columns = &dialect.columns;
    let fields = fields_of(line, dialect.delimiter);
    let has_figure_at = |column: &&usize| fields.get(**column).is_some_and(|at| has_figure(at));
    let figures = columns.numbers.iter().filter(has_figure_at).count();
    let has_columns =
        fields.len() <= columns.headings.len() && columns.needed().all(|at| at < fields.len());
    if comment_text(line).is_some() {
        // The marker may be part of a name, unless the format defines it as a comment.
        let begins_with_text = !columns.numbers.contains(&0);
        let has_comments = dialect.is(Preset::Act) || dialect.is(Preset::HotSpot);
        return begins_with_text && !has_comments && has_columns && figures >= 3;
    }
    let words = header::bare_words(line);
    (has_columns && figures >= 2)
        || words.iter().filter(|word| has_figure(word)).count() >= 4 && !is_dated(line)
}

/// Whether a line has a time of day, whose many numbers do not make it a row.
fn is_dated(line: &str) -> bool {
    line.as_bytes().array_windows().any(|[before, sign, after]| {
        *sign == b':' && before.is_ascii_digit() && after.is_ascii_digit()
    })
}

fn may_name_columns(line: &str, dialect: &Dialect<'_>) -> bool {
    if !dialect.is(Preset::Plain) && !dialect.is(Preset::Named) {
        return false;
    }
    let words = header::bare_words(line);
    let has_axis =
        |axis: [char; 2]| words.iter().any(|word| word.starts_with(axis) || word.ends_with(axis));
    let is_name = |word: &&str| !has_figure(word) && !word.contains('.');
    let is_list = words.len() == dialect.columns.headings.len() && words.iter().all(is_name);
    // Most comments of four words are prose.
    let is_prose = comment_text(line).is_some() && !(has_axis(['x', 'X']) && has_axis(['y', 'Y']));
    let names_sizes = words.iter().any(|word| is_among(word, "xywh ltwh tlwh cxcywh"));
    let names_corners = || {
        let found = header::in_comment(line).ok().flatten();
        found.is_some_and(|found| found.form == Form::Corners && found.numbers.is_sorted())
    };
    (is_list && !is_prose || names_sizes || header::coordinate_words(line) >= 2) && !names_corners()
}

/// Whether a line mentions centres, or states a scale or an offset.
fn may_move_rows(line: &str, dialect: &Dialect<'_>) -> bool {
    let words = header::bare_words(line);
    let is_centre = |word: &&str| is_among(word, "center centre centers centres centered centred");
    let states_factor = |[key, value]: &[&str; 2]| {
        is_among(key, "scale magscale offset rotation") && has_figure(value)
    };
    let is_inferred = dialect.naming != Naming::Options;
    (is_inferred && dialect.columns.form == Form::CornerAndSize && words.iter().any(is_centre))
        || words.array_windows().any(states_factor)
}

/// Whether the first row is 0, 1, 2 and so on, as pandas heads the columns of a bare array.
fn is_numbering(dialect: &Dialect<'_>) -> bool {
    let fields = fields_of(dialect.first_row.text, dialect.delimiter);
    let mut numbered = fields.iter().skip_while(|field| field.is_empty()).zip(0..);
    numbered.all(|(field, number)| *field == number.to_string())
}

/// The columns that are not read, and have so far held nothing that could matter.
pub(super) struct Watch(Vec<Watched>);

struct Watched {
    column: usize,
    relevance: Relevance,
    /// The axis, if the column is a width or a height that may just repeat what the corners say.
    size_along: Option<usize>,
}

impl Watch {
    pub(super) fn new(dialect: &Dialect<'_>) -> Self {
        let columns = &dialect.columns;
        let is_read = |column| columns.needed().chain(columns.name).any(|read| read == column);
        let watched = columns.headings.iter().enumerate().filter_map(|(column, heading)| {
            let heading = Heading::new(heading);
            let relevance = heading.relevance();
            let size_along =
                (0..2).find(|&axis| SIZES.iter().any(|size| size[axis] == heading.word));
            (!is_read(column) && relevance != Relevance::Descriptive).then_some(Watched {
                column,
                relevance,
                size_along,
            })
        });
        Self(watched.collect())
    }

    /// Warns of each column once, at the first row in which it could matter.
    #[inline]
    pub(super) fn look_at(
        &mut self,
        fields: &[Cow<'_, str>],
        dialect: &Dialect<'_>,
        reading: &mut Reading,
    ) {
        self.0.retain(|watched| {
            let field = fields.get(watched.column).map_or("", |field| field);
            let could_matter = watched.could_matter(field, fields, dialect);
            if could_matter {
                reading.warn(format!(
                    "the column {} is ignored, though its {} may bear on the geometry; \
                     if it does not, give {}",
                    dialect.columns.headings[watched.column],
                    quoted(field),
                    dialect.columns.as_option()
                ));
            }
            !could_matter
        });
    }
}

impl Watched {
    fn could_matter(&self, field: &str, fields: &[Cow<'_, str>], dialect: &Dialect<'_>) -> bool {
        let Some(value) = number::approximate(field) else {
            return match self.relevance {
                Relevance::Geometric => !is_among(field, NEUTRAL),
                _ => is_among(field, TURNS),
            };
        };
        let size = self.size_along.and_then(|axis| {
            let number = |at: usize| number::approximate(&fields[dialect.columns.numbers[at]]);
            let is_corner = dialect.columns.form == Form::Corners;
            Some((number(axis + 2)? - if is_corner { number(axis)? } else { 0.0 }).abs())
        });
        size.map_or(value != 0.0, |size| (size - value).abs() > 1e-6 * size)
    }
}
