//! A brute-force model of shapes whose edges lie at multiples of 45°.
//!
//! Its two diagonals cut each unit square into four quarters. Such a shape is a set of quarters.

use std::collections::{BTreeSet, HashMap};

use crate::geometry::{Point, Rect, Touch};

/// A square by its lower left corner, and a side of it: bottom, right, top or left.
pub type Quarter = (Point, usize);
pub type Quarters = BTreeSet<Quarter>;

const OUTWARDS: [Point; 4] = [[0, -1], [1, 0], [0, 1], [-1, 0]];

/// By the winding number of a point inside each quarter, in coordinates eight times as fine.
pub fn quarters_of(outline: &[Point]) -> Quarters {
    let [x0, y0, x1, y1] = Rect::around(outline).unwrap().corners();
    let is_inside = |&([x, y], side): &Quarter| {
        let [x, y] = [8 * x + 4 + 3 * OUTWARDS[side][0], 8 * y + 4 + 3 * OUTWARDS[side][1]];
        let edges = outline
            .iter()
            .zip(outline.iter().cycle().skip(1))
            .map(|(a, b)| [a, b].map(|end| [8 * end[0] - x, 8 * end[1] - y]));
        let crossings = edges
            .filter(|[a, b]| (a[1] > 0) != (b[1] > 0) && (a[0] * b[1] > a[1] * b[0]) == (b[1] > 0));
        crossings.map(|[_, b]| b[1].signum()).sum::<i64>() != 0
    };
    (x0..x1)
        .flat_map(|x| (y0..y1).flat_map(move |y| (0..4).map(move |side| ([x, y], side))))
        .filter(is_inside)
        .collect()
}

pub fn is_within(&([x, y], _): &Quarter, window: Rect<i64>) -> bool {
    let [x0, y0, x1, y1] = window.corners();
    (x0..x1).contains(&x) && (y0..y1).contains(&y)
}

/// Across the square's side, and then across the two half diagonals.
fn neighbours(&([x, y], side): &Quarter) -> [Quarter; 3] {
    [
        ([x + OUTWARDS[side][0], y + OUTWARDS[side][1]], (side + 2) % 4),
        ([x, y], (side + 1) % 4),
        ([x, y], (side + 3) % 4),
    ]
}

/// Area and perimeter, in thousandths.
pub fn size(quarters: &Quarters) -> [u64; 2] {
    let open = |which: usize| {
        quarters.iter().filter(|quarter| !quarters.contains(&neighbours(quarter)[which])).count()
            as f64
    };
    [
        250 * quarters.len() as u64,
        (1000.0 * (open(0) + (open(1) + open(2)) / 2_f64.sqrt())).round() as u64,
    ]
}

/// What two shapes must have in common to meet: the middle of a quarter, of an edge, or a vertex,
/// in coordinates eight times as fine.
fn marks(&([x, y], side): &Quarter, touch: Touch) -> Vec<Point> {
    let [dx, dy] = OUTWARDS[side];
    let at = |out: i64, along: i64| {
        [8 * x + 4 + out * dx + along * dy, 8 * y + 4 + out * dy + along * dx]
    };
    match touch {
        Touch::Overlap => vec![at(3, 0)],
        Touch::Edge => vec![at(4, 0), at(2, 2), at(2, -2)],
        _ => vec![at(0, 0), at(4, 4), at(4, -4)],
    }
}

/// The shapes of each component. A round joins those of some layers that meet under its rule.
pub fn components(shapes: &[(usize, Quarters)], rounds: &[(&[usize], Touch)]) -> Vec<Vec<usize>> {
    let mut labels: Vec<usize> = (0..shapes.len()).collect();
    for &(layers, touch) in rounds {
        let mut first_with = HashMap::new();
        for (shape, (_, quarters)) in
            shapes.iter().enumerate().filter(|(_, shape)| layers.contains(&shape.0))
        {
            for mark in quarters.iter().flat_map(|quarter| marks(quarter, touch)) {
                let old = labels[shape];
                let new = labels[*first_with.entry(mark).or_insert(shape)];
                if old != new {
                    labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
                }
            }
        }
    }
    let members =
        |label: &usize| (0..shapes.len()).filter(|&shape| labels[shape] == *label).collect();
    labels.iter().copied().collect::<BTreeSet<_>>().iter().map(members).collect()
}
