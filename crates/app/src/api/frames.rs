//! The window, viewports and clearing.

use glam::{DVec2, IVec2};
use mlua::{Error, Result};
use scanlua_math::{Color, Rect, nearest_pixel};
use scanlua_pipeline::{Antialias, limits};

use super::{Arg, Call, Module, OrRaise};

/// How far a viewport may reach, so that no sum of its sides overflows.
const REACH: f64 = (1 << 28) as f64;

/// What a scene asks of its window.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WindowSpec {
    pub width: u32,
    pub height: u32,
    pub title: Option<String>,
    pub antialias: Antialias,
    /// The times that snapshot tests check, in seconds.
    pub snapshots: Vec<f64>,
}

impl Default for WindowSpec {
    fn default() -> Self {
        Self { width: 960, height: 540, title: None, antialias: Antialias::Off, snapshots: vec![0.0] }
    }
}

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.function("window", window)?;
    gfx.function("viewport", viewport)?;
    gfx.function("size", |call| Ok(<(u32, u32)>::from(call.recorder()?.size())))?;
    gfx.function("clear", |call| {
        let color = if call.args.is_empty() { Color::BLACK } else { call.color(1)? };
        call.drawing()?.frame.clear(color).or_raise()
    })
}

fn window(call: &Call) -> Result<()> {
    let keys = ["width", "height", "title", "antialias", "snapshots"];
    let options = call.arg(1, "the argument").required()?.options(&keys)?;
    let mut recorder = call.recorder()?;
    if recorder.frame_number > 0 {
        return Err(Error::runtime("belongs at the top of the file, outside draw and update"));
    }
    let side = |side: &Arg| match side.integer()? {
        pixels if (1..=limits::SIDE.into()).contains(&pixels) => Ok(pixels as u32),
        _ => Err(side.expected(format_args!("from 1 to the limit of {} pixels", limits::SIDE))),
    };
    let old = recorder.window.clone();
    let window = WindowSpec {
        width: options.get("width").or(old.width, side)?,
        height: options.get("height").or(old.height, side)?,
        title: options.get("title").optional(Arg::string)?.or(old.title),
        antialias: options.get("antialias").or(old.antialias, antialias)?,
        snapshots: options.get("snapshots").or(old.snapshots, times)?,
    };
    limits::check_size(window.width, window.height).or_raise()?;
    recorder.window = window;
    Ok(())
}

fn antialias(samples: &Arg) -> Result<Antialias> {
    match samples.integer() {
        Ok(1) => Ok(Antialias::Off),
        Ok(4) => Ok(Antialias::FourSamples),
        _ => Err(samples.expected("1 or 4")),
    }
}

fn times(list: &Arg) -> Result<Vec<f64>> {
    list.list()?.map(|time| time.number_in(0.0..=f64::INFINITY)).collect()
}

fn viewport(call: &Call) -> Result<()> {
    let size = call.recorder()?.size().as_ivec2();
    let viewport = call.arg(1, "the argument").or(Rect { min: IVec2::ZERO, max: size }, |spec| rect(spec, size.y))?;
    call.drawing()?.frame.set_viewport(viewport).or_raise()
}

fn rect(spec: &Arg, frame_height: i32) -> Result<Rect> {
    let options = spec.options(&["left", "top", "bottom", "width", "height"])?;
    options.exclude("top", "bottom")?;
    let place = |key| options.get(key).optional(|arg| arg.number_in(-REACH..=REACH));
    let length = |key| options.get(key).number_in(0.0..=REACH);
    let size = DVec2::new(length("width")?, length("height")?);
    let top = place("bottom")?.map(|bottom| f64::from(frame_height) - bottom - size.y).or(place("top")?);
    let corner = DVec2::new(place("left")?.unwrap_or(0.0), top.unwrap_or(0.0));
    // Rounding the edges, not the size, lets halves and thirds of an odd frame meet with no gap.
    Ok(Rect { min: nearest_pixel(corner).as_ivec2(), max: nearest_pixel(corner + size).as_ivec2() })
}
