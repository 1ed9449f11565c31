//! Every question gives for a hierarchy just what it gives for the same shapes in one tile.

use fastrand::Rng;

use super::hierarchy::{Design, LAYERS, point};
use crate::analysis::walk::{Detail, Walk};
use crate::analysis::{AnalysisError, DensityRule, Material, Nets, Region, Windows};
use crate::geometry::{Rect, Touch};
use crate::layout::Top;
use crate::sweep::Sweep;

const RULES: [Touch; 3] = [Touch::Overlap, Touch::Edge, Touch::Corner];

/// No question may fail, since two equal errors would prove nothing.
pub fn assert_same(walked: &Material<'_>, flat: &Material<'_>, random: &mut Rng, seed: u64) {
    assert_same_areas(walked, flat, random, seed);
    for touch in RULES {
        let sweep = Sweep::new().touch(touch);
        let listed = [0, 1, 4, usize::MAX][random.usize(..4)];
        let answers = |material: &Material<'_>| {
            // Cliques have no edge rule.
            let clique = (touch != Touch::Edge).then(|| {
                let overlap = material.max_clique(&sweep).unwrap();
                let members = overlap.members().iter();
                let mut members: Vec<_> = members.map(|member| member.bounds().corners()).collect();
                members.sort_unstable();
                // How far the spot reaches depends on how its polygons are decomposed.
                (overlap.spot().map(|spot| [spot.x().low(), spot.y().low()]), members)
            });
            (
                clique,
                material.pair_count(&sweep).unwrap(),
                material.components(listed, &sweep).unwrap(),
            )
        };
        assert_eq!(answers(walked), answers(flat), "seed {seed}, {touch}");
    }
    // Both sides might clip wrongly alike, but the area of the whole is found in another way.
    let components = walked.components(usize::MAX, &Sweep::new()).unwrap();
    let areas = components.largest().iter().map(|component| component.size().area().to_f64());
    let whole = walked.size(&Sweep::new()).unwrap().area().to_f64();
    assert_eq!(areas.sum::<f64>(), whole, "seed {seed}");
}

fn assert_same_areas(walked: &Material<'_>, flat: &Material<'_>, random: &mut Rng, seed: u64) {
    let rule = DensityRule::new().windows(Windows::new(random.u64(3..60)).step(random.u64(5..40)));
    let answers = |material: &Material<'_>| {
        let has_bounds = material.region().is_some() || material.shape_count() > 0;
        let density = has_bounds.then(|| material.density(&rule, &Sweep::new()).unwrap());
        (material.size(&Sweep::new()).unwrap(), density)
    };
    assert_eq!(answers(walked), answers(flat), "seed {seed}");
}

/// None, a box, or what the last layer covers.
fn region<'a>(top: &Top<'a>, seed: u64) -> Option<Region<'a>> {
    let mut random = Rng::with_seed(seed);
    match seed / 2 % 5 {
        0 => Region::of_rect(Rect::around(&[point(&mut random, 90), point(&mut random, 90)])?).ok(),
        1 => Region::of_layer(top, LAYERS[2]).ok(),
        _ => None,
    }
}

/// The first layer of the hierarchy in tiles, and of the flat layout.
fn materials<'a>(
    tops: &[Top<'a>; 2],
    regions: &[Option<Region<'a>>; 2],
    rects_per_tile: u64,
) -> [Material<'a>; 2] {
    let [mut walked, flat] = [0, 1].map(|side| {
        regions[side].iter().fold(Material::new(&tops[side], "a").unwrap(), Material::within)
    });
    walked.workload.tuning.rects_per_tile = rects_per_tile;
    [walked, flat]
}

#[test]
fn all_questions_on_hierarchies_whose_windows_repeat() {
    let mut repeating = 0;
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let design = Design::with_arrays(&mut random, seed % 2 == 1, [10, 5]);
        let flattened = design.flattened();
        let tops = [design.top(), flattened.top(None).unwrap()];
        let rects_per_tile = 1 << random.u32(8..14);
        let mut regions = tops.each_ref().map(|top| region(top, seed));
        let bounds = regions.each_ref().map(|region| region.as_ref().map(Region::bounds));
        assert_eq!(bounds[0], bounds[1], "seed {seed}");
        if regions.iter().flatten().any(|region| region.clip.rects.is_none()) {
            // Only areas can be clipped to such a region, and the other questions must say so.
            let [walked, flat] = materials(&tops, &regions, rects_per_tile);
            assert_same_areas(&walked, &flat, &mut random, seed);
            for material in [walked, flat] {
                let count = material.pair_count(&Sweep::new());
                let is_refused = matches!(count, Err(AnalysisError::IntricateRegion { .. }));
                assert_eq!(
                    is_refused,
                    material.region().unwrap().clip.rects.is_none(),
                    "seed {seed}"
                );
            }
            let simple = regions.into_iter().flatten().find(|region| region.clip.rects.is_some());
            regions = [simple.clone(), simple];
        }
        let [walked, flat] = materials(&tops, &regions, rects_per_tile);
        assert_same(&walked, &flat, &mut random, seed);
        repeating +=
            u32::from(Walk::new(&walked.workload, Some(Detail::Shapes)).unwrap().has_repeats());

        let [mut walked, flat] = [0, 1].map(|side| {
            regions[side]
                .iter()
                .fold(Nets::new(&tops[side], &["a,b", "b,c"]).unwrap(), Nets::within)
        });
        walked.material.workload.tuning.rects_per_tile = 1 << random.u32(8..14);
        let sweep = Sweep::new().touch(RULES[seed as usize % 3]);
        assert_eq!(
            walked.components(3, &sweep).unwrap(),
            flat.components(3, &sweep).unwrap(),
            "seed {seed}"
        );
    }
    assert!(repeating > 30, "only {repeating} walks had equal windows");
}
