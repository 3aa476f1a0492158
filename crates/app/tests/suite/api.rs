//! `gfx`, `vec3`, `mat4` and `input`, as a scene sees them.

use crate::support::{Picture, Project, RED, WHITE, error_of, printed, render};

/// What each line of `body` prints, as the body of `draw`.
fn prints(body: &str) -> Vec<String> {
    let scene = format!("gfx.window {{ width = 200, height = 100 }} function draw() {body} end");
    printed(&scene).lines().map(|line| line.replace('\t', " ")).collect()
}

/// `body` as the body of `draw`, in a frame of 40×40 pixels that each span a tenth of a unit.
fn picture(body: &str) -> Picture {
    render(&format!("gfx.window {{ width = 40, height = 40 }} function draw() gfx.camera {{ ortho = 4 }} {body} end"))
}

#[test]
fn vectors_compute_compare_and_print() {
    let lines = prints(
        "local v = vec3(1, 2, 3)
        print(v + vec3(1), v - { 1, 1, 1 }, 2 * v, v * v, v / 2, 6 / v, -v, v % -2, v ^ 2)
        print(v.x, v[2], v:dot(v), vec3(3, 4, 0):length(), v:cross { 1, 0, 0 }, vec3(0, 0, 9):normalize(), vec3():normalize())
        local copy = vec3(v)
        print(copy == v, copy == vec3(1, 2, 4), vec3(1 + 2 ^ -40, 0, 0).x > 1)
        copy.x, copy[3] = 0.1 + 0.2, 7
        print('at ' .. copy, v)",
    );
    let arithmetic = "vec3(2, 3, 4) vec3(0, 1, 2) vec3(2, 4, 6) vec3(1, 4, 9) vec3(0.5, 1, 1.5) vec3(6, 3, 2)";
    assert_eq!(lines[0], format!("{arithmetic} vec3(-1, -2, -3) vec3(-1, 0, -1) vec3(1, 4, 9)"));
    assert_eq!(lines[1], "1.0 2.0 14.0 5.0 vec3(0, 3, -2) vec3(0, 0, 1) vec3(0, 0, 0)");
    assert_eq!(lines[2..], ["true false true", "at vec3(0.3, 2, 7) vec3(1, 2, 3)"]);
}

#[test]
fn matrices_give_the_worked_values() {
    let lines = prints(
        "print(mat4.shadow({ 0, 1, 0, 0 }, { 0, 4, 0, 1 }) * vec3(1, 2, 1), mat4.reflection { 0, 2, 0, -2 } * { 1, 3, 1 })
        print(mat4.look_at({ 0, 0, 10 }, vec3()) == mat4.translation(0, 0, -10), mat4.identity() == mat4.scale(2))
        print(mat4.perspective(90, 2, 1, 3) * vec3(6, 3, -3), mat4.frustum(0, 1, 0, 1, 1, 3) * vec3(0, 0, -1))
        print(mat4.ortho(0, 4, 0, 2, 1, 3) * vec3(4, 0, -2), mat4.viewport(10, 20, 200, 100) * vec3(0.5, -1, 0.5))
        local m = mat4.translation(10, 0, 0) * mat4.rotation(90, 0, 0, 2)
        print(m * vec3(1, 0, 0), m:inverse() * vec3(10, 1, 0), m:get(1, 4), m:transpose():get(4, 1))
        print(m == mat4.from_rows { { 0, -1, 0, 10 }, { 1, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } })
        print(m)",
    );
    let expected = [
        "vec3(2, 0, 2) vec3(1, -1, 1)",
        "true false",
        "vec3(1, 1, 1) vec3(-1, -1, -1)",
        "vec3(1, -1, 0) vec3(160, 20, 0.5)",
        "vec3(10, 1, 0) vec3(1, 0, 0) 10.0 10.0",
        "true",
        "mat4(0, -1, 0, 10,",
        "     1,  0, 0,  0,",
    ];
    assert_eq!(lines[..8], expected);
}

