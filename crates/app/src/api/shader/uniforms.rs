//! Uniforms: declared with a shader, and changed by the `uniforms` setting.

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::DVec3;
use mlua::{IntoLua, Lua, Result, UserData, UserDataFields, UserDataMethods, Value};
use scanlua_pipeline::shader::{Shader, TextureUniform, Uniform};
use scanlua_pipeline::texture::Texture;

use super::metamethods::OPERATORS;
use super::trace::{Run, Trace, Tracer};
use super::vector::Vector;
use super::{LuaShader, refuse, unknown_name};
use crate::api::args::narrow;
use crate::api::{Arg, LuaTexture, OrRaise};

/// A value for a uniform.
enum Given {
    Number(f32),
    Vec3([f32; 3]),
    Texture(Texture),
}

impl Given {
    fn read(lua: &Lua, name: &str, value: &Value) -> Result<Self> {
        let name = format!("the uniform '{name}'");
        let arg = Arg::new(value.clone(), &name);
        let vector = Vector::from_value(&Tracer::of(lua), value)?.filter(|vector| vector.len() == 3);
        match vector.and_then(Vector::plain) {
            _ if arg.is_number() => arg.float().map(Self::Number),
            Some(vector) if DVec3::is_finite(vector) => Ok(Self::Vec3(vector.to_array().map(narrow))),
            Some(_) => Err(arg.expected("finite")),
            None => {
                LuaTexture::read(&arg).map(Self::Texture).map_err(|_| arg.expected("a number, a vec3 or a texture"))
            }
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Number(_) => "a number",
            Self::Vec3(_) => "a vec3",
            Self::Texture(_) => "a texture",
        }
    }
}

/// A table's entries in the order of their names, so that nothing depends on the order of a hash table.
fn entries(table: &Arg) -> Result<BTreeMap<String, Value>> {
    let mut entries = BTreeMap::new();
    if let Some(lua_table) = table.unless_off(|table| table.table().cloned())? {
        lua_table.for_each(|key: Value, value| {
            let name = key.as_string().ok_or_else(|| table.error("takes only named values, as in { time = 0 }"))?;
            entries.insert(name.to_string_lossy(), value);
            Ok(())
        })?;
    }
    Ok(entries)
}

enum Slot {
    Number(Uniform),
    Vec3([Uniform; 3]),
    Texture(TextureUniform),
}

/// A shader's uniforms by name, each with the kind of value that it takes.
pub(super) struct Uniforms(BTreeMap<String, (Slot, &'static str)>);

impl Uniforms {
    pub fn declare(lua: &Lua, defaults: &Arg, trace: &mut Trace) -> Result<Self> {
        let mut slots = BTreeMap::new();
        for (name, value) in entries(defaults)? {
            let default = Given::read(lua, &name, &value)?;
            let slot = match default {
                Given::Number(number) => Slot::Number(trace.builder.uniform(number)),
                Given::Vec3(numbers) => Slot::Vec3(numbers.map(|number| trace.builder.uniform(number))),
                Given::Texture(_) => Slot::Texture(trace.add_texture(&Arg::new(value, &name))?),
            };
            slots.insert(name, (slot, default.kind()));
        }
        Ok(Self(slots))
    }

    /// What the function that is being traced sees.
    pub fn symbols(&self, lua: &Lua) -> impl Iterator<Item = Result<(&str, Value)>> {
        self.0.iter().map(move |(name, (slot, _))| {
            let symbol = match *slot {
                Slot::Number(uniform) => Vector::symbolic(&[uniform.into()]).into_lua(lua),
                Slot::Vec3(uniforms) => Vector::symbolic(&uniforms.map(Into::into)).into_lua(lua),
                Slot::Texture(uniform) => TextureSymbol { uniform, origin: Tracer::of(lua).run() }.into_lua(lua),
            };
            Ok((name.as_str(), symbol?))
        })
    }

    fn set(&self, shader: &mut Shader, name: &str, given: &Given) -> Result<()> {
        let (slot, kind) =
            self.0.get(name).ok_or_else(|| unknown_name("uniform", name, self.0.keys().map(String::as_str)))?;
        match (slot, given) {
            (&Slot::Number(uniform), &Given::Number(number)) => shader.set_uniform(uniform, number).or_raise(),
            (Slot::Vec3(uniforms), Given::Vec3(numbers)) => {
                (0..3).try_for_each(|i| shader.set_uniform(uniforms[i], numbers[i])).or_raise()
            }
            (&Slot::Texture(uniform), Given::Texture(texture)) => {
                shader.set_texture(uniform, texture.clone()).or_raise()
            }
            _ => refuse(format!("the uniform '{name}' must be {kind}, as its default is, not {}", given.kind())),
        }
    }
}

/// A texture uniform, as a shader's function sees it.
pub(super) struct TextureSymbol {
    pub uniform: TextureUniform,
    pub origin: Option<Run>,
}

impl UserData for TextureSymbol {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "texture uniform");
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_function("__tostring", |_, ()| Ok("symbol (a texture)"));
        for event in OPERATORS.map(|(event, _)| event).into_iter().chain(["__index"]) {
            methods.add_meta_function(event, |_, ()| {
                refuse::<()>("a texture uniform can only be sampled: write sl.sample(texture, uv)")
            });
        }
    }
}

/// The `shader` and `uniforms` settings, which may be given in either order.
#[derive(Clone, Default)]
pub(in crate::api) struct ShaderChoice {
    shader: Option<Rc<LuaShader>>,
    uniforms: Option<Rc<[(String, Given)]>>,
    /// Whether the uniforms have met a shader. A later one takes those that suit it, and ignores the rest.
    is_checked: bool,
}

impl ShaderChoice {
    /// `None` turns the shader off.
    pub fn set_shader(&mut self, shader: Option<Rc<LuaShader>>) {
        self.shader = shader;
    }

    pub fn set_uniforms(&mut self, lua: &Lua, uniforms: &Arg) -> Result<()> {
        let read = |(name, value): (String, Value)| Given::read(lua, &name, &value).map(|given| (name, given));
        self.uniforms = Some(entries(uniforms)?.into_iter().map(read).collect::<Result<_>>()?);
        self.is_checked = false;
        Ok(())
    }

    /// The shader to draw with.
    pub fn bind(&mut self) -> Result<Option<Shader>> {
        let Some(compiled) = &self.shader else { return Ok(None) };
        let mut shader = compiled.shader.clone();
        for (name, given) in self.uniforms.as_deref().unwrap_or_default() {
            let suits = || compiled.uniforms.0.get(name).is_some_and(|&(_, kind)| kind == given.kind());
            if !self.is_checked || suits() {
                compiled.uniforms.set(&mut shader, name, given)?;
            }
        }
        self.is_checked = true;
        Ok(Some(shader))
    }
}
