use super::{Coord, GeometryError, Polygon, Rect};

/// A shape that the sweeps accept as input.
///
/// | From | Types |
/// |---|---|
/// | this crate | [`Rect`], [`Polygon`], and the `Result` of making either |
/// | the language | `[x0, y0, x1, y1]`, two opposite corners; a slice or `Vec` of shapes, as one shape |
/// | geo | `Rect`, and rectilinear `Polygon` and `MultiPolygon`, with holes |
/// | rstar | `AABB`, `Rectangle`, and `GeomWithData` of a shape |
///
/// A reference to a shape is a shape too. A type of your own implements the trait by converting to
/// one of these:
///
/// ```
/// use rectsweep::{Shape, union_area};
///
/// struct Face { x: f32, y: f32, side: f32 }
///
/// impl Shape for Face {
///     type Coord = f32;
///
///     fn geometry(&self) -> impl Shape<Coord = f32> {
///         [self.x, self.y, self.x + self.side, self.y + self.side]
///     }
/// }
///
/// let faces = [Face { x: 0.0, y: 0.0, side: 2.0 }, Face { x: 1.0, y: 1.0, side: 2.0 }];
/// assert_eq!(union_area(&faces)?.area(), 7.0);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// A sweep counts a shape once, however many rectangles it is cut into. In the bounds of a
/// sweep, n counts those rectangles. A shape of v vertices whose edges do not cross gives O(v) of
/// them, in O(v log v) time.
///
/// With c crossings a shape gives O(v + c) rectangles, in O((v + c) log v) time, and c can be of
/// the order of v². This applies to an outline that crosses itself, and for holes that cross each
/// other or the outline. Crossings between the parts of a `MultiPolygon` or a slice count only
/// where depth matters: for cliques, pairs and what is covered several times.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a shape of rectsweep",
    label = "not a shape",
    note = "a sweep takes an iterator of shapes, such as `Rect`, `Polygon` or `[x0, y0, x1, y1]`",
    note = "for a type of your own, implement `rectsweep::Shape`"
)]
pub trait Shape {
    /// The type of the shape's coordinates.
    type Coord: Coord;

    /// The same shape as a value of another type, which must convert in the end to a type that
    /// [`Shape`] lists. It need not be valid: a sweep refuses NaN or a slanted edge, and reports
    /// which shape has it.
    fn geometry(&self) -> impl Shape<Coord = Self::Coord>
    where
        Self: Sized;

    /// Passes the parts whose union is the shape to `sink`.
    #[doc(hidden)]
    #[inline]
    fn parts_into(&self, sink: &mut impl Sink<Self::Coord>) -> Result<(), GeometryError>
    where
        Self: Sized,
    {
        self.geometry().parts_into(sink)
    }
}

/// Receives the parts of a shape. Other crates cannot name the trait, so cannot pass invalid parts.
pub trait Sink<C: Coord> {
    /// Receives rectangles that do not overlap.
    fn rects(&mut self, rects: &[Rect<C>]);

    /// Receives an exterior ring followed by its holes. The vertices have not been checked.
    fn polygon(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = [C; 2]>>,
    ) -> Result<(), GeometryError>;
}

/// Implements [`Shape`] for a type that passes its parts to the sink directly.
macro_rules! made_of_parts {
    ($coord:ty, |$this:ident, $sink:ident| $parts:expr) => {
        type Coord = $coord;

        fn geometry(&self) -> impl Shape<Coord = $coord> {
            self
        }

        #[inline]
        fn parts_into(
            &self,
            $sink: &mut impl $crate::geometry::shape::Sink<$coord>,
        ) -> Result<(), $crate::geometry::GeometryError> {
            let $this = self;
            $parts
        }
    };
}

pub(crate) use made_of_parts;

impl<S: Shape> Shape for &S {
    made_of_parts!(S::Coord, |shape, sink| S::parts_into(shape, sink));
}

impl<S: Shape> Shape for &[S] {
    made_of_parts!(S::Coord, |all, sink| all.iter().try_for_each(|part| part.parts_into(sink)));
}

impl<S: Shape> Shape for Vec<S> {
    made_of_parts!(S::Coord, |all, sink| all.as_slice().parts_into(sink));
}

impl<S: Shape> Shape for Result<S, GeometryError> {
    made_of_parts!(S::Coord, |made, sink| made.as_ref().map_err(|&fault| fault)?.parts_into(sink));
}

impl<C: Coord> Shape for Rect<C> {
    made_of_parts!(C, |rect, sink| {
        sink.rects(&[*rect]);
        Ok(())
    });
}

impl<C: Coord> Shape for [C; 4] {
    made_of_parts!(C, |corners, sink| {
        let [x0, y0, x1, y1] = *corners;
        Rect::try_new(x0, y0, x1, y1)?.parts_into(sink)
    });
}

impl<C: Coord> Shape for Polygon<C> {
    made_of_parts!(C, |polygon, sink| {
        sink.rects(polygon.pieces());
        Ok(())
    });
}

/// A polygon as an exterior ring followed by the rings of its holes.
#[cfg(any(feature = "layout", feature = "serde"))]
#[derive(Debug)]
pub(crate) struct Rings<C>(pub Vec<Vec<[C; 2]>>);

#[cfg(any(feature = "layout", feature = "serde"))]
impl<C: Coord> Shape for Rings<C> {
    made_of_parts!(C, |rings, sink| sink.polygon(rings.0.iter().map(|ring| ring.iter().copied())));
}
