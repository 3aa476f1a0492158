//! `sl`: GLSL's functions, for symbols and plain values alike.

use mlua::{Result, Value};
use scanlua_math::Color;
use scanlua_pipeline::shader::Op;

use super::refuse;
use super::trace::{Stage, Tracer};
use super::uniforms::TextureSymbol;
use super::vector::{Scalar, Vector};
use crate::api::{Arg, Call, LuaTexture, Module};

/// The functions that work by component, with the names of their arguments.
const BY_COMPONENT: [(&str, Op, &[&str]); 16] = [
    ("sin", Op::Sin, &["x"]),
    ("cos", Op::Cos, &["x"]),
    ("abs", Op::Abs, &["x"]),
    ("sign", Op::Sign, &["x"]),
    ("floor", Op::Floor, &["x"]),
    ("fract", Op::Fract, &["x"]),
    ("sqrt", Op::Sqrt, &["x"]),
    ("exp", Op::Exp, &["x"]),
    ("log", Op::Log, &["x"]),
    ("pow", Op::Pow, &["x", "y"]),
    ("min", Op::Min, &["a", "b"]),
    ("max", Op::Max, &["a", "b"]),
    ("step", Op::Step, &["edge", "x"]),
    ("clamp", Op::Clamp, &["x", "low", "high"]),
    ("mix", Op::Mix, &["a", "b", "t"]),
    ("smoothstep", Op::Smoothstep, &["low", "high", "x"]),
];

pub(super) fn register(sl: &Module) -> Result<()> {
    for (name, op, parameters) in BY_COMPONENT {
        add(sl, name, move |tracer, call| {
            if matches!(op, Op::Min | Op::Max) && call.args.len() > 2 {
                return refuse(format!("takes two arguments: write sl.{name}(a, sl.{name}(b, c))"));
            }
            let arguments = parameters.iter().zip(1..).map(|(name, i)| Vector::read(tracer, &call.arg(i, name)));
            tracer.apply(op, &arguments.collect::<Result<Vec<_>>>()?)
        })?;
    }
    add(sl, "atan", atan)?;
    add(sl, "dot", |tracer, call| read_alike(tracer, call, ["a", "b"]).and_then(|[a, b]| dot(tracer, a, b)))?;
    add(sl, "cross", cross)?;
    add(sl, "length", |tracer, call| length(tracer, Vector::read(tracer, &call.arg(1, "v"))?))?;
    add(sl, "normalize", normalize)?;
    add(sl, "reflect", reflect)?;
    add(sl, "vec2", |tracer, call| construct(tracer, call.args.iter(), 2))?;
    sl.function("sample", sample)?;
    sl.function("discard", discard)
}

fn add(sl: &Module, name: &str, body: impl Fn(&Tracer, &Call) -> Result<Vector> + 'static) -> Result<()> {
    let tracer = Tracer::of(sl.lua);
    sl.function(name, move |call| body(&tracer, call))
}

fn atan(tracer: &Tracer, call: &Call) -> Result<Vector> {
    let y = Vector::read(tracer, &call.arg(1, "y"))?;
    tracer.apply(Op::Atan, &[y, call.arg(2, "x").or(1.0.into(), |x| Vector::read(tracer, x))?])
}

/// Two arguments of one length.
fn read_alike(tracer: &Tracer, call: &Call, names: [&str; 2]) -> Result<[Vector; 2]> {
    let first = Vector::read(tracer, &call.arg(1, names[0]))?;
    Ok([first, Vector::read_sized(tracer, &call.arg(2, names[1]), first.len())?])
}

fn dot(tracer: &Tracer, a: Vector, b: Vector) -> Result<Vector> {
    let products = tracer.apply(Op::Mul, &[a, b])?;
    products[1..].iter().try_fold(products[0].into(), |sum, &product| tracer.apply(Op::Add, &[sum, product.into()]))
}

