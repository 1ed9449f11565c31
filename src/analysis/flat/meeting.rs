//! The pairs of boxes that share a point, where a box may be a line or a point.

use crate::analysis::AnalysisError;
use crate::geometry::{Rect, Touch};
use crate::sweep::Sweep;

/// The positions of each box of `first` and each of `second` that share a point.
pub(crate) fn meeting(
    first: impl IntoIterator<Item = Rect<i64>>,
    second: impl IntoIterator<Item = Rect<i64>>,
) -> Result<Vec<[usize; 2]>, AnalysisError> {
    // The sweep skips boxes without area, so each point becomes the unit square beside it.
    let squares = |points: Rect<i64>| points.plus(Rect::new(0, 0, 1, 1));
    let (first, second) = (first.into_iter().map(squares), second.into_iter().map(squares));
    Ok(Sweep::new().touch(Touch::Overlap).pairs_between(first, second)?.into_parts().0)
}
