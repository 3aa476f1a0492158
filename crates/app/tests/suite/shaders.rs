//! Shaders written in Lua: what they draw, and what their mistakes are told.

use crate::support::{Picture, Project, error_of, printed, render};

/// A 32×32 view of x and y from -1 to 1, and `quad()` to fill it, with uv (0, 0) at the top-left.
const STAGE: &str = "gfx.window { width = 32, height = 32 } \
    local mesh = gfx.new_mesh { positions = { -1, 1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0 }, \
      uvs = { 0, 0, 0, 1, 1, 1, 1, 0 }, indices = { 1, 2, 3, 1, 3, 4 } } \
    local function quad() gfx.camera { ortho = 2 } gfx.draw(mesh) end \
    local checks = gfx.new_texture(64, 64, function(x, y) local c = (x + y) % 2 return c, c, c end) ";

fn staged(body: &str) -> String {
    format!("{STAGE} function draw()\n{body}\nend")
}

/// A fragment function over the whole of a blue frame.
fn fragment(body: &str) -> Picture {
    render(&staged(&format!(
        "gfx.clear('#0000ff') gfx.set {{ shader = gfx.new_shader {{ fragment = function(f) {body} end }} }} quad()"
    )))
}

#[test]
fn a_fragment_sees_its_inputs() {
    assert_eq!(fragment("return vec3(f.uv, 0)").rgb(7, 23), [60, 187, 0]);
    assert_eq!(fragment("return vec3(f.pixel - 0.5, 0) / 255").rgb(7, 23), [7, 23, 0]);
    assert_eq!(fragment("return -f.position").rgb(7, 23), [135, 120, 0]);
    assert_eq!(fragment("return f.normal * 0.2 + f.eye * 0.04").rgb(7, 23), [0, 0, 102]);
    let settings = "gfx.set { color = '#ff804080', texture = checks, specular = 1 }";
    let with = |shader| render(&staged(&format!("{settings} gfx.set {{ shader = {shader} }} quad()")));
    let copied = with("gfx.new_shader { fragment = function(f) return f.shaded, f.alpha end }");
    assert_eq!(copied.differing(&with("false"), 1), 0);
    assert_eq!(with("gfx.new_shader { fragment = function(f) return f.color, 1 end }").rgb(7, 23), [128, 64, 32]);
}

#[test]
fn a_point_is_moved_and_shaded_with_a_zero_normal() {
    let picture = render(&staged(
        "gfx.camera { ortho = 2 }
        gfx.set { point_size = 4, shader = gfx.new_shader {
          vertex = function(v) return v.position + vec3(0.5, 0, 0) end, fragment = function(f) return f.normal + 0.2 end } }
        gfx.point { 0, 0, 0 }",
    ));
    assert_eq!((picture.at(24, 16), picture.count(0x333333)), (0x333333, 16));
}

#[test]
fn every_function_agrees_with_itself_on_plain_values() {
    let calls = "sl.sin(v * 9), sl.cos(v * 9), sl.atan(v), sl.atan(v, -w), sl.abs(v), sl.sign(v), sl.floor(v * 3), \
        sl.fract(v * 3), sl.sqrt(w), sl.exp(v), sl.log(w), sl.pow(w, v), sl.min(v, w), sl.max(0.1, v), \
        sl.clamp(v, 0, w), sl.mix(v, w, 0.3), sl.step(v, w), sl.smoothstep(w, -1, v), vec3(sl.dot(v, w)), \
        sl.cross(v, w), w:cross(v), vec3(v:length()), sl.normalize(v), sl.normalize(v * 0), sl.reflect(v, w), \
        -v % 0.35, v ^ 3, 2 ^ v, w / v / 9, w - v, vec3(sl.length(sl.vec2(v.x, v[3]) * 2), 0, #v), \
        (sl.sample(checks, sl.vec2(v.x, v.y)))";
    let picture = render(&staged(&format!(
        "local function all(v, w) return {{ {calls} }} end
        local v, w = vec3(-0.7, 0.2, 0.9), vec3(0.5, 0.8, 0.3)
        for i, plain in ipairs(all(v, w)) do
          gfx.set {{ shader = gfx.new_shader {{ uniforms = {{ v = v }}, fragment = function(f, u)
            local off = sl.length(all(u.v * f.alpha, w)[i] - plain)
            return vec3(sl.step(1e-5, off), 1, 0)
          end }} }}
          gfx.viewport {{ left = i - 1, width = 1, height = 32 }}
          quad()
        end"
    )));
    for x in 0..32 {
        assert_eq!(picture.rgb(x, 5), [0, 255, 0], "call {}", x + 1);
    }
}