#[test]
fn a_camera_moves_in_its_own_axes_and_on_the_level() {
    let lines = prints(
        "local cam = gfx.new_camera { position = { 0, 0, 0 }, yaw = 90 }
        cam:move(1, 2, 3) print(cam.position)
        cam:turn(0, 45, 0) cam:pan(90) cam:walk(2) print(cam.position)
        cam.position = { 0, 0, 0 } cam:turn(0, 45) print(cam:view() * cam.forward * { 0, 0, 1 })
        gfx.camera(cam) print(vec3(gfx.project(0, 1, 0)) * { 1, 1, 0 })",
    );
    assert_eq!(lines, ["vec3(-3, 2, -1)", "vec3(-3, 2, 1)", "vec3(0, 0, -1)", "vec3(100, 50, 0)"]);
}

#[test]
fn a_ray_passes_through_the_point_that_projects_to_its_pixel() {
    let lines = prints(
        "gfx.viewport { left = 100, top = 20, width = 100, height = 50 }
        gfx.camera { ortho = 2, near = 1, far = 9 }
        print(gfx.project { 1, 1, 0 })
        print(gfx.ray(175, 20))
        for _, camera in ipairs { {}, { ortho = 3 }, { frustum = { 0, 0.1, 0, 0.2 } }, { projection = mat4.perspective(30, 1, 1, 9) } } do
          camera.position = { 3, 2, 6 }
          gfx.camera(camera)
          local point = vec3(0.3, -0.2, 1)
          local origin, direction = gfx.ray(gfx.project(point))
          print(((point - origin):normalize() - direction):length() < 1e-9, (origin - camera.position):length() < 1e-9)
        end",
    );
    assert_eq!(lines[..2], ["175.0 20.0 0.5", "vec3(1, 1, 4) vec3(0, 0, -1)"]);
    assert_eq!(lines[2..], ["true true", "true false", "true true", "true true"]);
}

#[test]
fn without_a_window_nothing_is_pressed() {
    let lines = prints("print(input.down('a'), input.pressed('mouse_left'), input.scroll(), input.mouse())");
    assert_eq!(lines, ["false false 0.0 0.0 0.0"]);
}

#[test]
fn every_form_of_a_colour_is_the_same_colour() {
    for color in ["1, 0, 0", "{ 1, 0, 0, 1 }", "vec3(7, 0, -1)", "'#FF0000'", "'#ff0000ff'", "gfx.hsv(360, 1, 1)"] {
        assert_eq!(picture(&format!("gfx.set {{ lit = false }} gfx.color({color}) gfx.cube()")).count(RED), 100);
    }
}

#[test]
fn pop_restores_the_transform_and_every_setting() {
    let changed = "gfx.translate(1, 0, 0) gfx.color(1, 0, 0) gfx.set { polygon = 'line' } gfx.light() gfx.ambient(1)";
    let restored =
        picture(&format!("gfx.push() {changed} gfx.push() gfx.set {{ lit = false }} gfx.pop() gfx.pop() gfx.sphere()"));
    assert_eq!(restored, picture("gfx.sphere()"));
    assert_ne!(restored, picture(""));
}

#[test]
fn transforms_multiply_on_the_right() {
    let body = "gfx.set { lit = false } gfx.rotate(90, 0, 0, 1) gfx.translate(1, 0, 0) gfx.scale(1, 2, 1) gfx.cube()";
    let image = picture(body);
    assert_eq!((image.count(WHITE), image.at(10, 5), image.at(29, 14)), (200, WHITE, WHITE));
}

#[test]
fn thirds_of_a_frame_meet_with_no_gap() {
    let image = picture(
        "for i = 0, 2 do gfx.viewport { left = i * 40 / 3, bottom = 0, width = 40 / 3, height = 10 } gfx.clear(1, 0, 0) end",
    );
    assert_eq!((image.count(RED), image.at(0, 39)), (400, RED));
}

