//! Calls into a script, within its limits.

use std::path::Path;
use std::time::Duration;

use mlua::{Function, IntoLuaMulti, Lua, LuaString, Table, Thread, Value};

use super::failure::Failure;
use super::watchdog::{Stop, Watchdog};
use super::{Budget, Error, Options, raw, sandbox};
use crate::assets::viewer;

/// What a time limit applies to.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    Load,
    Frame,
}

/// A sandboxed Lua state and its watchdog.
pub(super) struct Runner {
    scene: String,
    timeout: Option<Duration>,
    watchdog: Watchdog,
    budget: Budget,
    host: Table,
    lua: Lua,
}

impl Runner {
    pub fn new(scene: String, options: &Options) -> Result<Self, Error> {
        let cannot_start = |cause: &dyn std::error::Error| Error::new(&scene, format!("cannot start Lua: {cause}"));
        let watchdog = Watchdog::start(options.interrupt.clone()).map_err(|cause| cannot_start(&cause))?;
        let (lua, host) = sandbox::create(options).map_err(|cause| cannot_start(&cause))?;
        let budget = Budget::default();
        budget.enforce(&lua);
        lua.set_app_data(budget.clone());
        lua.set_app_data(options.files.clone());
        Ok(Self { scene, timeout: options.timeout, watchdog, budget, host, lua })
    }

    pub fn lua(&self) -> &Lua {
        &self.lua
    }

    /// The name of the scene's file.
    pub fn scene(&self) -> &str {
        &self.scene
    }

    pub fn time_limit(&self, phase: Phase) -> Duration {
        self.timeout.unwrap_or(Duration::from_secs(match phase {
            Phase::Load => 30,
            Phase::Frame => 5,
        }))
    }

    pub fn error(&self, failure: Failure) -> Error {
        let error = self.budget.lifted(&self.lua, || failure.into_error(&self.lua, &self.scene));
        // The viewer's lines are not the user's to mend.
        match Path::new(&self.scene) {
            model if viewer::shows(model) => Error::new(&self.scene, viewer::cause(model, &error.message)),
            _ => error,
        }
    }

    /// Calls `function`, and then any finalizers that are due, taking their time from `time_left`.
    pub fn call(
        &self,
        function: Function,
        time: Option<f64>,
        phase: Phase,
        time_left: &mut Duration,
    ) -> Result<(), Error> {
        let (outcome, stop) = self.watchdog.watch(time_left, || {
            self.run(function, mlua::Variadic::from_iter(time))?;
            if !self.host.raw_get::<Table>("finalizer_queue")?.is_empty() {
                self.run(self.host.raw_get("finalize")?, ())?;
            }
            Ok(())
        });
        let failure = outcome.and_then(Result::err);
        match stop {
            Some(stop) => Err(self.stopped(stop, phase, failure)),
            None => failure.map_or(Ok(()), |failure| Err(self.error(failure))),
        }
    }

    fn run(&self, function: Function, arguments: impl IntoLuaMulti) -> Result<(), Failure> {
        let (root, has_succeeded, raised) = self.resume(function, arguments)?;
        if has_succeeded && root.is_finished() {
            return Ok(());
        }
        let traceback = self.budget.lifted(&self.lua, || self.traceback(&root, &raised))?;
        let failure = match raised {
            _ if has_succeeded => Failure::from("attempt to yield from outside a coroutine"),
            Value::Error(error) => Failure::from(*error),
            Value::String(text) => Failure::from(&*text.to_string_lossy()),
            // Its `__tostring` is the script's code too.
            other => match self.resume(self.host.raw_get("describe")?, other)? {
                (_, true, Value::String(text)) => Failure::from(&*text.to_string_lossy()),
                _ => Failure::from("error raised with a value whose __tostring fails"),
            },
        };
        Err(failure.or_traceback(traceback))
    }

    /// Lua calls no handler when memory runs out, but a dead coroutine keeps its calls whatever it died of.
    fn traceback(&self, root: &Thread, raised: &Value) -> mlua::Result<String> {
        let is_from_coroutine = self.host.raw_get::<Option<Thread>>("resumer")?.as_ref() == Some(root)
            && self.host.raw_get::<Value>("failure")? == *raised;
        let inner: Option<LuaString> = if is_from_coroutine { self.host.raw_get("calls")? } else { None };
        Ok(inner.map(|calls| calls.to_string_lossy()).unwrap_or_default() + &raw::traceback(&self.lua, root)?)
    }

    /// Runs `function` as a new coroutine. Gives that, and the first two results of `coroutine.resume`.
    fn resume(&self, function: Function, arguments: impl IntoLuaMulti) -> mlua::Result<(Thread, bool, Value)> {
        let root = self.lua.create_thread(function)?;
        self.host.raw_set("root", &root)?;
        let (has_succeeded, value) = self.host.raw_get::<Function>("resume")?.call((&root, arguments))?;
        Ok((root, has_succeeded, value))
    }

    fn stopped(&self, stop: Stop, phase: Phase, failure: Option<Failure>) -> Error {
        let stopped_at = self.budget.lifted(&self.lua, || raw::take_stopped_at(&self.lua)).ok().flatten();
        let traceback = stopped_at.or(failure.and_then(|failure| failure.traceback));
        let seconds = self.time_limit(phase).as_secs_f64();
        let message = match (stop, phase) {
            (Stop::Interrupted, _) => "interrupted".to_owned(),
            (Stop::OutOfTime, Phase::Load) => format!("timed out: past the time limit of {seconds} s to load"),
            (Stop::OutOfTime, Phase::Frame) => format!("timed out: past the time limit of {seconds} s a frame"),
        };
        let mut error = self.error(Failure { message, traceback });
        error.interrupted = stop == Stop::Interrupted;
        if !error.interrupted {
            error.hint = Some("look for a loop that never ends; --timeout SECONDS allows a slow script more".into());
        }
        error
    }
}
