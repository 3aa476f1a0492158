//! Running Lua: encodings, modules, the sandbox and determinism.

use std::process::Stdio;

use crate::support::{Project, error_of, printed};

/// What `code` prints as a scene's top level.
#[track_caller]
fn output_of(code: &str) -> String {
    printed(&format!("gfx.window {{ width = 8, height = 8 }} function draw() end {code}"))
}

#[test]
fn files_run_alike_however_they_were_saved() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for word in ["정육면체", "café"] {
        let clean = format!("-- {word}\nprint([[{word}\n]])\nfunction draw()\n  error('here')\nend\n");
        let legacy = if word == "café" { encoding_rs::WINDOWS_1252 } else { encoding_rs::EUC_KR };
        let with_interpreter = clean.replacen("--", "#!/usr/bin/env scanlua", 1);
        for saved in [
            clean.clone().into_bytes(),
            format!("\u{FEFF}{clean}").into_bytes(),
            utf16(&format!("\u{FEFF}{}", clean.replace('\n', "\r\n")), u16::to_le_bytes),
            utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            clean.replace('\n', "\r\n").into_bytes(),
            format!("\u{FEFF}{}", with_interpreter.replace('\n', "\r")).into_bytes(),
            with_interpreter.into_bytes(),
            legacy.encode(&clean).0.into_owned(),
        ] {
            let project = Project::new();
            project.write("module.lua", &saved);
            for scene in [&saved[..], b"require 'module'"] {
                let run = project.try_render(scene, &[]).exits(1).says(".lua:5: here\n    5 | error('here')\n");
                assert_eq!(run.stdout, format!("{word}\n\n"));
            }
        }
    }
}

#[test]
fn modules_are_found_from_the_scene_and_run_once() {
    let project = Project::new();
    project.write(
        "내 장면/a scene.lua",
        "print(require 'lib.도형', require 'lib.도형', (require 'kit')) function draw() end",
    );
    project.write("내 장면/lib/도형.lua", "print(...) return 'shapes'");
    project.write("내 장면/kit/init.lua", "");
    let run = project.run(&["render", "내 장면/a scene.lua", "-o", "out.png", "--size", "8x8"]).succeeds();
    assert_eq!(run.stdout, "lib.도형\tlib/도형.lua\nshapes\tshapes\ttrue\n");
}

#[test]
fn require_stays_in_the_scenes_folder() {
    let project = Project::new();
    let outside = project.write("outside.lua", "print 'reached'");
    let mut names = vec!["../outside".to_owned(), "..outside".into(), outside.with_extension("").display().to_string()];
    project.write("scenes/scene.lua", "");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, project.path("scenes/link.lua")).unwrap();
        names.push("link".into());
    }
    for name in names {
        project.write("scenes/scene.lua", format!("require [[{name}]] function draw() end"));
        let run = project.run(&["render", "scenes/scene.lua", "-o", "out.png"]);
        assert_eq!(run.exits(1).says("is outside the scene's folder").stdout, "");
    }
}

#[cfg(unix)]
#[test]
fn a_linked_scene_finds_the_modules_next_to_its_target() {
    let project = Project::new();
    project.write("real/helper.lua", "print 'found'");
    let target = project.write("real/scene.lua", "require 'helper' function draw() end");
    std::os::unix::fs::symlink(target, project.path("link.lua")).unwrap();
    assert_eq!(project.run(&["render", "link.lua", "-o", "out.png", "--size", "8x8"]).succeeds().stdout, "found\n");
}

#[test]
fn the_sandbox_has_these_names_and_no_others() {
    let names = |table| output_of(&format!("for name in pairs({table}) do print(name) end")).replace('\n', " ");
    assert_eq!(names("os"), "clock date difftime time ");
    let globals = names("_G");
    let own = ["algo", "canvas", "draw", "gfx", "input", "mat4", "sl", "state", "vec3"];
    assert_eq!(
        globals.split_whitespace().filter(|name| !own.contains(name)).collect::<Vec<_>>().join(" "),
        "_G _VERSION assert collectgarbage coroutine error getmetatable ipairs load math next os pairs pcall print \
         rawequal rawget rawlen rawset require select setmetatable string table tonumber tostring type utf8 warn xpcall"
    );
    assert!(error_of("require 'io'").contains("module 'io' not found"));
    assert_eq!(output_of("print(string.dump, load('return io, x', 'name', 't', { x = 1 })())"), "nil\tnil\t1\n");
}

#[test]
fn bytecode_is_refused() {
    let bytecode = mlua::Lua::new().load("function draw() end").into_function().unwrap().dump(true);
    let project = Project::new();
    project.write("compiled.lua", &bytecode);
    project.try_render(&bytecode, &[]).exits(1).says("binary chunk");
    project.try_render("require 'compiled'", &[]).exits(1).says("binary chunk");
    let escaped: String = bytecode.iter().map(|byte| format!("\\{byte:03}")).collect();
    project.try_render(format!("assert(load('{escaped}', 'name', 'b'))"), &[]).exits(1).says("binary chunk");
}

