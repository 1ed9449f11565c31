//! The input of the sweep for a boundary: closed outlines in groups.

use super::windings::GROUP_BITS;
use crate::geometry::line::Line;
use crate::geometry::{Point, Rect};

/// Edge i runs from vertex i to the next. All must lie within 2^61 of the origin.
#[derive(Debug, Default)]
pub(crate) struct Outlines {
    pub(super) vertices: Vec<Vertex>,
    /// How many outlines have a key of their own.
    own_keys: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub at: Point,
    pub previous: u32,
    pub next: u32,
    /// The winding numbers of outlines with one key are added up.
    pub key: u32,
}

impl Outlines {
    pub(crate) fn with_capacity(vertices: usize) -> Self {
        Self { vertices: Vec::with_capacity(vertices), own_keys: 0 }
    }

    /// Adds an outline, filled by non-zero winding, to one of 16 groups. It must run
    /// counter-clockwise or else be `counted_alone`, or it would cancel others that it overlaps.
    pub(crate) fn push(
        &mut self,
        outline: impl IntoIterator<Item = Point>,
        group: u8,
        counted_alone: bool,
    ) {
        self.own_keys += u32::from(counted_alone);
        let key = (u32::from(counted_alone) * self.own_keys) << GROUP_BITS | u32::from(group);
        let first = self.vertices.len();
        let numbered = outline.into_iter().zip(first as u32..);
        self.vertices.extend(numbered.map(|(at, number)| Vertex {
            at,
            previous: number.wrapping_sub(1),
            next: number + 1,
            key,
        }));
        if let Some(last) = self.vertices.len().checked_sub(1).filter(|&last| last >= first) {
            self.vertices[first].previous = last as u32;
            self.vertices[last].next = first as u32;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.vertices.len()
    }

    pub(crate) fn vertex(&self, index: usize) -> Point {
        self.vertices[index].at
    }

    pub(crate) fn bounds(&self) -> Option<Rect<i64>> {
        self.vertices
            .iter()
            .map(|&Vertex { at: [x, y], .. }| Rect::new(x, y, x, y))
            .reduce(Rect::hull)
    }

    /// An edge, and what it adds to the winding number above it: 0 if it is vertical.
    #[inline]
    pub(super) fn edge(&self, edge: u32) -> (Line, i32) {
        let from = &self.vertices[edge as usize];
        let to = self.vertices[from.next as usize].at;
        (Line::through(from.at, to), (to[0] - from.at[0]).signum() as i32)
    }
}
