//! How a frame's cost grows, as Markdown tables and a plot.
//!
//!     cargo run --release --example scaling

mod plot;

use std::hint::black_box;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, value_parser};
use peak_alloc::PeakAlloc;
use scanlua::Scene;
use scanlua::pipeline::glam::Vec2;
use scanlua::pipeline::{Cull, Frame};
use scanlua_benches::workloads::{self, METHODS, MOTIONS, SIZE, TRIANGLE_COUNTS, cubes, rings, torus};
use scanlua_benches::{
    Machine, Result, median_milliseconds, run_command, scene_name, scene_paths, time_of, time_scene,
};

use plot::Curve;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Rows of a table from one load to ten times it.
const STEPS_TO_TENFOLD: usize = 3;

/// Measures how a frame's time and memory grow with draws, triangles, pixels and threads
#[derive(Parser)]
struct Args {
    #[command(flatten)]
    machine: Machine,
    /// Timed frames behind each figure, which is their median
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Where the plot goes
    #[arg(long, value_name = "FILE.svg", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/scaling.svg"))]
    plot: PathBuf,
}

/// Makes a frame with about this many times the least load, and says how much that is.
type Load = fn(f64) -> Result<(usize, Frame)>;

fn draws(factor: f64) -> Result<(usize, Frame)> {
    let count = (1000.0 * factor).round() as usize;
    Ok((count, cubes(count)?))
}

fn triangles(factor: f64) -> Result<(usize, Frame)> {
    let segments = (50.0 * factor.sqrt()).round() as u32 * 2;
    Ok((segments.pow(2) as usize, torus(segments, SIZE, workloads::settings(|it| it.cull = Cull::Back))?))
}

fn pixels(factor: f64) -> Result<(usize, Frame)> {
    let size = (Vec2::new(384.0, 216.0) * factor.sqrt() as f32).round().as_uvec2();
    Ok((size.element_product() as usize, torus(48, size, workloads::settings(|it| it.cull = Cull::Back))?))
}

fn main() -> ExitCode {
    let args = Args::parse();
    run_command(|| {
        println!("scanlua ({:?}). Threads: {}.", args.machine.simd, args.machine.thread_count());
        let loads: [(_, Load); _] = [("Draws", draws), ("Triangles", triangles), ("Pixels", pixels)];
        let growth = loads.into_iter().map(|(name, load)| args.growth(name, load));
        let (times, memories): (Vec<_>, Vec<_>) = growth.collect::<Result<_>>()?;
        let speedups = args.threads()?;
        args.floor()?;
        args.visibility()?;
        let svg = plot::svg(&times, &memories, &speedups)?;
        let folder = args.plot.parent().map_or(Ok(()), std::fs::create_dir_all);
        let written = folder.and_then(|()| std::fs::write(&args.plot, svg));
        written.map_err(|error| format!("{}: {error}", args.plot.display()))?;
        eprintln!("\nwrote {}", args.plot.display());
        Ok(())
    })
}

impl Args {
    /// The milliseconds of a frame, where `frames` take turns.
    fn time(&self, frames: &[Frame]) -> Result<f64> {
        let mut easel = self.machine.easel()?;
        median_milliseconds(self.frames, |number| easel.render(&frames[number as usize % frames.len()]))
    }

