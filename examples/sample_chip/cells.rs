//! The sample's library: logic gates, a memory bit and vias, on the layer numbers of sky130.

use super::gds::{Gds, Layer};

pub const NWELL: Layer = [64, 20];
pub const DIFFUSION: Layer = [65, 20];
pub const POLY: Layer = [66, 20];
pub const LOCAL: Layer = [67, 20];
pub const CONTACT: Layer = [67, 44];
pub const METAL1: Layer = [68, 20];
pub const VIA1: Layer = [68, 44];
pub const METAL2: Layer = [69, 20];
pub const METAL2_LABEL: Layer = [69, 5];
pub const VIA2: Layer = [69, 44];
pub const METAL3: Layer = [70, 20];
pub const BOUNDARY: Layer = [235, 4];

pub const SITE: i32 = 460;
pub const ROW_HEIGHT: i32 = 2720;
pub const BIT: [i32; 2] = [1200, 1600];

/// The name of each gate, and its width in sites.
pub const GATES: [(&str, i32); 5] =
    [("inv", 3), ("nand2", 4), ("aoi22", 6), ("mux2", 9), ("dff", 16)];

pub fn write_all(gds: &mut Gds) {
    for (name, sites) in GATES {
        gds.cell(name, |cell| gate(cell, sites));
    }
    gds.cell("bit", memory_bit);
    gds.cell("pin_via", |cell| {
        cell.rect(CONTACT, [-85, -85, 85, 85]);
        cell.rect(METAL1, [-145, -130, 145, 130]);
        cell.rect(VIA1, [-75, -75, 75, 75]);
        cell.rect(METAL2, [-130, -160, 130, 160]);
    });
    gds.cell("via1", |cell| cell.rect(VIA1, [-75, -75, 75, 75]));
    gds.cell("via2", |cell| {
        cell.rect(METAL2, [-140, -185, 140, 185]);
        cell.rect(VIA2, [-100, -100, 100, 100]);
        cell.rect(METAL3, [-165, -165, 165, 165]);
    });
}

/// Two rows of transistors between the rails, with a poly finger on every inner site line.
fn gate(cell: &mut Gds, sites: i32) {
    let width = sites * SITE;
    cell.rect(NWELL, [-190, 1305, width + 190, ROW_HEIGHT + 190]);
    cell.rect(DIFFUSION, [135, 235, width - 135, 885]);
    cell.rect(DIFFUSION, [135, 1485, width - 135, 2485]);
    for y in [0, ROW_HEIGHT] {
        cell.rect(LOCAL, [0, y - 85, width, y + 85]);
        cell.path(METAL1, 0, 480, &[[0, y], [width, y]]);
        for x in (0..sites).map(|site| site * SITE + SITE / 2) {
            cell.rect(CONTACT, [x - 85, y - 85, x + 85, y + 85]);
        }
    }
    for x in (1..sites).map(|line| line * SITE) {
        let right_side = [[75, 105], [75, 1050], [135, 1050], [135, 1320], [75, 1320], [75, 2615]];
        let left_side = right_side.iter().rev().map(|&[dx, y]| [x - dx, y]);
        cell.polygon(
            POLY,
            &right_side.iter().map(|&[dx, y]| [x + dx, y]).chain(left_side).collect::<Vec<_>>(),
        );
    }
    for (site, x) in (0..sites).map(|site| (site, site * SITE + SITE / 2)) {
        if site % 2 == 1 && site + 1 < sites {
            cell.rect(LOCAL, [x - 85, 85, x + 85, 800]);
            cell.rect(LOCAL, [x - 85, 1600, x + 85, ROW_HEIGHT - 85]);
        } else {
            cell.rect(LOCAL, [x - 110, 350, x + 110, 2370]);
        }
    }
    if sites > 8 {
        cell.path(
            METAL1,
            2,
            140,
            &[[3 * SITE, 1870], [5 * SITE, 1870], [5 * SITE, 2210], [width - 2 * SITE, 2210]],
        );
    }
}

/// Its word line, bit lines and well join those of its neighbours.
fn memory_bit(cell: &mut Gds) {
    let [width, height] = BIT;
    cell.rect(NWELL, [0, 900, width, height]);
    cell.polygon(
        DIFFUSION,
        &[
            [150, 150],
            [1050, 150],
            [1050, 650],
            [800, 650],
            [800, 400],
            [400, 400],
            [400, 650],
            [150, 650],
        ],
    );
    cell.rect(DIFFUSION, [250, 1080, 950, 1400]);
    cell.rect(POLY, [0, 480, width, 630]);
    for x in [350, 850] {
        cell.rect(POLY, [x - 75, 800, x + 75, 1500]);
        cell.rect(LOCAL, [x - 120, 200, x + 120, 1350]);
        cell.place("pin_via", 0, [x, 300]);
        cell.rect(METAL2, [x - 70, 0, x + 70, height]);
    }
    cell.rect(METAL1, [0, 1100, width, 1400]);
}
