//! The shader that is being written, and the symbols that stand for its values.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{Lua, Result};
use scanlua_pipeline::Error;
use scanlua_pipeline::shader::{Builder, TextureUniform};
use scanlua_pipeline::texture::Texture;

use super::refuse;
use crate::api::{Arg, LuaTexture, OrRaise};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Vertex,
    Fragment,
}

/// One run of a `vertex` or `fragment` function. Its symbols mean nothing outside it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Run {
    number: u64,
    pub stage: Stage,
}

#[derive(Default)]
pub(super) struct Trace {
    pub builder: Builder,
    /// Every texture that the shader holds, as Lua knows it.
    pub lua_textures: Vec<mlua::Value>,
    /// Those that are sampled directly, not through a uniform.
    fixed_textures: Vec<(Texture, TextureUniform)>,
}

impl Trace {
    pub fn add_texture(&mut self, arg: &Arg) -> Result<TextureUniform> {
        let texture = self.builder.texture(LuaTexture::read(arg)?);
        self.lua_textures.push(arg.value.clone());
        Ok(texture)
    }

    pub fn fixed_texture(&mut self, arg: &Arg) -> Result<TextureUniform> {
        let texture = LuaTexture::read(arg)?;
        if let Some(&(_, uniform)) = self.fixed_textures.iter().find(|(known, _)| *known == texture) {
            return Ok(uniform);
        }
        self.add_texture(arg).inspect(|&uniform| self.fixed_textures.push((texture, uniform)))
    }
}

/// One for each Lua state. No borrow of it lasts over a call into Lua.
#[derive(Clone, Default)]
pub(super) struct Tracer(Rc<RefCell<Runs>>);

#[derive(Default)]
struct Runs {
    begun: u64,
    /// A shader's function may itself make a shader.
    open: Vec<(Run, Trace)>,
}

impl Tracer {
    pub fn of(lua: &Lua) -> Self {
        lua.app_data_ref::<Self>().map(|tracer| tracer.clone()).unwrap_or_default()
    }

    /// Makes `trace` the current one while `function` runs.
    pub fn during(&self, trace: Trace, stage: Stage, function: impl FnOnce() -> Result<()>) -> Result<Trace> {
        let mut runs = self.0.borrow_mut();
        runs.begun += 1;
        let run = Run { number: runs.begun, stage };
        runs.open.push((run, trace));
        drop(runs);
        let result = function();
        let (_, trace) = self.0.borrow_mut().open.pop().expect("runs end in the reverse of their order");
        result.map(|()| trace)
    }

    pub fn run(&self) -> Option<Run> {
        self.0.borrow().open.last().map(|&(run, _)| run)
    }

    /// Refuses a symbol of any run but the current one.
    pub fn check(&self, origin: Option<Run>) -> Result<()> {
        match self.run() {
            current if current == origin => Ok(()),
            Some(_) => refuse(
                "this symbolic value was kept from another shader or from this one's other function: \
                 compute it again here, from this function's own arguments",
            ),
            None => refuse(
                "this symbolic value was kept from a shader, and has no value outside its function: \
                 compute it again from plain numbers, which the sl functions take too",
            ),
        }
    }

    pub fn with<T>(&self, change: impl FnOnce(&mut Trace) -> Result<T>) -> Result<T> {
        match self.0.borrow_mut().open.last_mut() {
            Some((_, trace)) => change(trace),
            None => refuse("this works only inside a shader's function"),
        }
    }

    pub fn build<T>(&self, change: impl FnOnce(&mut Builder) -> std::result::Result<T, Error>) -> Result<T> {
        self.with(|trace| match change(&mut trace.builder) {
            Err(error @ Error::Limit { .. }) => {
                refuse(format!("{error}: loops unroll, so take fewer steps, or put the results in a texture"))
            }
            result => result.or_raise(),
        })
    }
}
