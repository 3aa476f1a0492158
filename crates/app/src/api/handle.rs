//! Userdata that can be found by its address, which is all that a quick function can see of one.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_void;
use std::ops::Deref;
use std::rc::Rc;

use mlua::{AnyUserData, Lua, Result, UserData};
use rustc_hash::FxHashMap;

thread_local! {
    /// The value of each handle on this thread. A Lua state stays on its thread, and never moves a userdata.
    static VALUES: RefCell<FxHashMap<*const c_void, Rc<dyn Any>>> = RefCell::default();
}

/// A value as a script holds it.
pub(super) struct Handle<T> {
    value: Rc<T>,
    address: *const c_void,
}

impl<T: 'static> Handle<T> {
    pub fn create(lua: &Lua, value: T) -> Result<AnyUserData>
    where
        Self: UserData,
    {
        let value = Rc::new(value);
        let data = lua.create_userdata(Self { value: value.clone(), address: std::ptr::null() })?;
        let address = data.to_pointer();
        data.borrow_mut_scoped(|handle: &mut Self| handle.address = address)?;
        VALUES.with_borrow_mut(|values| values.insert(address, value));
        Ok(data)
    }

    /// The value of the userdata at `address`, if it is a `Handle<T>` that has not been collected.
    #[inline]
    pub fn at(address: *const c_void) -> Option<Rc<T>> {
        VALUES.with_borrow(|values| values.get(&address).cloned())?.downcast().ok()
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        // This fails only when the thread is ending, and the table has gone first.
        let _ = VALUES.try_with(|values| values.borrow_mut().remove(&self.address));
    }
}
