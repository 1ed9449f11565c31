//! The merged polygons of a material, tile by tile.
//!
//! A polygon that reaches the border of its tile is held back, and merged with those beyond.

mod cut_lines;

use super::expr::Expr;
use super::flat::merged::Merged;
use super::flat::overlay::Rounding;
use super::flat::{FlatGeometry, rects_of};
use super::walk::Walk;
use super::{AnalysisError, Material};
use crate::geometry::{Interval, Point, Rect, decompose};
use crate::parallel;
use crate::sweep::Sweep;

/// The lowest limit on a polygon's vertices. A polygon within one square of the grid has fewer, so
/// splitting always ends.
const LEAST_LIMIT: usize = 16;

/// The form in which [`Material::merge`] gives polygons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MergedForm {
    /// An exterior ring, counter-clockwise, and then one for each hole, clockwise.
    #[default]
    Rings,
    /// One ring, to which holes are joined by cut lines. A polygon is split until it has at most so
    /// many vertices. A limit below 16 counts as 16.
    Outlines(usize),
    /// One ring of four vertices, from the lower left. The rectangles do not overlap.
    Rects,
}

impl Material<'_> {
    /// Passes each merged polygon to `take`, as rings of `[x, y]` vertices. Their order does not
    /// depend on the threads. Memory follows the tile, and time is O((n + p) log n) for n flattened
    /// rectangles and p vertices.
    ///
    /// Manhattan geometry is exact. Where slanted edges cross each other, a tile's border or a line
    /// along which a polygon is split, the point is rounded to the grid. Once the polygons that
    /// cross borders of tiles have four million vertices, some stay cut there.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("plate", Rect::new(0, 0, 9, 9)), ("hole", Rect::new(2, 2, 6, 6))])?;
    /// let pierced = Material::new(&layout.top(None)?, "plate - hole")?;
    /// let mut ring_counts = Vec::new();
    /// pierced.merge(MergedForm::Rings, &Sweep::new(), |rings| {
    ///     ring_counts.push(rings.len());
    ///     Ok::<_, AnalysisError>(())
    /// })?;
    /// assert_eq!(ring_counts, [2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first that `take` returns. Also if a limit is passed, or [`AnalysisError::Slanted`] if
    /// rectangles are asked for and a polygon is not Manhattan.
    pub fn merge<E: From<AnalysisError>>(
        &self,
        form: MergedForm,
        sweep: &Sweep,
        mut take: impl FnMut(&[&[[i64; 2]]]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (workload, plan) = (&self.workload, self.plan());
        let walk = sweep.run(|| Walk::new(workload, None))?;
        let windows = walk.window_count();
        let walk = sweep.run(|| walk.for_polygons())?;
        let is_uncut = walk.window_count() == windows
            && plan.work() <= workload.tuning.most_work_uncut.min(plan.max_shapes)
            && self.has_slants();
        let tiles = if is_uncut { vec![plan.scope()] } else { walk.tiles() };
        let formula = plan.formula(&plan.root).of_groups;
        let merge_tile = |&tile: &Rect<i64>| {
            let cells = tile.plus(Rect::new(0, 0, 1, 1)).intersection(plan.scope()).unwrap_or(tile);
            let merged =
                Merged::of(&walk.geometry_in(tile)?, &formula, cells, Rounding::of(plan), sweep)?;
            let mut done = Batch::default();
            let mut held = FlatGeometry::default();
            merged.try_for_each(|rings| {
                if tiles.len() > 1 && reaches_border(rings[0], cells) {
                    held.add_polygon(rings);
                    Ok(())
                } else {
                    done.add(rings, form, self)
                }
            })?;
            workload.advance(1.0 / tiles.len() as f64);
            Ok::<_, AnalysisError>((done, held))
        };
        let mut held = FlatGeometry::default();
        let mut held_vertices = 0;
        let at_once = sweep.run(|| Ok::<_, AnalysisError>(2 * parallel::threads()))?;
        let mut waves = tiles.chunks(at_once).peekable();
        while let Some(wave) = waves.next() {
            let mut merged = sweep
                .run(|| Ok::<_, AnalysisError>(parallel::map(wave, merge_tile)))?
                .into_iter()
                .peekable();
            while let Some(tile) = merged.next() {
                let (done, more) = tile?;
                done.pass_on(&mut take)?;
                held_vertices += 4 * more.rects.len()
                    + more.slanted.iter().map(|(shape, _)| shape.vertices().len()).sum::<usize>();
                held.rects.to_mut().extend(&*more.rects);
                held.slanted.extend(more.slanted);
                if held_vertices > workload.tuning.most_vertices_held
                    || (merged.peek().is_none() && waves.peek().is_none())
                {
                    let geometry = std::mem::take(&mut held);
                    held_vertices = 0;
                    sweep.run(|| Batch::of(&geometry, form, self))?.pass_on(&mut take)?;
                }
            }
        }
        Ok(())
    }

    fn has_slants(&self) -> bool {
        self.plan().layers().any(|(_, layer)| layer.slanted_count() > 0)
    }
}

fn reaches_border(ring: &[Point], cells: Rect<i64>) -> bool {
    let [x0, y0, x1, y1] = cells.corners();
    ring.iter().any(|&[x, y]| (x == x0) | (x == x1) | (y == y0) | (y == y1))
}

