//! Tests of the real `scanlua` binary. They share one executable, as linking is slow.

mod support;
