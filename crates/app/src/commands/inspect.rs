//! `scanlua inspect`: a pixel's history.

use std::fmt::Write;

use glam::UVec2;
use scanlua_pipeline::{Color, Fragment, Framebuffer, Outcome};
use serde_json::{Value, json};

use super::{answer, play};
use crate::Error;
use crate::cli::{Common, Inspect};
use crate::playback::frame_at;
use crate::script::Options;

pub(super) fn run(args: &Inspect, common: &Common) -> Result<(), Error> {
    let (source, pixel) = (args.subject.source(), args.pixel);
    let number = frame_at(args.clock.time.unwrap_or(0.0), args.clock.fps)?;
    let mut renderer = common.renderer()?;
    let options = Options { prints_to_stderr: args.json, ..common.script_options() };
    play(&source, &options, args.clock.fps, |scene| {
        scene.script.track_origins(true);
        let mut picture = Framebuffer::default();
        scene.render(number, &mut renderer, &mut picture)?;
        let (width, height) = (picture.width(), picture.height());
        if pixel.x >= width || pixel.y >= height {
            return Err(Error::usage(format!(
                "the pixel {},{} is outside the {width}x{height} frame",
                pixel.x, pixel.y
            )));
        }
        let color = picture.pixels()[(pixel.y * width + pixel.x) as usize];
        let fragments = renderer.inspect(scene.record(number)?, pixel).map_err(Error::failed)?;
        let file_name = |file| scene.script.origin_file(file);
        if !args.json {
            return answer(history(pixel, color, &fragments, file_name));
        }
        let draws: Vec<_> = fragments.iter().map(|it| to_json(it, &file_name(it.origin.file))).collect();
        answer(json!({ "pixel": pixel.to_array(), "frame": number, "color": format!("#{color:06x}"), "draws": draws }))
    })
}

/// A table of what touched `pixel`, whose finished `color` is `0xRRGGBB`.
pub(crate) fn history(pixel: UVec2, color: u32, fragments: &[Fragment], file_name: impl Fn(u32) -> String) -> String {
    let mut text = format!("pixel {},{} is #{color:06x}", pixel.x, pixel.y);
    if fragments.is_empty() {
        text.push_str("\n  nothing touched it");
    }
    let places: Vec<_> =
        fragments.iter().map(|it| format!("{}:{}", file_name(it.origin.file), it.origin.line)).collect();
    let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
    for (fragment, place) in fragments.iter().zip(places) {
        let depth = fragment.depth.map_or("no depth".into(), |depth| format!("depth {depth:.7}"));
        let (_, outcome) = describe(fragment.outcome);
        let _ = write!(text, "\n  {place:width$}  {depth:15}  {:9}  {outcome}", hex(fragment.color));
        let _ = match fragment.bounce {
            0 => Ok(()),
            1 => write!(text, ", in a mirror"),
            mirrors => write!(text, ", through {mirrors} mirrors"),
        };
    }
    text
}

fn to_json(fragment: &Fragment, file: &str) -> Value {
    json!({
        "file": file,
        "line": fragment.origin.line,
        "depth": fragment.depth,
        "color": hex(fragment.color),
        "bounce": fragment.bounce,
        "clear": fragment.outcome == Outcome::Cleared,
        "failed": describe(fragment.outcome).0,
    })
}

/// The test that was failed, if any, and the outcome in words.
fn describe(outcome: Outcome) -> (Option<&'static str>, &'static str) {
    match outcome {
        Outcome::Cleared => (None, "cleared"),
        Outcome::Passed => (None, "passed"),
        Outcome::Culled => (Some("cull"), "culled"),
        Outcome::Discarded => (Some("discard"), "discarded by its shader"),
        Outcome::FailedAlpha => (Some("alpha"), "failed the alpha cutoff"),
        Outcome::FailedStencil => (Some("stencil"), "failed the stencil test"),
        Outcome::FailedDepth => (Some("depth"), "failed the depth test"),
        _ => (Some("other"), "failed"),
    }
}

/// As a scene would write it.
fn hex(color: Color) -> String {
    match color.to_argb() {
        opaque @ 0xff00_0000.. => format!("#{:06x}", opaque & 0xff_ffff),
        argb => format!("#{:08x}", argb.rotate_left(8)),
    }
}
