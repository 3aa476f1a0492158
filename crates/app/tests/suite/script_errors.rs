//! What a mistake in a script is reported as.

use crate::support::{Project, error_of, printed};

#[test]
fn an_error_gives_its_place_source_hint_and_calls() {
    let project = Project::new();
    project.write("lib/shapes.lua", "local M = {}\nfunction M.tower()\n\tlocal h = math.flor(2.5)\nend\nreturn M");
    let scene = "local shapes = require 'lib.shapes'\nfunction draw()\n  gfx.surface({}, function()\n    shapes.tower()\n  end)\nend";
    let expected = "\
lib/shapes.lua:3: attempt to call a nil value (field 'flor')
    3 | local h = math.flor(2.5)
hint: did you mean 'floor'?
traceback:
  lib/shapes.lua:3: in function 'tower'
  scene.lua:4: in a function
  scene.lua:3: in function 'draw'
";
    assert_eq!(project.try_render(scene, &[]).exits(1).stderr, expected);
}

#[test]
fn each_kind_of_mistake_is_placed_and_explained() {
    for (mistake, expected) in [
        ("gfx.cueb()", "did you mean 'cube'?"),
        ("gxf.cube()", "did you mean 'gfx'?"),
        ("cube()", "did you mean 'gfx.cube'?"),
        ("local turn = 2 * pi", "did you mean 'math.pi'?"),
        ("local half = size / 2", "give it a value first"),
        ("unpack({})", "did you mean 'table.unpack'?"),
        ("local speed = 1 local x = sped * 2", "did you mean 'speed'?"),
        ("state.angle = 1 local x = state.angel + 1", "did you mean 'angle'?"),
        ("local hero = { health = 1 } local x = hero.helth + 1", "did you mean 'health'?"),
        ("local x = ('a'):uper()", "did you mean 'upper'?"),
        ("io.open('scene.lua')", "sandbox, which leaves out 'io'"),
        ("os.getenv('NAME')", "sandbox, which leaves out 'getenv'"),
        ("if 1 != 2 then end", "as ~="),
        ("x += 1", "write x = x + 1"),
        ("// a comment", "starts with --"),
        ("local s = 'open", "unfinished string"),
        ("error('plain', 0)", ": plain"),
        ("error({})", "error raised with a table value"),
        ("error({ message = 'inside' })", ": inside"),
        ("error(setmetatable({}, { __tostring = function() return 'mine' end }))", ": mine"),
        ("error(setmetatable({}, { __tostring = error }))", "__tostring fails"),
        ("error()", "the value nil"),
        ("error(42)", ": 42"),
        ("error('\\27[2J' .. ('long'):rep(1e5))", ": \u{FFFD}[2Jlong"),
        ("table.sort({ {}, {} })", "attempt to compare two table values"),
        ("table.insert({}, 5, 0)", "bad argument #2 to 'insert' (position out of bounds)"),
        ("for _ in pairs(nil) do end", "bad argument #1 to 'pairs' (table expected, got nil)"),
        ("string.find('a', '[')", "malformed pattern (missing ']')"),
        ("string.gsub('a', '.', function() error('deep') end)", ": deep"),
        ("coroutine.wrap(function() gfx.rotate('x') end)()", "gfx.rotate"),
        ("coroutine.yield()", "attempt to yield from outside a coroutine"),
        ("require 'scene.lua'", "did you mean 'scene'?"),
        ("require 'Scene'", "did you mean 'scene'?"),
    ] {
        let error = error_of(&format!("function draw()\n  {mistake}\nend"));
        assert!(error.starts_with("scene.lua:2: ") && error.contains(expected), "{mistake}\n{error}");
        assert!(error.contains(&format!("2 | {mistake}\n")) && error.len() < 3000, "{error}");
        let noise = ["[C]", "[sandbox]", "runtime error", "stack traceback", ".rs:"];
        assert!(!noise.iter().any(|noise| error.contains(noise)), "{error}");
    }
}

