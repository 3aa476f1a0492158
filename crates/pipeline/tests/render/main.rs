//! Whole frames, built in Rust and checked by their pixels.

mod coverage;
mod fragments;
mod history;
mod lighting;
mod sameness;
mod stage;
mod surfaces;
mod visibility;