    /// Time and memory over a hundredfold load. Memory is the heap's peak: meshes, frame, renderer and picture.
    fn growth(&self, name: &str, load: Load) -> Result<(Curve, Curve)> {
        header(&[name, "Time, ms", "Over a tenth of the load", "Peak heap, MB", "Over a tenth of the load"]);
        let (mut times, mut memories) = (Curve::new(name), Curve::new(name));
        for step in 0..=2 * STEPS_TO_TENFOLD {
            HEAP.reset_peak_usage();
            let before = HEAP.current_usage();
            let (amount, frame) = load(10_f64.powf(step as f64 / STEPS_TO_TENFOLD as f64))?;
            let milliseconds = self.time(&[frame])?;
            let megabytes = (HEAP.peak_usage() - before) as f64 / 1e6;
            print!("| {amount} |");
            for (curve, value) in [(&mut times, milliseconds), (&mut memories, megabytes)] {
                let tenth = step.checked_sub(STEPS_TO_TENFOLD).map(|earlier| curve.points[earlier].1);
                print!(" {value:.2} | {} |", tenth.map_or(String::new(), |tenth| format!("{:.1}×", value / tenth)));
                curve.points.push((amount as f64, value));
            }
            println!();
        }
        Ok((times, memories))
    }

    /// The speed of a typical scene and of a dense one, on 1, 2, 4, … threads.
    fn threads(&self) -> Result<Vec<Curve>> {
        header(&["Scene", "Threads", "Time, ms", "Speed-up", "Renderer's peak heap, MB"]);
        let most = self.machine.thread_count();
        let mut curves = Vec::new();
        for path in scene_paths()?.iter().filter(|path| ["dense", "hall"].contains(&scene_name(path).as_str())) {
            let (mut scene, mut speeds) = (Scene::load(path)?, Curve::new(&scene_name(path)));
            let frame = scene.record(0.0)?;
            for threads in (0..).map(|power| 1 << power).take_while(|&threads| threads < most).chain([most]) {
                HEAP.reset_peak_usage();
                let before = HEAP.current_usage();
                let mut easel = Machine { threads: Some(threads.try_into()?), ..self.machine }.easel()?;
                let milliseconds = median_milliseconds(self.frames, |_| easel.render(frame))?;
                let megabytes = (HEAP.peak_usage() - before) as f64 / 1e6;
                speeds.points.push((threads as f64, milliseconds.recip()));
                let speedup = milliseconds.recip() / speeds.points[0].1;
                println!("| {} | {threads} | {milliseconds:.2} | {speedup:.2}× | {megabytes:.2} |", speeds.name);
            }
            curves.push(speeds);
        }
        Ok(curves)
    }

    /// Each scene against its floor: the time that one thread takes to write its pixels once.
    fn floor(&self) -> Result {
        header(&["Scene", "Size", "Script, ms", "Rendering, ms", "Floor, ms", "Rendering over floor"]);
        for path in scene_paths()? {
            let (mut scene, mut easel) = (Scene::load(&path)?, self.machine.easel()?);
            let script = self.stopwatch(|number| Ok(scene.record(time_of(number)).map(drop)?))?;
            let rendering = time_scene(&mut scene, self.frames, |frame| easel.render(frame))?;
            let floor = self.stopwatch(|number| {
                black_box(easel.picture.pixels_mut()).fill(0x20_2430 + number);
                Ok(())
            })?;
            let (name, size) = (scene_name(&path), format!("{}×{}", easel.picture.width(), easel.picture.height()));
            println!("| {name} | {size} | {script:.2} | {rendering:.2} | {floor:.3} | {:.1}× |", rendering / floor);
        }
        Ok(())
    }

    fn visibility(&self) -> Result {
        let counts = TRIANGLE_COUNTS.map(|count| format!("{count} triangles, ms"));
        header(&[&["Visibility", "Geometry"][..], &counts.each_ref().map(String::as_str)].concat());
        for (method, visibility) in METHODS {
            for (motion, poses) in MOTIONS {
                print!("| {method} | {motion} |");
                for triangles in TRIANGLE_COUNTS {
                    print!(" {:.2} |", self.time(&rings(triangles, poses, visibility)?)?);
                }
                println!();
            }
        }
        Ok(())
    }

    fn stopwatch(&self, mut run: impl FnMut(u32) -> Result) -> Result<f64> {
        median_milliseconds(self.frames, |number| {
            let start = Instant::now();
            run(number).map(|()| start.elapsed())
        })
    }
}

fn header(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}
