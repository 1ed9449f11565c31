//! Writes the sample chip: rows of gates on rails, routed on two metals, beside a small memory.
//!
//!     cargo run --example sample_chip -- testdata/sample.gds

mod cells;
mod gds;

use std::collections::HashMap;

use fastrand::Rng;

use self::cells::{BIT, BOUNDARY, GATES, METAL1, METAL2, METAL2_LABEL, METAL3, ROW_HEIGHT, SITE};
use self::gds::{Gds, MIRRORED, Point};

const ROWS: i32 = 18;
const SITES: i32 = 130;
const MEMORY_BITS: [u16; 2] = [16, 24];
const METAL3_PITCH: i32 = 680;
const PIN_HEIGHT: i32 = 1190;
const MARGIN: i32 = 5000;
/// The ground strap on the left and the supply strap on the right, with their x.
const STRAPS: [(&str, i32); 2] = [("VGND", -2000), ("VPWR", SITES * SITE + 2000)];

fn main() -> std::io::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "sample.gds".into());
    let mut random = Rng::with_seed(130);
    let mut gds = Gds::library("sample");
    cells::write_all(&mut gds);
    gds.cell("logic", |cell| {
        let pins = place_gates(cell, &mut random);
        route(cell, &pins, &mut random);
        power(cell);
    });
    gds.cell("memory", |cell| cell.array("bit", [0, 0], MEMORY_BITS, BIT));
    gds.cell("sample", |cell| {
        let memory = [SITES * SITE + 2 * MARGIN + 1000, MARGIN];
        cell.place("logic", 0, [MARGIN, MARGIN]);
        cell.place("memory", 0, memory);
        for (name, x) in STRAPS {
            cell.label(METAL2_LABEL, name, [MARGIN + x, MARGIN + ROW_HEIGHT]);
        }
        let width = memory[0] + i32::from(MEMORY_BITS[0]) * BIT[0] + MARGIN;
        cell.rect(BOUNDARY, [0, 0, width, ROWS * ROW_HEIGHT + 2 * MARGIN]);
    });
    std::fs::write(path, gds.finish())
}

/// Fills the rows, more sparsely towards the upper right. Returns the gates' pins.
fn place_gates(cell: &mut Gds, random: &mut Rng) -> Vec<Point> {
    let mut pins = Vec::new();
    for row in 0..ROWS {
        // Every other row is flipped, so that two rows share each rail.
        let (flags, y, pin_y) = match row % 2 {
            0 => (0, row * ROW_HEIGHT, row * ROW_HEIGHT + PIN_HEIGHT),
            _ => (MIRRORED, (row + 1) * ROW_HEIGHT, (row + 1) * ROW_HEIGHT - PIN_HEIGHT),
        };
        let mut site = 0;
        while site < SITES {
            let (gate, sites) = GATES[random.usize(..GATES.len())];
            if site + sites <= SITES && random.i32(0..ROWS * SITES) > row * site {
                cell.place(gate, flags, [site * SITE, y]);
                pins.extend([site, site + sites - 1].map(|site| [site * SITE + SITE / 2, pin_y]));
            }
            site += sites;
        }
    }
    pins
}

/// Joins pairs of nearby pins: up or down on metal 2, and across on a free track of metal 3.
fn route(cell: &mut Gds, pins: &[Point], random: &mut Rng) {
    let mut taken: HashMap<(bool, i32), Vec<[i32; 2]>> = HashMap::new();
    for _ in 0..40_000 {
        let [from, to] = [(); 2].map(|()| pins[random.usize(..pins.len())]);
        let y = (from[1].midpoint(to[1]) / METAL3_PITCH + random.i32(0..3)) * METAL3_PITCH;
        let wires = [
            ((false, from[0]), [from[1], y]),
            ((true, y), [from[0], to[0]]),
            ((false, to[0]), [y, to[1]]),
        ];
        let wires = wires.map(|(track, [a, b])| (track, [a.min(b) - 330, a.max(b) + 330]));
        let is_free = |(track, [low, high]): &((bool, i32), [i32; 2])| {
            taken.get(track).into_iter().flatten().all(|other| other[1] < *low || *high < other[0])
        };
        let distance = (from[0] - to[0]).abs() + (from[1] - to[1]).abs();
        if from[0] == to[0] || distance > 18_000 || !wires.iter().all(is_free) {
            continue;
        }
        wires.into_iter().for_each(|(track, span)| taken.entry(track).or_default().push(span));
        cell.path(METAL3, 2, 300, &[[from[0], y], [to[0], y]]);
        for pin in [from, to] {
            cell.place("pin_via", 0, pin);
            cell.path(METAL2, 2, 140, &[pin, [pin[0], y]]);
            cell.place("via2", 0, [pin[0], y]);
        }
    }
}

/// Rails on metal 1, which go by turns to the two straps.
fn power(cell: &mut Gds) {
    let straps = STRAPS.map(|(_, x)| x);
    for x in straps {
        cell.path(METAL2, 2, 1600, &[[x, 0], [x, ROWS * ROW_HEIGHT]]);
    }
    for rail in 0..=ROWS {
        let (y, strap) = (rail * ROW_HEIGHT, straps[rail as usize % 2]);
        cell.rect(
            METAL1,
            [(strap - 800).min(0), y - 240, (strap + 800).max(SITES * SITE), y + 240],
        );
        cell.array("via1", [strap - 480, y], [4, 1], [320, 320]);
    }
}
