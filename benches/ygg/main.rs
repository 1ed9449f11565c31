//! The weighted tree beside ygg, the library of Barth and Wagner, *Zipping Segment Trees*, on their
//! work: move a segment, and ask for the greatest weight.
//!
//! The argument is a checkout of ygg: `cargo bench --bench ygg -- FOLDER`.

#[path = "../common/contest.rs"]
mod contest;

use std::cell::Cell;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use peak_alloc::PeakAlloc;
use rectsweep::Interval;
use rectsweep::tree::{
    Aggregate, Base, HashedZip, Heaviest, Profile, RedBlack, WeightBalanced, WeightedSegmentTree,
    Zip,
};

use self::contest::Contest;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const MOVES: u32 = 200_000;
const SIZES_AND_ROUNDS: [(usize, usize); 2] = [(10_000, 11), (1_000_000, 3)];

trait HasMaximum: Aggregate<i64, i64> {
    fn maximum(self) -> i64;
}

impl HasMaximum for Profile<i64, i64> {
    fn maximum(self) -> i64 {
        self.heaviest().weight()
    }
}

impl HasMaximum for Heaviest<i64, i64> {
    fn maximum(self) -> i64 {
        self.weight()
    }
}

/// Nanoseconds for a move, the sum of the maxima, and the bytes for a segment after the moves.
type Outcome = (f64, i64, usize);

fn moves<B: Base, A: HasMaximum>(count: usize) -> Outcome {
    // moves.cpp draws the same numbers.
    let mut state = 1_u64;
    let mut next = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 24) as i64
    };
    let mut handles = Vec::with_capacity(count);
    let before = MEMORY.current_usage();
    let mut tree = WeightedSegmentTree::<i64, i64, B, A>::default();
    handles.extend((0..count).map(|_| tree.insert(Interval::new(next(), next()), next() % 20 + 1)));
    let (start, mut sum) = (Instant::now(), 0);
    for _ in 0..MOVES {
        let handle = handles[next() as usize % count];
        tree.move_to(handle, Interval::new(next(), next())).unwrap();
        sum += tree.aggregate().unwrap().maximum();
    }
    let nanoseconds = start.elapsed().as_secs_f64() * 1e9 / f64::from(MOVES);
    (nanoseconds, sum, (MEMORY.current_usage() - before) / count)
}

fn moves_in_ygg(program: &Path, base: &str, count: usize) -> (f64, i64) {
    let output = Command::new(program).args([base, &count.to_string()]).output().expect("ygg runs");
    let printed = String::from_utf8_lossy(&output.stdout);
    let (nanoseconds, sum) = printed.trim().split_once(' ').expect("ygg prints two figures");
    (nanoseconds.parse().expect("a time"), sum.parse().expect("a sum"))
}

fn main() {
    let Some(checkout) = std::env::args().skip(1).find(|word| !word.starts_with("--")) else {
        return eprintln!("Skipped: give the folder of a checkout of ygg after `--`.");
    };
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("moves");
    let built = Command::new("g++")
        .args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-w", "-I"])
        .arg(Path::new(&checkout).join("src"))
        .args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/ygg/moves.cpp"), "-o"])
        .arg(&program)
        .status();
    assert!(
        built.is_ok_and(|status| status.success()),
        "the benchmark needs g++ and ygg's headers"
    );

    type Run = fn(usize) -> Outcome;
    let ours: [(&str, Run); 5] = [
        ("red-black, the default", moves::<RedBlack, Profile<_, _>>),
        ("weight-balanced", moves::<WeightBalanced, Profile<_, _>>),
        ("zip", moves::<Zip, Profile<_, _>>),
        ("hashed zip", moves::<HashedZip, Profile<_, _>>),
        ("red-black, `Heaviest` only", moves::<RedBlack, Heaviest<_, _>>),
    ];
    let theirs = [("ygg, red-black", "red-black"), ("ygg, zip", "zip")];
    println!(
        "| Segments | Tree | Move (ns) | ÷ ygg's faster base | Bytes a segment |\n|--:|---|--:|--:|--:|"
    );
    for (count, rounds) in SIZES_AND_ROUNDS {
        let first_sum = Cell::new(None);
        let agree = &|sum: i64| assert_eq!(first_sum.replace(Some(sum)).unwrap_or(sum), sum);
        let bytes = ours.map(|_| Cell::new(0));
        let mut contest = Contest::default();
        for ((name, run), bytes) in ours.into_iter().zip(&bytes) {
            contest.enter(name, move || {
                let (nanoseconds, sum, used) = run(count);
                agree(sum);
                bytes.set(used);
                nanoseconds
            });
        }
        for (name, base) in theirs {
            let program = &program;
            contest.enter(name, move || {
                let (nanoseconds, sum) = moves_in_ygg(program, base, count);
                agree(sum);
                nanoseconds
            });
        }
        let times = contest.run(rounds);
        let best = times[theirs[0].0].min(times[theirs[1].0]);
        let rows =
            ours.iter().zip(&bytes).map(|((name, _), bytes)| (*name, bytes.get().to_string()));
        for (name, bytes) in rows.chain(theirs.map(|(name, _)| (name, String::new()))) {
            println!(
                "| {count} | {name} | {:.0} | {:.2}× | {bytes} |",
                times[name],
                times[name] / best
            );
        }
    }
}
