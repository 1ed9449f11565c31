//! One `.mag` file, in its own coordinates.

use crate::format::error::quoted;
use crate::format::reading::in_reach;
use crate::format::{Position, ReadError};
use crate::geometry::Point;
use crate::layout::transform::Orientation;

/// Sections that hold no material.
const NOT_PAINT: [&str; 6] =
    ["checkpaint", "checksubcell", "labels", "properties", "elements", "space"];

#[derive(Debug)]
pub(super) struct Sheet {
    /// The numerator and the denominator of the factor that converts coordinates to lambda.
    pub scale: [i64; 2],
    pub paint: Vec<(String, Vec<Tile>)>,
    pub uses: Vec<Use>,
    pub labels: Vec<BoxedLabel>,
}

/// A label, whose text is empty if its line is malformed.
#[derive(Debug, Default)]
pub(super) struct BoxedLabel {
    pub layer: String,
    pub text: String,
    pub corners: [i64; 4],
}

impl BoxedLabel {
    /// `rlabel LAYER [s] x0 y0 x1 y1 POSITION TEXT`, or an `flabel` with five more words for its font.
    fn of(words: &[&str]) -> Option<Self> {
        let [kind, layer, rest @ ..] = words else { return None };
        let (corners, rest) = rest.strip_prefix(&["s"]).unwrap_or(rest).split_first_chunk::<4>()?;
        let [x0, y0, x1, y1] = corners.map(|word| word.parse().ok());
        let text = rest.get(if *kind == "flabel" { 6 } else { 1 }..)?.join(" ");
        Some(Self { layer: (*layer).into(), text, corners: [x0?, y0?, x1?, y1?] })
    }
}

/// A rectangle, or a right triangle whose last corner repeats another.
#[derive(Debug)]
pub(super) struct Tile {
    pub position: Position,
    pub corners: [Point; 4],
}

#[derive(Debug)]
pub(super) struct Use {
    pub position: Position,
    pub cell: String,
    pub folder: Option<String>,
    pub orientation: Orientation,
    pub shift: Point,
    /// The count and pitch along the subcell's own x and y.
    pub array: [(u64, i64); 2],
}

fn integers<const N: usize>(words: &[&str]) -> Result<[i64; N], ReadError> {
    let wrong = || ReadError::malformed(format!("{} needs {N} integers", quoted(&words.join(" "))));
    let numbers = words[1..].iter().map(|word| in_reach(Some(word.parse().map_err(|_| wrong())?)));
    numbers.collect::<Result<Vec<_>, _>>()?.try_into().map_err(|_| wrong())
}

impl Sheet {
    pub(super) fn parse(text: &str) -> Result<Self, ReadError> {
        let mut sheet =
            Self { scale: [1, 1], paint: Vec::new(), uses: Vec::new(), labels: Vec::new() };
        let mut lines = crate::format::text::word_lines(text);
        if lines.next().is_none_or(|(_, words)| words != ["magic"]) {
            return Err(ReadError::malformed("the file does not begin with the word magic")
                .at(Position::Line(1)));
        }
        let mut is_paint = None;
        let mut last = Position::Line(1);
        for (position, words) in lines {
            last = position;
            match words[..] {
                ["<<", "end", ">>"] => return Ok(sheet),
                ["<<", name, ">>"] => {
                    is_paint = Some(!NOT_PAINT.contains(&name) && !name.starts_with("error_"));
                    sheet.paint.extend((is_paint == Some(true)).then(|| (name.into(), Vec::new())));
                }
                _ => sheet.take(&words, is_paint, position).map_err(|error| error.at(position))?,
            }
        }
        Err(ReadError::truncated("<< end >>").at(last))
    }

    /// `is_paint` is `None` before the first section.
    fn take(
        &mut self,
        words: &[&str],
        is_paint: Option<bool>,
        position: Position,
    ) -> Result<(), ReadError> {
        let misplaced =
            || ReadError::malformed(format!("{} does not belong here", quoted(&words.join(" "))));
        match (words[0], is_paint) {
            ("tech" | "timestamp" | "box" | "maxlabscale", _) => {}
            ("magscale", None) => {
                self.scale = integers(words)?;
                if self.scale.iter().any(|&part| part <= 0) {
                    return Err(ReadError::malformed("a magscale must be positive"));
                }
            }
            ("use", _) => {
                // A locked instance has a star before its name.
                let cell = words.get(1).ok_or_else(misplaced)?.trim_start_matches('*').into();
                let folder = (words.len() > 3).then(|| words[3..].join(" "));
                self.uses.push(Use {
                    position,
                    cell,
                    folder,
                    orientation: Orientation::default(),
                    shift: [0, 0],
                    array: [(1, 0); 2],
                });
            }
            ("array", _) => {
                let [x_first, x_last, x_pitch, y_first, y_last, y_pitch] = integers(words)?;
                self.uses.last_mut().ok_or_else(misplaced)?.array = [
                    (x_first.abs_diff(x_last) + 1, x_pitch),
                    (y_first.abs_diff(y_last) + 1, y_pitch),
                ];
            }
            ("transform", _) => {
                let [a, b, x, d, e, y] = integers(words)?;
                let mut all = (0..8).map(|index| Orientation::new(index >= 4, index));
                let orientation =
                    all.find(|turn| [turn.apply([1, 0]), turn.apply([0, 1])] == [[a, d], [b, e]]);
                let placed = self.uses.last_mut().ok_or_else(misplaced)?;
                placed.orientation = orientation.ok_or_else(|| {
                    ReadError::malformed("a transform may only turn by right angles and mirror")
                })?;
                placed.shift = [x, y];
            }
            ("rlabel" | "flabel" | "label", Some(false)) => {
                self.labels.push(BoxedLabel::of(words).unwrap_or_default())
            }
            (_, Some(false)) => {}
            ("rect" | "tri", Some(true)) => {
                let corners = tile_corners(words)?;
                self.paint.last_mut().ok_or_else(misplaced)?.1.push(Tile { position, corners });
            }
            _ => return Err(misplaced()),
        }
        Ok(())
    }
}

fn tile_corners(words: &[&str]) -> Result<[Point; 4], ReadError> {
    let (numbers, right_angle) =
        if words[0] == "tri" { words.split_at(words.len().min(5)) } else { (words, &[][..]) };
    let [x0, y0, x1, y1] = integers(numbers)?;
    let mut corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
    if words[0] == "tri" {
        // As in Magic, each letter that is missing means the other side.
        let named = right_angle.concat();
        if named.is_empty() || !named.chars().all(|letter| "nsew".contains(letter)) {
            return Err(ReadError::malformed(
                "a tri needs the corner of its right angle: nw, ne, sw or se",
            ));
        }
        let opposite =
            [[0, 3], [1, 2]][usize::from(!named.contains('e'))][usize::from(named.contains('s'))];
        corners[opposite] = corners[(opposite + 1) % 4];
    }
    Ok(corners)
}
