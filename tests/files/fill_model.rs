//! Fill on small random layouts, judged square by square and shape by shape.

use fastrand::Rng;
use rectsweep::design::{Design, FillOptions};
use rectsweep::format::ReadOptions;

use crate::support::{Folder, boxes};

type Corners = [i64; 4];

/// One layout with its rules. Fill goes on 1/22, for the design on 1/0, and keeps from the edges of 2/0.
#[derive(Debug)]
struct Case {
    side: i64,
    design: Vec<Corners>,
    wells: Vec<Corners>,
    sizes: [i64; 2],
    space: i64,
    distance: i64,
    grid: i64,
    margin: i64,
    /// The windows' side and step.
    window: [i64; 2],
    /// The least and greatest percent of the region, and of each window.
    limits: [[i64; 2]; 2],
}

fn gap(a: Corners, b: Corners) -> i64 {
    (0..2).map(|axis| (a[axis] - b[axis + 2]).max(b[axis] - a[axis + 2])).fold(i64::MIN, i64::max)
}

fn squares([x0, y0, x1, y1]: Corners) -> impl Iterator<Item = [i64; 2]> {
    (y0..y1).flat_map(move |y| (x0..x1).map(move |x| [x, y]))
}

fn holds(rects: &[Corners], [x, y]: [i64; 2]) -> bool {
    rects.iter().any(|&rect| gap(rect, [x, y, x + 1, y + 1]) < 0)
}

impl Case {
    fn new(random: &mut Rng) -> Self {
        let side = random.i64(60..260);
        let mut rects = |count: usize| {
            Vec::from_iter((0..count).map(|_| {
                let [x, y] = [(); 2].map(|()| random.i64(0..side - 1));
                [
                    x,
                    y,
                    (x + random.i64(1..side / 3)).min(side),
                    (y + random.i64(1..side / 3)).min(side),
                ]
            }))
        };
        let (design, wells) = (rects(6), rects(2));
        let (grid, least, window) =
            (random.i64(1..3), random.i64(15..40), random.i64(side / 3..side));
        let small = grid * random.i64(1..3);
        Self {
            side,
            design,
            wells,
            sizes: [small, small + grid * random.i64(1..4)],
            space: random.i64(1..4),
            distance: random.i64(0..5),
            grid,
            margin: random.i64(0..4),
            window: [window, window / random.i64(1..7)],
            limits: [[least, 70], [least - random.i64(0..15), random.i64(55..90)]],
        }
    }

    fn rules(&self) -> String {
        let Self { side, sizes, space, distance, grid, margin, window, limits, .. } = self;
        let ([[min, max], [window_min, window_max]], [size, step]) = (limits, window);
        format!(
            "version = 1\nregion = [0, 0, {side}, {side}]\n\
             [[material]]\nname = 'm'\nlayers = '1/0 + 1/22'\nmin = {min}\nmax = {max}\n\
             window = {{ size = {size}, step = {step}, min = {window_min}, max = {window_max} }}\n\
             [[fill]]\nmaterial = 'm'\nlayer = '1/22'\nsize = {sizes:?}\nspace = {space}\ngrid = {grid}\n\
             margin = {margin}\nkeep_out = {{ '1/0' = {distance} }}\nkeep_from_edges = {{ '2/0' = {distance} }}\n"
        )
    }

    /// The new shapes, and whether the run passes.
    fn fill(&self, old: &[Corners]) -> (Vec<Corners>, bool) {
        let layers = [("1/0", &self.design[..]), ("2/0", &self.wells), ("1/22", old)];
        let rows = layers.into_iter().flat_map(|(layer, rects)| {
            rects.iter().map(move |[x0, y0, x1, y1]| format!("{layer},{x0},{y0},{x1},{y1}\n"))
        });
        let table = format!("layer,x0,y0,x1,y1\n{}", String::from_iter(rows));
        let folder = Folder::with(&[("in.csv", &table), ("rules.toml", &self.rules())]);
        let options = FillOptions::new().rules(folder.path("rules.toml")).only_fill(true);
        let design = Design::open(folder.path("in.csv")).read().unwrap();
        let found = design.query().fill(folder.path("fill.gds"), &options).unwrap();
        (boxes(&folder.read("fill.gds", &ReadOptions::new()).unwrap(), "1/22"), found.passes())
    }

