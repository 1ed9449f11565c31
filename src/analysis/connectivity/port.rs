//! Where components leave a window, and whether they do.

use std::sync::Arc;

use foldhash::HashSet;

use crate::analysis::plan::OutputId;
use crate::geometry::{Point, Rect};

/// Where a component leaves a window.
#[derive(Clone, Debug)]
pub(crate) struct Port {
    pub output: OutputId,
    /// `None` if the port is a rectangle across the border. Otherwise the port is a whole polygon
    /// with these vertices, relative to the corner of its bounds.
    pub outline: Option<Arc<[Point]>>,
    pub bounds: Rect<i64>,
    pub component: u32,
    /// If the port belongs to a merged polygon, that polygon's number in the window. Each tile
    /// counts its part of the polygon as a shape, and the join corrects the count.
    pub merged: Option<u32>,
}

/// Whether a component reaches out of a window.
#[derive(Clone, Copy, Debug)]
pub(crate) enum State {
    /// The component reaches out, and has this number among the window's open components.
    Open(u32),
    /// The component is complete, and has this label in its tile or join.
    Closed(u32),
}

impl State {
    /// The tag of an open component, or else what `fresh` makes of a closed component's label.
    pub(crate) fn tag(self, tags: &[u32], fresh: impl Fn(u32) -> u32) -> u32 {
        match self {
            Self::Open(number) => tags[number as usize],
            Self::Closed(label) => fresh(label),
        }
    }
}

/// Keeps only the first of equal rectangular ports, which are of one component. Cells that abut often
/// both draw what lies on their border.
pub(crate) fn drop_copies(ports: &mut Vec<Port>) {
    let mut seen = HashSet::with_capacity_and_hasher(ports.len(), Default::default());
    ports.retain(|port| {
        port.outline.is_some()
            || port.merged.is_some()
            || seen.insert((port.output, port.bounds.corners()))
    });
}
