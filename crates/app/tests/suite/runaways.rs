//! Scripts that would never end, or would take all the memory.

use crate::support::Project;

const HELPERS: &str = "local function spin() while true do end end \
                       local function long(n) return setmetatable({}, { __len = function() return n end }) end \
                       local text, huge = ('a'):rep(1e5), math.maxinteger - 1";

/// Each of these, as the body of `draw`, ends at the time limit.
fn time_out(runaways: &[&str]) {
    for runaway in runaways {
        let run = Project::new().try_render(format!("{HELPERS} function draw() {runaway} end"), &["--timeout", "0.2"]);
        assert!(run.status == 1 && run.stderr.contains("time limit of 0.2 s"), "{runaway}\n{}", run.stderr);
    }
}

#[test]
fn loops_cannot_hide_from_the_time_limit() {
    time_out(&[
        "spin()",
        "::again:: goto again",
        "local function again() return again() end again()",
        "while true do pcall(spin) end",
        "while true do xpcall(spin, spin) end",
        "xpcall(error, spin)",
        "load(spin)",
        "error(setmetatable({}, { __tostring = spin }))",
        "while true do pcall(gfx.surface, {}, spin) end",
        "gfx.new_texture(1, 1, spin)",
        "table.sort({ 1, 2 }, spin)",
    ]);
}

#[test]
fn coroutines_cannot_hide_from_the_time_limit() {
    time_out(&[
        "coroutine.wrap(spin)()",
        "while true do coroutine.resume(coroutine.create(spin)) end",
        "coroutine.wrap(function() while true do pcall(coroutine.wrap(spin)) end end)()",
        "local step = coroutine.wrap(function() while true do coroutine.yield() end end) while true do step() end",
    ]);
}

#[test]
fn cleanup_cannot_hide_from_the_time_limit() {
    let closing = "local _ <close> = setmetatable({}, { __close = spin })";
    time_out(&[
        closing,
        &format!("pcall(function() {closing} spin() end)"),
        &format!("coroutine.wrap(function() {closing} spin() end)()"),
        &format!(
            "local c = coroutine.create(function() {closing} coroutine.yield() end) coroutine.resume(c) coroutine.close(c)"
        ),
        "setmetatable({}, { __gc = spin }) collectgarbage()",
        "setmetatable({}, { __gc = spin }) for _ = 1, 1e5 do local _ = {} end",
        "local mt = { __gc = true } setmetatable({}, mt) mt.__gc = spin collectgarbage()",
    ]);
}

#[test]
fn library_functions_cannot_hide_from_the_time_limit() {
    time_out(&[
        "text:find('.-.-.-.-b')",
        "text:match('a*a*a*a*b')",
        "for _ in text:gmatch('(a+)%1+.*b') do end",
        "text:gsub('a-a-a-b', '')",
        "while true do pcall(string.find, text, '%bab.*c') end",
        "text:gsub('', ('%0'):rep(1e6))",
        "table.move({}, 1, huge, 2)",
        "table.insert(long(huge), 1, 0)",
        "table.remove(long(huge), 1)",
        "table.sort(long(0x7ffffffe))",
        "table.concat(setmetatable({}, { __index = table.concat }), '', 1, huge)",
    ]);
}

#[test]
fn what_stock_lua_would_labour_over_is_done_at_once() {
    let scene = format!(
        "{HELPERS} function draw() end
         print(#(''):rep(huge), text:rep(50):find(text:rep(25) .. 'b', 1, true))
         never_finalized = setmetatable({{}}, {{ __gc = spin }})"
    );
    assert_eq!(Project::new().try_render(scene, &["--size", "8x8"]).succeeds().stdout, "0\tnil\n");
}

#[test]
fn the_error_names_the_limit_and_the_loop() {
    let project = Project::new();
    let scene = "local function spin()\n  while true do end\nend\nwhile true do pcall(coroutine.wrap(spin)) end";
    project.try_render(scene, &["--timeout", "1"]).exits(1).says("scene.lua:2: timed out").says("1 s to load");
    let scene = "function draw() end\nfunction update()\n  while true do end\nend";
    project
        .try_render(scene, &["--size", "8x8", "--time", "1"])
        .exits(1)
        .says("scene.lua:3: timed out")
        .says("5 s a frame");
}

#[test]
fn endless_recursion_is_an_error() {
    for call in [
        "return 1 + again()",
        "return tostring(setmetatable({}, { __tostring = again }))",
        "return (('a'):gsub('.', again))",
        "coroutine.wrap(again)()",
        "assert(pcall(again))",
    ] {
        let run = Project::new().try_render(format!("function again()\n  {call}\nend\nagain()"), &[]);
        let run = run.exits(1).says("scene.lua:2: ").says("stack overflow");
        assert!(run.stderr.lines().count() < 30, "{}", run.stderr);
    }
}

#[test]
fn a_string_past_the_memory_limit_is_refused_before_it_is_made() {
    for hog in
        ["('x'):rep(1 << 33)", "('x'):rep(1 << 62, 'abc')", "load('local s = ... return s' .. ('..s'):rep(99))(big)"]
    {
        let run = Project::new().try_render(format!("local big = ('x'):rep(50e6)\nlocal s = {hog}"), &[]);
        run.exits(1).says("scene.lua:2: past the limit of 4 GiB of script memory");
    }
}
