//! The grammar of the command line.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Parser, Subcommand, value_parser};
use glam::UVec2;
use scanlua_pipeline::{Show, SimdLevel, limits};

use crate::playback::DEFAULT_FPS;

const SIMD_LEVELS: &[(&str, SimdLevel)] = &[
    ("auto", SimdLevel::Auto),
    ("baseline", SimdLevel::Baseline),
    ("avx2", SimdLevel::Avx2),
    ("avx512", SimdLevel::Avx512),
];

pub(crate) const VIEWS: &[(&str, Show)] = &[
    ("color", Show::Color),
    ("depth", Show::Depth),
    ("normals", Show::Normals),
    ("wireframe", Show::Wireframe),
    ("overdraw", Show::Overdraw),
    ("stencil", Show::Stencil),
];

/// A software 3D renderer driven from Lua, with the same pixels on every machine
#[derive(Parser)]
#[command(
    name = "scanlua",
    version,
    args_override_self = true,
    allow_negative_numbers = true,
    override_usage = "scanlua [OPTIONS] [FILE]\n       scanlua [OPTIONS] <COMMAND>",
    after_help = "`scanlua FILE` is short for `scanlua run FILE`.\n\
                  Exit status: 0 success, 1 a scene or a test failed, 2 wrong usage."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show a scene or a model in a window that reloads on every save
    Run(Subject),
    /// Write a picture, a sequence of pictures, a GIF or an MP4
    Render(Render),
    /// Compare scenes with their snapshots
    Test(Test),
    /// Time a scene's script and its rendering
    Bench(Bench),
    /// List every draw that touched a pixel
    Inspect(Inspect),
    /// Start a project: a scene, its snapshot, editor completion and a CI workflow
    New {
        /// The project's folder
        dir: PathBuf,
    },
}

#[derive(Args, Default)]
pub(crate) struct Subject {
    /// A Lua scene, or an OBJ, glTF or GLB model [default: the built-in showcase]
    pub file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Render {
    #[command(flatten)]
    pub subject: Subject,
    /// NAME.png, NAME-%04d.png, NAME.gif, or NAME.mp4 (needs ffmpeg)
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub clock: Clock,
    /// Frames A up to, but not including, B [default: frame 0, or two seconds of an animation]
    #[arg(long, value_name = "A..B", value_parser = frame_range, conflicts_with = "time", allow_hyphen_values = true)]
    pub frames: Option<Range<u32>>,
    /// Render again on every save
    #[arg(long, requires = "file")]
    pub watch: bool,
}

#[derive(Args)]
pub(crate) struct Clock {
    /// The frame nearest to this many seconds
    #[arg(long, value_name = "T", value_parser = time, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// Frames in a second
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FPS, value_parser = fps, allow_negative_numbers = true)]
    pub fps: f64,
}

#[derive(Args)]
pub(crate) struct Test {
    /// Scenes, and folders to search for them [default: scripts]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Accept new and changed pictures as the snapshots
    #[arg(long)]
    pub update: bool,
    /// The folder of the snapshots
    #[arg(long, value_name = "DIR", default_value = "snapshots")]
    pub snapshots: PathBuf,
    /// How far a pixel's red, green or blue may be off, of 255
    #[arg(long, value_name = "LEVELS", default_value_t = 0, allow_negative_numbers = true)]
    pub tolerance: u8,
}

#[derive(Args)]
pub(crate) struct Bench {
    #[command(flatten)]
    pub subject: Subject,
    /// How many frames to time, after the warm-up
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub frames: u32,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(crate) struct Inspect {
    #[command(flatten)]
    pub subject: Subject,
    /// The pixel, counted from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = pixel, allow_hyphen_values = true)]
    pub pixel: UVec2,
    #[command(flatten)]
    pub clock: Clock,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

// Every command takes these, before or after its name.
#[derive(Args)]
#[command(next_help_heading = "Rendering")]
pub(crate) struct Common {
    /// The frame's size, instead of the scene's own
    #[arg(long, global = true, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Threads to render on [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Vector instructions; the pixels are the same with all
    #[arg(long, global = true, value_name = "LEVEL", default_value = "auto", value_parser = one_of(SIMD_LEVELS))]
    pub simd: SimdLevel,
    /// What the picture shows
    #[arg(long, global = true, value_name = "VIEW", default_value = "color", value_parser = one_of(VIEWS))]
    pub show: Show,
    /// How long the script may take to load, and for each frame [default: 30 and 5]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = timeout, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
}

impl Cli {
    /// Parses the process's arguments. A file where the command belongs means `run`.
    pub fn from_process() -> Result<Self, clap::Error> {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        Self::try_parse_from(&words).or_else(|error| {
            let unknown = error.get(ContextKind::InvalidSubcommand).map(ToString::to_string).unwrap_or_default();
            let is_file = unknown.contains(['.', '/', '\\']) || Path::new(&unknown).is_file();
            if error.kind() != ErrorKind::InvalidSubcommand || !is_file {
                return Err(error);
            }
            words.insert(1, "run".into());
            Self::try_parse_from(words)
        })
    }
}

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name))
        .try_map(|word| choices.iter().find(|(name, _)| *name == word).map(|(_, value)| *value).ok_or("unknown"))
}

fn pair(text: &str, separator: &str) -> Option<(u32, u32)> {
    let (first, second) = text.split_once(separator)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

fn size(text: &str) -> Result<UVec2, String> {
    let (width, height) = pair(&text.replace(['X', '×'], "x"), "x").ok_or("write it as in 1280x720")?;
    limits::check_size(width, height).map_err(|error| error.to_string())?;
    Ok(UVec2::new(width, height))
}

fn pixel(text: &str) -> Result<UVec2, &'static str> {
    pair(text, ",").map(UVec2::from).ok_or("write two whole numbers from 0, as in 480,270")
}

fn frame_range(text: &str) -> Result<Range<u32>, &'static str> {
    match pair(text, "..") {
        Some((first, end)) if first < end => Ok(first..end),
        Some(_) => Err("A..B leaves out B, so B must be greater than A"),
        None => Err("write two whole numbers from 0, as in 0..120"),
    }
}

fn time(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|time| (0.0..f64::INFINITY).contains(time)).ok_or("it must be a number of seconds from 0")
}

fn fps(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|fps| (0.01..=10_000.0).contains(fps)).ok_or("it must be a number from 0.01 to 10000")
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    // Thirty years are as good as more, and can still be added to the clock.
    let seconds = time(text).ok().filter(|&seconds| seconds > 0.0).ok_or("it must be a number of seconds above 0")?;
    Ok(Duration::from_secs_f64(seconds.min(1e9)))
}
