//! Outcodes, Cohen–Sutherland and Sutherland–Hodgman.
//!
//! A vertex is any list of numbers: its position, then its attributes, which are interpolated with it. A plane is a
//! function that gives a vertex's signed distance, and the inside is where that is not negative. So the same two
//! routines clip to a [`Window`] in 2D and to the view volume in homogeneous coordinates.

mod cohen_sutherland;
mod crossing;
mod sutherland_hodgman;
mod window;

pub use cohen_sutherland::{clip_segment, outcode};
pub use sutherland_hodgman::clip_to_plane;
pub use window::{Edge, Point, Window};