fn cross(tracer: &Tracer, call: &Call) -> Result<Vector> {
    let (a, b) = (Vector::read_sized(tracer, &call.arg(1, "a"), 3)?, Vector::read_sized(tracer, &call.arg(2, "b"), 3)?);
    let turned = |vector: Vector, by: usize| Vector::from_fn(3, |i| vector[(i + by) % 3]);
    let product = |a_by, b_by| tracer.apply(Op::Mul, &[turned(a, a_by), turned(b, b_by)]);
    tracer.apply(Op::Sub, &[product(1, 2)?, product(2, 1)?])
}

fn length(tracer: &Tracer, vector: Vector) -> Result<Vector> {
    tracer.apply(Op::Sqrt, &[dot(tracer, vector, vector)?])
}

/// The zero vector stays zero, as with `vec3`'s own method.
fn normalize(tracer: &Tracer, call: &Call) -> Result<Vector> {
    let vector = Vector::read(tracer, &call.arg(1, "v"))?;
    let length = tracer.apply(Op::Max, &[length(tracer, vector)?, 1e-30.into()])?;
    if vector.plain().is_some() {
        return tracer.apply(Op::Div, &[vector, length]);
    }
    // One division in place of three.
    tracer.apply(Op::Mul, &[vector, tracer.apply(Op::Div, &[1.0.into(), length])?])
}

fn reflect(tracer: &Tracer, call: &Call) -> Result<Vector> {
    let [incoming, normal] = read_alike(tracer, call, ["v", "normal"])?;
    let twice = tracer.apply(Op::Mul, &[dot(tracer, incoming, normal)?, 2.0.into()])?;
    tracer.apply(Op::Sub, &[incoming, tracer.apply(Op::Mul, &[normal, twice])?])
}

/// A vector from one number, or from numbers and vectors that have `length` components in all.
pub(super) fn construct<'a>(tracer: &Tracer, parts: impl Iterator<Item = &'a Value>, length: usize) -> Result<Vector> {
    let mut components = Vec::new();
    for part in parts {
        components.extend_from_slice(&Vector::read(tracer, &Arg::new(part.clone(), "a component"))?);
    }
    match components.len() {
        count if count == 1 || count == length => Ok(Vector::from_fn(length, |i| components[i % count])),
        count => {
            let form = if length == 2 { "sl.vec2(x, y)" } else { "vec3(x, y, z)" };
            refuse(format!("needs {length} components, or one for all, not {count}: write {form}"))
        }
    }
}

fn sample(call: &Call) -> Result<(Vector, Vector)> {
    let (tracer, texture) = (Tracer::of(call.lua), call.arg(1, "the texture"));
    let uniform = texture.value.as_userdata().and_then(|data| data.borrow::<TextureSymbol>().ok());
    let uv = Vector::read_sized(&tracer, &call.arg(2, "uv"), 2);
    let texture = match uniform {
        Some(symbol) => tracer.check(symbol.origin).map(|()| symbol.uniform)?,
        None => {
            let image = LuaTexture::read(&texture)?;
            if let Some(uv) = uv.clone()?.plain() {
                let color = Color::from_argb(image.filtered(uv.truncate().as_vec2())).to_array().map(f64::from);
                return Ok((Vector::from_fn(3, |i| Scalar::Plain(color[i])), color[3].into()));
            }
            tracer.with(|trace| trace.fixed_texture(&texture))?
        }
    };
    let uv = uv?.values();
    let channels = tracer.build(|builder| builder.sample(texture, uv))?;
    Ok((Vector::symbolic(&channels[..3]), Vector::symbolic(&channels[3..])))
}

fn discard(call: &Call) -> Result<()> {
    let tracer = Tracer::of(call.lua);
    if tracer.run().is_none_or(|run| run.stage != Stage::Fragment) {
        return refuse("works only in a shader's fragment function");
    }
    let x = Vector::read(&tracer, &call.arg(1, "x (which discards where it is negative)"))?;
    tracer.build(|builder| x.values::<3>()[..x.len()].iter().try_for_each(|&value| builder.discard(value)))
}
