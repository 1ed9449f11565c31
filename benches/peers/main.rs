//! Times the sweeps beside their peers, and checks that all answers are equal.
//!
//! Arguments choose workloads by name. With `alone`, the peers are left out, as for a profile.

mod boost;
#[path = "../common/mod.rs"]
mod common;
mod crates;
mod workloads;

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use rectsweep::{Engine, Rect, Sweep};

use self::boost::Boost;
use self::common::timed;
use self::workloads::Workload;

const RUNS: usize = 9;

fn row(job: &str, workload: &Workload, ours: f64, peer: &str, theirs: f64) {
    println!(
        "| {job} | {} | {ours:.3} | {peer} | {theirs:.3} | {:.2}× |",
        workload.name,
        theirs / ours
    );
}

fn main() {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |name: &str| words.iter().any(|word| word == name);
    let mut workloads = Vec::from(workloads::all());
    if workloads.iter().any(|workload| is_chosen(workload.name)) {
        workloads.retain(|workload| is_chosen(workload.name));
    }
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().expect("two threads");
    let folder = tempfile::tempdir().expect("a scratch folder");
    let boost = (!is_chosen("alone")).then(|| Boost::build(folder.path()));

    println!(
        "| Job | Input | rectsweep (s) | Peer | Peer (s) | Peer ÷ rectsweep |\n|---|---|--:|---|--:|--:|"
    );
    for workload in &workloads {
        let (rects, sweep) = (&workload.rects, Sweep::new());
        let (union, area) = timed(RUNS, || sweep.union_area(rects).unwrap());
        let (_, area_alone) = timed(RUNS, || sweep.threads(1).union_area(rects).unwrap());
        let (clique, clique_time) = timed(RUNS, || sweep.max_clique(rects).unwrap());
        let (components, components_time) =
            timed(RUNS, || sweep.connected_components(rects).unwrap());
        row("area", workload, area, "one thread", area_alone);
        row("clique", workload, clique_time, "our area", area);
        row("components", workload, components_time, "our area", area);
        if workload.is_quadratic {
            row("area", workload, area, "sorting 2n keys", sort_floor(rects.len()));
        }
        let Some(boost) = &boost else { continue };

        for (engine, name) in [(Engine::Heap, "engine heap"), (Engine::Measure, "engine measure")] {
            let (answer, seconds) = timed(2, || sweep.engine(engine).union_area(rects).unwrap());
            assert_eq!(answer, union);
            row("area", workload, area, name, seconds);
        }
        assert!(sweep.engine(Engine::Stabbing).max_clique(rects).unwrap() == clique);
        assert!(sweep.engine(Engine::Stabbing).connected_components(rects).unwrap() == components);
        if workload.is_quadratic {
            continue;
        }
        let table = folder.path().join("rects.txt");
        write_table(rects, &table);
        let ((boost_area, boost_time), (read_area, process)) =
            (boost.area(&table), timed(RUNS, || area_by_binary(&table)));
        let (geo_area, geo_time) = crates::geo_area(rects);
        assert_eq!([boost_area, read_area, geo_area], [union.area(); 3]);
        row("area", workload, area, "Boost.Polygon", boost_time);
        row("area, one thread", workload, area_alone, "Boost.Polygon", boost_time);
        row("area from text, whole process", workload, process, "Boost.Polygon", boost_time);
        row("area", workload, area, "geo", geo_time);
        for (name, (count, seconds)) in crates::rstar_components(rects) {
            assert_eq!(count, components.count());
            row("components", workload, components_time, name, seconds);
        }
    }
}

/// No sweep can do without ordering two events for each rectangle.
fn sort_floor(rects: usize) -> f64 {
    let mut random = fastrand::Rng::with_seed(5);
    let sort = |_| {
        let mut keys: Vec<u64> = (0..2 * rects).map(|_| random.u64(..)).collect();
        timed(1, || std::hint::black_box(&mut keys).sort_unstable()).1
    };
    (0..RUNS).map(sort).fold(f64::MAX, f64::min)
}

fn write_table(rects: &[Rect<i32>], path: &Path) {
    let mut text = String::new();
    for [x0, y0, x1, y1] in rects.iter().map(|rect| rect.corners()) {
        writeln!(text, "{x0} {y0} {x1} {y1}").unwrap();
    }
    std::fs::write(path, text).unwrap();
}

fn area_by_binary(table: &Path) -> u128 {
    let output = Command::new(env!("CARGO_BIN_EXE_rectsweep"))
        .args(["area", "--json", "--threads", "2"])
        .arg(table)
        .output();
    let json: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    json["layers"][0]["area"].as_u64().unwrap().into()
}
