//! A scene's clock when there is no window: frame 0 is `draw(0)`, and frame n is `update(1/fps)`, `draw(n/fps)`.

use std::collections::BTreeSet;

use scanlua_pipeline::{Frame, Framebuffer, Renderer};

use crate::Error;
use crate::script::{self, Script, Source};

pub(crate) const DEFAULT_FPS: f64 = 60.0;

pub(crate) struct Playback {
    pub script: Script,
    name: String,
    fps: f64,
    /// How many frames have run.
    played: u64,
    frame: Frame,
}

/// The number of the frame nearest to `time`, if there is one.
pub(crate) fn frame_at(time: f64, fps: f64) -> Result<u32, Error> {
    let number = (time * fps).round();
    if time >= 0.0 && number < f64::from(u32::MAX) {
        Ok(number as u32)
    } else {
        Err(Error::usage(format!("the time must be from 0 to the limit of {} frames, not {time:?} s", u32::MAX)))
    }
}

impl Playback {
    pub fn load(source: &Source, options: &script::Options, fps: f64) -> Result<Self, script::Error> {
        let script = Script::load(source, options, None)?;
        Ok(Self { script, name: source.name(), fps, played: 0, frame: Frame::default() })
    }

    /// Whether the script has run past a frame, which only a new load brings back.
    pub fn is_past(&self, number: u32) -> bool {
        self.played > u64::from(number) + 1
    }

    /// The frames that the scene wants snapshots of, in order.
    pub fn snapshot_frames(&self) -> Result<BTreeSet<u32>, Error> {
        let frames = self.script.window().snapshots.into_iter().map(|time| frame_at(time, self.fps));
        frames.collect::<Result<_, _>>().map_err(|error| Error::failed(format!("{}: snapshots: {error}", self.name)))
    }

    /// Runs the script for every frame up to `number`, and returns what it recorded last.
    pub fn record(&mut self, number: u32) -> Result<&Frame, Error> {
        while self.played <= u64::from(number) {
            if self.played > 0 {
                self.script.update(1.0 / self.fps)?;
            }
            self.script.draw(self.played as f64 / self.fps, &mut self.frame)?;
            self.played += 1;
        }
        Ok(&self.frame)
    }

    pub fn render(&mut self, number: u32, renderer: &mut Renderer, picture: &mut Framebuffer) -> Result<(), Error> {
        let rendered = renderer.render(self.record(number)?, picture);
        rendered.map_err(|error| Error::failed(format!("{}: {error}", self.name)))
    }
}
