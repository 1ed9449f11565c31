//! Suggesting options under which a refused table could be read. They are never applied unasked.

use super::columns::{Columns, Form};
use super::fields::{Delimiter, TextLine, comment_text, fields_of, words};
use super::headings::{CENTRES, Heading, LAYERS, ORIGINS};
use super::number;
use crate::format::ReadError;

const LINES_LOOKED_AT: usize = 200;
const LONGEST_LINE: usize = 1 << 12;

/// A line with four numbers or more.
struct Candidate<'a> {
    line: TextLine<'a>,
    delimiter: Delimiter,
    /// The value of each field that is a number.
    values: Vec<Option<f64>>,
}

impl<'a> Candidate<'a> {
    fn new(line: TextLine<'a>) -> Option<Self> {
        let delimiters = Delimiter::RAREST_FIRST.into_iter().chain([Delimiter::Brackets]);
        delimiters.filter(|_| line.text.len() <= LONGEST_LINE).find_map(|delimiter| {
            let fields = fields_of(line.text, delimiter);
            let values: Vec<_> = fields.iter().map(|field| number::approximate(field)).collect();
            (values.iter().flatten().count() >= 4).then_some(Self { line, delimiter, values })
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.delimiter == other.delimiter
            && self.values.iter().map(Option::is_some).eq(other.values.iter().map(Option::is_some))
    }
}

/// Adds to an error the options that fit the commonest kind of line near the top of the text.
pub(super) fn for_table(error: ReadError, text: &str, skip_lines: usize) -> ReadError {
    let lines: Vec<TextLine<'_>> = TextLine::each_with_rest(text)
        .skip(skip_lines)
        .map(|(line, _)| line)
        .filter(|line| comment_text(line.text).is_none() && words(line.text).next().is_some())
        .take(LINES_LOOKED_AT)
        .collect();
    let candidates: Vec<_> = lines.iter().copied().filter_map(Candidate::new).collect();
    let like = |model| candidates.iter().filter(|other| other.is_like(model)).collect::<Vec<_>>();
    let Some(rows) = candidates.iter().map(like).max_by_key(Vec::len) else {
        return error.advising("`columns` can name them, and `skip_lines` passes a preamble");
    };
    let before = lines.iter().rfind(|line| line.number < rows[0].line.number);
    let header = before.filter(|line| line.text.len() <= LONGEST_LINE).map(|line| {
        let fields = fields_of(line.text, rows[0].delimiter);
        fields.iter().map(|field| Heading::new(field).word).collect::<Vec<_>>()
    });
    let header = header.filter(|header| header.len() == rows[0].values.len());
    let mut options = columns(&rows, &header.unwrap_or_default()).as_option();
    if before.is_some() || skip_lines > 0 {
        options = format!("`skip_lines={}` {options}", rows[0].line.number - 1);
    }
    error.advising(&format!("check whether the rows are {options}"))
}

/// Adds to an error the `columns` option that fits one line, if any does.
pub(super) fn for_row(error: ReadError, line: TextLine<'_>) -> ReadError {
    match Candidate::new(line) {
        Some(row) => error.advising(&format!("it would fit {}", columns(&[&row], &[]).as_option())),
        None => error,
    }
}

/// Guesses the columns: by the header, else four ordered corners, else a corner and a size.
fn columns(rows: &[&Candidate<'_>], header: &[String]) -> Columns {
    let fields = &rows[0].values;
    let numeric: Vec<usize> = (0..fields.len()).filter(|&at| fields[at].is_some()).collect();
    let runs: Vec<[usize; 4]> = numeric.array_windows().copied().collect();
    let is_headed = |run: &&[usize; 4], pairs: &[[&str; 2]]| {
        header.get(run[0]..=run[1]).is_some_and(|words| pairs.iter().any(|pair| words == pair))
    };
    let is_in_order = |&&[x0, y0, x1, y1]: &&[usize; 4]| {
        rows.iter().all(|row| row.values[x0] < row.values[x1] && row.values[y0] < row.values[y1])
    };
    let (numbers, form) = if let Some(run) = runs.iter().find(|run| is_headed(run, &CENTRES)) {
        (*run, Form::CentreAndSize)
    } else if let Some(run) = runs.iter().find(|run| is_headed(run, &ORIGINS)) {
        (*run, Form::CornerAndSize)
    } else if let Some(run) = runs.iter().find(is_in_order) {
        (*run, Form::Corners)
    } else {
        (runs[0], Form::CornerAndSize)
    };
    let layer = header.iter().position(|word| LAYERS.contains(&word.as_str()));
    let layer = layer.filter(|layer| !numbers.contains(layer));
    let name = (0..numbers[0]).find(|&at| fields[at].is_none() && Some(at) != layer);
    Columns { layer, name, ..Columns::of_numbers(numbers, form, fields.len()) }
}
