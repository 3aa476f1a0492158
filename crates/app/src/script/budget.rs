//! The limit on a script's memory: Lua's heap, and what Rust holds for it.

use std::cell::Cell;
use std::rc::Rc;

use mlua::{Lua, WeakLua};

pub(super) const LIMIT: u64 = 4 << 30;
pub(super) const EXCEEDED: &str = "past the limit of 4 GiB of script memory";

/// How much may be reserved before unused meshes and textures are first looked for.
const SLACK: usize = 16 << 20;

/// What a finished mesh holds for each vertex and each primitive, near enough to refuse one before it is built.
pub(crate) fn mesh_memory(vertices: usize, primitives: usize) -> usize {
    vertices.saturating_mul(32).saturating_add(primitives.saturating_mul(48))
}

/// Counts meshes and textures against the limit, together with Lua's own heap.
#[derive(Clone, Debug)]
pub(crate) struct Budget(Rc<Account>);

#[derive(Debug)]
struct Account {
    limit: usize,
    held: Cell<usize>,
    collect_at: Cell<usize>,
}

/// Memory that counts against the limit until this is dropped.
pub(crate) struct Reservation {
    budget: Budget,
    lua: WeakLua,
    bytes: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(usize::try_from(LIMIT).unwrap_or(usize::MAX))
    }
}

impl Budget {
    fn new(limit: usize) -> Self {
        Self(Rc::new(Account { limit, held: Cell::new(0), collect_at: Cell::new(SLACK) }))
    }

    /// The budget of the script that `lua` runs.
    pub fn of(lua: &Lua) -> Self {
        lua.app_data_ref::<Self>().map(|budget| budget.clone()).unwrap_or_default()
    }

    /// Claims `bytes`, before they are allocated. This may collect garbage, but never runs a script's code.
    pub fn reserve(&self, lua: &Lua, bytes: usize) -> mlua::Result<Reservation> {
        let Account { limit, held, collect_at } = &*self.0;
        let wanted = || held.get().saturating_add(bytes);
        let fits = || wanted().saturating_add(lua.used_memory()) <= *limit;
        // To Lua's collector a mesh weighs a few bytes, so on its own it would let gigabytes of them pile up.
        if bytes <= *limit && (!fits() || wanted() > collect_at.get()) {
            lua.gc_collect()?;
            collect_at.set(wanted().saturating_mul(2).saturating_add(lua.used_memory() + SLACK));
        }
        if !fits() {
            return Err(mlua::Error::runtime(EXCEEDED));
        }
        held.set(wanted());
        self.enforce(lua);
        Ok(Reservation { budget: self.clone(), lua: lua.weak(), bytes })
    }

    /// Leaves Lua's heap what the reservations do not take.
    pub(super) fn enforce(&self, lua: &Lua) {
        // This fails only for a state that mlua did not make.
        let _ = lua.set_memory_limit(self.0.limit - self.0.held.get());
    }

    /// Runs our own `job` with no limit, as a script that has used up its memory still needs its error reported.
    pub(super) fn lifted<T>(&self, lua: &Lua, job: impl FnOnce() -> T) -> T {
        let _ = lua.set_memory_limit(0);
        let result = job();
        self.enforce(lua);
        result
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.0.held.update(|held| held - self.bytes);
        if let Some(lua) = self.lua.try_upgrade() {
            self.budget.enforce(&lua);
        }
    }
}

impl std::fmt::Debug for Reservation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Reservation({} bytes)", self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    #[test]
    fn reservations_and_the_heap_share_one_limit() {
        let (lua, budget) = (Lua::new(), Budget::new(10 * MIB));
        let allocate = || lua.load("big = ('x'):rep(3 << 20)").exec();
        let reservation = budget.reserve(&lua, 8 * MIB).unwrap();
        assert!(matches!(allocate(), Err(mlua::Error::MemoryError(_))));
        drop(reservation);
        allocate().unwrap();
        assert!(budget.reserve(&lua, 8 * MIB).is_err());
        assert!(budget.reserve(&lua, usize::MAX).is_err());
        assert!(budget.reserve(&lua, 6 * MIB).is_ok());
    }

    #[test]
    fn unused_reservations_are_collected_long_before_the_limit() {
        let (lua, budget) = (Lua::new(), Budget::default());
        lua.gc_stop();
        for _ in 0..1000 {
            lua.create_any_userdata(budget.reserve(&lua, MIB).unwrap()).unwrap();
            assert!(budget.0.held.get() <= 2 * SLACK);
        }
    }
}
