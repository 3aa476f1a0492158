//! The vector kernels that the pipeline is built from. They change with it, and are no stable interface.
//!
//! A tile is 16×16 blocks, and a block is 4×4 pixels: one vector of 16 lanes, at every vector width.
//! `N` is the number of samples in a pixel.

pub mod blend;
pub mod coverage;
pub mod lanes;
pub mod setup;
pub mod tile;