    fn assert_is_legal(&self, fill: &[Corners]) {
        for (at, &shape @ [x0, y0, x1, y1]) in fill.iter().enumerate() {
            let is_sized = |side: i64| (self.sizes[0]..=self.sizes[1]).contains(&side);
            let is_placed = |at: &i64| {
                at % self.grid == 0 && (self.margin..=self.side - self.margin).contains(at)
            };
            let near =
                [x0 - self.distance, y0 - self.distance, x1 + self.distance, y1 + self.distance];
            let in_well = holds(&self.wells, [x0, y0]);
            // The shapes are sorted by their left sides.
            let mut later = fill[at + 1..].iter().take_while(|it| it[0] < x1 + self.space);
            let is_legal = is_sized(x1 - x0)
                && is_sized(y1 - y0)
                && shape.iter().all(is_placed)
                && self.design.iter().all(|&it| gap(it, shape) >= self.distance.max(1))
                && later.all(|&it| gap(it, shape) >= self.space)
                && squares(near).all(|square| holds(&self.wells, square) == in_well);
            assert!(is_legal, "{shape:?} in {self:?}");
        }
    }

    /// For the region and each window: its percent covered, less the lower and less the upper limit.
    fn distances_from_limits(&self, fill: &[Corners]) -> Vec<[f64; 2]> {
        let (side, [size, step]) = (self.side, self.window);
        let mut is_covered = vec![false; (side * side) as usize];
        let index = |[x, y]: [i64; 2]| (y * side + x) as usize;
        self.design
            .iter()
            .chain(fill)
            .flat_map(|&it| squares(it))
            .for_each(|it| is_covered[index(it)] = true);
        let starts = Vec::from_iter((0..side - size).step_by(step as usize).chain([side - size]));
        let windows =
            starts.iter().flat_map(|&y| starts.iter().map(move |&x| [x, y, x + size, y + size]));
        let places = [([0, 0, side, side], 0)].into_iter().chain(windows.map(|it| (it, 1)));
        Vec::from_iter(places.map(|(place, kind)| {
            let covered = squares(place).filter(|&it| is_covered[index(it)]).count() as i64;
            let area = (place[2] - place[0]).pow(2);
            self.limits[kind].map(|limit| (100 * covered - limit * area) as f64 / area as f64)
        }))
    }
}

#[test]
fn fill_is_legal_and_its_verdict_is_true() {
    let mut random = Rng::with_seed(1);
    let mut verdicts = [0; 2];
    for _ in 0..300 {
        let case = Case::new(&mut random);
        let (fill, passes) = case.fill(&[]);
        case.assert_is_legal(&fill);
        let [before, after] = [&[][..], &fill].map(|it| case.distances_from_limits(it));
        assert_eq!(passes, after.iter().all(|&[low, high]| low >= 0.0 && high <= 0.0), "{case:?}");
        for (before, after) in before.iter().zip(&after) {
            assert!(after[1] <= before[1].max(0.0), "fill passes an upper limit in {case:?}");
        }
        if passes {
            let slack = after.iter().map(|it| it[0]).fold(f64::MAX, f64::min);
            // Windows here are only a few shapes wide, and gain a row of them at a time, about half covered.
            let row = 100.0 * (case.sizes[1] as f64 / case.window[0] as f64) / 2.0;
            assert!(
                fill.is_empty() || slack < 0.5 + row,
                "{slack} points more than needed in {case:?}"
            );
            assert_eq!(case.fill(&fill), (Vec::new(), true), "{case:?}");
        }
        verdicts[usize::from(passes)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn a_limit_out_of_reach_takes_all_room_in_the_first_run() {
    let mut random = Rng::with_seed(2);
    for _ in 0..40 {
        let case = Case { limits: [[99, 100], [0, 100]], ..Case::new(&mut random) };
        let (fill, passes) = case.fill(&[]);
        case.assert_is_legal(&fill);
        assert!(!passes && !fill.is_empty());
        assert_eq!(case.fill(&fill), (Vec::new(), false), "{case:?}");
    }
}
