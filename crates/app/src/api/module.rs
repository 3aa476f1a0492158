//! How a Rust function becomes a Lua one.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use glam::DVec3;
use mlua::{Error, Function, IntoLuaMulti, Lua, MultiValue, Result, Table, UserDataMethods, Value};
use scanlua_math::Color;

use super::args::{Arg, clamped_color, describe, unknown};
use super::recorder::Recorder;
use super::stack::{self, Quick};
use crate::script::{Budget, Reservation, nested};

/// One call from Lua.
pub(super) struct Call<'a> {
    pub lua: &'a Lua,
    pub args: MultiValue,
    recorder: &'a RefCell<Recorder>,
}

impl Call<'_> {
    /// What a callback returned, to be read like arguments.
    pub fn returning(&self, values: MultiValue) -> Self {
        Self { args: values, ..*self }
    }

    /// The argument at `position`, counted from 1. Nil if it is absent.
    pub fn arg<'n>(&self, position: usize, name: &'n str) -> Arg<'n> {
        Arg::new(self.args.get(position - 1).cloned().unwrap_or_default(), name)
    }

    /// The numbers from position `first` on: `let [x, y] = call.numbers(1, ["x", "y"])?`
    pub fn numbers<const N: usize>(&self, first: usize, names: [&str; N]) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for (i, name) in names.into_iter().enumerate() {
            numbers[i] = self.arg(first + i, name).number()?;
        }
        Ok(numbers)
    }

    /// `x, y, z` or one vector, from position `first` on.
    pub fn vector(&self, first: usize) -> Result<DVec3> {
        match self.arg(first, "the vector") {
            vector if vector.value.is_table() => vector.vector(),
            _ => self.numbers(first, ["x", "y", "z"]).map(DVec3::from),
        }
    }

    /// As [`vector`](Self::vector), or one number for all three.
    pub fn factors(&self, first: usize) -> Result<DVec3> {
        let [x, y, z] = [0, 1, 2].map(|i| self.arg(first + i, "x"));
        if x.is_number() && y.is_nil() && z.is_nil() { x.number().map(DVec3::splat) } else { self.vector(first) }
    }

    /// `r, g, b[, a]` or one colour, from position `first` on.
    pub fn color(&self, first: usize) -> Result<Color> {
        let color = self.arg(first, "the color");
        if !color.is_number() {
            return color.color();
        }
        let [r, g, b] = self.numbers(first, ["red", "green", "blue"])?;
        Ok(clamped_color([r, g, b, self.arg(first + 3, "alpha").or(1.0, Arg::number)?]))
    }

    /// The recorder, at any time. Let go of it before calling back into Lua.
    pub fn recorder(&self) -> Result<RefMut<'_, Recorder>> {
        self.recorder.try_borrow_mut().map_err(|_| Error::runtime("cannot be called in the middle of another call"))
    }

    /// The recorder while `draw` runs, with the frame's origin set to this call.
    pub fn drawing(&self) -> Result<RefMut<'_, Recorder>> {
        let mut recorder = self.recorder()?;
        if !recorder.is_drawing {
            return Err(Error::runtime("can only be called while draw(t) runs, as each frame starts afresh"));
        }
        if let Some(origin) = recorder.origins.locate(self.lua) {
            recorder.frame.set_origin(origin);
        }
        Ok(recorder)
    }

    /// Counts `bytes` against the script's memory until the result is dropped.
    pub fn reserve(&self, bytes: usize) -> Result<Reservation> {
        Budget::of(self.lua).reserve(self.lua, bytes)
    }
}

/// Turns the pipeline's errors into the script's: `frame.paint(mark).or_raise()?`
pub(super) trait OrRaise<T> {
    fn or_raise(self) -> Result<T>;
}

impl<T> OrRaise<T> for std::result::Result<T, scanlua_pipeline::Error> {
    fn or_raise(self) -> Result<T> {
        self.map_err(Error::runtime)
    }
}