#[test]
fn plain_values_stay_plain() {
    let scene = "local p = sl.vec2(3, 4) p.x = p.x * 2 - 3
        print(p * 2 + 1, p:length(), p == sl.vec2(3, 4), #p, sl.clamp(0.3, 0, 1), sl.mix('#000000', { 2, 4, 6 }, 0.5))
        function draw() end";
    assert_eq!(printed(scene), "vec2(7, 9)\t5.0\ttrue\t2\t0.3\tvec3(1, 2, 3)\n");
}

#[test]
fn components_may_be_assigned() {
    assert_eq!(fragment("local c = f.color c.y = 0 return c").at(3, 3), 0xff00ff);
    assert_eq!(fragment("local c = vec3(0, 1, 0) c.x = f.alpha return (c * 2):normalize() * 2").at(3, 3), 0xffff00);
    assert_eq!(fragment("local p = sl.vec2(0) p.y = f.alpha return { p.x, p.y, 0 }").at(3, 3), 0x00ff00);
}

#[test]
fn alpha_blends_discard_cuts_and_nan_is_zero() {
    assert_eq!(fragment("return vec3(1, 0, 0), 0.2").rgb(3, 3), [51, 0, 204]);
    let cut = fragment("sl.discard(f.uv - 0.5) return vec3(1)");
    assert_eq!((cut.count(0xffffff), cut.count(0x0000ff), cut.at(20, 20)), (256, 768, 0xffffff));
    assert_eq!(fragment("return vec3(sl.sqrt(-f.alpha), f.alpha / 0, sl.log(f.alpha - 1))").at(3, 3), 0x00ff00);
}

#[test]
fn a_discarded_fragment_hides_nothing() {
    let picture = render(&staged(
        "gfx.camera { ortho = 2 }
        gfx.set { shader = gfx.new_shader { fragment = function(f) sl.discard(f.position.x) return vec3(1) end } }
        gfx.draw(mesh)
        gfx.set { shader = false, lit = false, color = '#ff0000' } gfx.translate(0, 0, -1) gfx.draw(mesh)",
    ));
    assert_eq!((picture.count(0xff0000), picture.count(0xffffff)), (512, 512));
}

#[test]
fn sampling_chooses_the_mipmap_of_its_own_coordinate() {
    assert_eq!(fragment("return sl.sample(checks, f.uv / 2)").count(0xffffff), 512);
    assert_eq!(fragment("return sl.sample(checks, f.pixel / 64)").count(0xffffff), 512);
    assert_eq!(fragment("return sl.sample(checks, sl.fract(f.uv * 3))").count(0x808080), 1024);
    assert_eq!(fragment("return sl.sample(checks, sl.vec2(f.position.x, 0.5 / 64) * 3)").count(0x808080), 1024);
}

#[test]
fn uniforms_are_settings() {
    let picture = render(&staged(
        "local function plain(color) return gfx.new_texture(1, 1, function() return color end) end
        local function make(uniforms) return gfx.new_shader { uniforms = uniforms, fragment = function(f, u)
          return u.tint * sl.sample(u.image, f.uv) end } end
        local a, b = make { tint = vec3(1), image = plain '#ffffff' }, make { tint = 0.2, image = plain '#ffffff' }
        local x = 0
        local function set(settings) gfx.set(settings) gfx.viewport { left = x, width = 1, height = 32 } quad() x = x + 1 end
        gfx.set { uniforms = { tint = '#ff0000' } }
        set { shader = a }
        gfx.push() set { uniforms = { image = plain '#00ff00' } } set { shader = b } gfx.pop()
        gfx.light() set { lit = false }
        set { shader = b } set { shader = a }
        assert(not pcall(gfx.set, { shader = b, uniforms = { tint = vec3(0) } }))
        set {}
        set { uniforms = false }",
    ));
    let expected = [0xff0000, 0x00ff00, 0x003300, 0xff0000, 0x333333, 0xff0000, 0xff0000, 0xffffff];
    assert_eq!([0, 1, 2, 3, 4, 5, 6, 7].map(|x| picture.at(x, 5)), expected);
}

const VISIBILITIES: [&str; 4] = ["zbuffer", "painter", "bsp", "raycast"];

/// A ball and a triangle over a mirror, with both kinds of shadow. `place` must move them from out of sight.
fn displaced(place: &str, visibility: &str) -> String {
    format!(
        "gfx.window {{ width = 96, height = 64, antialias = 4 }}
        local function paint(f) return f.shaded * (0.6 + 0.4 * sl.sin(f.position * 3 + f.eye)) end
        function draw()
          gfx.camera {{ position = {{ 0, 3, 6 }}, visibility = '{visibility}' }}
          gfx.light({{ direction = {{ 1, -2, 0 }} }}, {{ position = {{ 3, 5, 1 }}, shadows = true, intensity = 0.4 }})
          gfx.surface({{ reflect = 0.4, shadow = 0.6 }}, function() gfx.plane(8) end)
          gfx.translate(0, 0, -64)
          {place}
          gfx.sphere(0.8) gfx.triangle({{ 1, 0, 0 }}, {{ 2, 0, 0 }}, {{ 2, 1, 0 }})
        end"
    )
}

#[test]
fn moved_vertices_cast_moved_shadows_and_show_in_mirrors_under_every_visibility() {
    let by_shader = "gfx.set { shader = gfx.new_shader { fragment = paint,
        vertex = function(v) return v.position + vec3(0, 1, 64) end } }";
    let by_transform = "gfx.set { shader = gfx.new_shader { fragment = paint } } gfx.translate(0, 1, 64)";
    for method in VISIBILITIES {
        let [moved, placed, absent] = [by_shader, by_transform, ""].map(|place| render(&displaced(place, method)));
        assert!(moved.differing(&placed, 4) < 20, "{method}");
        assert!(moved.differing(&absent, 4) > 400, "{method}");
    }
}

