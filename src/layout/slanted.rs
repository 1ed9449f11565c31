//! Cutting a slanted polygon, exactly, into rectangles and the wedges along its slanted edges.
//!
//! The rectangles are swept like any others. The result needs correcting only near wedges.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::trapezoid::Trapezoid;
use crate::geometry::line::Line;
use crate::geometry::{Point, Rect, decompose};

/// Parts that do not overlap, and together make a polygon.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    pub rects: Vec<Rect<i64>>,
    pub wedges: Vec<Trapezoid>,
    /// Whether the parts come from the [`untangled`] outline, which may differ a little.
    pub is_rounded: bool,
}

/// An edge that the sweep line crosses.
#[derive(Clone, Copy)]
struct Crossed {
    line: Line,
    /// +1 for each time that the outline runs rightwards along the edge, and -1 for leftwards.
    winding: i32,
    /// The upper neighbour that the edge was last tested against for a crossing.
    tested_against: Option<Line>,
    /// If the edge is the bottom of a trapezoid: its top, and the x at which it began.
    carries: Option<(Line, i64)>,
}

impl Parts {
    /// Cuts an outline whose signed area is not negative.
    pub(crate) fn of(outline: &[Point]) -> Self {
        let (mut parts, is_untangled) = Self::cut(outline);
        if !is_untangled {
            let (rounded, is_untangled) = Self::cut(&untangled(outline));
            debug_assert!(is_untangled, "{outline:?}");
            parts = Self { is_rounded: true, ..rounded };
        }
        parts.rects.shrink_to_fit();
        parts.wedges.shrink_to_fit();
        parts
    }

    /// Cuts an outline that runs counter-clockwise, and returns whether it is untangled: it nowhere
    /// crosses itself between vertices, or winds clockwise. Otherwise the parts are not reliable.
    ///
    /// Takes O(v log v) time, and O(1) more for each edge at each vertex that it passes.
    fn cut(outline: &[Point]) -> (Self, bool) {
        let edge = |(from, to): (Point, Point)| {
            let winding = (to[0] - from[0]).signum() as i32;
            (winding != 0).then(|| Crossed {
                line: Line::through(from, to),
                winding,
                tested_against: None,
                carries: None,
            })
        };
        let mut waiting: Vec<Crossed> = decompose::edges(outline).filter_map(edge).collect();
        waiting.sort_unstable_by_key(|edge| std::cmp::Reverse(edge.line));
        // An edge that is walked both ways, such as the bridge to a hole, may cross any other.
        waiting.dedup_by(|second, first| {
            (first.line == second.line).then(|| first.winding += second.winding).is_some()
        });
        waiting.retain(|edge| edge.winding != 0);
        let mut stops: Vec<i64> = outline.iter().map(|vertex| vertex[0]).collect();
        stops.sort_unstable();
        stops.dedup();

        let mut parts = Self::default();
        let mut is_untangled = true;
        let mut crossed: Vec<Crossed> = Vec::new();
        for x in stops {
            crossed
                .extract_if(.., |edge| edge.line.1[0] == x)
                .for_each(|mut edge| parts.change_top(&mut edge, None, x));
            while let Some(new) = waiting.pop_if(|edge| edge.line.0[0] == x) {
                let is_below = |old: &Crossed| {
                    old.line
                        .order_at(new.line, x)
                        .then_with(|| old.line.slope_order(new.line))
                        .is_le()
                };
                crossed.insert(crossed.partition_point(is_below), new);
            }
            is_untangled &= parts.update_trapezoids(&mut crossed, x);
        }
        (parts, is_untangled)
    }

    /// Finds the filled stretches to the right of `x`. Returns false on finding a tangle.
    fn update_trapezoids(&mut self, crossed: &mut [Crossed], x: i64) -> bool {
        let mut winding = 0;
        let mut floor = 0;
        let mut is_untangled = true;
        for index in 0..crossed.len() {
            let edge = crossed[index];
            let above = crossed.get(index + 1).map(|above| above.line);
            if winding == 0 {
                floor = index;
            } else {
                self.change_top(&mut crossed[index], None, x);
            }
            winding += edge.winding;
            if winding == 0 {
                self.change_top(&mut crossed[floor], Some(edge.line), x);
            }
            // Edges become neighbours before they cross, so only new neighbours are tested.
            if let Some(above) = above.filter(|_| winding < 0 || above != edge.tested_against) {
                let at_end = edge.line.order_at(above, edge.line.1[0].min(above.1[0]));
                let coincide = at_end.is_eq() && edge.line.order_at(above, x).is_eq();
                is_untangled &= at_end.is_le() && (winding >= 0 || coincide);
                crossed[index].tested_against = Some(above);
            }
        }
        is_untangled
    }

    fn change_top(&mut self, edge: &mut Crossed, top: Option<Line>, x: i64) {
        if edge.carries.map(|(top, _)| top) != top
            && let Some((top, since)) =
                std::mem::replace(&mut edge.carries, top.map(|top| (top, x)))
        {
            self.add(Trapezoid { x: [since, x], bottom: edge.line, top });
        }
    }

