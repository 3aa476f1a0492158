use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::{Options, draw, try_load};

/// Runs `body` as a frame with no time limit, and interrupts it once it has called `started()`.
fn interrupted(body: &str) -> (super::Script, Options, super::Error) {
    let options = Options { timeout: Some(Duration::MAX), ..Options::default() };
    let mut script = try_load(&format!("function draw() {body} end"), &options, None).unwrap();
    let (sender, receiver) = mpsc::channel();
    let started = script.lua().create_function(move |_, ()| Ok(sender.send(()).is_ok())).unwrap();
    script.lua().globals().set("started", started).unwrap();
    let interrupt = options.interrupt.clone();
    let raiser = thread::spawn(move || receiver.recv().map(|()| interrupt.raise()));
    let error = draw(&mut script).unwrap_err();
    raiser.join().unwrap().unwrap();
    (script, options, error)
}

#[test]
fn an_interrupt_stops_a_script_and_holds_until_cleared() {
    let (mut script, options, error) =
        interrupted("if state.ran then return end state.ran = true started() repeat until false");
    assert!(error.interrupted);
    assert!(draw(&mut script).unwrap_err().interrupted);
    assert!(try_load("", &options, None).err().unwrap().interrupted);
    options.interrupt.clear();
    assert_eq!(draw(&mut script), Ok(()));
}

#[test]
fn an_interrupt_is_not_lost_among_switching_coroutines() {
    for _ in 0..20 {
        let body = "started() while true do coroutine.wrap(function() pcall(coroutine.wrap(error)) end)() end";
        assert!(interrupted(body).2.interrupted);
    }
}

#[test]
fn a_stopped_coroutine_cannot_run_its_close_handlers_later() {
    let (mut script, options, _) = interrupted(
        "if victim then assert(not coroutine.close(victim)) return end
         victim = coroutine.create(function()
           local _ <close> = setmetatable({}, { __close = function() while true do end end })
           started()
           while true do end
         end)
         coroutine.resume(victim)",
    );
    options.interrupt.clear();
    assert_eq!(draw(&mut script), Ok(()));
}

#[test]
fn stopping_one_script_leaves_those_on_other_threads_alone() {
    let other = thread::spawn(|| super::load("local sum = 0 for i = 1, 5e6 do sum = sum + i end", None).window());
    assert!(interrupted("started() while true do end").2.interrupted);
    other.join().unwrap();
}

#[test]
fn an_interrupt_may_land_anywhere_in_the_api() {
    let body = "started()
                while true do
                  pcall(gfx.surface, {}, function() gfx.color(gfx.hsv(1, 1, 1)) gfx.rotate('wrong') end)
                  gfx.project(mat4.scale(2):inverse() * vec3(1, 2, 3):cross { 3, 2, 1 })
                  pcall(gfx.new_mesh, { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 } })
                  tostring(gfx.new_camera {}):gsub('.', string.upper)
                end";
    for _ in 0..100 {
        assert!(interrupted(body).2.interrupted);
    }
}

/// A program that uses the library may run scripts on a thread with Rust's default stack, as this test does.
#[test]
fn recursion_through_rust_fits_a_small_stack() {
    for call in [
        "string.gsub('a', '.', again)",
        "string.gsub('a', '.', setmetatable({}, { __index = again }))",
        "gfx.new_texture(1, 1, again)",
        "coroutine.wrap(again)()",
        "assert(pcall(again))",
    ] {
        let text = format!("function again() string.find(('a'):rep(199), ('a?'):rep(199)) {call} end again()");
        let error = try_load(&text, &Options::default(), None).err().unwrap();
        assert!(error.message.contains("stack overflow"), "{error}");
    }
}
