//! Turning any shape into rectangles.

use super::shape::Sink;
use super::{Coord, GeometryError, Polygon, Rect, Shape, decompose};

/// Appends rectangles that have area, do not overlap, and together make the shape.
#[inline]
pub(crate) fn cut_into<S: Shape>(
    shape: &S,
    pieces: &mut Vec<Rect<S::Coord>>,
) -> Result<(), GeometryError> {
    let before = pieces.len();
    let mut cutter = Cutter { pieces, parts: 0 };
    shape.parts_into(&mut cutter)?;
    if cutter.parts > 1 {
        let united = united(pieces.drain(before..));
        pieces.extend(united);
    }
    Ok(())
}

/// Like [`cut_into`], but the rectangles may overlap.
#[inline]
pub(crate) fn cover_into<S: Shape>(
    shape: &S,
    pieces: &mut Vec<Rect<S::Coord>>,
) -> Result<(), GeometryError> {
    shape.parts_into(&mut Cutter { pieces, parts: 0 })
}

/// The box around a shape's parts, also those without area. The origin if it has no parts.
pub(crate) fn bounds_as_given<S: Shape>(shape: &S) -> Result<Rect<S::Coord>, GeometryError> {
    let mut hull = Hull(None);
    shape.parts_into(&mut hull)?;
    let zero = S::Coord::default();
    hull.0.map_or_else(|| Rect::try_new(zero, zero, zero, zero), Ok)
}

struct Hull<C: Coord>(Option<Rect<C>>);

impl<C: Coord> Sink<C> for Hull<C> {
    fn rects(&mut self, rects: &[Rect<C>]) {
        self.0 = rects.iter().copied().chain(self.0).reduce(Rect::hull);
    }

    fn polygon(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = [C; 2]>>,
    ) -> Result<(), GeometryError> {
        for [x, y] in rings.flatten() {
            self.rects(&[Rect::try_new(x, y, x, y)?]);
        }
        Ok(())
    }
}

/// Cuts the union of some rectangles into disjoint pieces.
pub(crate) fn united<C: Coord>(rects: impl Iterator<Item = Rect<C>>) -> Vec<Rect<C>> {
    decompose::union(rects.map(ordinals)).into_iter().map(from_ordinals).collect()
}

struct Cutter<'a, C: Coord> {
    pieces: &'a mut Vec<Rect<C>>,
    parts: usize,
}

impl<C: Coord> Sink<C> for Cutter<'_, C> {
    #[inline]
    fn rects(&mut self, rects: &[Rect<C>]) {
        self.parts += 1;
        for &rect in rects {
            if rect.has_area() {
                self.pieces.push(rect);
            }
        }
    }

    /// Holes are subtracted whatever the orientation of their rings.
    fn polygon(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = [C; 2]>>,
    ) -> Result<(), GeometryError> {
        let filled = rings.map(Polygon::new).collect::<Result<Vec<_>, _>>()?;
        match &filled[..] {
            [] => {}
            [whole] => self.rects(whole.pieces()),
            [whole, holes @ ..] => {
                let kept = whole.pieces().iter().copied().map(ordinals).collect();
                let taken = holes.iter().flat_map(Polygon::pieces).copied().map(ordinals).collect();
                let left = decompose::difference(kept, taken).into_iter().map(from_ordinals);
                self.rects(&left.collect::<Vec<_>>());
            }
        }
        Ok(())
    }
}

fn ordinals<C: Coord>(rect: Rect<C>) -> [i64; 4] {
    rect.ordinals().corners()
}

fn from_ordinals<C: Coord>([x0, y0, x1, y1]: [i64; 4]) -> Rect<C> {
    Rect::from_ordinals(Rect::new(x0, y0, x1, y1))
}
