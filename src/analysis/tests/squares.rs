//! A brute-force model of Manhattan layers, as sets of unit squares.

use std::collections::BTreeSet;

use super::model::quarters_of;
use crate::geometry::{Point, Rect};

/// Unit squares, by their lower left corners.
pub type Squares = BTreeSet<Point>;

pub fn squares_of(outlines: &[Vec<Point>]) -> Squares {
    outlines.iter().flat_map(|outline| quarters_of(outline)).map(|(square, _)| square).collect()
}

/// The squares that lie at most `reach` from one along both axes, that one included.
pub fn around([x, y]: Point, reach: i64) -> impl Iterator<Item = Point> {
    (x - reach..=x + reach).flat_map(move |x| (y - reach..=y + reach).map(move |y| [x, y]))
}

pub fn sized(squares: &Squares, by: i64) -> Squares {
    if by >= 0 {
        return squares.iter().flat_map(|&square| around(square, by)).collect();
    }
    let is_deep = |&square: &Point| around(square, -by).all(|near| squares.contains(&near));
    squares.iter().copied().filter(is_deep).collect()
}

pub fn bounds(squares: &Squares) -> Option<Rect<i64>> {
    squares.iter().map(|&[x, y]| Rect::new(x, y, x + 1, y + 1)).reduce(Rect::hull)
}

pub fn perimeter(squares: &Squares) -> usize {
    let beside = |&[x, y]: &Point| [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]];
    squares.iter().flat_map(beside).filter(|square| !squares.contains(square)).count()
}

fn components(squares: &Squares, by_corners: bool) -> Vec<Squares> {
    let (mut left, mut components) = (squares.clone(), Vec::new());
    while let Some(first) = left.pop_first() {
        let (mut component, mut waiting) = (Squares::new(), vec![first]);
        while let Some(square) = waiting.pop() {
            let joins = |near: &Point| by_corners || near[0] == square[0] || near[1] == square[1];
            waiting.extend(around(square, 1).filter(joins).filter(|near| left.remove(near)));
            component.insert(square);
        }
        components.push(component);
    }
    components
}

/// Squares that touch at a corner belong to one polygon.
pub fn polygons(squares: &Squares) -> Vec<Squares> {
    components(squares, true)
}

/// The empty spaces that the squares surround.
pub fn gaps(squares: &Squares) -> Vec<Squares> {
    let Some(frame) = bounds(squares).map(|bounds| bounds.grown(1)) else { return Vec::new() };
    let [x0, y0, x1, y1] = frame.corners();
    let all = (x0..x1).flat_map(|x| (y0..y1).map(move |y| [x, y]));
    let mut spaces = components(&all.filter(|square| !squares.contains(square)).collect(), false);
    spaces.retain(|space| bounds(space) != Some(frame));
    spaces
}
