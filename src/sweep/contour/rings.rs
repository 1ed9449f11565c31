//! Splitting closed paths into simple rings, each of which starts at its lowest vertex.

use foldhash::HashMap;

use crate::geometry::Coord;

/// Rings whose vertices share one vector.
#[derive(Default)]
pub(super) struct RingChunk<C> {
    pub vertices: Vec<[C; 2]>,
    pub exteriors: Vec<Ring<C>>,
    pub holes: Vec<Ring<C>>,
}

#[derive(Clone, Copy)]
pub(super) struct Ring<C> {
    /// The leftmost of its lowest vertices.
    pub first: [C; 2],
    /// The index of the vector that holds the ring's vertices.
    pub chunk: u32,
    pub start: u32,
    pub len: u32,
    /// At first the ring's path; after stitching, a number that all rings of its polygon share.
    pub owner: u32,
}

/// Orders points from the bottom up, and then from left to right.
#[inline]
pub(super) fn upwards<C: Coord>([x, y]: [C; 2]) -> i128 {
    i128::from(y.ordinal()) << 64 | i128::from(x.ordinal().abs_diff(i64::MIN))
}

impl<C: Coord> RingChunk<C> {
    /// Takes the vertices from `start` on as a closed path. `touches` is how often it passes a
    /// point where two corners of the region touch.
    #[inline]
    pub(super) fn close(&mut self, start: usize, touches: u32, path: u32) {
        if touches < 2 {
            self.close_simple(start, path)
        } else {
            self.split_into_loops(start, path)
        }
    }

    #[inline]
    fn close_simple(&mut self, start: usize, owner: u32) {
        let ring = &mut self.vertices[start..];
        let lowest = (0..ring.len()).min_by_key(|&at| upwards(ring[at])).unwrap_or_default();
        if lowest > 0 {
            ring.rotate_left(lowest);
        }
        let is_counter_clockwise = ring[0][1] == ring[1][1];
        let kind = if is_counter_clockwise { &mut self.exteriors } else { &mut self.holes };
        kind.push(Ring {
            first: ring[0],
            chunk: 0,
            start: start as u32,
            len: ring.len() as u32,
            owner,
        });
    }

    /// A valid ring may touch other rings, but not itself. What lies between two visits to one point
    /// is a ring of its own.
    #[cold]
    fn split_into_loops(&mut self, start: usize, owner: u32) {
        let closed = self.vertices.split_off(start);
        let mut open = Vec::new();
        let mut places = HashMap::default();
        for &vertex in closed.iter().chain(&closed[..1]) {
            let earlier = places.insert(upwards(vertex), open.len());
            if let Some(place) = earlier.filter(|&place| open.get(place) == Some(&vertex)) {
                let start = self.vertices.len();
                self.vertices.extend(open.drain(place..));
                self.close_simple(start, owner);
                places.insert(upwards(vertex), place);
            }
            open.push(vertex);
        }
    }
}
