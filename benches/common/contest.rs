//! Timing jobs against each other on a machine whose speed drifts.

use std::collections::HashMap;

type Job<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// Jobs that take turns, so that a slow spell hits them all.
#[derive(Default)]
pub struct Contest<'a>(Vec<(&'static str, Job<'a>)>);

impl<'a> Contest<'a> {
    /// `job` runs once, and gives its seconds. A name may be entered more than once.
    pub fn enter(&mut self, name: &'static str, job: impl FnMut() -> f64 + 'a) {
        self.0.push((name, Box::new(job)));
    }

    /// The median seconds of each name. The least would favour short jobs, which can fall wholly
    /// within a fast spell.
    pub fn run(mut self, rounds: usize) -> HashMap<&'static str, f64> {
        let mut times: HashMap<_, Vec<f64>> = HashMap::new();
        for _ in 0..rounds {
            self.0.iter_mut().for_each(|(name, job)| times.entry(*name).or_default().push(job()));
        }
        let median = |(name, mut seconds): (_, Vec<f64>)| {
            seconds.sort_by(f64::total_cmp);
            (name, seconds[seconds.len() / 2])
        };
        times.into_iter().map(median).collect()
    }
}
