//! `canvas`: 2D marks over the 3D of a view.

use std::rc::Rc;

use glam::DVec2;
use mlua::{Result, Value};
use scanlua_pipeline::canvas::{Canvas, CanvasOrigin, LineExtent, Mark, text_size};
use scanlua_pipeline::limits;

use super::{Arg, Call, LuaTexture, Module, OrRaise, Recorder, quick};

const ORIGINS: &[(&str, CanvasOrigin)] =
    &[("top_left", CanvasOrigin::TopLeft), ("bottom_left", CanvasOrigin::BottomLeft), ("center", CanvasOrigin::Center)];
const EXTENTS: &[(&str, LineExtent)] =
    &[("segment", LineExtent::Segment), ("ray", LineExtent::Ray), ("line", LineExtent::Line)];

/// The most that a mark keeps for a corner of a polygon, or for a byte of text.
const BYTES_EACH: usize = 16;

pub(super) fn register(canvas: &Module) -> Result<()> {
    canvas.function("origin", |call| {
        call.drawing()?.pen.canvas_origin = call.arg(1, "the origin").or(ORIGINS[0].1, |name| name.choice(ORIGINS))?;
        Ok(())
    })?;
    canvas.function("zoom", |call| {
        call.drawing()?.pen.canvas_zoom =
            call.arg(1, "the zoom").or(1, |zoom| zoom.integer_in(1..=limits::SIDE as u16))?;
        Ok(())
    })?;
    canvas.function("pixel", |call| {
        let point = point(call, 1)?;
        paint(call, |canvas| canvas.pixel(point))
    })?;
    canvas.function("line", |call| {
        let [from, to] = ends(call)?;
        let options = call.arg(5, "the options").options(&["extent"])?;
        let extent = options.get("extent").or(LineExtent::Segment, |name| name.choice(EXTENTS))?;
        paint(call, |canvas| canvas.line(from, to, extent))
    })?;
    canvas.function("rect", |call| {
        let corner = point(call, 1)?;
        let size = DVec2::new(length(&call.arg(3, "the width"))?, length(&call.arg(4, "the height"))?);
        paint(call, |canvas| canvas.rect(corner, size))
    })?;
    canvas.function("polygon", |call| {
        let corners: Vec<_> = points(&call.arg(1, "points"))?.into_iter().map(DVec2::from).collect();
        hold(call, corners.len())?;
        paint(call, |canvas| canvas.polygon(&corners))
    })?;
    canvas.function("circle", |call| {
        let (centre, radius) = (point(call, 1)?, length(&call.arg(3, "the radius"))?);
        paint(call, |canvas| canvas.circle(centre, radius))
    })?;
    canvas.function("grid", |call| {
        let step = call.arg(1, "the step").positive()?;
        paint(call, |canvas| canvas.grid(step))
    })?;
    canvas.function("text", |call| {
        let (text, corner) = (text(call)?, point(call, 2)?);
        hold(call, text.len())?;
        paint(call, |canvas| canvas.text(&text, corner))
    })?;
    canvas.function("text_size", |call| {
        let text = text(call)?;
        let _layout = call.reserve(text.len() * BYTES_EACH)?;
        Ok(<(u32, u32)>::from(text_size(&text)))
    })?;
    canvas.function("image", |call| {
        let (texture, corner) = (LuaTexture::read(&call.arg(1, "the image"))?, point(call, 2)?);
        paint(call, |canvas| canvas.image(&texture, corner))
    })?;
    quick::register_canvas(canvas)
}

fn paint(call: &Call, make: impl FnOnce(&Canvas) -> Mark) -> Result<()> {
    let mut recorder = call.drawing()?;
    let mark = make(&current(&recorder));
    recorder.frame.paint(mark).or_raise()
}

/// The canvas of the current viewport and settings.
pub(super) fn current(recorder: &Recorder) -> Canvas {
    let (pen, settings) = (&recorder.pen, recorder.settings());
    let mut canvas = Canvas::new(recorder.frame.viewport());
    (canvas.origin, canvas.zoom, canvas.color) = (pen.canvas_origin, pen.canvas_zoom, pen.color);
    (canvas.blend, canvas.polygon, canvas.fill_rule) = (settings.blend, settings.polygon, settings.fill_rule);
    (canvas.line_algorithm, canvas.line_width) = (settings.line_algorithm, settings.line_width);
    canvas
}

/// Counts a mark's corners or characters against the script's memory until the next frame.
fn hold(call: &Call, items: usize) -> Result<()> {
    let memory = call.reserve(items * BYTES_EACH)?;
    call.drawing()?.held.push(Rc::new(memory));
    Ok(())
}

/// `x, y`, from position `first` on.
pub(super) fn point(call: &Call, first: usize) -> Result<DVec2> {
    call.numbers(first, ["x", "y"]).map(DVec2::from)
}

/// `x0, y0, x1, y1`
pub(super) fn ends(call: &Call) -> Result<[DVec2; 2]> {
    Ok([call.numbers(1, ["x0", "y0"])?.into(), call.numbers(3, ["x1", "y1"])?.into()])
}

pub(super) fn points(list: &Arg) -> Result<Vec<[f64; 2]>> {
    list.list()?.map(|point| point.numbers("{x, y}")).collect()
}

pub(super) fn length(arg: &Arg) -> Result<f64> {
    arg.number_in(0.0..=f64::INFINITY)
}

/// The first argument: a number, or UTF-8 in which any stray byte is taken for Latin-1.
fn text(call: &Call) -> Result<String> {
    let arg = call.arg(1, "the text");
    let text = match &arg.value {
        Value::String(_) | Value::Integer(_) | Value::Number(_) => call.lua.coerce_string(arg.value.clone())?,
        _ => None,
    };
    let bytes = text.ok_or_else(|| arg.expected("a string or a number"))?.as_bytes();
    Ok(bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| byte.into())))
        .collect())
}
