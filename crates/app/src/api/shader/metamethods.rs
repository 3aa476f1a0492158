//! Operators and components, of symbols and of plain `vec2`s. Like a `vec3`, a `vec2` is a list with a metatable.

use glam::DVec2;
use mlua::{IntoLua, Lua, MultiValue, Result, Table, UserData, UserDataFields, UserDataMethods, Value};
use scanlua_pipeline::shader::Op;

use super::functions::construct;
use super::refuse;
use super::trace::Tracer;
use super::vector::{Symbol, Vector};
use crate::api::args::{as_numbers, describe, show_number, unknown};
use crate::api::{Arg, Module};

const VEC2: &str = "vec2";
/// Where the registry keeps the `sl` functions that are methods too.
const METHODS: &str = "sl methods";
const METHOD_NAMES: [&str; 4] = ["dot", "cross", "length", "normalize"];
const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) const OPERATORS: [(&str, Op); 7] = [
    ("__add", Op::Add),
    ("__sub", Op::Sub),
    ("__mul", Op::Mul),
    ("__div", Op::Div),
    ("__mod", Op::Mod),
    ("__pow", Op::Pow),
    ("__unm", Op::Neg),
];

impl UserData for Symbol {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "symbol");
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        for (event, op) in OPERATORS {
            methods.add_meta_function(event, move |lua, sides| operate(lua, op, sides));
        }
        methods.add_meta_function("__idiv", floor_divide);
        methods.add_meta_function("__index", index);
        methods.add_meta_function("__newindex", assign);
        methods.add_meta_function("__vec3", take_over_vec3);
        methods.add_meta_method("__len", |_, symbol, ()| Ok(symbol.vector.len()));
        methods.add_meta_method("__tostring", |_, symbol, ()| Ok(format!("symbol ({})", symbol.vector.kind())));
        for event in ["__lt", "__le"] {
            methods.add_meta_function(event, |_, ()| {
                refuse::<()>(
                    "a symbolic value cannot be compared, as it differs from pixel to pixel: sl.step(edge, x) is 0 \
                     where x < edge and 1 elsewhere, so write sl.mix(below, above, sl.step(edge, x)), or sl.min or sl.max",
                )
            });
        }
    }
}

pub(super) fn register(sl: &Module) -> Result<()> {
    let (lua, methods) = (sl.lua, sl.lua.create_table()?);
    for name in METHOD_NAMES {
        methods.raw_set(name, sl.table.raw_get::<Value>(name)?)?;
    }
    lua.set_named_registry_value(METHODS, methods)?;

    let vec2 = lua.create_table_from([("__name", VEC2), ("__metatable", VEC2)])?;
    for (event, op) in OPERATORS {
        vec2.raw_set(event, lua.create_function(move |lua, sides| operate(lua, op, sides))?)?;
    }
    vec2.raw_set("__idiv", lua.create_function(floor_divide)?)?;
    vec2.raw_set("__index", lua.create_function(index)?)?;
    vec2.raw_set("__newindex", lua.create_function(assign)?)?;
    let equal = |_: &Lua, (a, b): (Value, Value)| Ok(as_numbers::<2>(&a).is_some_and(|a| Some(a) == as_numbers(&b)));
    vec2.raw_set("__eq", lua.create_function(equal)?)?;
    let show = |_: &Lua, vector: Value| {
        Ok(as_numbers::<2>(&vector).map_or(VEC2.into(), |xy| format!("vec2({})", xy.map(show_number).join(", "))))
    };
    vec2.raw_set("__tostring", lua.create_function(show)?)?;
    lua.set_named_registry_value(VEC2, vec2)
}

pub(super) fn new_vec2(lua: &Lua, vector: DVec2) -> Result<Value> {
    let list = lua.create_sequence_from(vector.to_array())?;
    list.set_metatable(Some(lua.named_registry_value(VEC2)?))?;
    Ok(Value::Table(list))
}

fn operate(lua: &Lua, op: Op, (left, right): (Value, Value)) -> Result<Vector> {
    let tracer = Tracer::of(lua);
    let left = Vector::read(&tracer, &Arg::new(left, "the operator's left side"))?;
    let right = Vector::read(&tracer, &Arg::new(right, "the operator's right side"))?;
    tracer.apply(op, &[left, right][..op.arity()])
}

fn floor_divide(lua: &Lua, sides: (Value, Value)) -> Result<Vector> {
    Tracer::of(lua).apply(Op::Floor, &[operate(lua, Op::Div, sides)?])
}

fn method(lua: &Lua, name: impl IntoLua) -> Result<Value> {
    lua.named_registry_value::<Table>(METHODS)?.raw_get(name)
}

/// What `vec3` hands over when it meets a symbol: "new", or the name of a method.
fn take_over_vec3(lua: &Lua, (name, arguments): (String, MultiValue)) -> Result<Value> {
    match method(lua, name)? {
        Value::Function(method) => method.call(arguments),
        _ => construct(&Tracer::of(lua), arguments.iter(), 3)?.into_lua(lua),
    }
}

fn index(lua: &Lua, (vector, key): (Value, Value)) -> Result<Value> {
    let vector = Vector::read(&Tracer::of(lua), &Arg::new(vector, "the vector"))?;
    match (axis(vector, &key), key) {
        (Ok(axis), _) => Vector::from(vector[axis]).into_lua(lua),
        // So that `ipairs` ends.
        (Err(_), Value::Integer(_)) if vector.len() > 1 => Ok(Value::Nil),
        (Err(error), key) => Some(method(lua, key)?).filter(|method| !method.is_nil()).ok_or(error),
    }
}

fn assign(lua: &Lua, (target, key, value): (Value, Value, Value)) -> Result<()> {
    let tracer = Tracer::of(lua);
    let axis = axis(Vector::read(&tracer, &Arg::new(target.clone(), "the vector"))?, &key)?;
    let component = Vector::read_sized(&tracer, &Arg::new(value.clone(), "a component"), 1)?[0];
    match target {
        Value::Table(list) => list.raw_set(axis + 1, value),
        symbol => symbol
            .as_userdata()
            .map_or(Ok(()), |data| data.borrow_mut::<Symbol>().map(|mut symbol| symbol.vector.set(axis, component))),
    }
}

/// The component that `key` names, counted from 0.
fn axis(vector: Vector, key: &Value) -> Result<usize> {
    let name = key.as_string().map_or_else(|| describe(key), |name| name.to_string_lossy());
    let axes = &AXES[..vector.len()];
    let is_swizzle = ["xyz", "rgb"].iter().any(|letters| name.chars().all(|letter| letters.contains(letter)));
    match (0..axes.len()).find(|&i| name == axes[i] || *key == Value::Integer(i as i64 + 1)) {
        _ if axes.len() == 1 => {
            refuse(format!("this symbolic value is a number, which has no '{name}': use it as it is"))
        }
        Some(axis) => Ok(axis),
        None if is_swizzle => refuse(format!(
            "{} has no '{name}', only {}: build others from those, as in sl.vec2(v.x, v.y) or vec3(v.x, v.y, 0)",
            vector.kind(),
            axes.join(", ")
        )),
        None => Err(unknown("vector member", &name, &[axes, &METHOD_NAMES].concat())),
    }
}
