//! Textures and models from files, and textures that a script computes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::Hash;
use std::path::PathBuf;

use mlua::{AnyUserData, Error, Result};
use scanlua_pipeline::limits;
use scanlua_pipeline::texture::{Filter, Sampler, Texture, Wrap};

use super::model::LuaModel;
use super::{Arg, Call, Handle, LuaTexture, Module, OrRaise};
use crate::assets::{self, Host};

const FILTERS: &[(&str, Filter)] =
    &[("mipmap", Filter::Mipmap), ("linear", Filter::Linear), ("nearest", Filter::Nearest)];
const WRAPS: &[(&str, Wrap)] = &[("repeat", Wrap::Repeat), ("clamp", Wrap::Clamp), ("mirror", Wrap::Mirror)];

pub(super) fn register(gfx: &Module) -> Result<()> {
    let textures = Loaded::default();
    gfx.function("load_texture", move |call| {
        let host = Host::of(call.lua);
        let (path, sampler) = (read_path(&host, &call.arg(1, "the path"))?, read_sampler(&call.arg(2, "the options"))?);
        textures.get_or_load((path, sampler), |(path, sampler)| {
            let texture = assets::load_texture(&host, path, *sampler)?;
            let memory = call.reserve(texture.memory())?;
            LuaTexture::create(call.lua, texture, memory)
        })
    })?;
    let models = Loaded::default();
    gfx.function("load_model", move |call| {
        let host = Host::of(call.lua);
        models.get_or_load(read_path(&host, &call.arg(1, "the path"))?, |path| {
            Handle::create(call.lua, LuaModel::load(&host, path)?)
        })
    })?;
    gfx.function("new_texture", new_texture)
}

/// What a script has loaded. It stays for the script's life, so that a load in every frame is only a look-up.
struct Loaded<Key>(RefCell<HashMap<Key, AnyUserData>>);

impl<Key> Default for Loaded<Key> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<Key: Eq + Hash> Loaded<Key> {
    fn get_or_load(&self, key: Key, load: impl FnOnce(&Key) -> Result<AnyUserData>) -> Result<AnyUserData> {
        if let Some(known) = self.0.borrow().get(&key) {
            return Ok(known.clone());
        }
        let loaded = load(&key)?;
        self.0.borrow_mut().insert(key, loaded.clone());
        Ok(loaded)
    }
}

fn read_path(host: &Host, arg: &Arg) -> Result<PathBuf> {
    let text = arg.value.as_string().ok_or_else(|| arg.expected("a string"))?;
    if !(1..=4096).contains(&text.as_bytes().len()) {
        return Err(arg.expected("a file's name"));
    }
    // A file's name there is any bytes, which need not be UTF-8.
    #[cfg(unix)]
    let name = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(text.as_bytes().to_vec());
    #[cfg(not(unix))]
    let name = text.to_string_lossy();
    Ok(host.files.resolve(name).components().filter(|part| part.as_os_str() != ".").collect())
}

fn read_sampler(arg: &Arg) -> Result<Sampler> {
    let options = arg.options(&["filter", "wrap"])?;
    let filter = options.get("filter").or(Filter::default(), |filter| filter.choice(FILTERS))?;
    let wrap = options.get("wrap").or(Wrap::default(), |wrap| wrap.choice(WRAPS))?;
    Ok(Sampler { filter, wrap: [wrap; 2] })
}

fn new_texture(call: &Call) -> Result<AnyUserData> {
    let width = call.arg(1, "the width").integer_in(1..=limits::SIDE)?;
    let height = call.arg(2, "the height").integer_in(1..=limits::SIDE)?;
    let (color_at, sampler) =
        (call.arg(3, "the third argument").function()?, read_sampler(&call.arg(4, "the options"))?);
    let memory = call.reserve(Texture::memory_for(width, height, sampler).or_raise()?)?;
    let count = width as usize * height as usize;
    let (_scratch, mut texels) = (call.reserve(count * size_of::<u32>())?, Vec::with_capacity(count));
    let host = Host::of(call.lua);
    for y in 0..height {
        host.proceed()?;
        for x in 0..width {
            texels.push(
                call.returning(color_at.call((x, y))?)
                    .color(1)
                    .map_err(|error| match error {
                        Error::RuntimeError(cause) => Error::runtime(format!("at texel ({x}, {y}), {cause}")),
                        other => other,
                    })?
                    .to_argb(),
            );
        }
    }
    LuaTexture::create(call.lua, Texture::new(width, height, &texels, sampler).or_raise()?, memory)
}
