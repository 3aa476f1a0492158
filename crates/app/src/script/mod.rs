//! Runs a Lua scene: in a sandbox, within its limits, and the same way every time.

mod budget;
mod carry;
mod chunks;
mod error;
mod failure;
mod files;
mod hints;
mod math;
mod nesting;
mod pattern;
mod raw;
mod runner;
mod sandbox;
mod strings;
#[cfg(test)]
mod tests;
mod watchdog;

use std::time::Duration;

use glam::UVec2;
use mlua::{Function, Lua, Value};
use scanlua_pipeline::Frame;

pub(crate) use self::budget::{Budget, Reservation, mesh_memory};
pub(crate) use self::carry::Carried;
pub(crate) use self::error::Error;
use self::failure::Failure;
pub(crate) use self::files::{Files, Source};
pub(crate) use self::nesting::nested;
pub(crate) use self::raw::is_stopping;
use self::runner::{Phase, Runner};
pub(crate) use self::watchdog::Interrupt;
use crate::api::Api;
pub(crate) use crate::api::WindowSpec;
use crate::assets::viewer;
use crate::input::Input;
use crate::text;

/// How a script is run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Overrides the size that the scene asks for.
    pub size: Option<UVec2>,
    /// Overrides the time limits, both for loading and for a frame.
    pub timeout: Option<Duration>,
    /// Keeps `print` out of a standard output that another program will parse.
    pub prints_to_stderr: bool,
    pub interrupt: Interrupt,
    pub files: Files,
}

/// A loaded scene. It stays on the thread that loaded it, and can still be called or carried after an error.
pub(crate) struct Script {
    api: Api,
    runner: Runner,
    /// What `update` has left of this frame's time, for `draw`.
    time_left: Option<Duration>,
}

impl Script {
    /// Runs the file's top level in a fresh Lua state, in which `state` already holds what was `carried`.
    pub fn load(source: &Source, options: &Options, carried: Option<&Carried>) -> Result<Self, Error> {
        options.files.set_scene(source);
        let text = read(source, &options.files)?;
        let runner = Runner::new(source.name(), options)?;
        let (lua, nothing) = (runner.lua(), Carried::default());
        let prepare = || {
            let api = Api::install(lua, options.size, carried.map(|carried| &carried.poses))?;
            lua.globals().set("state", carried.unwrap_or(&nothing).restore(lua)?)?;
            Ok((api, chunks::compile(lua, &source.name(), text)?))
        };
        let (api, top_level) = prepare().map_err(|error: mlua::Error| runner.error(error.into()))?;
        carried.iter().flat_map(|carried| &carried.warnings).for_each(|warning| options.files.warn(warning.clone()));
        runner.call(top_level, None, Phase::Load, &mut runner.time_limit(Phase::Load))?;
        let script = Self { api, runner, time_left: None };
        script.draw_function()?;
        if script.callback("update")?.is_none()
            && let Some(slip) = script.misspelt("update")
        {
            options.files.warn(format!("{}: {}", slip.place(), slip.hint.unwrap_or_default()));
        }
        Ok(script)
    }

    /// What the scene asks of its window, at the frame's size now.
    pub fn window(&self) -> WindowSpec {
        self.api.window()
    }

    pub fn set_size(&mut self, size: UVec2) {
        self.api.set_size(size);
    }

    /// Shows `input` to the script, and moves the controlled cameras by `real_dt` seconds of it.
    pub fn set_input(&mut self, input: &Input, real_dt: f64) {
        self.api.set_input(input, real_dt);
    }

    /// Calls the scene's `update`, if it has one. It shares a frame's time limit with the `draw` that follows.
    pub fn update(&mut self, dt: f64) -> Result<(), Error> {
        let Some(update) = self.callback("update")? else { return Ok(()) };
        let mut time_left = self.runner.time_limit(Phase::Frame);
        self.runner.call(update, Some(dt), Phase::Frame, &mut time_left)?;
        self.time_left = Some(time_left);
        Ok(())
    }

    /// Restarts `frame`, and records the scene's `draw` in it.
    pub fn draw(&mut self, t: f64, frame: &mut Frame) -> Result<(), Error> {
        let draw = self.draw_function()?;
        let mut time_left = self.time_left.take().unwrap_or_else(|| self.runner.time_limit(Phase::Frame));
        let mut outcome = Ok(());
        let recorded = self.api.record(frame, || {
            outcome = self.runner.call(draw, Some(t), Phase::Frame, &mut time_left);
            Ok(())
        });
        outcome.and_then(|()| recorded.map_err(|error| self.runner.error(error.into())))
    }

    /// Whether draws get their script line, for pixel history.
    pub fn track_origins(&mut self, is_on: bool) {
        self.api.track_origins(is_on);
    }

    /// The file that a draw's origin means.
    pub fn origin_file(&self, file: u32) -> String {
        self.api.origin_file(file).unwrap_or_else(|| self.runner.scene().to_owned())
    }

    /// The keys of the camera control in use, each with what it does.
    pub fn control_keys(&self) -> &'static [(&'static str, &'static str)] {
        self.api.control_keys()
    }

    /// A copy of what survives a reload. None of the script's code runs.
    pub fn carry(&self) -> Carried {
        let lua = self.lua();
        Budget::of(lua).lifted(lua, || Carried::take(lua, self.api.poses()))
    }

    fn lua(&self) -> &Lua {
        self.runner.lua()
    }

    fn callback(&self, name: &str) -> Result<Option<Function>, Error> {
        let lua = self.lua();
        let failure = match Budget::of(lua).lifted(lua, || lua.globals().raw_get(name)) {
            Ok(Value::Nil) => return Ok(None),
            Ok(Value::Function(function)) => return Ok(Some(function)),
            Ok(_) => Failure::from(&*format!("the global '{name}' must be a function")),
            Err(error) => error.into(),
        };
        Err(self.runner.error(failure))
    }

    fn draw_function(&self) -> Result<Function, Error> {
        self.callback("draw")?.ok_or_else(|| self.misspelt("draw").unwrap_or_else(|| self.without_draw()))
    }

    /// The error that there is no function `name`, if there is one that looks meant for it.
    fn misspelt(&self, name: &str) -> Option<Error> {
        let (slip, info) = hints::misspelt_function(self.lua(), name)?;
        let chunks = chunks::all(self.lua());
        let chunk = chunks.iter().find(|chunk| Some(&chunk.short_name) == info.short_src.as_ref())?;
        let mut error = Error::new("", format!("the scene has no function '{name}'"));
        error.point_at(chunk, u32::try_from(info.line_defined?).ok()?);
        error.hint = Some(format!("it has '{slip}': did you mean '{name}'?"));
        Some(error)
    }

    fn without_draw(&self) -> Error {
        let mut error = Error::new(self.runner.scene(), "the scene has no function 'draw'");
        error.hint = Some("add a global `function draw(t) ... end`, with no `local` before it".to_owned());
        error.missing_draw = true;
        error
    }
}

fn read(source: &Source, files: &Files) -> Result<String, Error> {
    match source {
        Source::File(path) if viewer::shows(path) && path.is_file() => Ok(viewer::script_for(path)),
        Source::Builtin { text, .. } => Ok((*text).to_owned()),
        Source::File(path) => files.read(path).map(|bytes| text::decode(&bytes)).map_err(|cause| {
            let mut error = Error::new(source.name(), format!("cannot read the file: {cause}"));
            let meant = chunks::similar_file(path).filter(|_| cause.kind() == std::io::ErrorKind::NotFound);
            error.hint = meant.map(|name| format!("did you mean '{}'?", path.with_file_name(name).display()));
            error
        }),
    }
}
