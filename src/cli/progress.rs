//! A progress bar on standard error, shown only on a terminal and once a run has proved slow.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const QUIET_TIME: Duration = Duration::from_millis(500);
const STEPS: f64 = 1e15;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template(
            "{wide_bar} {percent:>3}%  {elapsed} so far, about {eta} left",
        );
        let bar = ProgressBar::with_draw_target(Some(STEPS as u64), ProgressDrawTarget::hidden());
        Self(
            style
                .into_iter()
                .fold(bar, ProgressBar::with_style)
                .with_finish(ProgressFinish::AndClear),
        )
    }

    /// A function that advances the bar by a share of the whole run.
    pub fn reporter(&self) -> impl Fn(f64) + use<> {
        let (bar, reveal) = (self.0.clone(), std::sync::Once::new());
        move |share| {
            if bar.elapsed() > QUIET_TIME {
                reveal.call_once(|| bar.set_draw_target(ProgressDrawTarget::stderr()));
            }
            bar.inc((share * STEPS) as u64);
        }
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}
