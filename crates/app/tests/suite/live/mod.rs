//! The window and the live loop.
#![cfg(target_os = "linux")]

mod controls;
mod desktop;
mod failures;
mod keys;
mod reload;
mod window;

use std::time::Duration;

use desktop::Live;

use crate::support::{BLUE, GREEN, Picture, RED};

/// A scene of 480x320 pixels, with `rest` from its second line on.
fn scene(rest: &str) -> String {
    format!("gfx.window {{ width = 480, height = 320 }}\n{rest}\n")
}

/// A scene of one colour, which runs `prologue` when it loads.
fn plain(color: u32, prologue: &str) -> String {
    scene(&format!("{prologue}\nfunction draw() gfx.clear('#{color:06x}') end"))
}

/// Whether a panel covers some, but not all, of a scene of one colour.
fn has_panel_over(color: u32) -> impl Fn(&Picture) -> bool {
    move |picture| (picture.pixels.len() / 10..picture.pixels.len()).contains(&picture.count(color))
}

/// Gives what must not happen the time to happen. A slow machine can only make a test pass here, never fail.
fn linger() {
    std::thread::sleep(Duration::from_millis(400));
}
