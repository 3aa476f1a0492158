//! `canvas`, from a script to the picture.

use crate::support::{Picture, WHITE, error_of, printed, render};

fn drawn(width: u32, height: u32, body: &str) -> Picture {
    render(&format!("gfx.window {{ width = {width}, height = {height} }}\nfunction draw()\n{body}\nend"))
}

/// `#` is white and `.` is black.
#[track_caller]
fn assert_looks(body: &str, rows: &[&str]) {
    let picture = drawn(rows[0].len() as u32, rows.len() as u32, body);
    let symbol =
        |&pixel: &u32| [(0, '.'), (WHITE, '#')].iter().find(|known| known.0 == pixel).map_or('?', |known| known.1);
    let seen: Vec<String> = picture.pixels.chunks(rows[0].len()).map(|row| row.iter().map(symbol).collect()).collect();
    assert_eq!(seen, rows);
}

#[test]
fn origin_and_zoom_are_settings_that_pop_restores() {
    let body =
        "gfx.push() canvas.origin('bottom_left') canvas.zoom(2) canvas.pixel(1.5, 0) gfx.pop() canvas.pixel(0, 0)";
    assert_looks(body, &["#...", "..##", "..##"]);
}

#[test]
fn marks_keep_to_their_viewport() {
    let body = "gfx.viewport { left = 1, top = 1, width = 3, height = 1 } canvas.line(1, 0, 2, 0, { extent = 'ray' })";
    assert_looks(body, &[".....", "..##.", "....."]);
}

#[test]
fn the_settings_change_lines_and_fills() {
    assert_looks("canvas.line(0, 1, 2, 0)", &[".##", "#.."]);
    assert_looks("gfx.set { line_algorithm = 'dda' } canvas.line(0, 1, 2, 0)", &["..#", "##."]);
    assert_looks("gfx.set { line_width = 3 } canvas.line(2, -1e15, 2, 1e15)", &[".###."]);
    assert_looks("gfx.set { fill_rule = 'bottom_right' } canvas.rect(0.5, 0.5, 1, 1)", &["..", ".#"]);
    assert_looks(
        "gfx.set { polygon = 'line' } canvas.polygon { { 0, 0 }, { 3, 0 }, { 0, 3 } }",
        &["####", "#.#.", "##..", "#..."],
    );
}

#[test]
fn marks_lie_over_the_3d_of_their_view_and_blend_once() {
    let body = "gfx.color(0, 0, 0, 0.5) canvas.grid(10) gfx.set { color = '#ffffff', lit = false } gfx.cube(4)";
    let picture = drawn(100, 100, body);
    assert_eq!((picture.count(0x7f_7f7f), picture.count(WHITE)), (1900, 8100));
}

#[test]
fn a_polygon_has_the_coverage_of_the_renderer_s_triangles() {
    for rule in ["top_left", "bottom_right"] {
        let scene = |fill: &str| {
            let body = format!(
                "gfx.set {{ fill_rule = '{rule}', blend = 'add', color = {{ 0.1, 0.1, 0.1 }} }}
                 local function corner() return {{ math.random(0, 200) / 2, math.random(0, 200) / 2 }} end
                 local function centred(p) return {{ p[1] + 0.5, p[2] + 0.5 }} end
                 for _ = 1, 20 do local a, b, c = corner(), corner(), corner() {fill} end"
            );
            drawn(101, 101, &body)
        };
        let by_algo = scene(&format!(
            "for _, p in ipairs(algo.fill_triangle(a, b, c, {{ rule = '{rule}' }})) do canvas.pixel(p[1], p[2]) end"
        ));
        assert!(by_algo.count(0) < 9000);
        assert_eq!(scene("canvas.polygon { centred(a), centred(b), centred(c) }").differing(&by_algo, 0), 0);
    }
}

#[test]
fn text_takes_numbers_and_latin_1_bytes() {
    let text = |text: &str| drawn(40, 13, &format!("canvas.text({text}, 0, 0)"));
    assert!(text("'é'").count(WHITE) > 10);
    assert_eq!((text("'\\xe9'"), text("1.5")), (text("'é'"), text("'1.5'")));
    assert_eq!(printed("function draw() print(canvas.text_size('héllo\\nyou')) end"), "35\t26\n");
}

#[test]
fn an_image_is_unblurred_under_every_filter() {
    for filter in ["mipmap", "linear", "nearest"] {
        let body = format!(
            "local function check(x, y) return (x + y) % 2 == 0 and '#ffffff' or '#000000' end
             canvas.image(gfx.new_texture(3, 2, check, {{ filter = '{filter}' }}), 1.5, 0)"
        );
        assert_looks(&body, &[".#.#.", "..#..", "....."]);
    }
}

#[test]
fn bad_input_is_an_error_at_its_line() {
    for (call, cause) in [
        ("rect(0, 0, -1, 1)", "the width must be at least 0"),
        ("zoom(1.5)", "the zoom must be a whole number"),
        ("grid(0)", "the step must be more than 0"),
        ("origin('centre')", "did you mean \"center\""),
        ("line(0, 0, 1, 0 / 0)", "y1 must be a finite number"),
        ("text(nil, 0, 0)", "the text must be a string or a number"),
        ("image({}, 0, 0)", "the image must be a texture"),
    ] {
        let message = error_of(&format!("function draw()\ncanvas.{call} end"));
        assert!(message.contains("scene.lua:2") && message.contains(cause), "{message}");
    }
}
