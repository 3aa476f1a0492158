//! Tests of the real `scanlua` binary. They share one executable, as linking is slow.

mod api;
mod assets;
mod command_line;
mod export;
mod library;
mod runaways;
mod script_errors;
mod scripts;
mod support;
mod test_command;
