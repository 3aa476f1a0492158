//! The `scanlua` command.

fn main() {}
