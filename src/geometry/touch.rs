use std::fmt;

/// How much two shapes must share in order to meet. Each rule includes those above it.
///
/// ```
/// use rectsweep::{Rect, Touch};
///
/// let (left, right) = (Rect::new(0, 0, 2, 2), Rect::new(2, 1, 4, 3));
/// assert!(left.meets(right, Touch::Edge));
/// assert!(!left.meets(right, Touch::Overlap));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Touch {
    /// The shapes share area.
    Overlap,
    /// The shapes share at least a length of boundary.
    Edge,
    /// The shapes share at least a point, as closed sets do.
    Corner,
}

impl fmt::Display for Touch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Overlap => "overlap",
            Self::Edge => "edge",
            Self::Corner => "corner",
        })
    }
}
