/// Why some numbers do not make a shape.
///
/// ```
/// use rectsweep::{Rect, geometry::GeometryError};
///
/// assert_eq!(Rect::try_new(0.0, 0.0, f64::NAN, 1.0), Err(GeometryError::NotFinite));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// A coordinate is NaN or infinite.
    #[error("a coordinate is NaN or infinite")]
    NotFinite,
    /// A coordinate is so large that it, or an area built on it, would overflow.
    #[error("a coordinate is too large to measure")]
    OutOfRange,
    /// An edge is parallel to neither axis. With the feature `layout`, a `format::LayoutBuilder`
    /// takes such polygons.
    #[error(
        "an edge is parallel to neither axis; slanted polygons go into a \
         rectsweep::format::LayoutBuilder, with the feature `layout`"
    )]
    Slanted,
    /// A range holds no point.
    #[error("the range is empty")]
    Empty,
    /// An [`Overlay`](crate::Overlay) that is used as a set of shapes could not be swept. Its
    /// [`rects`](crate::Overlay::rects) fails with the reason.
    #[error("an overlay could not be cut into rectangles; its `rects` tells why")]
    Unswept,
}
