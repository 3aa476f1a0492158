//! `algo`: the renderer's own routines, with their steps.

use glam::{DVec2, DVec3, I64Vec2, IVec2};
use mlua::{Error, IntoLua, Lua, Result, Table, Value};
use scanlua_clip::{Edge, Window};
use scanlua_math::{Extent, PixelRule, nearest_pixel, to_cartesian, to_screen, to_viewport};
use scanlua_raster::{Bresenham, Dda, ImplicitLine, Tie, fill_triangle, line_point};

use super::canvas::{ends, length, point, points};
use super::settings::FILL_RULES;
use super::{Arg, Call, Module};

/// The most steps of a line, and the most pixels of a triangle.
const STEP_LIMIT: usize = 1_000_000;

const TIES: &[(&str, Tie)] = &[("step", Tie::Step), ("stay", Tie::Stay)];
const PIXEL_RULES: &[(&str, PixelRule)] = &[("bottom_right", PixelRule::BottomRight), ("top_left", PixelRule::TopLeft)];

pub(super) fn register(algo: &Module) -> Result<()> {
    algo.function("dda", dda)?;
    algo.function("bresenham", bresenham)?;
    algo.function("implicit_line", |call| {
        let [from, to] = ends(call)?;
        let ImplicitLine { a, b, c } = ImplicitLine::through(from, to);
        Ok((a, b, c))
    })?;
    algo.function("line_point", |call| {
        let [from, to] = ends(call)?;
        Ok(<(f64, f64)>::from(line_point(from, to, call.arg(5, "t").number()?)))
    })?;
    algo.function("outcode", |call| {
        let point = point(call, 1)?;
        Ok(window(call, 3)?.outcode(point.into()))
    })?;
    algo.function("clip_line", clip_line)?;
    algo.function("clip_polygon", clip_polygon)?;
    algo.function("fill_triangle", triangle)?;
    algo.function("to_viewport", |call| {
        let ndc = DVec3::from(call.numbers(1, ["x", "y", "z"])?);
        let viewport = call.arg(4, "the viewport").required()?.options(&["left", "bottom", "width", "height"])?;
        let corner =
            DVec2::new(viewport.get("left").or(0.0, Arg::number)?, viewport.get("bottom").or(0.0, Arg::number)?);
        let size = DVec2::new(length(&viewport.get("width"))?, length(&viewport.get("height"))?);
        Ok(<(f64, f64, f64)>::from(to_viewport(ndc, corner, size)))
    })?;
    algo.function("nearest_pixel", |call| Ok(whole(nearest_pixel(point(call, 1)?))))?;
    algo.function("to_screen", |call| {
        Ok(whole(to_screen(point(call, 1)?, screen_size(call)?, option(call, 5, "rule", PIXEL_RULES)?)))
    })?;
    algo.function("to_cartesian", |call| {
        Ok(<(f64, f64)>::from(to_cartesian(lattice_point(call, 1, ["x", "y"])?.as_dvec2(), screen_size(call)?)))
    })
}

fn dda(call: &Call) -> Result<(Table, Table)> {
    let [from, to] = lattice_ends(call)?;
    let (pixels, steps) = (call.lua.create_table()?, call.lua.create_table()?);
    for (pixel, unrounded) in Dda::new(from, to) {
        pixels.raw_push(pixel.to_array())?;
        steps.raw_push(call.lua.create_table_from([("x", unrounded.x), ("y", unrounded.y)])?)?;
    }
    Ok((pixels, steps))
}

fn bresenham(call: &Call) -> Result<(Table, Table)> {
    let [from, to] = lattice_ends(call)?;
    let (pixels, steps) = (call.lua.create_table()?, call.lua.create_table()?);
    for (pixel, decision) in Bresenham::new(from, to, option(call, 5, "tie", TIES)?) {
        pixels.raw_push(pixel.to_array())?;
        if pixel != to {
            steps.raw_push(call.lua.create_table_from([("decision", decision)])?)?;
        }
    }
    Ok((pixels, steps))
}

fn clip_line(call: &Call) -> Result<(Option<Vec<f64>>, Vec<Table>)> {
    let (ends, mut steps) = (ends(call)?.map(Into::into), Vec::new());
    let clipped =
        window(call, 5)?.clip_line(ends, |edge, [x, y]| steps.push(step(call.lua, edge, [("x", x), ("y", y)])));
    Ok((clipped.map(|ends| ends.concat()), steps.into_iter().collect::<Result<_>>()?))
}

