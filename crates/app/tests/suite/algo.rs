//! `algo` gives the worked values of the classic algorithms, and clear errors.

use crate::support::{error_of, printed};

const PRELUDE: &str = r#"
local window = { left = 10, right = 20, bottom = 10, top = 20 }
local function show(value)
  if type(value) == "number" then return ("%.4g"):format(value) end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for _, item in ipairs(value) do parts[#parts + 1] = show(item) end
  for _, key in ipairs { "decision", "edge", "x", "y", "points" } do
    if value[key] then parts[#parts + 1] = show(value[key]) end
  end
  return #parts == 1 and value.decision and parts[1] or "(" .. table.concat(parts, " ") .. ")"
end
local function report(...)
  local parts = table.pack(...)
  for i = 1, parts.n do parts[i] = show(parts[i]) end
  print(table.concat(parts, "; "))
end
function draw() end
"#;

#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    let calls: String = cases.iter().map(|(call, _)| format!("report({call})\n")).collect();
    let output = printed(&format!("{PRELUDE}{calls}"));
    assert_eq!(output.lines().collect::<Vec<_>>(), cases.iter().map(|case| case.1).collect::<Vec<_>>());
}

#[test]
fn lines() {
    assert_values(&[
        ("algo.line_point(3, 5, 2, 7, 2)", "1; 9"),
        ("algo.implicit_line(1, 1, 6, 2)", "1; -5; 4"),
        (
            "algo.dda(0, 0, 2, 6)",
            "((0 0) (0 1) (1 2) (1 3) (1 4) (2 5) (2 6)); \
             ((0 0) (0.3333 1) (0.6667 2) (1 3) (1.333 4) (1.667 5) (2 6))",
        ),
        ("algo.bresenham(0, 0, 6, 2)", "((0 0) (1 0) (2 1) (3 1) (4 1) (5 2) (6 2)); (-2 2 -6 -2 2 -6)"),
        ("algo.bresenham(5, 5, 10, 8)", "((5 5) (6 6) (7 6) (8 7) (9 7) (10 8)); (1 -3 3 -1 5)"),
        ("select(2, algo.bresenham(20, 10, 30, 18))", "(6 2 -2 14 10 6 2 -2 14 10)"),
        ("algo.bresenham(0, 0, 2, 1)", "((0 0) (1 1) (2 1)); (0 -2)"),
        ("algo.bresenham(2.0, 1, 0, 0)", "((2 1) (1 1) (0 0)); (0 2)"),
        ("algo.bresenham(0, 0, 2, 1, { tie = 'stay' })", "((0 0) (1 0) (2 1)); (0 2)"),
        ("algo.bresenham(4, 4, 4, 4)", "((4 4)); ()"),
    ]);
}

#[test]
fn clipping() {
    assert_values(&[
        ("algo.outcode(8, 15, window), algo.outcode(15, 22, window), algo.outcode(20, 10, window)", "1; 8; 0"),
        ("algo.clip_line(8, 15, 15, 22, window)", "(10 17 13 20); ((left 10 17) (top 13 20))"),
        ("algo.clip_line(0, 15, 15, 30, window)", "nil; ((left 10 25))"),
        ("(algo.clip_line(-1e300, 15, 1e300, 15, window))", "(10 15 20 15)"),
        (
            "algo.clip_polygon({ { 5, 15 }, { 15, 5 }, { 15, 15 } }, window)",
            "((10 10) (15 10) (15 15) (10 15)); \
             ((left ((10 10) (15 5) (15 15) (10 15))) (right ((10 10) (15 5) (15 15) (10 15))) \
             (bottom ((10 10) (15 10) (15 15) (10 15))) (top ((10 10) (15 10) (15 15) (10 15))))",
        ),
        ("algo.clip_polygon({}, window)", "(); ((left ()) (right ()) (bottom ()) (top ()))"),
    ]);
}

#[test]
fn triangles() {
    assert_values(&[
        (
            "#algo.fill_triangle({ 0, 0 }, { 5, 0 }, { 5, 5 }), #algo.fill_triangle({ 0, 0 }, { 0, 5 }, { 5, 5 })",
            "15; 10",
        ),
        ("algo.fill_triangle({ 0, 0 }, { 2, 0 }, { 2, 2 })", "((0 0) (1 0) (1 1))"),
        ("algo.fill_triangle({ 0, 0 }, { 2, 0 }, { 2, 2 }, { rule = 'bottom_right' })", "((2 1))"),
        ("algo.fill_triangle({ -1.5, -1.5 }, { -0.2, -1.5 }, { -1.5, -0.2 })", "((-1 -1))"),
    ]);
}

#[test]
fn coordinates() {
    assert_values(&[
        ("algo.to_viewport(0.5, -1, 0, { left = 10, bottom = 20, width = 100, height = 50 })", "85; 20; 0.5"),
        ("algo.nearest_pixel(23.2, 15.8)", "23; 16"),
        ("math.type((algo.nearest_pixel(23.2, 15.8)))", "integer"),
        ("algo.to_screen(0, 0, 4, 4)", "2; 2"),
        ("algo.to_screen(0, 0, 4, 4, { rule = 'top_left' })", "1; 1"),
        ("algo.to_screen(0.1, 0.1, 4, 4, { rule = 'top_left' })", "2; 1"),
        ("algo.to_cartesian(2, 2, 4, 4)", "0.5; -0.5"),
    ]);
}

#[test]
fn bad_input_is_an_error_at_its_line() {
    for (call, cause) in [
        ("dda(0, 0.5, 2, 2)", "y0 must be a whole number, not 0.5"),
        ("to_cartesian(0.5, 0, 4, 4)", "x must be a whole number"),
        ("bresenham(0, 0, 1000001, 0)", "a million"),
        ("dda(math.mininteger, 0, math.maxinteger, 0)", "a million"),
        ("dda(1e12, 0, 1e12, 1)", "an end is past the limit"),
        ("fill_triangle({ 0, 0 }, { 1e9, 0 }, { 0, 1e9 })", "a million"),
        ("fill_triangle({ 0, 0 }, { 1500, 0 }, { 0, 1500 })", "a million"),
        ("fill_triangle({ 0, 0 }, { 1e5, 0 }, { 0, 1 })", "a corner is past the limit"),
        ("outcode(0, 0, { left = 2, right = 1, bottom = 0, top = 1 })", "inverted: left is greater than right"),
        ("clip_line(0, 0, 1, 1, { left = 0, right = 1, bottom = 2, top = 1 })", "inverted: bottom is greater than top"),
        ("clip_polygon({ { 1, 2 }, { 3 } }, {})", "points[2] must be {x, y}"),
        ("bresenham(0, 0, 1, 1, { tie = 'stya' })", "did you mean \"stay\""),
    ] {
        let message = error_of(&format!("function draw() end\nalgo.{call}"));
        assert!(message.contains("scene.lua:2") && message.contains(cause), "{message}");
    }
}
