//! Dividing a box into zones along slanted edges and the rest, where all shapes are rectangles.

use rstar::RTree;
use rstar::primitives::Rectangle;

use super::abridged;
use crate::geometry::{Interval, Point, Rect, decompose};
use crate::layout::slanted::{REACH_OF_ROUNDING, rects_within};
use crate::sweep::PolygonWithHoles;

/// A box is halved while it holds the corners of more rectangles than this for each vertex of a
/// slanted shape. With fewer, joining the zones to the rest costs more than it saves.
const RECTS_PER_VERTEX: usize = 8;
/// A zone overlaps the rest by this much, so that rounding on its border cannot open a gap.
const OVERLAP: i64 = 2;

/// Boxes that hold all slanted edges.
pub(crate) struct Zones {
    boxes: Vec<Rect<i64>>,
    tree: RTree<Rectangle<[f64; 2]>>,
}

impl Zones {
    /// Keeps in `near` the rectangles that meet a zone, and adds to `far` all that the outlines and
    /// those rectangles cover outside the zones. Does nothing if most rectangles would be kept.
    pub(crate) fn divide(
        bounds: Rect<i64>,
        outlines: &[(Vec<Point>, u8)],
        near: &mut Vec<(Rect<i64>, u8)>,
        far: &mut Vec<(Rect<i64>, u8)>,
    ) -> Option<Self> {
        let boxes = outlines.iter().filter_map(|(outline, _)| Rect::around(outline));
        let hull = boxes.chain(near.iter().map(|&(rect, _)| rect)).reduce(Rect::hull)?;
        let whole = hull.grown(REACH_OF_ROUNDING).intersection(bounds)?;
        let far_before = far.len();
        let mut is_kept = vec![false; near.len()];
        let mut boxes = Vec::new();
        let mut pending = vec![(whole, outlines.to_vec(), Vec::from_iter(0..near.len()))];
        while let Some((window, outlines, members)) = pending.pop() {
            let vertices: usize = outlines.iter().map(|(outline, _)| outline.len()).sum();
            let has_corner =
                |&&at: &&usize| near[at].0.vertices().iter().any(|&it| window.contains(it));
            let axis = window.longer_axis();
            let side = window.along(axis);
            let squared =
                outlines.iter().map(|(it, group)| Some((rects_within(it, window)?, *group)));
            if let Some(squared) = squared.collect::<Option<Vec<_>>>() {
                for (rects, group) in squared {
                    far.extend(rects.into_iter().map(|rect| (rect, group)));
                }
                let clipped = members
                    .iter()
                    .filter_map(|&at| Some((near[at].0.intersection(window)?, near[at].1)));
                far.extend(clipped.filter(|(rect, _)| rect.has_area()));
            } else if side.length() <= REACH_OF_ROUNDING as u64
                || members.iter().filter(has_corner).nth(RECTS_PER_VERTEX * vertices).is_none()
            {
                members.iter().for_each(|&at| is_kept[at] = true);
                boxes.extend(window.grown(OVERLAP).intersection(bounds));
            } else {
                for end in [side.low(), side.high()] {
                    let half =
                        window.with(axis, Interval::new(end, side.low().midpoint(side.high())));
                    let outlines = outlines.iter().map(|(outline, group)| {
                        (abridged(outline.iter().copied(), half.grown(REACH_OF_ROUNDING)), *group)
                    });
                    let outlines = outlines.filter(|(outline, _)| outline.len() > 2);
                    let zone = half.grown(OVERLAP);
                    let members =
                        members.iter().copied().filter(|&at| near[at].0.meets_at_all(zone));
                    pending.push((half, outlines.collect(), members.collect()));
                }
            }
        }
        if 2 * is_kept.iter().filter(|&&is_kept| is_kept).count() >= near.len() {
            far.truncate(far_before);
            return None;
        }
        let mut is_kept = is_kept.into_iter();
        near.retain(|_| is_kept.next() == Some(true));
        let tree =
            RTree::bulk_load(boxes.iter().map(|zone| zone.float_envelope().into()).collect());
        Some(Self { boxes, tree })
    }

    pub(crate) fn boxes(&self) -> impl Iterator<Item = Rect<i64>> {
        self.boxes.iter().copied()
    }

    /// Whether an edge of a polygon meets a zone.
    pub(crate) fn meet(&self, polygon: PolygonWithHoles<'_, i64>) -> bool {
        let meets = |points: &[Point]| {
            let envelope = Rect::around(points).map(Rect::float_envelope);
            envelope
                .is_some_and(|it| self.tree.locate_in_envelope_intersecting(it).next().is_some())
        };
        meets(polygon.exterior())
            && polygon.rings().flat_map(decompose::edges).any(|(from, to)| meets(&[from, to]))
    }
}