#[test]
fn flat_and_nested_lists_make_the_same_mesh() {
    let draw = |spec: &str| picture(&format!("gfx.set {{ lit = false }} gfx.draw(gfx.new_mesh {{ {spec} }})"));
    let flat = draw(
        "positions = { 0,0,0, 1,0,0, 1,1,0, 0,1,0 }, indices = { 1,2,3, 1,3,4 }, colors = { 1,0,0, 1,0,0, 1,0,0, 1,0,0 }",
    );
    let nested = "positions = { vec3(), { 1,0,0 }, { 1,1,0 }, { 0,1,0 } }, indices = { { 1,2,3 }, { 1,3,4 } }";
    assert_eq!(flat, draw(&format!("{nested}, colors = {{ '#ff0000', {{ 1,0,0 }}, {{ 1,0,0,1 }}, vec3(1,0,0) }}")));
    assert_eq!(flat.count(RED), 100);
}

#[test]
fn a_concave_polygon_covers_just_its_area() {
    let ell = "{ 1,0,0 }, { 1,0.5,0 }, { 0.5,0.5,0 }, { 0.5,1,0 }, { 0,1,0 }, { 0,0,0 }";
    assert_eq!(picture(&format!("gfx.set {{ lit = false, cull = 'back' }} gfx.polygon {{ {ell} }}")).count(WHITE), 75);
}

#[test]
fn a_vertex_shader_sees_a_shapes_true_size() {
    let shader = "gfx.new_shader { vertex = function(v) return sl.clamp(v.position, -0.8, 0.8) end }";
    assert_eq!(picture(&format!("gfx.set {{ lit = false, shader = {shader} }} gfx.cube(3, 1, 1)")).count(WHITE), 160);
}

#[test]
fn a_surface_that_fails_or_yields_leaves_no_trace() {
    let scene = |before: &str| picture(&format!("{before} gfx.surface({{}}, gfx.sphere) gfx.clear() gfx.cube()"));
    for ending in ["error('no')", "coroutine.yield()", "gfx.pop() gfx.pop()", "gfx.clear()", "gfx.surface({}, print)"] {
        let outline = format!("function() gfx.color(1, 0, 0) gfx.push() gfx.scale(2) {ending} end");
        let failed = format!("assert(not coroutine.resume(coroutine.create(gfx.surface), {{}}, {outline}))");
        assert_eq!(scene(&format!("{failed} assert(not pcall(gfx.pop))")), scene(""), "{ending}");
    }
}

#[test]
fn a_set_with_a_mistake_changes_nothing() {
    let failed = "pcall(gfx.set, { color = '#ff0000', lit = false, cull = 'bakc' })";
    assert_eq!(picture(&format!("{failed} gfx.sphere()")), picture("gfx.sphere()"));
}

#[test]
fn a_frame_starts_afresh() {
    let scene = "gfx.window { width = 40, height = 40 }
        function draw(t)
          gfx.sphere()
          gfx.push() gfx.scale(2) gfx.color(1, 0, 0) gfx.light() gfx.camera { fov = 9 } gfx.viewport { width = 9, height = 9 }
        end";
    assert_eq!(Project::new().render(scene, &["--time", "20"]), render(scene));
}