#[test]
fn a_vertex_function_may_give_normals_and_any_number() {
    let lit = |result: &str| {
        render(&staged(&format!(
            "gfx.light {{ direction = {{ -1, 0, 0 }} }} gfx.ambient(0) gfx.clear('#0000ff')
            gfx.set {{ shader = gfx.new_shader {{ vertex = function(v) return {result} end }} }} quad()"
        )))
    };
    assert_eq!(lit("v.position").count(0), 1024);
    assert_eq!(lit("v.position, vec3(5, 0, 0)").count(0xffffff), 1024);
    // The top-right corner goes to infinity, and takes its triangle with it.
    let halved = lit("v.position / sl.step(v.position.x + v.position.y, 1)");
    assert_eq!((halved.at(2, 29), halved.at(29, 2)), (0, 0x0000ff));
}

#[test]
fn pixels_are_the_same_on_every_thread_count_and_vector_level() {
    let wild = "gfx.set { shader = gfx.new_shader {
          vertex = function(v) return v.position + vec3(0, 1, 64) + 0.1 * sl.sqrt(sl.sin(v.position * 2) + 0.9) end,
          fragment = function(f)
            local wild = sl.fract(sl.sin(f.position * 1e3) * 43758.5453) + sl.log(f.normal) * sl.exp(f.pixel.x)
            return sl.max(sl.fract(f.position ^ f.normal * 999), sl.atan(wild, -wild)), sl.sign(wild.y) + 0.9
          end } }";
    for method in VISIBILITIES {
        let (project, scene) = (Project::new(), displaced(wild, method));
        let baseline = project.render(&scene, &["--threads", "1", "--simd", "baseline"]);
        assert_eq!(project.render(&scene, &["--threads", "3"]).differing(&baseline, 0), 0, "{method}");
        assert!(baseline.differing(&render(&displaced("", method)), 4) > 300, "{method}");
    }
}

#[test]
fn pixel_history_tells_of_a_discard() {
    let project = Project::new();
    let shader = "gfx.new_shader { fragment = function(f) sl.discard(f.position.x) return vec3(1) end }";
    project.write("scene.lua", staged(&format!("gfx.set {{ shader = {shader} }} quad()")));
    let history = |pixel| project.run(&["inspect", "scene.lua", "--pixel", pixel]).succeeds().stdout;
    assert!(history("3,9").contains("discard") && !history("30,9").contains("discard"));
}

