//! Tests of the real `scanlua` binary. They share one executable, as linking is slow.

mod runaways;
mod script_errors;
mod scripts;
mod support;
