//! Each stage of the pipeline, and whole frames.
//!
//!     cargo bench --bench criterion [-- FILTER]

mod frames;
mod routines;
mod scripts;
mod stages;

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};
use scanlua::pipeline::Frame;
use scanlua_benches::{Machine, Result};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

fn main() {
    // Short, so that everything runs in a few minutes. Criterion's own flags override these.
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .without_plots()
        .configure_from_args();
    let groups: [(_, fn(&mut Group)); _] = [
        ("clipping", routines::clipping),
        ("lines", routines::lines),
        ("coverage", routines::coverage),
        ("meshes", routines::meshes),
        ("geometry", stages::geometry),
        ("fill", stages::fill),
        ("shading", stages::shading),
        ("texturing", stages::texturing),
        ("blending", stages::blending),
        ("calls", scripts::calls),
        ("recording", scripts::recording),
        ("frames", frames::scenes),
        ("visibility", frames::visibility),
    ];
    for (name, benchmarks) in groups {
        benchmarks(criterion.benchmark_group(name).sampling_mode(SamplingMode::Flat));
    }
    criterion.final_summary();
}

/// Times the rendering of frames in turn, on all cores. They are built only if the filter selects the benchmark.
fn render<F: AsRef<[Frame]>>(group: &mut Group, name: &str, build: impl Fn() -> Result<F>) {
    let (mut built, mut turn) = (None, 0);
    group.bench_function(name, |bencher| {
        let (frames, easel) = built.get_or_insert_with(|| (build().unwrap(), Machine::default().easel().unwrap()));
        let frames = frames.as_ref();
        bencher.iter(|| {
            turn += 1;
            easel.render(&frames[turn % frames.len()]).unwrap()
        });
    });
}
