//! Times the sweeps beside their peers, and checks that all answers are equal.
//!
//! Arguments choose workloads by name. With `alone`, the peers and the other engines are left out,
//! as for a profile.

mod boost;
#[path = "../common/mod.rs"]
mod common;
#[path = "../common/contest.rs"]
mod contest;
mod crates;
mod workloads;

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use rayon::ThreadPoolBuilder;
use rectsweep::{Engine, LiveUnion, Overlay, Rect, Sweep};

use self::boost::Boost;
use self::common::timed;
use self::contest::Contest;
use self::workloads::Workload;

const ROUNDS: usize = 5;
/// Our own jobs are short, and vary more.
const ROUNDS_AMONG_OURSELVES: usize = 25;

/// So many edits of a live union are timed at once.
const EDITS: usize = 5000;

/// How far a union is grown and shrunk. The wires are 140 wide, so they remain.
const DISTANCE: i32 = 50;

/// Each job of ours, and what it is compared with.
const ROWS: [[&str; 2]; 30] = [
    ["area", "area, one thread"],
    ["area", "half of two one-thread runs at once"],
    ["area", "area, one thread, two strips"],
    ["clique", "area"],
    ["weighted clique", "clique"],
    ["components", "area"],
    ["measured components", "components"],
    ["intersection", "area of both sets"],
    ["intersection over union of floats", "area of both sets of floats"],
    ["live union by extend", "live union by collect"],
    ["covered twice", "area"],
    ["polygons", "area"],
    ["5,000 live moves", "area"],
    ["area of floats", "area"],
    ["area of whole floats", "area"],
    ["area", "sorting 2n keys"],
    ["area", "engine heap"],
    ["area", "engine measure"],
    ["area", "Boost.Polygon"],
    ["area, one thread", "Boost.Polygon"],
    ["area from text, whole process", "Boost.Polygon"],
    ["area", "geo"],
    ["polygons", "Boost.Polygon, polygons"],
    ["polygons", "geo"],
    ["rectangles", "Boost.Polygon, rectangles"],
    ["intersection", "Boost.Polygon, intersection"],
    ["grown area", "Boost.Polygon, bloat"],
    ["shrunk area", "Boost.Polygon, shrink"],
    ["components", "rstar, self-join"],
    ["components", "rstar, parallel queries"],
];

fn main() {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |name: &str| words.iter().any(|word| word == name);
    let mut workloads = Vec::from(workloads::all());
    if workloads.iter().any(|workload| is_chosen(workload.name)) {
        workloads.retain(|workload| is_chosen(workload.name));
    }
    ThreadPoolBuilder::new().num_threads(2).build_global().expect("two threads");
    let folder = tempfile::tempdir().expect("a scratch folder");
    let boost = (!is_chosen("alone")).then(|| Boost::build(folder.path()));

    println!(
        "| Job | Input | Seconds | Beside | Its seconds | Its ÷ the job's |\n|---|---|--:|---|--:|--:|"
    );
    for workload in &workloads {
        let own = among_ourselves(workload);
        let peers = boost.as_ref().map(|boost| beside_peers(workload, boost, folder.path()));
        for [job, other] in ROWS {
            let mut contests = [&own].into_iter().chain(&peers);
            if let Some((ours, theirs)) =
                contests.find_map(|seconds| seconds.get(job).zip(seconds.get(other)))
            {
                println!(
                    "| {job} | {} | {ours:.3} | {other} | {theirs:.3} | {:.2}× |",
                    workload.name,
                    theirs / ours
                );
            }
        }
    }
}

/// A job that gives the seconds of `work`, whose answer must be the expected one.
fn checked<T: PartialEq>(expected: &T, work: impl Fn() -> T) -> impl Fn() -> f64 {
    move || {
        let (answer, seconds) = timed(1, &work);
        assert!(answer == *expected, "the answers differ");
        seconds
    }
}

/// The same for work that must only give the same answer each time.
fn steady<T: PartialEq>(work: impl Fn() -> T) -> impl Fn() -> f64 {
    let first = work();
    move || checked(&first, &work)()
}

