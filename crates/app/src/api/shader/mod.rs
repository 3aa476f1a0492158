//! `gfx.new_shader` and `sl`: a Lua function runs once on symbols, and what it does to them becomes a program.

mod functions;
mod metamethods;
mod plain;
mod trace;
mod uniforms;
mod vector;

use mlua::{
    AnyUserData, Function, IntoLua, Lua, MultiValue, Result, Table, UserData, UserDataFields, UserDataMethods, Value,
};
use scanlua_pipeline::shader::{self, Shader};

use self::trace::{Stage, Trace, Tracer};
pub(super) use self::uniforms::ShaderChoice;
use self::uniforms::Uniforms;
use self::vector::Vector;
use super::args::{describe, unknown};
use super::{Arg, Call, Handle, Module, OrRaise};
use crate::script::Reservation;

/// A shader as `gfx.new_shader` made it, with its uniforms at their defaults.
pub(super) struct LuaShader {
    shader: Shader,
    uniforms: Uniforms,
    _memory: Reservation,
}

impl UserData for Handle<LuaShader> {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "shader");
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_function("__tostring", |_, ()| Ok("shader"));
        for event in ["__index", "__newindex"] {
            methods.add_meta_function(event, |_, ()| {
                refuse::<()>("a shader has no members: write gfx.set { shader = ..., uniforms = { name = value } }")
            });
        }
    }
}

pub(super) fn register(gfx: &Module) -> Result<()> {
    gfx.lua.set_app_data(Tracer::default());
    let sl = gfx.sibling("sl")?;
    functions::register(&sl)?;
    metamethods::register(&sl)?;
    gfx.function("new_shader", new_shader)
}

fn new_shader(call: &Call) -> Result<AnyUserData> {
    let options = call.arg(1, "the argument").required()?.options(&["uniforms", "vertex", "fragment"])?;
    let vertex = options.get("vertex").unless_off(Arg::function)?;
    let fragment = options.get("fragment").unless_off(Arg::function)?;
    let mut trace = Trace::default();
    let uniforms = Uniforms::declare(call.lua, &options.get("uniforms"), &mut trace)?;
    for (stage, function) in [(Stage::Vertex, vertex), (Stage::Fragment, fragment)] {
        if let Some(function) = function {
            trace =
                Tracer::of(call.lua).during(trace, stage, || trace_function(call.lua, stage, &function, &uniforms))?;
        }
    }
    let shader = trace.builder.build().or_raise()?;
    let _memory = call.reserve(shader.memory())?;
    let shader = Handle::create(call.lua, LuaShader { shader, uniforms, _memory })?;
    // While the shader holds its textures, they must go on counting against the script's memory.
    shader.set_user_value(trace.lua_textures)?;
    Ok(shader)
}

fn trace_function(lua: &Lua, stage: Stage, function: &Function, uniforms: &Uniforms) -> Result<()> {
    let tracer = Tracer::of(lua);
    let inputs = tracer.build(|builder| Ok(builder.inputs()))?;
    let members: [(&str, &[shader::Value]); 8] = [
        ("position", &inputs.position),
        ("normal", &inputs.normal),
        ("uv", &inputs.uv),
        ("eye", &inputs.eye),
        ("pixel", &inputs.pixel),
        ("color", &inputs.color),
        ("alpha", &[inputs.alpha]),
        ("shaded", &inputs.shaded),
    ];
    let (members, kind) = match stage {
        Stage::Vertex => (&members[..3], "vertex input"),
        Stage::Fragment => (&members[..], "fragment input"),
    };
    let members = members.iter().map(|&(name, values)| Ok((name, Vector::symbolic(values).into_lua(lua)?)));
    let arguments = (strict_table(lua, kind, members)?, strict_table(lua, "uniform", uniforms.symbols(lua))?);

    let (first, second) = read_results(&tracer, stage, &function.call(arguments)?)?;
    tracer.build(|builder| match stage {
        Stage::Vertex => {
            builder.set_position(first.values())?;
            second.map_or(Ok(()), |normal| builder.set_normal(normal.values()))
        }
        Stage::Fragment => {
            builder.set_color(first.values())?;
            second.map_or(Ok(()), |alpha| builder.set_alpha(alpha.values::<1>()[0]))
        }
    })
}

fn read_results(tracer: &Tracer, stage: Stage, results: &MultiValue) -> Result<(Vector, Option<Vector>)> {
    let (name, second_length, wanted) = match stage {
        Stage::Vertex => ("vertex", 3, "a position and perhaps a normal: write return vec3(x, y, z)[, normal]"),
        Stage::Fragment => ("fragment", 1, "a color and perhaps an alpha: write return vec3(r, g, b)[, alpha]"),
    };
    let count = results.iter().rposition(|result| !result.is_nil()).map_or(0, |last| last + 1);
    let vectors =
        results.iter().take(count).map(|result| Vector::from_value(tracer, result)).collect::<Result<Vec<_>>>()?;
    match vectors[..] {
        [Some(first)] if first.len() == 3 => Ok((first, None)),
        [Some(first), Some(second)] if first.len() == 3 && second.len() == second_length => Ok((first, Some(second))),
        _ => {
            let show = |(vector, value): (&Option<Vector>, _)| {
                vector.map_or_else(|| describe(value), |vector| vector.kind().into())
            };
            let given: Vec<String> = vectors.iter().zip(results).take(5).map(show).collect();
            let given = if given.is_empty() { "nothing".into() } else { given.join(", ") };
            refuse(format!("the {name} function returned {given}, but must return {wanted}"))
        }
    }
}

/// A table in which reading any other name is an error with a suggestion.
fn strict_table<'a>(
    lua: &Lua,
    kind: &'static str,
    members: impl Iterator<Item = Result<(&'a str, Value)>>,
) -> Result<Table> {
    let members = members.collect::<Result<Vec<_>>>()?;
    let names: Vec<String> = members.iter().map(|&(name, _)| name.into()).collect();
    let missing = lua.create_function(move |_, (_, key): (Value, Value)| -> Result<()> {
        let name = key.as_string().map_or_else(|| describe(&key), |name| name.to_string_lossy());
        Err(unknown_name(kind, &name, names.iter().map(String::as_str)))
    })?;
    let table = lua.create_table_from(members)?;
    table.set_metatable(Some(lua.create_table_from([("__index", missing)])?))?;
    Ok(table)
}

fn unknown_name<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> mlua::Error {
    match known.collect::<Vec<_>>() {
        known if known.is_empty() => mlua::Error::runtime(format!(
            "unknown uniform '{name}'; the shader has none, so give gfx.new_shader uniforms = {{ {name} = ... }}"
        )),
        known => unknown(kind, name, &known),
    }
}

fn refuse<T>(message: impl std::fmt::Display) -> Result<T> {
    Err(mlua::Error::runtime(message))
}