/// A table of functions, such as `gfx`. Reading a name that it lacks is an error with a suggestion.
pub(super) struct Module<'a> {
    pub lua: &'a Lua,
    pub table: Table,
    name: &'static str,
    recorder: Rc<RefCell<Recorder>>,
}

impl<'a> Module<'a> {
    pub fn new(lua: &'a Lua, name: &'static str, recorder: &Rc<RefCell<Recorder>>) -> Result<Self> {
        let missing = lua.create_function(move |_, (table, key): (Table, Value)| match key {
            Value::String(_) => Err(no_such_member(name, &key, &table, &[])),
            _ => Ok(Value::Nil),
        })?;
        let table = lua.create_table()?;
        table.set_metatable(Some(lua.create_table_from([("__index", missing)])?))?;
        lua.globals().raw_set(name, &table)?;
        Ok(Self { lua, table, name, recorder: recorder.clone() })
    }

    /// Another global table: `gfx.sibling("canvas")?`
    pub fn sibling(&self, name: &'static str) -> Result<Self> {
        Self::new(self.lua, name, &self.recorder)
    }

    /// Adds a function. The messages of its errors start with its full name.
    pub fn function<R: IntoLuaMulti>(&self, name: &str, body: impl Fn(&Call) -> Result<R> + 'static) -> Result<()> {
        self.table.raw_set(name, self.wrap(format!("{}.{name}", self.name), body)?)
    }

    /// A function that is in no table yet. `label` starts the messages of its errors.
    pub fn wrap<R: IntoLuaMulti>(
        &self,
        label: String,
        body: impl Fn(&Call) -> Result<R> + 'static,
    ) -> Result<Function> {
        let recorder = self.recorder.clone();
        self.lua.create_function(move |lua, args| {
            nested(|| body(&Call { lua, args, recorder: &recorder })).map_err(|error| match error {
                // One with a traceback came from a callback, and starts with its own file and line.
                Error::RuntimeError(message) if !message.contains("stack traceback:") => {
                    Error::runtime(format!("{label}: {message}"))
                }
                other => other,
            })
        })
    }

    /// Puts each quick function in front of the module's function of that name.
    pub fn quicken_all(&self, calls: &[(&str, Quick)]) -> Result<()> {
        calls.iter().try_for_each(|&(name, quick)| self.quicken(&self.table, name, quick))
    }

    /// Puts `quick` in front of the function `name` of `table`.
    pub fn quicken(&self, table: &Table, name: &str, quick: Quick) -> Result<()> {
        table.raw_set(name, stack::closure(self.lua, &self.recorder, quick, table.raw_get(name)?, &self.table)?)
    }
}

/// The error for reading `key` of `owner`, which has the functions of `table` and these `fields`.
pub(super) fn no_such_member(owner: &str, key: &Value, table: &Table, fields: &[&str]) -> Error {
    let names = table.pairs::<Value, Value>().filter_map(|pair| Some(pair.ok()?.0.as_string()?.to_string_lossy()));
    let mut names: Vec<_> = names.collect();
    names.sort();
    let known: Vec<_> = fields.iter().copied().chain(names.iter().map(String::as_str)).collect();
    unknown_member(owner, key, &known)
}

/// Makes reading anything but the `members` of a userdata an error with a suggestion.
pub(super) fn refuse_other_members<T>(
    methods: &mut impl UserDataMethods<T>,
    owner: &'static str,
    members: &'static [&'static str],
) {
    methods.add_meta_function("__index", move |_, (_, key): (Value, Value)| -> Result<()> {
        Err(unknown_member(owner, &key, members))
    });
}

fn unknown_member(owner: &str, key: &Value, known: &[&str]) -> Error {
    let key = key.as_string().map_or_else(|| describe(key), |key| key.to_string_lossy());
    unknown(&format!("{owner} member"), &key, known)
}
