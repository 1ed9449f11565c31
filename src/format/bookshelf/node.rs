//! A node or a block: its size, and its place.

use crate::format::decimal::{self, Decimal};
use crate::format::error::quoted;
use crate::format::reading::in_reach;
use crate::format::{Position, ReadError};
use crate::geometry::{Point, Rect};
use crate::layout::slanted;
use crate::layout::transform::Transform;

/// Fixed pins that lie above the cells, which may overlap them.
pub(super) const NON_IMAGE: &str = "terminal_NI";

#[derive(Default)]
pub(super) enum Body {
    /// A terminal without a size.
    #[default]
    Point,
    /// A soft block whose width and height have not been chosen.
    Soft,
    Size([Decimal; 2]),
    Vertices(Vec<[Decimal; 2]>),
}

#[derive(Default)]
pub(super) struct Node<'a> {
    pub name: &'a str,
    pub is_terminal: bool,
    pub is_non_image: bool,
    pub body: Body,
    pub placed_at: Option<Position>,
    /// The lower left corner, after turning.
    corner: [Decimal; 2],
    turn: Transform,
    /// What a `.shapes` file puts in place of the body: the x, y, width and height of some boxes.
    pub boxes: Vec<[Decimal; 4]>,
}

pub(super) fn numbers<const N: usize>(words: [&str; N]) -> Result<[Decimal; N], ReadError> {
    let mut numbers = [Decimal::default(); N];
    for (number, word) in numbers.iter_mut().zip(words) {
        *number = decimal::expect(word)?;
    }
    Ok(numbers)
}

fn without_punctuation<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let parts = words.iter().flat_map(|word| word.split([':', '=', '(', ',', ')']));
    parts.filter(|part| !part.is_empty()).collect()
}

impl<'a> Node<'a> {
    /// Parses the words after the name in a `.nodes` or `.blocks` file.
    pub(super) fn new(name: &'a str, words: &[&str]) -> Result<Self, ReadError> {
        let body = match *words {
            [] | ["terminal" | NON_IMAGE] => Body::Point,
            ["softrectangular", ..] => Body::Soft,
            ["hardrectilinear", count, ref rest @ ..] => {
                let coordinates = without_punctuation(rest);
                let (vertices, odd) = coordinates.as_chunks();
                if !odd.is_empty() || count.parse() != Ok(vertices.len()) {
                    return Err(ReadError::malformed(format!(
                        "the block announces {} vertices, but has {} coordinates",
                        quoted(count),
                        coordinates.len()
                    )));
                }
                Body::Vertices(vertices.iter().copied().map(numbers).collect::<Result<_, _>>()?)
            }
            [width, height, ..] => Body::Size(numbers([width, height])?),
            _ => return Err(ReadError::malformed("a node needs a width and a height")),
        };
        let is_non_image = words.contains(&NON_IMAGE);
        let is_terminal = is_non_image || words.contains(&"terminal");
        Ok(Self { name, is_terminal, is_non_image, body, ..Self::default() })
    }

    /// Parses the words after the name in a `.pl` file.
    pub(super) fn place(&mut self, words: &[&str], position: Position) -> Result<(), ReadError> {
        let words = without_punctuation(words);
        let [x, y, ref rest @ ..] = words[..] else {
            return Err(ReadError::malformed("a place needs a name, an x and a y"));
        };
        if self.placed_at.replace(position).is_some() {
            let name = quoted(self.name);
            return Err(ReadError::malformed(format!("the node {name} is placed twice")));
        }
        self.corner = numbers([x, y])?;
        // A floorplanner gives the size that it chose for a soft block.
        if let Some(&[_, width, height]) = rest.array_windows().find(|words| words[0] == "DIMS")
            && !matches!(&self.body, Body::Vertices(vertices) if vertices.len() > 4)
        {
            self.body = Body::Size(numbers([width, height])?);
        }
        self.turn = rest.iter().find_map(|word| Transform::of_compass(word)).unwrap_or_default();
        self.is_non_image |= rest.contains(&"/FIXED_NI");
        Ok(())
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = Decimal> + Clone {
        let body = match &self.body {
            Body::Size(size) => size,
            Body::Vertices(vertices) => vertices.as_flattened(),
            Body::Point | Body::Soft => &[],
        };
        self.corner.iter().chain(body).chain(self.boxes.as_flattened()).copied()
    }

    /// The outline where it is placed, in steps of 10^-`places`.
    pub(super) fn outline(&self, places: u32) -> Result<Vec<Point>, ReadError> {
        let point = |[x, y]: [Decimal; 2]| {
            Ok::<Point, ReadError>([in_reach(x.in_steps(places))?, in_reach(y.in_steps(places))?])
        };
        let ring = |[x, y]: Point, [width, height]: Point| {
            Rect::new(x, y, x + width, y + height).vertices().to_vec()
        };
        let upright = match &self.body {
            _ if !self.boxes.is_empty() => {
                let rings = self.boxes.iter().map(|&[x, y, width, height]| {
                    Ok(ring(point([x, y])?, point([width, height])?))
                });
                return Ok(slanted::linked(rings.collect::<Result<Vec<_>, ReadError>>()?));
            }
            Body::Size(size) => ring([0, 0], point(*size)?),
            Body::Vertices(vertices) => {
                vertices.iter().copied().map(point).collect::<Result<_, _>>()?
            }
            Body::Point | Body::Soft => Vec::new(),
        };
        let turned: Vec<Point> =
            upright.into_iter().map(|vertex| self.turn.point(vertex)).collect();
        let [left, bottom, ..] = Rect::around(&turned).map_or([0; 4], Rect::corners);
        let [x, y] = point(self.corner)?;
        Ok(turned.into_iter().map(|at| [at[0] - left + x, at[1] - bottom + y]).collect())
    }
}
