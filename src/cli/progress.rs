//! A progress bar on standard error, shown only on a terminal and once a run has proved slow.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const QUIET_TIME: Duration = Duration::from_millis(500);
const STEPS: f64 = 1e15;

/// False in a process of another program, whose terminal is its own.
static IS_ALLOWED: AtomicBool = AtomicBool::new(false);

pub struct Progress {
    bar: ProgressBar,
    reveal: std::sync::Once,
}

impl Progress {
    pub fn allow() {
        IS_ALLOWED.store(true, Relaxed);
    }

    pub fn new() -> Self {
        let style = ProgressStyle::with_template(
            "{wide_bar} {percent:>3}%  {elapsed} so far, about {eta} left",
        );
        let bar = ProgressBar::with_draw_target(Some(STEPS as u64), ProgressDrawTarget::hidden());
        Self {
            bar: style
                .into_iter()
                .fold(bar, ProgressBar::with_style)
                .with_finish(ProgressFinish::AndClear),
            reveal: std::sync::Once::new(),
        }
    }

    /// `share` is of the whole run.
    pub fn advance(&self, share: f64) {
        if IS_ALLOWED.load(Relaxed) && self.bar.elapsed() > QUIET_TIME {
            self.reveal.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc((share * STEPS) as u64);
    }
}