#[test]
fn mistakes_in_a_function_name_their_line_and_the_cure() {
    let mistakes = [
        ("local a = f.uv.x < 0.5", "sl.step(edge, x)"),
        ("local a = 0.5 >= f.alpha", "sl.step(edge, x)"),
        ("local a = f.color > vec3(1)", "sl.step(edge, x)"),
        ("local a = math.sin(f.alpha)", "sl.sin"),
        ("local a = math.max(0, f.alpha)", "sl.max"),
        ("local a = u.tme", "did you mean 'time'"),
        ("local a = f.positon", "did you mean 'position'"),
        ("local a = sl.smothstep", "did you mean 'smoothstep'"),
        ("local a = f.uv.z", "a vec2 has no 'z'"),
        ("local a = f.color.xy", "sl.vec2(v.x, v.y)"),
        ("local a = f.alpha.x", "is a number"),
        ("local a = f.uv + f.color", "a vec2 cannot be combined with a vec3"),
        ("local a = vec3(1) * f.uv", "a vec2 cannot be combined with a vec3"),
        ("local a = f.alpha + true", "must be a number or a vector, not true"),
        ("local a = u.image * 2", "write sl.sample(texture, uv)"),
        ("local a = sl.mix(f.alpha, 1)", "t must be a number or a vector, not nil"),
        ("local a = sl.cross(f.uv, f.uv)", "write vec3(x, y, z)"),
        ("local a = sl.max(f.alpha, 1, 2)", "sl.max(a, sl.max(b, c))"),
        ("local a = vec3(f.color, 1, 1)", "write vec3(x, y, z)"),
        ("local a = sl.sample(f.uv, u.image)", "must be a texture"),
        ("local a = sl.sample(u.image, f.position)", "write sl.vec2(x, y)"),
        ("local a = kept + f.alpha", "kept from another shader"),
        ("local a = sl.sin(kept)", "kept from another shader"),
        ("local a = f.alpha while true do a = a + 1 end", "limit of 20000 operations"),
    ];
    for (line, cure) in mistakes {
        let message = error_of(&format!(
            "{STAGE} local kept gfx.new_shader {{ fragment = function(f) kept = f.alpha return f.color end }}
            gfx.new_shader {{ uniforms = {{ time = 0, image = checks }}, fragment = function(f, u)
              {line}
            end }}"
        ));
        assert!(message.contains("scene.lua:3:") && message.contains(cure), "{line}: {message}");
    }
}

#[test]
fn mistakes_around_a_shader_name_their_line_and_the_cure() {
    let mistakes = [
        ("gfx.new_shader { fragment = function() end }", "returned nothing, but must return a color"),
        ("gfx.new_shader { fragment = function() return 1, 0, 0 end }", "write return vec3(r, g, b)"),
        ("gfx.new_shader { fragment = function(f) return f.uv end }", "returned a vec2"),
        ("gfx.new_shader { fragment = function(f) return f.color, f.color end }", "returned a vec3, a vec3"),
        ("gfx.new_shader { vertex = function(v) return v.position, 1 end }", "vec3(x, y, z)[, normal]"),
        ("gfx.new_shader { vertex = function(v) return v.eye end }", "position, normal, uv"),
        ("gfx.new_shader { vertex = function(v) sl.discard(v.uv) end }", "only in a shader's fragment function"),
        ("gfx.new_shader { vertex = function(_, u) return u.size end }", "uniforms = { size = ... }"),
        ("gfx.new_shader { fragment = function() return kept end }", "kept from another shader"),
        ("gfx.new_shader { fragmnet = print }", "did you mean 'fragment'"),
        ("gfx.new_shader { uniforms = { on = true } }", "'on' must be a number, a vec3 or a texture"),
        ("gfx.new_shader { uniforms = { 'time' } }", "as in { time = 0 }"),
        ("gfx.set { shader = print }", "a shader from gfx.new_shader"),
        ("gfx.set { shader = shader, uniforms = { tme = 1 } }", "did you mean 'time'"),
        ("gfx.set { uniforms = { tme = 1 } } gfx.set { shader = shader }", "did you mean 'time'"),
        ("gfx.set { shader = shader, uniforms = { time = vec3(1) } }", "'time' must be a number"),
        ("gfx.set { shader = shader, uniforms = { time = 0 / 0 } }", "finite"),
        ("shader.time = 1", "write gfx.set"),
        ("local a = kept * 2", "has no value outside its function"),
        ("sl.discard(-1)", "only in a shader's fragment function"),
    ];
    for (line, cure) in mistakes {
        let message = error_of(&format!(
            "local kept local function keep(f) kept = f.color return kept end
            local shader = gfx.new_shader {{ uniforms = {{ time = 0 }}, fragment = keep }} function draw()
              {line}
            end"
        ));
        assert!(message.contains("scene.lua:3:") && message.contains(cure), "{line}: {message}");
    }
}

#[test]
fn a_failed_or_nested_shader_leaves_the_outer_one_whole() {
    let body = "local half = f.color * 0.2
        assert(not pcall(gfx.new_shader, { fragment = function() return half end }))
        gfx.new_shader { fragment = function(inner) return inner.shaded end }
        return half + half";
    assert_eq!(fragment(body).at(3, 3), 0x666666);
}