fn clip_polygon(call: &Call) -> Result<(Vec<[f64; 2]>, Vec<Table>)> {
    let list = call.arg(1, "points");
    check_steps(list.list()?.len() as f64)?;
    let (polygon, mut steps) = (points(&list)?, Vec::new());
    let on_step = |edge, kept: &[_]| steps.push(step(call.lua, edge, [("points", kept.to_vec())]));
    let clipped = window(call, 2)?.clip_polygon(&polygon, on_step);
    Ok((clipped, steps.into_iter().collect::<Result<_>>()?))
}

fn triangle(call: &Call) -> Result<Vec<[i32; 2]>> {
    let corner = |position, name| call.arg(position, name).numbers("{x, y}").map(DVec2::from);
    let [a, b, c] = [corner(1, "a")?, corner(2, "b")?, corner(3, "c")?];
    let rule = option(call, 4, "rule", FILL_RULES)?;
    // The area is near enough to the count to refuse a hopeless job before it starts.
    check_steps((b - a).perp_dot(c - a).abs() / 4.0)?;
    let mut pixels = Vec::new();
    if !fill_triangle([a, b, c], rule, |pixel| pixels.push(pixel.to_array())) {
        return Err(Error::runtime("a corner is past the limit of 16384 pixels from (0, 0)"));
    }
    check_steps(pixels.len() as f64)?;
    Ok(pixels)
}

fn step<T: IntoLua, const N: usize>(lua: &Lua, edge: Edge, fields: [(&str, T); N]) -> Result<Table> {
    let step = lua.create_table_from(fields)?;
    let name = match edge {
        Edge::Left => "left",
        Edge::Right => "right",
        Edge::Bottom => "bottom",
        Edge::Top => "top",
    };
    step.raw_set("edge", name)?;
    Ok(step)
}

fn check_steps(steps: f64) -> Result<()> {
    if steps > STEP_LIMIT as f64 {
        return Err(Error::runtime(format!("the trace would be past the limit of a million ({STEP_LIMIT}) steps")));
    }
    Ok(())
}

fn lattice_point(call: &Call, first: usize, [x, y]: [&str; 2]) -> Result<I64Vec2> {
    Ok(I64Vec2::new(call.arg(first, x).integer()?, call.arg(first + 1, y).integer()?))
}

fn lattice_ends(call: &Call) -> Result<[IVec2; 2]> {
    let (from, to) = (lattice_point(call, 1, ["x0", "y0"])?, lattice_point(call, 3, ["x1", "y1"])?);
    check_steps(from.chebyshev_distance(to) as f64)?;
    match (from.try_into(), to.try_into()) {
        (Ok(from), Ok(to)) => Ok([from, to]),
        _ => Err(Error::runtime(format!("an end is past the limit of {} pixels from (0, 0)", i32::MAX))),
    }
}

fn screen_size(call: &Call) -> Result<DVec2> {
    let side = |position, name| call.arg(position, name).integer_in(1..=u32::MAX).map(f64::from);
    Ok(DVec2::new(side(3, "the width")?, side(4, "the height")?))
}

fn window(call: &Call, position: usize) -> Result<Window> {
    let sides = call.arg(position, "the rectangle").required()?.options(&["left", "right", "bottom", "top"])?;
    let side = |name| sides.get(name).number();
    let (left, right, bottom, top) = (side("left")?, side("right")?, side("bottom")?, side("top")?);
    Window::new(Extent { left, right, bottom, top }).ok_or_else(|| {
        let order = if left > right { "left is greater than right" } else { "bottom is greater than top (y is up)" };
        Error::runtime(format!("the rectangle is inverted: {order}"))
    })
}

/// The one key of an optional table, whose default is the first of its `choices`.
fn option<T: Copy>(call: &Call, position: usize, key: &str, choices: &[(&str, T)]) -> Result<T> {
    call.arg(position, "the options").options(&[key])?.get(key).or(choices[0].1, |name| name.choice(choices))
}

/// Whole numbers as Lua's integers, where those reach.
fn whole(pixel: DVec2) -> (Value, Value) {
    let value = |x: f64| if x.abs() < i64::MAX as f64 { Value::Integer(x as i64) } else { Value::Number(x) };
    (value(pixel.x), value(pixel.y))
}
