//! Joining the chains of all strips into rings, and the rings into polygons.
//!
//! Both strips at a seam see the edges that cross it, in the same order. So the i-th chain that
//! leaves one strip continues as the i-th that enters the other.

use super::Polygons;
use super::linking::{Exit, Linked};
use super::rings::{Ring, RingChunk, upwards};
use crate::geometry::Coord;
use crate::parallel;
use crate::sweep::components::union_find::UnionFind;

/// The paths of all strips, numbered consecutively.
struct Paths<'a, C> {
    strips: &'a [Linked<C>],
    /// The number of each strip's first path, and then the count of all.
    firsts: Vec<u32>,
}

impl<'a, C: Coord> Paths<'a, C> {
    fn of(strips: &'a [Linked<C>]) -> Self {
        let mut firsts = vec![0];
        strips.iter().for_each(|strip| firsts.push(firsts[firsts.len() - 1] + strip.paths));
        Self { strips, firsts }
    }

    /// The chains of a ring from `start` on, each as its strip and its index in that strip.
    #[inline]
    fn around(&self, start: (usize, u32)) -> impl Iterator<Item = (usize, u32)> {
        std::iter::successors(Some(start), move |&(strip, chain)| {
            let next = match self.strips[strip].chains[chain as usize].exit {
                Exit::Up(place) => (strip + 1, place),
                Exit::Down(place) => (strip - 1, self.strips[strip - 1].chains_from_below + place),
            };
            (next != start).then_some(next)
        })
    }

    /// For each path, the first path of its ring.
    fn leaders(&self) -> Vec<u32> {
        let mut leaders: Vec<u32> = (0..self.firsts[self.strips.len()]).collect();
        for (strip, linked) in self.strips.iter().enumerate() {
            // A ring comes into its lowest strip from above.
            for chain in linked.chains_from_below..linked.chains.len() as u32 {
                let path = self.firsts[strip] + chain;
                if leaders[path as usize] == path {
                    self.around((strip, chain)).for_each(|(strip, chain)| {
                        leaders[(self.firsts[strip] + chain) as usize] = path
                    });
                }
            }
        }
        leaders
    }

    /// The rings whose first path is a chain of this strip.
    fn rings_from(&self, strip: usize, leaders: &[u32]) -> RingChunk<C> {
        let mut rings = RingChunk::default();
        let linked = &self.strips[strip];
        rings.vertices.reserve(linked.chain_vertices.len());
        for leader in linked.chains_from_below..linked.chains.len() as u32 {
            let path = self.firsts[strip] + leader;
            if leaders[path as usize] == path {
                let start = rings.vertices.len();
                let mut touches = 0;
                for (strip, chain) in self.around((strip, leader)) {
                    let Linked { chains, chain_vertices, .. } = &self.strips[strip];
                    let chain = &chains[chain as usize];
                    rings.vertices.extend(
                        &chain_vertices[chain.vertices.start as usize..chain.vertices.end as usize],
                    );
                    touches += chain.touches;
                }
                rings.close(start, touches, leader);
            }
        }
        rings
    }

    /// For each path that leads a ring, a number that is the same within one polygon.
    fn owners(&self, leaders: &[u32]) -> Vec<u32> {
        let sets = UnionFind::new(leaders.len());
        for (linked, first) in self.strips.iter().zip(&self.firsts) {
            for pair in &linked.siblings {
                let [a, b] = pair.map(|path| leaders[(first + path) as usize]);
                sets.join(a, b);
            }
        }
        sets.labels().0
    }
}

pub(super) fn stitch<C: Coord>(strips: Vec<Linked<C>>) -> Polygons<C> {
    let paths = Paths::of(&strips);
    let leaders = paths.leaders();
    let stitched = parallel::map(0..strips.len(), |strip| paths.rings_from(strip, &leaders));
    let owners = paths.owners(&leaders);
    let firsts = paths.firsts;

    let both = strips.into_iter().zip(stitched).map(|(linked, stitched)| [linked.rings, stitched]);
    let parts = parallel::map(Vec::from_iter(both.enumerate()), |(strip, mut both)| {
        for (rings, chunk) in both.iter_mut().zip(2 * strip as u32..) {
            for ring in rings.exteriors.iter_mut().chain(&mut rings.holes) {
                *ring =
                    Ring { chunk, owner: owners[(firsts[strip] + ring.owner) as usize], ..*ring };
            }
        }
        // If the strips are rows, this leaves little work for the final sort.
        let [own, stitched] = &mut both;
        own.exteriors.append(&mut stitched.exteriors);
        own.exteriors.sort_by_key(|ring| upwards(ring.first));
        both
    });
    let mut polygons = Polygons::default();
    polygons.exteriors.reserve_exact(parts.iter().map(|[own, _]| own.exteriors.len()).sum());
    for RingChunk { vertices, exteriors, holes } in parts.into_iter().flatten() {
        polygons.chunks.push(vertices);
        polygons.exteriors.extend(exteriors);
        polygons.holes.extend(holes);
    }
    parallel::sort_by_key(&mut polygons.exteriors, |ring| upwards(ring.first));
    parallel::sort_by_key(&mut polygons.holes, |ring| (ring.owner, upwards(ring.first)));
    polygons
}
