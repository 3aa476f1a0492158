//! Lines: their equations, and the two classic ways to choose their pixels.

mod bresenham;
mod dda;
mod equations;
mod walk;

pub use bresenham::{Bresenham, Tie};
pub use dda::Dda;
pub use equations::{ImplicitLine, LineExtent, line_point};
pub use walk::walk_line;
