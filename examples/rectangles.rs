//! The three sweeps on a handful of shapes.
//!
//!     cargo run --example rectangles

use rectsweep::{
    Engine, Polygon, Rect, Sweep, Touch, connected_components, max_clique, union_area,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rects = [
        Rect::new(0, 0, 10, 10),
        Rect::new(5, 5, 15, 15),
        Rect::new(8, 2, 12, 8),
        Rect::new(15, 15, 20, 18),
    ];

    let union = union_area(rects)?;
    println!("area {}, perimeter {}", union.area(), union.perimeter());

    let clique = max_clique(rects)?;
    if let Some(spot) = clique.spot() {
        println!("rectangles {:?} all cover {:?}", clique.members(), spot.corners());
    }

    // The last rectangle hangs on by a corner, which is enough by default.
    println!("{} component by corners", connected_components(rects)?.count());
    let by_edges =
        Sweep::new().touch(Touch::Edge).engine(Engine::Stabbing).connected_components(rects)?;
    println!(
        "{} by edges, labelled {:?}",
        by_edges.count(),
        by_edges.labels().flatten().collect::<Vec<_>>()
    );

    // A polygon is one shape, however many rectangles it is cut into.
    let ell = Polygon::new([[0, 0], [20, 0], [20, 4], [4, 4], [4, 20], [0, 20]])?;
    let wire = Polygon::from_path([[2, 30], [2, 2], [30, 2]], 1, [0, 0])?;
    println!("an L and a wire over it: depth {}", max_clique([&ell, &wire])?.depth());
    Ok(())
}
