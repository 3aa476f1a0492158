use std::fmt;
use std::path::Path;

use scanlua_pipeline::{Frame, Framebuffer, Renderer, SimdLevel};

use crate::Error;
use crate::playback::{DEFAULT_FPS, Playback, frame_at};
use crate::script::{Options, Source};

/// A Lua scene or a model, run as `scanlua render` runs it: at 60 frames a second, in the sandbox, within the limits.
///
/// A time, in seconds, means the nearest frame. What it shows never depends on which times were asked for before:
/// the script runs through every frame on the way, and starts again from its file to go back.
pub struct Scene {
    source: Source,
    options: Options,
    /// `None` after an error, which may have left the script half way through a frame.
    playback: Option<Playback>,
    snapshot_times: Vec<f64>,
}

impl Scene {
    /// Reads and runs the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (source, options) = (Source::File(path.as_ref().to_owned()), Options::default());
        let playback = Playback::load(&source, &options, DEFAULT_FPS)?;
        let snapshot_times = playback.snapshot_frames()?.into_iter().map(|it| f64::from(it) / DEFAULT_FPS).collect();
        Ok(Self { source, options, playback: Some(playback), snapshot_times })
    }

    /// The times of the frames that `scanlua test` checks, in order.
    pub fn snapshot_times(&self) -> &[f64] {
        &self.snapshot_times
    }

    /// What the script draws at `time`, for a [`Renderer`] of your own.
    pub fn record(&mut self, time: f64) -> Result<&Frame, Error> {
        let number = frame_at(time, DEFAULT_FPS)?;
        self.play_to(number)?.record(number)
    }

    /// The picture at `time`, rendered on all cores.
    pub fn render(&mut self, time: f64) -> Result<Framebuffer, Error> {
        let number = frame_at(time, DEFAULT_FPS)?;
        let mut picture = Framebuffer::default();
        let mut renderer = Renderer::new(0, SimdLevel::Auto).map_err(Error::failed)?;
        self.play_to(number)?.render(number, &mut renderer, &mut picture)?;
        Ok(picture)
    }

    /// What has gone wrong without stopping the scene, such as a model's missing texture, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.options.files.take_warnings()
    }

    fn play_to(&mut self, number: u32) -> Result<&mut Playback, Error> {
        let mut playback = match self.playback.take().filter(|playback| !playback.is_past(number)) {
            Some(playback) => playback,
            None => Playback::load(&self.source, &self.options, DEFAULT_FPS)?,
        };
        playback.record(number)?;
        Ok(self.playback.insert(playback))
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scene").field(&self.source.name()).finish()
    }
}
