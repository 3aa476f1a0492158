//! The script thread's work: it holds the scene, its clock, and what survives its reloads.

use glam::UVec2;
use scanlua_pipeline::Frame;

use crate::assets::viewer;
use crate::input::Input;
use crate::script::{self, Carried, Script, Source};

/// What the next frame is to be.
#[derive(Default)]
pub(super) struct Cue {
    /// The seconds that the scene moves on by; with none, the same moment is drawn again.
    pub advance: Option<f64>,
    pub input: Input,
    /// The seconds that `input` lasted. Cameras move by these even while the scene stands still.
    pub real_dt: f64,
    /// The window's, once there is one.
    pub size: Option<UVec2>,
    /// A pixel whose history is wanted.
    pub inspect: Option<UVec2>,
}

/// What a load keeps of the scene before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Load {
    /// `state`, the clock and the user's cameras.
    Reload,
    /// Nothing.
    Restart,
}

/// What the scene wants of its window.
#[derive(Clone)]
pub(super) struct Setup {
    pub title: String,
    /// As the scene declares it, whatever the user has made of it since.
    pub size: Option<UVec2>,
    /// The keys of its camera control, each with what it does.
    pub camera_keys: &'static [(&'static str, &'static str)],
    pub is_model: bool,
}

impl Setup {
    /// Of a scene that has not loaded yet.
    pub fn unknown(source: &Source) -> Self {
        let is_model = matches!(source, Source::File(path) if viewer::shows(path));
        Self { title: default_title(source), size: None, camera_keys: &[], is_model }
    }
}

pub(super) struct Stage {
    source: Source,
    running: Option<Running>,
    /// What the running script was loaded with, until it has proved itself.
    carried: Option<Carried>,
    /// Of the last frame that was drawn without an error.
    time: Option<f64>,
    setup: Setup,
}

struct Running {
    script: Script,
    /// It has been through an `update` and a `draw`, so its `state` counts even if it fails.
    proved: bool,
}

impl Stage {
    pub fn new(source: Source) -> Self {
        let setup = Setup::unknown(&source);
        Self { source, running: None, carried: None, time: None, setup }
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn time(&self) -> f64 {
        self.time.unwrap_or(0.0)
    }

    pub fn script(&self) -> Option<&Script> {
        self.running.as_ref().map(|running| &running.script)
    }

    /// Loads the scene afresh, and records its first frame.
    pub fn load(
        &mut self,
        load: Load,
        options: &script::Options,
        mut cue: Cue,
        frame: &mut Frame,
    ) -> Result<(), script::Error> {
        match (load, self.running.take()) {
            (Load::Restart, _) => (self.carried, self.time) = (None, None),
            (Load::Reload, Some(old)) => self.carried = Some(old.script.carry()),
            (Load::Reload, None) => {}
        }
        let script = Script::load(&self.source, options, self.carried.as_ref())?;
        let window = script.window();
        let size = Some(UVec2::new(window.width, window.height));
        if size != self.setup.size {
            cue.size = size;
        }
        self.running = Some(Running { script, proved: false });
        let recorded = self.record(&cue, frame);
        // A failure leaves the window as it fits the last good picture, if there is one.
        if recorded.is_ok() || self.setup.size.is_none() {
            (self.setup.title, self.setup.size) = (window.title.unwrap_or_else(|| default_title(&self.source)), size);
        }
        recorded
    }

    /// Records the next frame of a scene that is running.
    pub fn record(&mut self, cue: &Cue, frame: &mut Frame) -> Result<(), script::Error> {
        let Some(Running { script, proved }) = &mut self.running else { return Ok(()) };
        if let Some(size) = cue.size {
            script.set_size(size);
        }
        script.set_input(&cue.input, cue.real_dt);
        script.track_origins(cue.inspect.is_some());
        // As without a window, the very first frame is `draw(0)` with no update before it.
        let advance = self.time.and(cue.advance);
        let time = self.time.unwrap_or(0.0) + advance.unwrap_or(0.0);
        let drawn = advance.map_or(Ok(()), |dt| script.update(dt)).and_then(|()| script.draw(time, frame));
        if drawn.is_ok() {
            (self.time, self.setup.camera_keys) = (Some(time), script.control_keys());
            if advance.is_some() {
                (*proved, self.carried) = (true, None);
            }
        } else if !*proved {
            self.running = None;
        }
        drawn
    }
}

fn default_title(source: &Source) -> String {
    let name = source.name();
    format!("{} - scanlua", name.rsplit(std::path::is_separator).next().unwrap_or_default())
}
