//! Times the sweeps beside their peers, and checks that all answers are equal.

mod boost;
mod workloads;

use std::fmt::Write;
use std::time::Instant;

use rectsweep::{Engine, Sweep};

use self::boost::Boost;

/// The answer, and the least seconds of a few runs.
fn timed<T>(runs: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let run = |_| {
        let start = Instant::now();
        (work(), start.elapsed().as_secs_f64())
    };
    (0..runs).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).expect("at least one run")
}

fn main() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let boost = std::env::var("NOBOOST").is_err().then(|| Boost::build(folder.path()));
    for workload in workloads::all() {
        let rects = &workload.rects;
        let sweep = Sweep::new().threads(2);
        let (union, area) = timed(5, || sweep.union_area(rects).unwrap());
        let (_, area_alone) = timed(5, || sweep.threads(1).union_area(rects).unwrap());
        let (clique, clique_time) = timed(5, || sweep.max_clique(rects).unwrap());
        let (components, components_time) = timed(5, || sweep.connected_components(rects).unwrap());
        println!(
            "{}: area {area:.3} s ({area_alone:.3} s on one thread), clique {clique_time:.3} s, components {components_time:.3} s",
            workload.name
        );

        let Some(boost) = &boost else { continue };
        let stabbing = sweep.engine(Engine::Stabbing);
        let (by_measure, measure_time) =
            timed(1, || sweep.engine(Engine::Measure).union_area(rects).unwrap());
        let (stabbed_clique, stabbed_clique_time) =
            timed(1, || stabbing.max_clique(rects).unwrap());
        let (stabbed_components, stabbed_components_time) =
            timed(1, || stabbing.connected_components(rects).unwrap());
        assert!((by_measure, stabbed_clique, stabbed_components) == (union, clique, components));
        println!(
            "  balanced trees: area {measure_time:.3} s, clique {stabbed_clique_time:.3} s, components {stabbed_components_time:.3} s"
        );

        if !workload.is_quadratic {
            let table = folder.path().join("rects.txt");
            let mut text = String::new();
            for [x0, y0, x1, y1] in rects.iter().map(|rect| rect.corners()) {
                writeln!(text, "{x0} {y0} {x1} {y1}").unwrap();
            }
            std::fs::write(&table, text).unwrap();
            let (boost_area, seconds) = boost.area(&table);
            assert_eq!(boost_area, union.area());
            println!(
                "  Boost.Polygon: {seconds:.3} s, {:.1}× ({:.1}× on one thread)",
                seconds / area,
                seconds / area_alone
            );
        }
    }
}
