//! Shapes as sets of grid cells, and every figure by looking at each cell in turn.

use std::collections::BTreeSet;

use rectsweep::Touch;

use crate::grid::{GridBox, SIDE};

/// The cell to the upper right of two grid lines.
pub type Cell = [usize; 2];
pub type Cells = BTreeSet<Cell>;

pub fn of_box([x0, y0, x1, y1]: GridBox) -> Cells {
    (x0..x1).flat_map(|x| (y0..y1).map(move |y| [x, y])).collect()
}

/// The cells around which the outline winds, by casting a ray to the left.
pub fn of_outline(outline: &[[usize; 2]]) -> Cells {
    let winding = |[x, y]: Cell| -> i32 {
        let edges = outline.iter().zip(outline.iter().cycle().skip(1));
        let passed = edges.filter(|(from, _)| from[0] <= x);
        passed.map(|(from, to)| i32::from(to[1] > y) - i32::from(from[1] > y)).sum()
    };
    of_box([0, 0, SIDE, SIDE]).into_iter().filter(|&cell| winding(cell) != 0).collect()
}

pub fn union(shapes: &[Cells]) -> Cells {
    shapes.iter().flatten().copied().collect()
}

/// For each side of a cell on the boundary: the column or row whose width is its length.
pub fn boundary(cells: &Cells) -> Vec<usize> {
    let sides = cells.iter().flat_map(|&[x, y]| {
        [([x + 1, y], y), ([x.wrapping_sub(1), y], y), ([x, y + 1], x), ([x, y.wrapping_sub(1)], x)]
    });
    sides.filter(|(neighbour, _)| !cells.contains(neighbour)).map(|(_, lane)| lane).collect()
}

pub fn meet(a: &Cells, b: &Cells, touch: Touch) -> bool {
    let near = |p: &Cell, q: &Cell| {
        let (dx, dy) = (p[0].abs_diff(q[0]), p[1].abs_diff(q[1]));
        match touch {
            Touch::Overlap => dx + dy == 0,
            Touch::Edge => dx + dy <= 1,
            _ => dx <= 1 && dy <= 1,
        }
    };
    a.iter().any(|p| b.iter().any(|q| near(p, q)))
}

/// The shapes over each cell, or under `Corner` each grid point, from the left and then upwards.
pub fn stacks(shapes: &[Cells], touch: Touch) -> impl Iterator<Item = Vec<usize>> {
    let reach = usize::from(touch == Touch::Corner);
    of_box([0, 0, SIDE + 1, SIDE + 1]).into_iter().map(move |[x, y]| {
        let around = of_box([x.saturating_sub(reach), y.saturating_sub(reach), x + 1, y + 1]);
        (0..shapes.len()).filter(|&shape| !shapes[shape].is_disjoint(&around)).collect()
    })
}

pub fn clique(shapes: &[Cells], touch: Touch) -> Vec<usize> {
    stacks(shapes, touch)
        .fold(Vec::new(), |best, stack| if stack.len() > best.len() { stack } else { best })
}

/// By flood fill, numbered in order of first appearance.
pub fn labels(shapes: &[Cells], touch: Touch) -> Vec<Option<usize>> {
    let (mut labels, mut count) = (vec![None; shapes.len()], 0);
    for start in 0..shapes.len() {
        if labels[start].is_some() || shapes[start].is_empty() {
            continue;
        }
        let mut reached = vec![start];
        while let Some(shape) = reached.pop() {
            if labels[shape].replace(count).is_none() {
                reached.extend(
                    (0..shapes.len()).filter(|&other| meet(&shapes[shape], &shapes[other], touch)),
                );
            }
        }
        count += 1;
    }
    labels
}

/// The parts that hang together by sides of cells, by their lowest and then leftmost cells.
pub fn connected_parts(cells: &Cells) -> Vec<Cells> {
    let mut left = cells.clone();
    let mut parts = Vec::new();
    while let Some(&start) = left.iter().min_by_key(|&&[x, y]| [y, x]) {
        let mut part = Cells::new();
        let mut reached = vec![start];
        while let Some([x, y]) = reached.pop() {
            if left.remove(&[x, y]) {
                part.insert([x, y]);
                reached.extend([
                    [x + 1, y],
                    [x.wrapping_sub(1), y],
                    [x, y + 1],
                    [x, y.wrapping_sub(1)],
                ]);
            }
        }
        parts.push(part);
    }
    parts
}
