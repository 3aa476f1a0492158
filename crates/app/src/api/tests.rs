use super::*;

fn install() -> (Lua, Api) {
    let lua = Lua::new();
    let api = Api::install(&lua, None, None).unwrap();
    (lua, api)
}

/// The frame that `code` records, in its debug form.
fn record((lua, api): &(Lua, Api), code: &str) -> String {
    let mut frame = Frame::default();
    // A chunk that is no file gives its draws no origin.
    api.record(&mut frame, || lua.load(code).set_name("=test").exec()).unwrap();
    format!("{frame:?}")
}

#[test]
fn the_quick_path_records_what_the_safe_one_does() {
    let calls = "local v, mesh = vec3(1, 2, 3), gfx.new_mesh { positions = { 0, 0, 0 }, mode = 'points' }
        local texture, shader = gfx.new_texture(1, 1, function() return v end), gfx.new_shader { uniforms = { k = 1 } }
        for _ = 1, 2 do
          gfx.push() gfx.translate(1, 2.5, 3) gfx.rotate(33, 1, 2, 3) gfx.scale(2) gfx.color(2, 0.5, 0) gfx.cube(1, 2)
          gfx.translate(v) gfx.rotate(-400, v) gfx.scale(v) gfx.color('#12345678') gfx.plane(3) gfx.sphere(2, 4)
          gfx.transform(mat4.scale(1, 2, 3)) gfx.color { 0.1, 0.2, 0.3 } gfx.torus(1, 0.3, 4) gfx.cone(1, 2, 3)
          gfx.set { color = v, cull = 'back', lit = false, depth_test = false, specular = 2, line_width = 3 }
          gfx.set { stencil = { test = 'equal', ref = 3, mask = 7, pass = 'zero' }, depth_offset = { -1, 2 } }
          gfx.cylinder(nil, 2, 3) gfx.point(v) gfx.line(v, -v) gfx.pop() gfx.triangle(v, v * v, v / 3) gfx.draw(mesh)
          gfx.set { uniforms = { k = 2 } } gfx.set { texture = texture, shader = shader } gfx.draw(mesh)
          gfx.set { texture = false, shader = false, stencil = false, depth_offset = false }
          canvas.pixel(1, 2) canvas.line(1, 2, 3.5, 4)
          canvas.rect(1, 2, 3, 4) canvas.circle(1, 2, 3) canvas.image(texture, 1, 2)
        end";
    let (quick, safe) = (install(), install());
    safe.1.track_origins(true);
    assert_eq!(record(&quick, calls), record(&safe, calls));
}

#[test]
fn a_handle_is_found_only_as_its_own_type_and_while_it_lives() {
    let (lua, _api) = install();
    let matrix: Value = lua.load("return mat4.identity()").eval().unwrap();
    let address = matrix.to_pointer();
    assert!(Handle::<LuaMat4>::at(address).is_some() && Handle::<LuaTexture>::at(address).is_none());
    drop(matrix);
    (0..2).for_each(|_| lua.gc_collect().unwrap());
    assert!(Handle::<LuaMat4>::at(address).is_none());
}

#[test]
fn settings_join_the_frame_only_when_they_change() {
    let calls = "for i = 1, 9 do gfx.push() gfx.set { cull = 'back', color = { i / 9, 0, 0 } } gfx.cube() gfx.pop() end
        for _ = 1, 9 do gfx.light { position = { 1, 2, 3 } } gfx.cube() end";
    assert_eq!(record(&install(), calls).matches("Settings {").count(), 2);
}

#[test]
fn new_sizes_share_a_mesh_and_unused_meshes_are_dropped() {
    let state = install();
    let meshes = || state.1.recorder.borrow().shapes.len();
    record(&state, "for i = 1, 9 do gfx.sphere(i, 3) gfx.cube(i, 2, 1) gfx.torus(i * 4, i, 3) end");
    assert_eq!(meshes(), 3);
    for i in 0..200 {
        state.1.record(&mut Frame::default(), || state.0.load(format!("gfx.torus(9, {i} / 99)")).exec()).unwrap();
    }
    assert!(meshes() < 100);
}

#[test]
fn a_controlled_camera_object_follows_both_the_user_and_the_script() {
    let state = install();
    let position = || state.0.load("return tostring(cam.position)").eval::<String>().unwrap();
    record(&state, "cam = gfx.new_camera { control = 'fly' } gfx.camera(cam)");
    let mut input = Input::default();
    input.set_key("w", true);
    state.1.set_input(&input, 0.5);
    record(&state, "gfx.camera(cam)");
    assert_eq!(position(), "vec3(0, 0, 3)");
    record(&state, "cam:move(1) gfx.camera(cam)");
    state.1.set_input(&input, 0.5);
    record(&state, "gfx.camera(cam)");
    assert_eq!(position(), "vec3(1, 0, 1)");
    assert_eq!(state.1.control_keys()[0], ("W S", "forward, back"));
}