fn as_floats(rects: &[Rect<i32>], unit: f64) -> Vec<Rect<f64>> {
    let float = |rect: &Rect<i32>| {
        let [x0, y0, x1, y1] = rect.corners().map(|steps| f64::from(steps) * unit);
        Rect::try_new(x0, y0, x1, y1).unwrap()
    };
    rects.iter().map(float).collect()
}

fn polygon_count(rects: &[Rect<i32>]) -> usize {
    Overlay::of(rects).unwrap().polygons().unwrap().len()
}

/// Moves rectangles to where the other set has them, each far from the one before.
fn live_moves<'a>(rects: &[Rect<i32>], others: &'a [Rect<i32>]) -> impl FnMut() -> f64 + 'a {
    let mut live = LiveUnion::from_iter(rects.iter().copied());
    let mut moves = Vec::from_iter(live.iter().map(|(handle, _)| handle).zip(others));
    move || {
        let batch = moves.split_off(moves.len() - EDITS);
        let (area, seconds) = timed(1, || {
            batch.iter().for_each(|&(handle, &rect)| _ = live.move_to(handle, rect).unwrap());
            live.area()
        });
        assert_eq!(area, rectsweep::union_area(live.iter().map(|(_, rect)| rect)).unwrap().area());
        seconds
    }
}

fn among_ourselves(workload: &Workload) -> HashMap<&'static str, f64> {
    let (rects, sweep) = (&workload.rects, Sweep::new());
    let union = sweep.engine(Engine::Heap).union_area(rects);
    let stabbing = sweep.engine(Engine::Stabbing);
    let (clique, components) = (stabbing.max_clique(rects), stabbing.connected_components(rects));
    let singles = [(); 2].map(|()| ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    let on_single = |pool: usize, sweep: Sweep| singles[pool].install(|| sweep.union_area(rects));

    let floats_in = |unit: f64| {
        let floats = as_floats(rects, unit);
        let expected = union.as_ref().unwrap().area() as f64 * unit * unit;
        // Thousandths are rounded as floats, which moves the true area a little.
        checked(&true, move || {
            (sweep.union_area(&floats).unwrap().area() / expected - 1.0).abs() < 1e-9
        })
    };

    let others = workload.reshuffled();
    let [first, second] = [rects, &others].map(|set| as_floats(set, 0.001));
    let mut random = fastrand::Rng::with_seed(7);
    let weighted: Vec<_> = rects.iter().map(|&rect| (rect, random.f64())).collect();
    let mut contest = Contest::default();
    contest.enter("area", checked(&union, || sweep.union_area(rects)));
    contest.enter("area of whole floats", floats_in(1.0));
    contest.enter("area of floats", floats_in(0.001));
    contest.enter("clique", checked(&clique, || sweep.max_clique(rects)));
    contest.enter("components", checked(&components, || sweep.connected_components(rects)));
    contest.enter("weighted clique", steady(|| sweep.max_weight_clique(weighted.iter().copied())));
    contest.enter("area of both sets", steady(|| sweep.union_area(rects.iter().chain(&others))));
    contest.enter("intersection", steady(|| Overlay::intersection(rects, &others)?.size()));
    contest.enter(
        "area of both sets of floats",
        steady(|| sweep.union_area(first.iter().chain(&second))),
    );
    contest.enter(
        "intersection over union of floats",
        steady(|| sweep.intersection_over_union(&first, &second)),
    );
    contest.enter("area, one thread", checked(&union, || on_single(0, sweep)));
    // The most that this machine's second core can give to this work.
    let both = || {
        std::thread::scope(|scope| {
            [0, 1]
                .map(|pool| scope.spawn(move || on_single(pool, sweep)))
                .map(|run| run.join().unwrap())
        })
    };
    contest.enter("half of two one-thread runs at once", move || timed(1, both).1 / 2.0);
    if workload.is_quadratic {
        contest.enter(
            "area, one thread, two strips",
            checked(&union, || on_single(0, sweep.strips(2))),
        );
        contest.enter("sorting 2n keys", || sort_floor(rects.len()));
    } else {
        contest.enter(
            "measured components",
            steady(|| sweep.measure_components(rects).unwrap().len()),
        );
        let extended = || {
            let mut live = LiveUnion::new();
            live.extend(rects.iter().copied());
            live.area()
        };
        contest.enter("live union by extend", steady(extended));
        contest.enter(
            "live union by collect",
            steady(|| LiveUnion::from_iter(rects.iter().copied()).area()),
        );
        contest.enter("covered twice", steady(|| Overlay::covered(rects, 2)?.size()));
        contest.enter("polygons", steady(|| polygon_count(rects)));
        contest.enter("5,000 live moves", live_moves(rects, &others));
    }
    contest.run(ROUNDS_AMONG_OURSELVES)
}