#[test]
fn keys_come_in_a_fixed_order() {
    let code = "local t = { 'one', 'two', b = 1, a = 1, B = 1, [true] = 1, [false] = 1, [-1] = 1, [1.5] = 1 }
                local by_pairs, by_next = {}, {}
                for key in pairs(t) do by_pairs[#by_pairs + 1] = tostring(key) end
                for key in next, t do by_next[#by_next + 1] = tostring(key) end
                print(table.concat(by_pairs, ' ')) print(table.concat(by_next, ' '))
                for _, value in pairs(setmetatable({}, { __pairs = function() return ipairs { 'own' } end })) do print(value) end";
    assert_eq!(output_of(code), "-1 1 1.5 2 B a b false true\n".repeat(2) + "own\n");
}

#[test]
fn emptying_a_big_table_with_next_is_not_quadratic() {
    let code = "local t, taken = {}, 0
                for i = 1, 30000 do t['key' .. i] = true end
                while next(t) do t[next(t)], taken = nil, taken + 1 end print(taken)";
    assert_eq!(output_of(code), "30000\n");
}

#[test]
fn random_numbers_start_from_seed_zero() {
    let expected: i64 = mlua::Lua::new().load("math.randomseed(0) return math.random(0)").eval().unwrap();
    let output = output_of("print(math.random(0)) math.randomseed() print(math.random(0))");
    assert_eq!(output, format!("{expected}\n").repeat(2));
}

#[test]
fn sorting_keeps_equal_elements_in_order() {
    let code = "local list = {}
                for i = 1, 5000 do list[i] = i end
                table.sort(list, function(a, b) return a % 3 < b % 3 end)
                for i = 2, #list do assert(list[i - 1] % 3 < list[i] % 3 or list[i - 1] + 3 == list[i]) end
                print(list[1], list[5000])";
    assert_eq!(output_of(code), "3\t5000\n");
}

#[test]
fn maths_has_the_bits_of_libm() {
    type Function = fn(f64) -> f64;
    let mut functions: Vec<(&str, Function)> = vec![
        ("math.sin(x * 9)", |x| libm::sin(x * 9.0)),
        ("math.cos(x * 9)", |x| libm::cos(x * 9.0)),
        ("math.tan(x)", libm::tan),
        ("math.asin(x)", libm::asin),
        ("math.acos(x)", libm::acos),
        ("math.atan(x, -0.3)", |x| libm::atan2(x, -0.3)),
        ("math.exp(x)", libm::exp),
        ("math.log(x)", libm::log),
        ("math.log(x, 10)", libm::log10),
    ];
    if cfg!(unix) {
        functions.push(("x ^ 2.2", |x| libm::pow(x, 2.2)));
    }
    for (expression, function) in functions {
        let output =
            output_of(&format!("for i = 1, 999 do local x = i / 1000 print(('%.17g'):format({expression})) end"));
        let expected = (1..1000).map(|i| function(f64::from(i) / 1000.0));
        assert!(output.lines().map(|line| line.parse::<f64>().unwrap()).eq(expected), "{expression}");
    }
}

#[test]
fn math_names_the_sl_function_for_a_symbol() {
    for (call, instead) in
        [("sin(x)", "sl.sin"), ("floor(x)", "sl.floor"), ("max(0, x)", "sl.max"), ("atan(1, x)", "sl.atan")]
    {
        let error = error_of(&format!("local x = setmetatable({{}}, {{ __name = 'symbol' }})\nmath.{call}"));
        assert!(error.contains("scene.lua:2: math.") && error.contains(&format!("use {instead} instead")), "{error}");
    }
}

#[test]
fn coroutines_closing_and_finalizers_behave_as_in_lua() {
    let code = "print(select(2, coroutine.running()), coroutine.isyieldable())
                local count = coroutine.wrap(function(a) print(pcall(coroutine.yield, a + 1)) return coroutine.isyieldable() end)
                print(count(1)) print(count('back'))
                local failure = {}
                print(select(2, pcall(coroutine.wrap(function()
                  local _ <close> = setmetatable({}, { __close = function() print 'closed' end })
                  error(failure)
                end))) == failure)
                setmetatable({ name = 'finalized' }, { __gc = function(object) print(object.name) end })
                collectgarbage() collectgarbage()";
    assert_eq!(output_of(code), "true\tfalse\n2\ntrue\tback\ntrue\nclosed\ntrue\nfinalized\n");
}

#[test]
fn print_survives_a_closed_pipe() {
    let project = Project::new();
    project.write("scene.lua", "for i = 1, 20000 do print('a line of text', i) end function draw() end");
    let mut command = project.command(&["render", "scene.lua", "-o", "out.png", "--size", "8x8", "--timeout", "100"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(project.picture("out.png").size(), (8, 8));
}
