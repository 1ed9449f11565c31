//! Scoring a detector's boxes, of a type of its own, against the true ones.
//!
//!     cargo run --example detection_boxes

use rectsweep::{Overlay, Shape, Sweep, SweepError, Touch, intersection_over_union};

struct Detection {
    centre: [f32; 2],
    size: [f32; 2],
    score: f32,
}

impl Shape for Detection {
    type Coord = f32;

    fn geometry(&self) -> impl Shape<Coord = f32> {
        let [x, y] = self.centre;
        let [right, up] = self.size.map(|side| side / 2.0);
        [x - right, y - up, x + right, y + up]
    }
}

fn main() -> Result<(), SweepError> {
    let truth = [[10.0, 10.0, 50.0, 90.0], [120.0, 20.0, 180.0, 60.0]];
    let found = [
        Detection { centre: [31.0, 52.0], size: [42.0, 76.0], score: 0.9 },
        Detection { centre: [28.0, 45.0], size: [36.0, 70.0], score: 0.6 },
        Detection { centre: [155.0, 40.0], size: [50.0, 44.0], score: 0.8 },
    ];

    println!("intersection over union: {:.3}", intersection_over_union(truth, &found)?);
    println!("missed: {} px", Overlay::difference(truth, &found)?.size()?.area());
    println!("found more than once: {} px", Overlay::covered(&found, 2)?.size()?.area());
    for group in &Sweep::new().touch(Touch::Overlap).measure_components(&found)? {
        let best = group.members().iter().map(|&member| found[member].score).fold(0.0, f32::max);
        println!("an object in {:?}, with a score of {best}", group.bounds().corners());
    }
    Ok(())
}