fn beside_peers(workload: &Workload, boost: &Boost, folder: &Path) -> HashMap<&'static str, f64> {
    let (rects, sweep) = (&workload.rects, Sweep::new());
    let others = workload.reshuffled();
    let tables = ["rects.txt", "others.txt"].map(|name| folder.join(name));
    let by_boost = |job, expected: u128| {
        let tables = &tables;
        move || {
            let (answer, seconds) = boost.run(job, tables);
            assert_eq!(answer, expected);
            seconds
        }
    };
    let shared = || Overlay::intersection(rects, &others).unwrap().size().unwrap().area();
    let by_rects =
        || Overlay::of(rects).unwrap().rects().unwrap().iter().map(|rect| rect.area()).sum();
    let sized =
        |by: i32| move || Overlay::of(rects).unwrap().sized(by).unwrap().size().unwrap().area();
    let area_by = |sweep: Sweep| move || sweep.union_area(rects).unwrap().area();
    let count = || sweep.connected_components(rects).unwrap().count();
    let (area, components) = (area_by(sweep)(), count());

    let mut contest = Contest::default();
    contest.enter("area", checked(&area, area_by(sweep)));
    contest.enter("engine heap", checked(&area, area_by(sweep.engine(Engine::Heap))));
    contest.enter("engine measure", checked(&area, area_by(sweep.engine(Engine::Measure))));
    if !workload.is_quadratic {
        write_table(rects, &tables[0]);
        write_table(&others, &tables[1]);
        contest.enter("area, one thread", checked(&area, area_by(sweep.threads(1))));
        contest
            .enter("area from text, whole process", checked(&area, || area_by_binary(&tables[0])));
        contest.enter("Boost.Polygon", by_boost("area", area));
        let polygons = Overlay::of(rects).unwrap().polygons().unwrap();
        assert_eq!(sweep.union_area(&polygons), sweep.union_area(rects));
        contest.enter("polygons", steady(|| polygon_count(rects)));
        contest.enter("Boost.Polygon, polygons", by_boost("polygons", area));
        contest.enter("rectangles", checked(&area, by_rects));
        contest.enter("Boost.Polygon, rectangles", by_boost("rects", area));
        contest.enter("intersection", steady(shared));
        contest.enter("Boost.Polygon, intersection", by_boost("intersection", shared()));
        contest.enter("grown area", steady(sized(DISTANCE)));
        contest.enter("Boost.Polygon, bloat", by_boost("bloat", sized(DISTANCE)()));
        contest.enter("shrunk area", steady(sized(-DISTANCE)));
        contest.enter("Boost.Polygon, shrink", by_boost("shrink", sized(-DISTANCE)()));
        contest.enter("geo", checked(&area, crates::geo_area(rects)));
        contest.enter("components", checked(&components, count));
        contest.enter("rstar, self-join", checked(&components, crates::rstar_join(rects)));
        contest
            .enter("rstar, parallel queries", checked(&components, crates::rstar_queries(rects)));
    }
    contest.run(ROUNDS)
}

/// No sweep can do without ordering two events for each rectangle.
fn sort_floor(rects: usize) -> f64 {
    let mut random = fastrand::Rng::with_seed(5);
    let mut keys: Vec<u64> = (0..2 * rects).map(|_| random.u64(..)).collect();
    timed(1, || std::hint::black_box(&mut keys).sort_unstable()).1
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
