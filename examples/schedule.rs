//! A schedule that is edited while its figures stay up to date, at O(log n) an edit.
//!
//!     cargo run --example schedule

use rectsweep::Segment;
use rectsweep::tree::{DynamicSegmentTree, WeightedSegmentTree};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut power = WeightedSegmentTree::new();
    let mut running = DynamicSegmentTree::new();
    let mut jobs = Vec::new();
    for (name, hours, kilowatts) in
        [("kiln", 6..14, 40), ("press", 9..12, 25), ("dryer", 11..18, 15)]
    {
        let hours = Segment::new(hours)?;
        jobs.push((power.insert(hours, kilowatts), running.insert(hours, name)));
    }
    show(&power, &running);

    println!("moving the press to the evening");
    let (press_power, press_running) = jobs[1];
    let evening = Segment::new(19..22)?;
    power.move_to(press_power, evening)?;
    let (_, name) = running.remove(press_running)?;
    running.insert(evening, name);
    show(&power, &running);
    Ok(())
}

fn show(power: &WeightedSegmentTree<i32, i64>, running: &DynamicSegmentTree<i32, &str>) {
    let Some(peak) = power.heaviest() else { return };
    let mut names: Vec<&str> =
        running.stab(peak.spot().closure().low()).map(|(_, _, &name)| name).collect();
    names.sort_unstable();
    println!(
        "busy for {} h, with a peak of {} kW in {}: {names:?}",
        power.measure(),
        peak.weight(),
        peak.spot()
    );
}
