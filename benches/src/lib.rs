//! What the benchmarks share. `README.md` in this package lists their commands.

pub mod peer;
pub mod workloads;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use scanlua::Scene;
use scanlua::pipeline::{Frame, Framebuffer, Renderer, SimdLevel};

/// A value, or a message for the terminal.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Frames that fill the caches, grow the buffers and compile the peer's programs. They are not timed.
pub const WARM_UP: u32 = 3;

/// The flags that choose a renderer.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Machine {
    /// Threads to render on [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// scanlua's vector instructions
    #[arg(long, value_name = "LEVEL", default_value = "auto", value_parser = simd_parser())]
    pub simd: SimdLevel,
}

impl Machine {
    /// How many threads that makes.
    pub fn thread_count(self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    /// A new renderer with an empty picture.
    pub fn easel(self) -> Result<Easel> {
        Ok(Easel { renderer: Renderer::new(self.thread_count(), self.simd)?, picture: Framebuffer::default() })
    }
}

fn simd_parser() -> impl TypedValueParser<Value = SimdLevel> {
    PossibleValuesParser::new(["auto", "baseline", "avx2", "avx512"]).map(|name| match name.as_str() {
        "baseline" => SimdLevel::Baseline,
        "avx2" => SimdLevel::Avx2,
        "avx512" => SimdLevel::Avx512,
        _ => SimdLevel::Auto,
    })
}

/// A renderer and the picture that it paints.
pub struct Easel {
    renderer: Renderer,
    /// The latest frame.
    pub picture: Framebuffer,
}

impl Easel {
    /// Renders `frame`, and says how long that took.
    pub fn render(&mut self, frame: &Frame) -> Result<Duration> {
        let start = Instant::now();
        self.renderer.render(frame, &mut self.picture)?;
        Ok(start.elapsed())
    }
}

/// The scenes in `scenes/`, by name.
pub fn scene_paths() -> Result<Vec<PathBuf>> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes").read_dir()?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "lua"));
    paths.sort();
    Ok(paths)
}

/// A scene's file name without its extension.
pub fn scene_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The time of a scene's frame, in seconds.
pub fn time_of(frame: u32) -> f64 {
    f64::from(frame) / 60.0
}

/// The median milliseconds that `render` reports for `frames` frames of a scene. The script's time is left out.
pub fn time_scene(scene: &mut Scene, frames: u32, mut render: impl FnMut(&Frame) -> Result<Duration>) -> Result<f64> {
    median_milliseconds(frames, |number| render(scene.record(time_of(number))?))
}

/// The median of what `run` reports for `frames` numbered frames, after a warm-up.
pub fn median_milliseconds(frames: u32, mut run: impl FnMut(u32) -> Result<Duration>) -> Result<f64> {
    let times = (0..WARM_UP + frames).map(|number| Ok(run(number)?.as_secs_f64() * 1e3));
    Ok(median(times.collect::<Result<Vec<_>>>()?.into_iter().skip(WARM_UP as usize)))
}

/// The middle one of at least one value.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Runs a benchmark command, and turns its error into a message and an exit status.
pub fn run_command(command: impl FnOnce() -> Result) -> std::process::ExitCode {
    if cfg!(debug_assertions) {
        eprintln!("warning: without --release, the times mean nothing");
    }
    command().map_or_else(
        |error| {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        },
        |()| std::process::ExitCode::SUCCESS,
    )
}
