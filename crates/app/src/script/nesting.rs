//! Keeps a recursion that passes through Rust from overflowing the thread's stack.

use std::cell::Cell;

/// Lua's own limit of 200 reckons with the small frames of C. Unoptimised, each of these takes over 10 KiB.
const DEEPEST: u32 = 40;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

/// Runs the `body` of a Rust function that may call back into the script.
pub(crate) fn nested<T>(body: impl FnOnce() -> mlua::Result<T>) -> mlua::Result<T> {
    let depth = DEPTH.get();
    if depth == DEEPEST {
        return Err(mlua::Error::runtime(format!("stack overflow: callbacks are nested more than {DEEPEST} deep")));
    }
    DEPTH.set(depth + 1);
    let result = body();
    DEPTH.set(depth);
    result
}
