//! Lua's side of a frame, with no rendering.

use std::path::Path;

use criterion::Throughput;
use scanlua::Scene;
use scanlua_benches::{scene_name, scene_paths, time_of};

use crate::Group;

fn record(group: &mut Group, name: &str, path: &Path) {
    let (mut scene, mut frame) = (None, 0);
    group.bench_function(name, |bencher| {
        let scene = scene.get_or_insert_with(|| Scene::load(path).unwrap());
        bencher.iter(|| {
            scene.record(time_of(frame)).unwrap();
            frame += 1;
        });
    });
}

/// Single calls. `math_max` is Lua's own, to compare with, and `push_and_pop` is two.
pub fn calls(group: &mut Group) {
    const CALLS: u64 = 10_000;
    const VALUES: &str = "local mesh = gfx.new_mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 } }
        local matrix, textured = mat4.identity(), { texture = gfx.new_texture(1, 1, function() return 1, 1, 1 end) }";
    let calls = [
        ("math_max", "math.max(1, 2, 3)"),
        ("translate", "gfx.translate(1, 2, 3)"),
        ("rotate", "gfx.rotate(30, 0, 1, 0)"),
        ("color", "gfx.color(1, 0.5, 0.2)"),
        ("cube", "gfx.cube(0.5)"),
        ("draw", "gfx.draw(mesh)"),
        ("transform", "gfx.transform(matrix)"),
        ("texture", "gfx.set(textured)"),
        ("canvas_rect", "canvas.rect(1, 2, 3, 4)"),
        ("push_and_pop", "gfx.push(); gfx.pop()"),
    ];
    let folder = tempfile::tempdir().unwrap();
    group.throughput(Throughput::Elements(CALLS));
    for (name, call) in calls {
        let path = folder.path().join(name).with_extension("lua");
        std::fs::write(&path, format!("{VALUES}; function draw() for _ = 1, {CALLS} do {call} end end")).unwrap();
        record(group, name, &path);
    }
}

/// The scenes whose scripts have the most to do.
pub fn recording(group: &mut Group) {
    for path in scene_paths().unwrap() {
        let name = scene_name(&path);
        if ["city", "hall", "sprites", "swarm"].contains(&name.as_str()) {
            record(group, &name, &path);
        }
    }
}
