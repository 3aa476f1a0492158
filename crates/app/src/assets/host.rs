//! What a loader needs of the script that it works for: files, memory, and leave to go on.

use std::ops::Deref;
use std::path::Path;

use mlua::Lua;
use scanlua_pipeline::{Mesh, MeshData};

use super::{Error, Result, invalid};
use crate::script::{Budget, Files, Reservation, is_stopping, mesh_memory};

pub(crate) struct Host<'lua> {
    lua: &'lua Lua,
    pub files: Files,
    budget: Budget,
}

impl<'lua> Host<'lua> {
    pub fn of(lua: &'lua Lua) -> Self {
        let files = lua.app_data_ref::<Files>().map(|files| files.clone()).unwrap_or_default();
        Self { lua, files, budget: Budget::of(lua) }
    }

    /// Fails once the script is interrupted or out of time. Every long loop calls it.
    pub fn proceed(&self) -> Result<()> {
        if is_stopping() { Err(invalid("interrupted")) } else { Ok(()) }
    }

    /// Starts a count of memory.
    pub fn tab(&self) -> Tab<'_> {
        Tab { host: self, memory: Memory::default(), used: 0, reserved: 0 }
    }

    /// The bytes of a regular file.
    pub(super) fn read(&self, path: &Path) -> Result<Held<Vec<u8>>> {
        self.files.touch(path);
        let mut tab = self.tab();
        tab.add(path.metadata().map_or(0, |file| usize::try_from(file.len()).unwrap_or(usize::MAX)))?;
        let bytes = self.files.read(path).map_err(|error| Error::Unavailable(error.to_string()))?;
        Ok(tab.hold(bytes))
    }

    /// The text of a file, in whichever encoding it was saved.
    pub(super) fn decode(&self, bytes: &[u8]) -> Result<Held<String>> {
        let mut tab = self.tab();
        tab.add(bytes.len())?;
        Ok(tab.hold(crate::text::decode(bytes)))
    }

    pub(super) fn warn(&self, path: &Path, message: impl std::fmt::Display) {
        self.files.warn(format!("{}: {message}", path.display()));
    }
}

/// A share of the script's memory, given back on drop.
#[derive(Default)]
pub(crate) struct Memory(Vec<Reservation>);

/// A value with the share of memory that it takes.
pub(crate) struct Held<T> {
    value: T,
    _memory: Memory,
}

impl<T> Deref for Held<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// A running count of memory. Everything is added to one before it is allocated.
pub(crate) struct Tab<'host> {
    host: &'host Host<'host>,
    memory: Memory,
    used: usize,
    reserved: usize,
}

impl Tab<'_> {
    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.reserved {
            self.host.proceed()?;
            // Reserving a little ahead makes the many small additions nearly free.
            let more = (self.used - self.reserved).max(self.reserved / 64);
            self.memory.0.push(self.host.budget.reserve(self.host.lua, more).map_err(|error| match error {
                mlua::Error::RuntimeError(cause) | mlua::Error::MemoryError(cause) => invalid(cause),
                other => invalid(other),
            })?);
            self.reserved += more;
        }
        Ok(())
    }

    pub fn add_items<T>(&mut self, count: usize) -> Result<()> {
        self.add(count.saturating_mul(size_of::<T>()))
    }

    /// The first `count` of `items`, as a list.
    pub(super) fn collect<T>(&mut self, count: usize, items: impl Iterator<Item = T>) -> Result<Vec<T>> {
        self.add_items::<T>(count)?;
        let mut list = Vec::with_capacity(count);
        list.extend(items.take(count));
        Ok(list)
    }

    pub(super) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Result<()> {
        self.add_items::<T>(1)?;
        list.push(item);
        Ok(())
    }

    pub(super) fn mesh(&mut self, data: &MeshData) -> Result<Mesh> {
        self.host.proceed()?;
        let primitives = data.indices.as_ref().map_or(data.positions.len(), Vec::len) / data.topology.corners();
        // A model may have many small meshes, so a part-filled packet and the mesh's own header count too.
        self.add(mesh_memory(data.positions.len(), primitives) + size_of_val(&*data.colors) + 1024)?;
        Ok(Mesh::new(data)?)
    }

    pub fn close(self) -> Memory {
        self.memory
    }

    pub(super) fn hold<T>(self, value: T) -> Held<T> {
        Held { value, _memory: self.memory }
    }
}