    fn add(&mut self, whole: Trapezoid) {
        let Trapezoid { x: [x0, x1], bottom, top } = whole;
        let low = bottom.ceiling_at(x0).max(bottom.ceiling_at(x1));
        let high = top.floor_at(x0).min(top.floor_at(x1));
        if low < high {
            self.rects.push(Rect::new(x0, low, x1, high));
            self.wedges.extend(
                (!bottom.is_horizontal())
                    .then_some(Trapezoid { top: Line::horizontal(low), ..whole }),
            );
            self.wedges.extend(
                (!top.is_horizontal())
                    .then_some(Trapezoid { bottom: Line::horizontal(high), ..whole }),
            );
        } else if whole.x.iter().any(|&x| bottom.order_at(top, x).is_lt()) {
            self.wedges.push(whole);
        }
    }
}

/// Rounding moves a slanted edge by a step or two, which is well within this distance.
pub(crate) const REACH_OF_ROUNDING: i64 = 8;

/// The rectangles that an outline fills within a box, unless a slanted edge comes within
/// [`REACH_OF_ROUNDING`] of the box.
pub(crate) fn rects_within(outline: &[Point], window: Rect<i64>) -> Option<Vec<Rect<i64>>> {
    let around = window.grown(REACH_OF_ROUNDING);
    let mut squared = Vec::new();
    for (from, to) in decompose::edges(outline) {
        // A slanted edge becomes two sides of its box, on the side that faces away from the window.
        let mut bend = [from[0], to[1]];
        if !decompose::is_on_axis(from, to)
            && let Some(seen) = Rect::around(&[from, to])?.intersection(around)
        {
            let line = Line::through(from, to);
            let sides = seen.vertices().map(|corner| line.side_of(corner));
            if sides[0].is_eq() || sides != [sides[0]; 4] {
                return None;
            } else if line.side_of(bend) == sides[0] {
                bend = [to[0], from[1]];
            }
        }
        squared.extend([from, bend].map(|[x, y]| [window.x().clamp(x), window.y().clamp(y)]));
    }
    squared.dedup();
    decompose::outline(&squared)
}

/// The outline, reversed if its signed area is negative.
pub(crate) fn counter_clockwise(mut outline: Vec<Point>) -> Vec<Point> {
    let strip =
        |(from, to): (Point, Point)| i128::from(from[0] - to[0]) * i128::from(from[1] + to[1]);
    if decompose::edges(&outline).map(strip).fold(0, i128::wrapping_add) < 0 {
        outline.reverse();
    }
    outline
}

/// Orients the first ring, the exterior, counter-clockwise, and the holes clockwise.
pub(crate) fn wound(rings: Vec<Vec<Point>>) -> impl Iterator<Item = Vec<Point>> {
    rings.into_iter().map(counter_clockwise).enumerate().map(|(place, mut ring)| {
        if place > 0 {
            ring.reverse();
        }
        ring
    })
}

/// Joins rings into one outline with the same winding numbers. Each ring is linked to the previous
/// one by a Manhattan bridge that is walked both ways, and so encloses nothing.
pub(crate) fn linked(rings: impl IntoIterator<Item = Vec<Point>>) -> Vec<Point> {
    let mut rings: Vec<_> = rings.into_iter().filter(|ring| !ring.is_empty()).collect();
    // A bridge costs as much as the edges it crosses. A serpentine order keeps bridges short.
    if let Some((_, others)) = rings.split_first_mut() {
        for ring in others.iter_mut() {
            let least = (0..ring.len()).min_by_key(|&at| ring[at]).unwrap_or_default();
            ring.rotate_left(least);
        }
        others.sort_by_key(|ring| ring[0]);
        let per_column = others.len().isqrt().max(1);
        for (column, way) in others.chunks_mut(per_column).zip([1, -1].into_iter().cycle()) {
            column.sort_by_key(|ring| way * i128::from(ring[0][1]));
        }
    }
    let mut outline = Vec::new();
    let mut way_back: Vec<Point> = Vec::new();
    for ring in rings {
        let start = ring[0];
        let bend = way_back.last().map(|before| [before[0], start[1]]);
        outline.extend(bend.into_iter().chain(ring).chain([start]));
        way_back.extend(bend.into_iter().chain([start]));
    }
    outline.extend(way_back.into_iter().rev().skip(1));
    outline
}

/// The [`untangled`] outline, or `None` if the outline can be cut as it is.
pub(crate) fn untangled_if_need_be(outline: &[Point]) -> Option<Vec<Point>> {
    (!Parts::cut(outline).1).then(|| untangled(outline))
}

