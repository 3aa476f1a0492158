//! How long frames take in the window.

use std::time::{Duration, Instant};

use super::workers::Job;

/// The figures are means over this long, which is slow enough to read.
const PERIOD: Duration = Duration::from_millis(500);

/// Frames a second, and the milliseconds of each thread.
#[derive(Clone, Copy, Default)]
pub(super) struct Figures {
    pub fps: f64,
    pub script_ms: f64,
    pub render_ms: f64,
    pub present_ms: f64,
}

/// The figures behind F2.
pub(super) struct Timings {
    pub latest: Figures,
    since: Instant,
    frames: u32,
    sums: Figures,
}

impl Timings {
    pub fn new() -> Self {
        Self { latest: Figures::default(), since: Instant::now(), frames: 0, sums: Figures::default() }
    }

    pub fn add_frame(&mut self, job: &Job) {
        self.frames += 1;
        self.sums.script_ms += milliseconds(job.script_time);
        self.sums.render_ms += milliseconds(job.render_time);
        let (elapsed, frames, sums) = (self.since.elapsed(), f64::from(self.frames), self.sums);
        if elapsed >= PERIOD {
            let [script_ms, render_ms, present_ms] =
                [sums.script_ms, sums.render_ms, sums.present_ms].map(|sum| sum / frames);
            let latest = Figures { fps: frames / elapsed.as_secs_f64(), script_ms, render_ms, present_ms };
            *self = Self { latest, ..Self::new() };
        }
    }

    pub fn add_presenting(&mut self, time: Duration) {
        self.sums.present_ms += milliseconds(time);
    }
}

/// Measures what presenting adds to a frame. With no cap on the rate, runs of frames that are presented take turns
/// with runs that are not, so that a change in the scene or in the machine's load falls on both.
pub(super) struct Benchmark {
    frames_left: usize,
    frames_in_run: usize,
    run_start: Instant,
    /// The milliseconds a frame of each run. Even runs are presented, and the first two warm up.
    runs: Vec<f64>,
}

impl Benchmark {
    const RUN: usize = 20;

    pub fn from_environment() -> Option<Self> {
        let frames: usize = std::env::var("SCANLUA_WINDOW_BENCH").ok()?.parse().ok()?;
        let frames_left = frames.max(2 * Self::RUN).saturating_add(2 * Self::RUN);
        Some(Self { frames_left, frames_in_run: 0, run_start: Instant::now(), runs: Vec::new() })
    }

    pub fn is_presenting(&self) -> bool {
        self.runs.len().is_multiple_of(2)
    }

    /// The report, after the last frame.
    pub fn add_frame(&mut self) -> Option<String> {
        (self.frames_left, self.frames_in_run) = (self.frames_left - 1, self.frames_in_run + 1);
        if self.frames_in_run == Self::RUN {
            self.runs.push(milliseconds(self.run_start.elapsed()) / Self::RUN as f64);
            (self.frames_in_run, self.run_start) = (0, Instant::now());
        }
        (self.frames_left == 0).then(|| {
            let [with, without] =
                [2, 3].map(|first| median(self.runs.iter().skip(first).step_by(2).copied().collect()));
            let share = (with / without - 1.0) * 100.0;
            format!("a frame takes {with:.3} ms presented and {without:.3} ms not: presenting adds {share:.1}%")
        })
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}
