//! The thresholds that choose between methods. Tests lower them to reach every method with small
//! layouts.

/// The usual limit on a tile's rectangles, which then take 4 MB. On the routed block of the
/// benchmarks, a quarter of this is slower, and four times this is no faster.
pub(super) const RECTS_PER_TILE: u64 = 1 << 17;
/// The limit for a check of rules, whose tile holds several contours and all their edges.
pub(super) const RECTS_PER_CHECKED_TILE: u64 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub rects_per_tile: u64,
    /// A slanted vertex that is measured in a patch costs about as much as this many rectangles do
    /// in a sweep of edges. A tile with more rectangles for each vertex is measured in patches.
    pub rects_per_vertex: usize,
    /// The number of vertices that `merge` may hold back before it merges them and passes them on.
    /// The default takes about 300 MB.
    pub most_vertices_held: usize,
    /// A slanted edge is bent where it is cut at a tile's border. So `merge` takes a material with
    /// slanted edges as one tile, if it has at most this many rectangles.
    pub most_work_uncut: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            rects_per_tile: RECTS_PER_TILE,
            rects_per_vertex: 4,
            most_vertices_held: 1 << 22,
            most_work_uncut: 1 << 21,
        }
    }
}
