//! Runs a Lua scene.

mod budget;
mod error;
mod files;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use glam::UVec2;
use mlua::{Function, Lua};
use scanlua_pipeline::Frame;

#[allow(unused_imports)]
pub(crate) use budget::{Budget, Reservation};
pub(crate) use error::Error;
pub(crate) use files::{Files, Source};

use crate::api::Api;
pub(crate) use crate::api::WindowSpec;
use crate::input::Input;

/// Stops scripts from any thread. Clones share one flag, which stays raised until it is cleared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::SeqCst);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }
}

/// How a script is run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub size: Option<UVec2>,
    pub timeout: Option<Duration>,
    pub interrupt: Interrupt,
    pub files: Files,
}

/// What survives a reload. Loading with it passes its warnings to `Options::files`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    pub warnings: Vec<String>,
}

/// A loaded scene. It stays on the thread that loaded it.
pub(crate) struct Script {
    lua: Lua,
    name: String,
    api: Api,
}

impl Script {
    pub fn load(source: &Source, options: &Options, _carried: Option<&Carried>) -> Result<Self, Error> {
        let name = source.name();
        options.files.set_scene(source);
        let text = match source {
            Source::File(path) => {
                crate::text::decode(&options.files.read(path).map_err(|cause| Error::new(&name, cause.to_string()))?)
            }
            Source::Builtin { text, .. } => (*text).to_owned(),
        };
        let lua = Lua::new();
        lua.set_app_data(options.files.clone());
        lua.set_app_data(Budget::default());
        let api = Api::install(&lua, options.size, None).map_err(|cause| Error::new(&name, cause.to_string()))?;
        lua.load(text).set_name(format!("@{name}")).exec().map_err(|cause| Error::new(&name, cause.to_string()))?;
        Ok(Self { lua, name, api })
    }

    pub fn window(&self) -> WindowSpec {
        self.api.window()
    }

    pub fn set_size(&mut self, size: UVec2) {
        self.api.set_size(size);
    }

    pub fn set_input(&mut self, input: &Input, real_dt: f64) {
        self.api.set_input(input, real_dt);
    }

    pub fn update(&mut self, dt: f64) -> Result<(), Error> {
        self.call("update", dt)
    }

    pub fn draw(&mut self, t: f64, frame: &mut Frame) -> Result<(), Error> {
        let draw = || self.lua.globals().get::<Function>("draw")?.call(t);
        self.api.record(frame, draw).map_err(|cause| Error::new(&self.name, cause.to_string()))
    }

    pub fn track_origins(&mut self, on: bool) {
        self.api.track_origins(on);
    }

    pub fn origin_file(&self, _file: u32) -> String {
        self.name.clone()
    }

    pub fn carry(&self) -> Carried {
        Carried::default()
    }

    fn call(&self, name: &str, time: f64) -> Result<(), Error> {
        let Ok(function) = self.lua.globals().get::<Function>(name) else { return Ok(()) };
        function.call(time).map_err(|cause| Error::new(&self.name, cause.to_string()))
    }
}
