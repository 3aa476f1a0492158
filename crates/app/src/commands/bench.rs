//! `scanlua bench`: script and renderer take turns, so neither disturbs the other's time.

use std::time::Instant;

use scanlua_pipeline::Framebuffer;
use serde_json::json;

use super::{answer, counted, play};
use crate::Error;
use crate::cli::{Bench, Common};
use crate::playback::DEFAULT_FPS;
use crate::script::Options;

/// Frames that fill the caches and grow the buffers, and are not counted.
const WARM_UP: u32 = 3;

pub(super) fn run(args: &Bench, common: &Common) -> Result<(), Error> {
    let source = args.subject.source();
    let mut renderer = common.renderer()?;
    let mut picture = Framebuffer::default();
    let (mut script_ms, mut render_ms) = (Vec::new(), Vec::new());
    let options = Options { prints_to_stderr: args.json, ..common.script_options() };
    play(&source, &options, DEFAULT_FPS, |scene| {
        for number in 0..WARM_UP + args.frames {
            let start = Instant::now();
            scene.record(number)?;
            let recorded = Instant::now();
            scene.render(number, &mut renderer, &mut picture)?;
            let rendered = Instant::now();
            if number >= WARM_UP {
                script_ms.push((recorded - start).as_secs_f64() * 1e3);
                render_ms.push((rendered - recorded).as_secs_f64() * 1e3);
            }
        }
        Ok(())
    })?;

    let (script_ms, render_ms) = (median(&mut script_ms), median(&mut render_ms));
    let (name, width, height, frames) = (source.name(), picture.width(), picture.height(), args.frames);
    if args.json {
        return answer(json!({
            "scene": name, "width": width, "height": height, "frames": frames,
            "script_ms": script_ms, "render_ms": render_ms,
        }));
    }
    let frames = counted(frames as usize, "frame");
    answer(format_args!(
        "{name}, {width}x{height}, medians of {frames}\nscript_ms {script_ms:10.3}\nrender_ms {render_ms:10.3}"
    ))
}

fn median(times: &mut [f64]) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) / 2].midpoint(times[times.len() / 2])
}

#[test]
fn the_median_ignores_outliers() {
    assert_eq!(median(&mut [7.0]), 7.0);
    assert_eq!(median(&mut [90.0, 1.0, 2.0]), 2.0);
    assert_eq!(median(&mut [90.0, 1.0, 3.0, 2.0]), 2.5);
}
