//! How much fill each tile gets.
//!
//! Each tile has a *level*, and is filled until its density reaches that level or its room is used up.
//! The most even layout that meets a limit on the whole region has one level everywhere, as water does.
//! Each density window that needs more or less adds a *shift* to the levels of its tiles. Windows
//! overlap, so each in turn corrects its own shift until none moves. This is Hildreth's method ("A
//! quadratic programming procedure") for the least sum of squared densities.

use super::tiles::Tiles;
use crate::geometry::Rect;
use crate::parallel;

/// A level at which any tile is full.
const FULL: f64 = 2.0;
/// The range of a shift, which lets the method settle where limits contradict each other. An upper
/// limit can push harder than a lower one.
const SHIFTS: [f64; 2] = [-4.0 * FULL, FULL];
/// The method stops after so many rounds, or once it has visited so many tiles.
const MOST_ROUNDS: usize = 200;
const MOST_VISITS: usize = 20_000_000;
const MOST_NEWTON_STEPS: usize = 60;

/// The areas of one tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vessel {
    pub area: f64,
    /// What the material covers before fill.
    pub covered: f64,
    /// The least fill that the tile gets, and the most that it can take.
    pub fill: [f64; 2],
}

impl Vessel {
    fn fill_at(&self, level: f64) -> f64 {
        (level * self.area - self.covered).clamp(self.fill[0], self.fill[1])
    }
}

/// The least and the greatest area of fill that a density window, or the whole region, should get.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    pub bounds: Rect<i64>,
    pub fill: [f64; 2],
    /// An area that is too small to correct.
    pub tolerance: f64,
}

struct Levels<'t> {
    tiles: &'t Tiles,
    vessels: &'t [Vessel],
    levels: Vec<f64>,
    /// The tiles of the demand at hand, each with its share.
    members: Vec<(usize, f64)>,
}

/// The area of fill for each tile. Where the demands contradict each other, the upper limits hold.
pub(super) fn share_out(tiles: &Tiles, vessels: &[Vessel], demands: &[Demand]) -> Vec<f64> {
    let mut levels = Levels { tiles, vessels, levels: vec![0.0; vessels.len()], members: vec![] };
    let (mut shifts, mut visits) = (vec![0.0; demands.len()], 0);
    for _ in 0..MOST_ROUNDS {
        let mut has_moved = false;
        for (demand, shift) in demands.iter().zip(&mut shifts) {
            levels.turn_to(demand);
            visits += levels.members.len();
            let before = levels.fill(0.0).0;
            let unshifted = if *shift == 0.0 { before } else { levels.fill(-*shift).0 };
            let goal = unshifted.clamp(demand.fill[0], demand.fill[1]);
            let change = if goal == unshifted { -*shift } else { levels.change_for(goal, demand) };
            let change = (*shift + change).clamp(SHIFTS[0], SHIFTS[1]) - *shift;
            if change != 0.0 {
                has_moved |= (levels.fill(change).0 - before).abs() > demand.tolerance;
                levels.raise(change);
                *shift += change;
            }
        }
        if !has_moved || visits > MOST_VISITS {
            break;
        }
    }
    // Raising levels breaks no lower limit, and lowering them no upper one. So one pass for each
    // settles what the rounds have left.
    levels.levels.iter_mut().for_each(|level| *level = level.clamp(0.0, FULL));
    for (end, way) in [(0, 1.0), (1, -1.0)] {
        for demand in demands {
            levels.turn_to(demand);
            if way * (demand.fill[end] - levels.fill(0.0).0) > 0.0 {
                levels.raise(levels.change_for(demand.fill[end], demand));
            }
        }
    }
    vessels.iter().zip(levels.levels).map(|(vessel, level)| vessel.fill_at(level)).collect()
}

impl Levels<'_> {
    fn turn_to(&mut self, demand: &Demand) {
        parallel::checkpoint();
        self.members.clear();
        self.tiles.under(demand.bounds).for_each(|member| self.members.push(member));
    }

    fn raise(&mut self, change: f64) {
        self.members.iter().for_each(|&(tile, _)| self.levels[tile] += change);
    }

    /// The fill of the members if their levels were changed, and how fast it rises with them.
    fn fill(&self, change: f64) -> (f64, f64) {
        self.members.iter().fold((0.0, 0.0), |(sum, slope), &(tile, share)| {
            let vessel = &self.vessels[tile];
            let fill = vessel.fill_at(self.levels[tile] + change);
            let is_rising = vessel.fill[0] < fill && fill < vessel.fill[1];
            (sum + share * fill, slope + if is_rising { share * vessel.area } else { 0.0 })
        })
    }

    /// The change of levels that brings the members' fill to a goal, or else empties or fills them all.
    /// It takes Newton's steps, and halves the range where one would leave it.
    fn change_for(&self, goal: f64, demand: &Demand) -> f64 {
        let (mut range, mut ends) = ([0.0_f64; 2], [0.0; 2]);
        for &(tile, share) in &self.members {
            range = [range[0].min(-self.levels[tile]), range[1].max(FULL - self.levels[tile])];
            ends = [0, 1].map(|end| ends[end] + share * self.vessels[tile].fill[end]);
        }
        if goal <= ends[0] || goal >= ends[1] {
            return range[usize::from(goal > ends[0])];
        }
        let mut change = 0.0;
        for _ in 0..MOST_NEWTON_STEPS {
            let (fill, slope) = self.fill(change);
            if (fill - goal).abs() <= demand.tolerance / 2.0 {
                break;
            }
            range[usize::from(fill > goal)] = change;
            let next = change + (goal - fill) / slope;
            change =
                if range[0] < next && next < range[1] { next } else { range[0].midpoint(range[1]) };
        }
        change
    }
}