fn union_within(geometry: &FlatGeometry<'_>, bounds: Rect<i64>) -> Result<Merged, AnalysisError> {
    Merged::of(geometry, &Expr::Operand(0), bounds, Rounding::Nearest, &Sweep::new())
}

fn geometry_of(rings: &[&[Point]]) -> FlatGeometry<'static> {
    let mut geometry = FlatGeometry::default();
    geometry.add_polygon(rings);
    geometry
}

/// Polygons in the form that was asked for.
#[derive(Default)]
struct Batch {
    vertices: Vec<Point>,
    /// Where each ring ends, and whether it is the last of its polygon.
    ends: Vec<(usize, bool)>,
}

impl Batch {
    /// The union of some geometry.
    fn of(
        geometry: &FlatGeometry<'_>,
        form: MergedForm,
        material: &Material<'_>,
    ) -> Result<Self, AnalysisError> {
        let mut batch = Self::default();
        union_within(geometry, Rect::plane())?
            .try_for_each(|rings| batch.add(rings, form, material))?;
        Ok(batch)
    }

    /// Adds the parts of a polygon on each side of a cut. Only the exterior and the holes near the cut
    /// are swept, unless the other holes have to be shared out among several parts.
    fn add_halves(
        &mut self,
        rings: &[&[Point]],
        form: MergedForm,
        material: &Material<'_>,
    ) -> Result<(), AnalysisError> {
        let halves = halves(rings);
        let cut = halves[0].intersection(halves[1]).expect("the halves share the cut");
        let meets =
            |points: &[Point], band| Rect::around(points).filter(|it| it.meets_at_all(band));
        // A slanted edge bends where it is cut, and may then reach any hole in its box.
        let edges = rings
            .iter()
            .filter(|ring| meets(ring, cut).is_some())
            .flat_map(|ring| decompose::edges(ring));
        let slanted = edges.filter(|&(from, to)| !decompose::is_on_axis(from, to));
        let band =
            slanted.filter_map(|(from, to)| meets(&[from, to], cut)).fold(cut, Rect::hull).grown(2);
        let mut swept = vec![rings[0]];
        let mut apart = [Vec::new(), Vec::new()];
        for &hole in &rings[1..] {
            match meets(hole, band) {
                Some(_) => swept.push(hole),
                None => apart[usize::from(halves[1].contains(hole[0]))].push(hole),
            }
        }
        let near_cut = geometry_of(&swept);
        for (half, mut holes) in halves.into_iter().zip(apart) {
            let mut parts = union_within(&near_cut, half)?;
            if !holes.is_empty() && parts.manhattan.len() + parts.rounded.len() != 1 {
                let whole = geometry_of(&[&swept[..], &std::mem::take(&mut holes)].concat());
                parts = union_within(&whole, half)?;
            }
            parts.try_for_each(|rings| self.add(&[rings, &holes].concat(), form, material))?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        rings: &[&[Point]],
        form: MergedForm,
        material: &Material<'_>,
    ) -> Result<(), AnalysisError> {
        match form {
            MergedForm::Rings => self.push(rings),
            MergedForm::Rects => {
                let slanted = || AnalysisError::Slanted { name: material.name().into() };
                rects_of(rings)
                    .ok_or_else(slanted)?
                    .iter()
                    .for_each(|rect| self.push(&[&rect.vertices()]));
            }
            MergedForm::Outlines(most)
                if cut_lines::most_vertices(rings) > most.max(LEAST_LIMIT) =>
            {
                self.add_halves(rings, form, material)?;
            }
            MergedForm::Outlines(_) if rings.len() > 1 => self.push(&[&cut_lines::joined(rings)]),
            MergedForm::Outlines(_) => self.push(rings),
        }
        Ok(())
    }

    fn push(&mut self, rings: &[&[Point]]) {
        for (place, ring) in rings.iter().enumerate() {
            self.vertices.extend_from_slice(ring);
            self.ends.push((self.vertices.len(), place + 1 == rings.len()));
        }
    }

    fn pass_on<E>(&self, take: &mut impl FnMut(&[&[Point]]) -> Result<(), E>) -> Result<(), E> {
        let mut rings = Vec::new();
        let mut start = 0;
        for &(end, is_last) in &self.ends {
            rings.push(&self.vertices[std::mem::replace(&mut start, end)..end]);
            if is_last {
                take(&rings)?;
                rings.clear();
            }
        }
        Ok(())
    }
}

/// Two boxes that divide a polygon, each with about half of its vertices.
fn halves(rings: &[&[Point]]) -> [Rect<i64>; 2] {
    let bounds = Rect::around(rings[0]).expect("a ring has vertices");
    // A polygon of more than four vertices is longer than a step, so the cut lies within it.
    let axis = bounds.longer_axis();
    let extent = bounds.along(axis);
    let mut places: Vec<i64> = rings.iter().copied().flatten().map(|vertex| vertex[axis]).collect();
    let middle = places.len() / 2;
    let at = (*places.select_nth_unstable(middle).1).clamp(extent.low() + 1, extent.high() - 1);
    [extent.low(), extent.high()].map(|end| bounds.with(axis, Interval::new(at, end)))
}
