//! Where the sliding windows of a density rule lie.

use crate::analysis::AnalysisError;
use crate::geometry::Interval;

/// The limit on the bins between the edges of all windows.
pub(super) const MOST_BINS: u64 = 1 << 22;

/// What happens where the last windows do not end on the region's top or right side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgePolicy {
    /// The last windows are moved inwards to be flush with the side, so all windows have full size.
    #[default]
    Shift,
    /// The last windows are cut off, and measured against what is left of them.
    Clip,
    /// The last windows stick out, and the outside counts as empty.
    Pad,
}

impl std::fmt::Display for EdgePolicy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Shift => "shift",
            Self::Clip => "clip",
            Self::Pad => "pad",
        })
    }
}

/// Square windows that slide over a region from its lower left. Lengths are in steps of the grid.
/// See [`Material::density`](crate::analysis::Material::density) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Windows {
    pub(crate) side: u64,
    pub(crate) step: u64,
    pub(crate) edge: EdgePolicy,
}

impl Windows {
    /// Windows of this side, each beginning where the last ends.
    pub fn new(size: u64) -> Self {
        Self { side: size, step: size, edge: EdgePolicy::default() }
    }

    /// The distance from one window to the next.
    pub fn step(self, step: u64) -> Self {
        Self { step, ..self }
    }

    /// How the last windows meet the region's top and right sides.
    pub fn edge(self, edge: EdgePolicy) -> Self {
        Self { edge, ..self }
    }

    pub(super) fn along(self, region: Interval<i64>) -> Result<Vec<Interval<i64>>, AnalysisError> {
        if self.side == 0 || self.step == 0 {
            return Err(AnalysisError::EmptyWindow);
        }
        let slack = region.length().saturating_sub(self.side);
        if slack.div_ceil(self.step) >= MOST_BINS {
            return Err(AnalysisError::TooManyWindows { most: MOST_BINS });
        }
        let offsets = (0..=slack.div_ceil(self.step)).map(|index| index.saturating_mul(self.step));
        let offsets = offsets
            .map(|offset| if self.edge == EdgePolicy::Shift { offset.min(slack) } else { offset });
        let window = |offset: u64| {
            let low = region.low().saturating_add_unsigned(offset);
            let high = low.saturating_add_unsigned(self.side);
            Interval::new(
                low,
                if self.edge == EdgePolicy::Pad { high } else { high.min(region.high()) },
            )
        };
        Ok(offsets.filter(|&offset| offset < region.length()).map(window).collect())
    }
}
