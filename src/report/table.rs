//! Tables, whose columns are as wide as their text.

use super::dimensions::{GUTTER, WIDTH};
use super::key::swatch;
use super::markup::{Font, Tag};
use super::palette::{ALARM, Color, GREY, RULE, SERIES, SOFT_INK, TINT};

const PADDING: f64 = 10.0;
const LEAST_GAP: f64 = 14.0;
const BAR_WIDTH: f64 = 100.0;
const SWATCH_WIDTH: f64 = 22.0;
const HEADING: Font = Font::BODY.sized(12.0).coloured(SOFT_INK).bold();

#[derive(Default)]
pub(super) struct Table {
    pub heading: &'static str,
    /// The headings. The first column is aligned left, the others right, and an empty one is left
    /// out.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub note: String,
    /// Whether the table is set in small type and in two halves.
    pub is_folded: bool,
}

pub(super) enum Cell {
    Text(String),
    Alarm(String),
    /// A name after its colour.
    Swatch(Color, String),
    /// A share from 0 to 1.
    Bar(f64),
}

impl Cell {
    fn width(&self, font: Font) -> f64 {
        match self {
            Self::Text(text) => font.width(text),
            Self::Alarm(text) => font.bold().width(text),
            Self::Swatch(_, text) => SWATCH_WIDTH + font.width(text),
            Self::Bar(_) => BAR_WIDTH,
        }
    }

    /// `y` is the baseline.
    fn draw(&self, font: Font, [left, right]: [f64; 2], y: f64, is_first: bool) -> Tag {
        // Adding and subtracting widths must not cut a text that just fits.
        let room = right - left + 0.1;
        let text = |font: Font, text| {
            if is_first {
                font.text([left, y], text, room)
            } else {
                font.text_ending_at([right, y], text, room)
            }
        };
        let bar = |share: f64| Tag::rect([right - BAR_WIDTH, y - 9.5, BAR_WIDTH * share, 10.0]);
        match self {
            Self::Text(words) => text(font, words),
            Self::Alarm(words) => text(font.bold().coloured(ALARM), words),
            Self::Swatch(colour, words) => Tag::group([
                swatch(*colour).at([left, y - 11.5]),
                font.text([left + SWATCH_WIDTH, y], words, room - SWATCH_WIDTH),
            ]),
            Self::Bar(share) => Tag::group([bar(1.0).fill(RULE), bar(*share).fill(SERIES[0])]),
        }
    }
}

impl Table {
    /// Returns the table and its height.
    pub(super) fn draw(&self, [x, y]: [f64; 2]) -> (Tag, f64) {
        let rows = &self.rows[..self.rows.len().min(if self.is_folded { 60 } else { 500 })];
        let (mut tags, mut height) = (Vec::new(), 0.0_f64);
        let parts = if self.is_folded { 2 } else { 1 };
        let width = if self.is_folded { (WIDTH - GUTTER) / 2.0 } else { WIDTH };
        for (part, index) in rows.chunks(rows.len().div_ceil(parts).max(1)).zip(0..) {
            let left = x + f64::from(index) * (width + GUTTER);
            height = height.max(self.draw_rows(part, [left, y], width, &mut tags));
        }
        if let Some(more @ 1..) = self.rows.len().checked_sub(rows.len()) {
            height += 20.0;
            tags.push(HEADING.text([x + PADDING, y + height], &format!("and {more} more"), WIDTH));
        }
        (Tag::group(tags), height)
    }

    fn draw_rows(
        &self,
        rows: &[Vec<Cell>],
        [x, top]: [f64; 2],
        width: f64,
        tags: &mut Vec<Tag>,
    ) -> f64 {
        let (font, line) =
            if self.is_folded { (Font::BODY.sized(12.0), 20.0) } else { (Font::BODY, 26.0) };
        let spans = self.spans(rows, font, [x + PADDING, x + width - PADDING]);
        let mut draw = |cells: &[Cell], font: Font, y: f64, is_tinted: bool| {
            tags.extend(is_tinted.then(|| Tag::rect([x, y, width, line]).fill(TINT)));
            let baseline = y + line / 2.0 + 4.5;
            tags.extend(
                spans.iter().map(|&(at, span)| cells[at].draw(font, span, baseline, at == 0)),
            );
        };
        draw(
            &self.columns.iter().cloned().map(Cell::Text).collect::<Vec<_>>(),
            HEADING,
            top,
            false,
        );
        for (row, index) in rows.iter().zip(1..) {
            draw(row, font, top + f64::from(index) * line, index % 2 == 0);
        }
        let height = (rows.len() + 1) as f64 * line;
        tags.push(Tag::rect([x, top + line - 1.0, width, 1.0]).fill(GREY));
        tags.push(Tag::rect([x, top + height, width, 1.0]).fill(RULE));
        height
    }

    /// The columns that have text, each with its left and right edge.
    fn spans(
        &self,
        rows: &[Vec<Cell>],
        font: Font,
        [left, right]: [f64; 2],
    ) -> Vec<(usize, [f64; 2])> {
        let width_of = |column: usize| {
            let widest = rows.iter().map(|row| row[column].width(font)).fold(0.0, f64::max);
            (column == 0 || widest > 0.0)
                .then(|| (column, widest.max(HEADING.width(&self.columns[column]))))
        };
        let mut widths: Vec<_> = (0..self.columns.len()).filter_map(width_of).collect();
        let gaps = (widths.len() - 1).max(1) as f64;
        let room = right - left - gaps * LEAST_GAP;
        let total = |widths: &[(usize, f64)]| widths.iter().map(|&(_, width)| width).sum::<f64>();
        // A long name is cut short before any figure is.
        widths[0].1 = widths[0].1.min((room - total(&widths[1..])).max(room / 10.0));
        let squeeze = (room / total(&widths)).min(1.0);
        let gap = LEAST_GAP + (room - squeeze * total(&widths)) / gaps;
        let mut start = left;
        let span = |(column, width): (usize, f64)| {
            let span = [start, start + squeeze * width];
            start = span[1] + gap;
            (column, span)
        };
        widths.into_iter().map(span).collect()
    }
}
