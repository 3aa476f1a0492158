//! Tests of the real `scanlua` binary. They share one executable, as linking is slow.

mod algo;
mod api;
mod assets;
mod canvas;
mod command_line;
mod documentation;
mod export;
mod library;
mod live;
mod random_calls;
mod runaways;
mod script_errors;
mod scripts;
mod shaders;
mod support;
mod test_command;
