//! A steady frame makes no heap allocation that grows with the scene. Lua's heap counts too.

use std::alloc::System;
use std::sync::Mutex;

use scanlua::Scene;
use scanlua_benches::{Machine, Result, median, time_of};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The count is the whole process's, so the tests take turns.
static TURN: Mutex<()> = Mutex::new(());

/// A name, what comes before a scene's objects, and what draws each. A table that a script makes is an allocation of
/// its own, so the objects make none.
type Kind = (&'static str, &'static str, &'static str);

const KINDS: &[Kind] = &[
    ("solids", "", "gfx.color(0.5, i / count, 1); gfx.cube(0.2); gfx.sphere(0.1, 8)"),
    ("settings", "", "gfx.set(glossy); gfx.cube(0.2)"),
    ("stencils", "", "gfx.set(marking); gfx.cube(0.2)"),
    ("textures", "", "gfx.set(textured); gfx.cube(0.2)"),
    ("meshes", "", "gfx.transform(matrix); gfx.draw(mesh)"),
    ("models", "", "gfx.draw(model)"),
    ("canvas", "", "canvas.line(0, 0, i % 200, 90); canvas.rect(i % 200, 9, 5, 5); canvas.circle(i % 200, 50, 4)"),
    ("sprites", "", "canvas.pixel(i % 200, 3); canvas.image(textured.texture, i % 200, 70)"),
    ("antialiasing", "", "gfx.cube(0.2); gfx.line(a, b)"),
    ("fragment shaders", "", "gfx.set(striped); gfx.cube(0.2)"),
    ("vertex shaders", "gfx.set(wavy); gfx.set { uniforms = { time = t } }", "gfx.cube(0.2)"),
    ("blending", "gfx.color(1, 1, 1, 0.5)", "gfx.cube(0.2)"),
    ("lines", "", "gfx.line(a, b); gfx.triangle(a, b, c)"),
    ("clipping", "gfx.camera { position = { 0, 0.5, 0.5 }, near = 0.5 }", "gfx.cube(0.2)"),
    ("surfaces", "gfx.surface({ reflect = 0.5, shadow = 0.5 }, function() gfx.plane(9) end)", "gfx.cube(0.2)"),
    ("shadow maps", "gfx.light { direction = { -1, -2, -1 }, shadows = true }", "gfx.cube(0.2)"),
    ("transparency", "gfx.camera { transparency = 'exact' }; gfx.color(1, 1, 1, 0.5)", "gfx.cube(0.2)"),
    ("painter", "gfx.camera { visibility = 'painter' }", "gfx.cube(0.2)"),
    ("still bsp", "t = 0; gfx.camera { visibility = 'bsp' }", "gfx.cube(0.2)"),
    ("still raycast", "t = 0; gfx.camera { visibility = 'raycast' }", "gfx.cube(0.2)"),
];

/// One solid part and one translucent.
const MODEL: &str = "mtllib model.mtl\nv 0 0 0\nv 0.2 0 0\nv 0 0.2 0\nv 0 0 0.2\nf 1 2 3\nusemtl glass\nf 1 3 4";

fn source(count: usize, (name, before, object): Kind) -> String {
    let samples = if name == "antialiasing" { 4 } else { 1 };
    format!(
        "gfx.window {{ width = 200, height = 120, antialias = {samples} }}
        local count, a, b, c = {count}, vec3(0, 0, 0), vec3(0.2, 0, 0), vec3(0, 0.2, 0)
        local mesh, glossy = gfx.new_mesh {{ positions = {{ a, b, c }} }}, {{ specular = 0.5 }}
        local textured = {{ texture = gfx.new_texture(4, 4, function(x, y) return x / 3, y / 3, 1 end) }}
        local marking = {{ stencil = {{ ref = 1, pass = 'replace' }}, depth_offset = {{ -1, -1 }} }}
        local matrix, model = mat4.scale(2), gfx.load_model('model.obj')
        local striped = {{ shader = gfx.new_shader {{ fragment = function(f) return f.shaded * sl.fract(f.uv.x) end }} }}
        local function wave(v, u) return v.position + v.normal * 0.1 * sl.sin(u.time + v.position.y) end
        local wavy = {{ shader = gfx.new_shader {{ uniforms = {{ time = 0 }}, vertex = wave }} }}
        function draw(t)
          gfx.camera {{ position = {{ 0, 3, 5 }} }}
          {before}
          for i = 1, count do
            gfx.push()
            gfx.translate(2 * math.sin(i * 1.1), 0.8 + 0.5 * math.sin(i * 2.3), 2 * math.sin(i * 3.7))
            gfx.rotate(i + t, 0, 1, 0)
            {object}
            gfx.pop()
          end
        end"
    )
}

/// The allocations of a typical frame, and their bytes. In the odd frame, a kept buffer outgrows its room.
fn steady_frame(source: &str, threads: u16) -> Result<[f64; 2]> {
    let folder = tempfile::tempdir()?;
    for (name, text) in [("scene.lua", source), ("model.obj", MODEL), ("model.mtl", "newmtl glass\nd 0.5")] {
        std::fs::write(folder.path().join(name), text)?;
    }
    let mut scene = Scene::load(folder.path().join("scene.lua"))?;
    let mut easel = Machine { threads: Some(threads), ..Machine::default() }.easel()?;
    let frames = (0..15).map(|number| {
        let region = Region::new(HEAP);
        easel.render(scene.record(time_of(number))?)?;
        let change = region.change();
        Ok([change.allocations + change.reallocations, change.bytes_allocated])
    });
    let frames = frames.collect::<Result<Vec<_>>>()?;
    Ok([0, 1].map(|measure| median(frames[4..].iter().map(|frame| frame[measure] as f64))))
}

/// The kinds of scene that allocate more when they have ten times the objects.
fn growing(kinds: &[Kind]) -> Result<Vec<String>> {
    // Room for a stack as deep as a tree, and for handing a few more stages to another thread.
    const SLACK: [f64; 2] = [8.0, 2048.0];
    let mut growing = Vec::new();
    for &kind @ (name, ..) in kinds {
        for threads in [1, 2] {
            let small = steady_frame(&source(100, kind), threads)?;
            let large = steady_frame(&source(1000, kind), threads)?;
            if (0..2).any(|measure| large[measure] > small[measure] + SLACK[measure]) {
                growing.push(format!("{name}, threads: {threads}; allocations and bytes: {small:?}, then {large:?}"));
            }
        }
    }
    Ok(growing)
}

#[test]
fn ten_times_the_scene_allocates_no_more() -> Result {
    let _turn = TURN.lock();
    assert_eq!(growing(KINDS)?, [""; 0]);
    Ok(())
}

#[test]
fn a_table_for_each_object_is_noticed() -> Result {
    let _turn = TURN.lock();
    assert_eq!(growing(&[("tables", "", "gfx.color { 1, 0, 0 }; gfx.cube(0.2)")])?.len(), 2);
    Ok(())
}
