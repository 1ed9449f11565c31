//! Halving the tiles in which long rectangles cross so often that an expression has far more
//! vertices than its layers.

use super::{Cut, Division, Occurrence, Walk, Window, Workload};
use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::geometry::{Point, Rect};
use crate::parallel;
use crate::sweep::strips::plan::spread_sample;

/// A tile's polygons may have this many vertices for each rectangle that a tile may have. Their
/// components then take about 100 MB.
const VERTICES_PER_RECT: usize = 8;

impl Walk<'_, '_> {
    /// Prepares the walk for a question about polygons: halves tiles until their polygons fit in memory.
    pub(crate) fn for_polygons(mut self) -> Result<Self, AnalysisError> {
        let plan = &self.workload.plan;
        if plan.outputs.iter().all(|expr| plan.as_layers(expr).is_some()) {
            return Ok(self);
        }
        let cuts = parallel::map(0..self.windows.len(), |at| self.cut_of(at, &self.windows[at]));
        let mut windows = Vec::new();
        let mut numbers = Vec::new();
        for (number, (mut window, cut)) in self.windows.iter().cloned().zip(cuts).enumerate() {
            if let Division::Parts { parts, .. } = &mut window.division {
                parts.iter_mut().for_each(|part| part.window = numbers[part.window]);
            }
            numbers.push(self.add_halved(number, window, cut?, &mut windows)?.window);
        }
        self.windows = windows;
        Ok(self)
    }

    fn add_halved(
        &self,
        number: usize,
        mut window: Window,
        cut: Option<Cut>,
        windows: &mut Vec<Window>,
    ) -> Result<Occurrence, AnalysisError> {
        if let (Some(cut), Division::Tile { work, .. }) = (cut, &mut window.division) {
            *work /= 2.0;
            let [low, high] = window.bounds.halves(cut.axis, cut.at).map(|bounds| {
                let half = Window { bounds, division: window.division.clone() };
                let cut = self.cut_of(number, &half)?;
                self.add_halved(number, half, cut, windows)
            });
            window = Window::halved(window.bounds, cut, [low?, high?]);
        }
        windows.push(window);
        Ok(Occurrence { window: windows.len() - 1, shift: [0, 0] })
    }

    /// Where to halve the tile with this number, or a part of it, if its polygons are too large.
    fn cut_of(&self, number: usize, window: &Window) -> Result<Option<Cut>, AnalysisError> {
        let Workload { plan, tuning, .. } = self.workload;
        let most = VERTICES_PER_RECT * tuning.rects_per_tile.min(RECTS_PER_TILE) as usize;
        // The work of a tile is only an estimate, and n rectangles make at most n² vertices.
        let may_pass = (4.0 * self.windows[number].work()).powi(2) > most as f64;
        let (Division::Tile { selection, .. }, true) = (&window.division, may_pass) else {
            return Ok(None);
        };
        let tile = self.tile(number, window.bounds, selection);
        for expr in plan.outputs.iter().filter(|expr| plan.as_layers(expr).is_none()) {
            let formula = plan.formula(expr);
            let geometry = tile.geometry_of(&formula)?;
            let truth = formula.of_groups.truth_table();
            let most = most.max(2 * VERTICES_PER_RECT * geometry.rects.len());
            if let Some(hull) = crowded_part(&geometry, &truth, window.bounds, most as f64) {
                let axis = hull.longer_axis();
                let side = hull.along(axis);
                return Ok(Some(Cut { axis, at: side.high() - (side.length() / 2) as i64 }));
            }
        }
        Ok(None)
    }
}

/// The box around the crossings in a window, if a sample shows that they make more than `most`
/// vertices. O(n).
fn crowded_part(
    geometry: &FlatGeometry<'_>,
    truth: &[bool],
    window: Rect<i64>,
    most: f64,
) -> Option<Rect<i64>> {
    let count = geometry.rects.len();
    let drawn = count.min((2 * count).isqrt() + 32);
    let sample = spread_sample(count as u64, drawn);
    let sample =
        Vec::from_iter(sample.filter_map(|at| geometry.rects[at as usize].intersection(window)));
    let mut corners = Vec::new();
    for (at, &a) in sample.iter().enumerate() {
        for (b, shared) in sample[..at].iter().filter_map(|&b| Some((b, a.intersection(b)?))) {
            if [(a.x(), b.y()), (b.x(), a.y())].contains(&(shared.x(), shared.y())) {
                corners.extend(shared.vertices());
            }
        }
    }
    let at_most = corners.len() as f64 * (count as f64 / drawn as f64).powi(2);
    let hull = Rect::around(&corners).filter(|hull| at_most > most && hull.has_area())?;
    // In a pile most crossings are hidden, so some are looked at.
    let probes = corners.len().min(((1 << 20) / count).clamp(16, 256));
    let probed = spread_sample(corners.len() as u64, probes).map(|at| corners[at as usize]);
    let shares: f64 = probed.map(|corner| share_of_a_vertex(geometry, truth, corner)).sum();
    (at_most * shares / probes as f64 > most).then_some(hull)
}

/// Zero if the expression has no vertex at a crossing, or else one over the pairs of edges there.
fn share_of_a_vertex(geometry: &FlatGeometry<'_>, truth: &[bool], [x, y]: Point) -> f64 {
    let mut quadrants = [0; 4];
    let mut edges = [0.0_f64; 2];
    for (rect, group) in geometry.tagged_rects().filter(|(rect, _)| rect.contains([x, y])) {
        let [x0, y0, x1, y1] = rect.corners();
        let [columns, rows] = [[x0 < x, x < x1], [y0 < y, y < y1]];
        (0..4)
            .for_each(|at| quadrants[at] |= usize::from(columns[at % 2] && rows[at / 2]) << group);
        edges[0] += f64::from(columns != [true; 2]);
        edges[1] += f64::from(rows != [true; 2]);
    }
    let [a, b, c, d] = quadrants.map(|groups| truth[groups]);
    f64::from([a, b] != [c, d] && [a, c] != [b, d]) / (edges[0] * edges[1]).max(1.0)
}
