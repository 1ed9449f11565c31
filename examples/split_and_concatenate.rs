//! Taking a stretch out of a track and closing the track again, without touching its segments.
//!
//!     cargo run --example split_and_concatenate

use std::ops::Bound::Included;

use rectsweep::Segment;
use rectsweep::tree::SegmentForest;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut forest = SegmentForest::new();
    let track = forest.create_tree();
    for start in (0..1_000_000).step_by(100) {
        forest.insert(track, Segment::new(start..start + 100)?, "wire")?;
        forest.insert(track, Segment::new(start + 40..=start + 60)?, "via")?;
    }

    if let Err(error) = forest.split(track, Included(250)) {
        println!("no split at 250: {error}");
    }
    let tail = forest.split(track, Included(700_000))?;
    let middle = forest.split(track, Included(300_000))?;
    println!("{} + {} + {} segments", forest.len(track)?, forest.len(middle)?, forest.len(tail)?);

    forest.concatenate(track, tail)?;
    for (name, tree) in [("the track", track), ("the part taken out", middle)] {
        println!("{name} has {} segments over 500,050", forest.stab(tree, 500_050)?.count());
    }
    Ok(())
}