#[test]
fn a_character_that_lua_cannot_read_is_named() {
    for (line, expected) in [
        ("\u{a0}\u{a0}gfx.cube()", "a no-break space (U+00A0)"),
        ("print('°',\u{a0}1)", "a no-break space (U+00A0)"),
        ("gfx.\u{200b}cube()", "an invisible character (U+200B)"),
        ("gfx.color(“#ff0000”)", "use straight quotes"),
        ("gfx.translate(0, −1, 0)", "'−' is a dash (U+2212)"),
        ("local größe = 1", "'ö' (U+00F6) can stand only in a string or a comment"),
    ] {
        let error = error_of(&format!("function draw()\n{line}\nend"));
        assert!(error.starts_with("scene.lua:2: ") && error.contains(expected), "{error}");
    }
}

#[test]
fn a_traceback_leads_into_coroutines() {
    let error =
        error_of("local function fall()\n error({})\nend\nlocal step = coroutine.wrap(function() fall() end)\nstep()");
    assert!(
        error.ends_with(":2: in function 'fall'\n  scene.lua:4: in a function\n  scene.lua:5: in main chunk\n"),
        "{error}"
    );
}

#[test]
fn error_can_blame_its_caller() {
    assert!(error_of("local function check() error('bad', 2) end\ncheck()").contains("scene.lua:2: bad"));
}

#[test]
fn pcall_gives_a_string_with_the_place() {
    let scene = "function draw()
                   print('got ' .. select(2, pcall(gfx.rotate, 'x')))
                   print('got ' .. select(2, pcall(table.insert, {}, 5, 0)))
                 end";
    let output = printed(scene);
    let lines: Vec<_> = output.lines().collect();
    assert!(lines.len() == 2 && lines[0].starts_with("got scene.lua:2: gfx.rotate"), "{output}");
    assert_eq!(lines[1], "got scene.lua:3: bad argument #2 to 'insert' (position out of bounds)");
}

#[test]
fn mistakes_in_modules_name_the_module() {
    let project = Project::new();
    project.write("broken.lua", "local a = 1\nlocal b = = 2");
    project.write("circle.lua", "\nrequire 'circle'");
    project
        .try_render("require 'broken'", &[])
        .exits(1)
        .says("broken.lua:2: unexpected symbol")
        .says("scene.lua:1: in main");
    project.try_render("require 'circle'", &[]).exits(1).says("circle.lua:2: module 'circle' requires itself");
}

#[test]
fn a_long_path_is_given_whole() {
    let (project, path) = (Project::new(), format!("{}/scene.lua", "아주 긴 폴더 이름".repeat(5)));
    project.write(&path, "\nerror('here')");
    project.run(&["render", &path, "-o", "out.png"]).exits(1).says(&format!("{path}:2: here\n    2 | error('here')"));
}

#[test]
fn missing_and_misspelt_callbacks_are_pointed_out() {
    let project = Project::new();
    project.try_render("", &[]).exits(1).says("scene.lua: the scene has no function 'draw'");
    project.try_render("\nfunction drwa(t) end", &[]).exits(1).says("scene.lua:2:").says("did you mean 'draw'?");
    project.try_render("draw = 5", &[]).exits(1).says("'draw' must be a function");
    let run = project.try_render("function draw() end\nfunction updaet() end", &["--size", "8x8"]);
    run.succeeds().says("scene.lua:2: it has 'updaet': did you mean 'update'?");
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let project = Project::new();
    project.write("folder/scene.lua", "");
    let render = |path| project.run(&["render", path, "-o", "out.png"]).exits(1);
    render("folder/scnee.lua").says("folder/scnee.lua: cannot read the file").says("did you mean 'folder/scene.lua'?");
    render("folder").says("it is a folder");
}

#[test]
fn commands_that_wait_for_saves_refuse_a_missing_file_at_once() {
    let project = Project::new();
    project.write("folder/scene.lua", "");
    for (path, cause) in [("folder/scnee.lua", "did you mean 'folder/scene.lua'?"), ("folder", "it is a folder")] {
        project.run(&["run", path]).exits(1).says(cause);
        project.run(&["render", path, "-o", "out.png", "--watch"]).exits(1).says(cause);
    }
}
