//! A software 3D renderer driven from Lua.

mod input;