#[test]
fn mistakes_name_their_file_line_and_cause() {
    for (call, cause) in [
        ("gfx.cueb()", "did you mean 'cube'"),
        ("gfx.set { colour = '#ffffff', zzz = 1 }", "gfx.set: unknown key 'colour'; did you mean 'color'"),
        ("gfx.set { blend = 'ad' }", "did you mean \"add\""),
        ("gfx.set { stencil = { ref = 256 } }", "ref must be from 0 to 255, not 256"),
        ("gfx.set { lit = 1 }", "lit must be true or false"),
        ("gfx.set { texture = 'wood.png' }", "must be a texture"),
        ("gfx.translate(1, 2)", "gfx.translate: z must be a number, not nil"),
        ("gfx.translate('1', 2, 3)", "x must be a number, not \"1\""),
        ("gfx.scale(0 / 0)", "must be a finite number, not nan"),
        ("gfx.rotate(1, 0, 0, 0)", "axis must not be zero"),
        ("gfx.transform(vec3())", "must be a mat4"),
        ("gfx.color('#ff00')", "#rrggbb"),
        ("gfx.line({ 0, 0, 0 }, { 1, math.huge, 0 })", "must be finite, not {1, inf, 0}"),
        ("gfx.pop()", "no gfx.push()"),
        ("gfx.camera { postion = { 0, 0, 1 } }", "did you mean 'position'"),
        ("gfx.camera { near = 0 }", "near must be more than 0"),
        ("gfx.camera { fov = 180 }", "between 0 and 180"),
        ("gfx.light { color = '#ffffff' }", "needs a position or a direction"),
        ("gfx.surface({ light = 2 }, print)", "there is no light 2"),
        ("gfx.surface({}, function() gfx.cube('big') end)", "width must be a number"),
        ("gfx.viewport { width = -1, height = 1 }", "width must be from 0"),
        ("gfx.window { width = 9 }", "top of the file"),
        ("gfx.sphere(1, 8.5)", "whole number"),
        ("gfx.new_mesh { positions = { 0, 0, 0 }, indices = { 0, 1, 1 } }", "indices[1] must be from 1 to 1"),
        ("gfx.new_mesh { positions = { vec3() }, normals = { 1, 0 } }", "not a multiple of 3"),
        ("gfx.new_camera():trun(1)", "did you mean 'turn'"),
        ("gfx.new_camera().walk(1)", "with a colon"),
        ("gfx.new_camera().postion = vec3()", "did you mean \"position\""),
        ("gfx.new_camera():walk()", "distance must be a number"),
        ("vec3(1, 2, 3):lenght()", "did you mean 'length'"),
        ("vec3(1, 2, 3).x = 'far'", "must be a finite number"),
        ("local _ = vec3(1, 2, 3) + true", "a number or a vector"),
        ("mat4.scale(0):inverse()", "no inverse"),
        ("input.down('spcae')", "did you mean 'space'"),
    ] {
        let error = error_of(&format!("function draw()\n  gfx.clear()\n  {call}\nend"));
        assert!(error.contains("scene.lua:3:") && error.contains(cause), "{call}: {error}");
    }
    assert!(error_of("gfx.cube() function draw() end").contains("only be called while draw(t) runs"));
}

#[test]
fn limits_are_named_and_can_be_reached() {
    let lights = |count| format!("gfx.light({})", vec!["{ position = vec3() }"; count].join(", "));
    for (call, limit) in [
        ("for _ = 1, 1025 do gfx.push() end", "limit of 1024 nested pushes"),
        ("gfx.camera { bounces = 17 }", "limit of 16"),
        ("gfx.sphere(1, 100000)", "limit of 50000000 triangles"),
        ("gfx.cone(1, 1, math.maxinteger)", "limit of 50000000 triangles"),
        (
            "local p = {} for i = 1, 20001 do p[i] = { i, i % 2 + 1, 0 } end p[1][2] = 0 gfx.polygon(p)",
            "limit of 20000",
        ),
        (&lights(9), "limit of 8 lights"),
    ] {
        let error = error_of(&format!("function draw() {call} end"));
        assert!(error.contains(limit), "{call}: {error}");
    }
    assert!(error_of("gfx.window { width = 16385 }").contains("limit of 16384"));
    assert!(error_of("gfx.window { width = 16384, height = 8193 }").contains("134217728 in all"));
    picture(&format!("for _ = 1, 1024 do gfx.push() end gfx.camera {{ bounces = 16 }} {}", lights(8)));

    let endless = "function draw() while true do gfx.cube() end end";
    Project::new().try_render(endless, &["--timeout", "170"]).exits(1).says("limit of 4000000 draws");
}