/// The outline of what a self-crossing outline fills by non-zero winding, with crossings rounded to
/// the grid.
///
/// Rounding one crossing can make another. The engine under geo's booleans goes on until none is
/// left, but only if it is given the integers themselves.
fn untangled(outline: &[Point]) -> Vec<Point> {
    let points: Vec<_> = outline.iter().map(|&[x, y]| IntPoint::new(x, y)).collect();
    let filled =
        Overlay::<i64>::from_subj(&points[..]).overlay(OverlayRule::Subject, FillRule::NonZero);
    let rings = filled
        .into_iter()
        .flatten()
        .map(|ring| ring.into_iter().map(|point| [point.x, point.y]).collect());
    counter_clockwise(linked(rings))
}

#[cfg(test)]
mod tests {
    use geo::algorithm::bool_ops::FillRule;
    use geo::coordinate_position::CoordPos;
    use geo::dimensions::Dimensions;
    use geo::{Area, BooleanOps, Euclidean, Length, MultiPolygon, Relate, Validation};

    use super::*;
    use crate::geometry::Touch;

    fn random_polygon(random: &mut fastrand::Rng) -> (Vec<Point>, geo::Polygon) {
        let [x, y] = [(); 2].map(|()| random.i64(0..4));
        let outline =
            (0..random.usize(3..7)).map(|_| [x + random.i64(0..4), y + random.i64(0..4)]).collect();
        let outline = counter_clockwise(outline);
        let polygon = geo::Polygon::new(
            outline.iter().map(|vertex| vertex.map(|value| value as f64)).collect(),
            vec![],
        );
        (outline, polygon)
    }

    fn trapezoids(parts: &Parts) -> Vec<Trapezoid> {
        parts.rects.iter().map(|&rect| rect.into()).chain(parts.wedges.iter().copied()).collect()
    }

    fn area(part: &Trapezoid) -> f64 {
        let middle = (part.x[0] + part.x[1]) as f64 / 2.0;
        let height = |line: Line| {
            line.0[1] as f64 + (middle - line.0[0] as f64) * line.rise() as f64 / line.run() as f64
        };
        (height(part.top) - height(part.bottom)) * (part.x[1] - part.x[0]) as f64
    }

    #[test]
    fn parts_have_the_area_that_geo_fills_or_the_tangle_is_found() {
        let mut random = fastrand::Rng::with_seed(17);
        let mut tangles = 0;
        for _ in 0..20_000 {
            let (outline, polygon) = random_polygon(&mut random);
            let (parts, is_untangled) = Parts::cut(&outline);
            assert!(is_untangled || !polygon.is_valid(), "{outline:?}");
            tangles += usize::from(!is_untangled);
            let filled = polygon
                .union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero)
                .unsigned_area();
            assert!(
                !is_untangled
                    || (trapezoids(&parts).iter().map(area).sum::<f64>() - filled).abs() < 1e-6,
                "{outline:?}"
            );
        }
        assert!((1000..19_000).contains(&tangles));
    }

    #[test]
    fn an_untangled_outline_can_be_cut_and_has_moved_by_about_a_step() {
        let mut random = fastrand::Rng::with_seed(19);
        for round in 0..6000 {
            let side = [5, 40, 100_000][round % 3];
            let outline: Vec<Point> = (0..random.usize(4..14))
                .map(|_| [random.i64(0..side), random.i64(0..side)])
                .collect();
            let polygon = geo::Polygon::new(
                outline.iter().map(|vertex| vertex.map(|value| value as f64)).collect(),
                vec![],
            );
            let filled = polygon
                .union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero)
                .unsigned_area();
            let (parts, is_untangled) = Parts::cut(&untangled(&outline));
            let error = trapezoids(&parts).iter().map(area).sum::<f64>() - filled;
            assert!(
                is_untangled && error.abs() <= Euclidean.length(polygon.exterior()),
                "{outline:?}"
            );
        }
    }

    #[test]
    fn parts_meet_as_geo_relates_their_polygons() {
        let mut random = fastrand::Rng::with_seed(18);
        let is_plain =
            |(_, polygon): &(_, geo::Polygon)| polygon.is_valid() && polygon.unsigned_area() > 0.0;
        let polygons: Vec<_> =
            (0..600).map(|_| random_polygon(&mut random)).filter(is_plain).collect();
        for ((a, a_polygon), (b, b_polygon)) in
            polygons.iter().flat_map(|a| polygons.iter().map(move |b| (a, b)))
        {
            let relation = a_polygon.relate(b_polygon);
            let overlap = relation.get(CoordPos::Inside, CoordPos::Inside) != Dimensions::Empty;
            let edge = relation.get(CoordPos::OnBoundary, CoordPos::OnBoundary)
                == Dimensions::OneDimensional;
            let [a_parts, b_parts] = [a, b].map(|outline| trapezoids(&Parts::cut(outline).0));
            let meet = |touch| a_parts.iter().any(|a| b_parts.iter().any(|&b| a.meets(b, touch)));
            let found = [Touch::Overlap, Touch::Edge, Touch::Corner].map(meet);
            assert_eq!(found, [overlap, overlap || edge, relation.is_intersects()], "{a:?} {b:?}");
        }
    }
}
