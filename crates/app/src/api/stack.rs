//! C functions that read their arguments straight off Lua's stack.
//!
//! mlua's safe functions cost several times what a transform call may, so a [`Quick`] function goes first. It handles
//! the usual arguments, and declines anything else, which the safe binding then handles or reports.
//!
//! Lua raises errors with `longjmp`, which skips destructors. [`Slot`] makes only calls that never raise, and those
//! that may are made in [`enter`], which by then owns nothing.
#![expect(unsafe_code, reason = "Lua's C API")]

use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::ptr::null_mut;
use std::rc::Rc;

use glam::DVec3;
use mlua::{Function, LightUserData, Lua, Result, Table, ffi, lua_State};

use super::handle::Handle;
use super::recorder::Recorder;
use super::vec3;

/// Returns `None` to decline, and must then have changed nothing.
pub(super) type Quick = fn(Stack, &mut Recorder) -> Option<Reply>;

/// What a quick function does to end its call.
#[derive(Clone, Copy)]
pub(super) enum Reply {
    Nothing,
    Number(f64),
    Vector(DVec3),
    Color([f64; 4]),
    /// Returns this item of the first argument.
    Item(i64),
    /// Stores a number as this item of the first argument.
    Store(i64, f64),
    /// Returns the module's member that the second argument names.
    Member,
}

const RECORDER: c_int = ffi::lua_upvalueindex(1);
const QUICK: c_int = ffi::lua_upvalueindex(2);
const FALLBACK: c_int = ffi::lua_upvalueindex(3);
const MODULE: c_int = ffi::lua_upvalueindex(4);
const VEC3_METATABLE: c_int = ffi::lua_upvalueindex(5);

/// Owns the recorders that closures point at. mlua drops app data only after it has closed the state.
#[derive(Default)]
struct Owners(Vec<Rc<RefCell<Recorder>>>);

/// A function that tries `quick`, and then `fallback`.
pub(super) fn closure(
    lua: &Lua,
    recorder: &Rc<RefCell<Recorder>>,
    quick: Quick,
    fallback: Function,
    module: &Table,
) -> Result<Function> {
    let mut owners = lua.remove_app_data::<Owners>().unwrap_or_default();
    owners.0.push(recorder.clone());
    lua.set_app_data(owners);
    let [recorder, quick] = [Rc::as_ptr(recorder) as *mut c_void, quick as *mut c_void].map(LightUserData);
    let upvalues = (recorder, quick, fallback, module, vec3::metatable(lua)?);
    // SAFETY: the stack holds the five upvalues, and the call is protected.
    unsafe { lua.exec_raw(upvalues, |state| ffi::lua_pushcclosure(state, enter, 5)) }
}

unsafe extern "C-unwind" fn enter(state: *mut lua_State) -> c_int {
    // SAFETY: `closure` set the upvalues, and scripts have no `debug` library to change them. Lua leaves a C function
    // room for 20 values, and no path here pushes more than six.
    unsafe {
        let recorder = &*ffi::lua_touserdata(state, RECORDER).cast::<RefCell<Recorder>>();
        let quick = std::mem::transmute::<*mut c_void, Quick>(ffi::lua_touserdata(state, QUICK));
        let stack = Stack { state, call: PhantomData };
        let reply = recorder.try_borrow_mut().ok().and_then(|mut recorder| quick(stack, &mut recorder));
        let push_list = |numbers: &[f64]| {
            ffi::lua_createtable(state, numbers.len() as c_int, 0);
            for (item, &number) in (1..).zip(numbers) {
                ffi::lua_pushnumber(state, number);
                ffi::lua_rawseti(state, -2, item);
            }
        };
        match reply {
            Some(Reply::Nothing) => return 0,
            Some(Reply::Number(number)) => ffi::lua_pushnumber(state, number),
            Some(Reply::Color(channels)) => push_list(&channels),
            Some(Reply::Vector(vector)) => {
                push_list(&vector.to_array());
                ffi::lua_pushvalue(state, VEC3_METATABLE);
                ffi::lua_setmetatable(state, -2);
            }
            Some(Reply::Item(item)) if stack.arg(1).is_table() => _ = ffi::lua_rawgeti(state, 1, item),
            Some(Reply::Store(item, number)) if stack.arg(1).is_table() => {
                ffi::lua_pushnumber(state, number);
                ffi::lua_rawseti(state, 1, item);
                return 0;
            }
            Some(Reply::Member) if stack.arg(2).text().is_some() => {
                ffi::lua_pushvalue(state, 2);
                if ffi::lua_rawget(state, MODULE) == ffi::LUA_TNIL {
                    ffi::lua_pop(state, 1);
                    return fall_back(state);
                }
            }
            _ => return fall_back(state),
        }
        1
    }
}

#[cold]
unsafe fn fall_back(state: *mut lua_State) -> c_int {
    // SAFETY: as in `enter`, whose stack holds just its arguments.
    unsafe {
        ffi::lua_pushvalue(state, FALLBACK);
        ffi::lua_insert(state, 1);
        ffi::lua_call(state, ffi::lua_gettop(state) - 1, ffi::LUA_MULTRET);
        ffi::lua_gettop(state)
    }
}

/// The arguments of a running call.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    state: *mut lua_State,
    call: PhantomData<&'a ()>,
}

impl<'a> Stack<'a> {
    /// Counted from 1.
    #[inline]
    pub fn arg(self, position: c_int) -> Slot<'a> {
        assert!((1..=8).contains(&position));
        // SAFETY: an index within the stack's room may be past its top.
        Slot { stack: self, index: position, kind: unsafe { ffi::lua_type(self.state, position) } }
    }
}

/// A value that stays on the stack for `'a`. Each reader checks its `kind` first, which is what makes it safe.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    stack: Stack<'a>,
    index: c_int,
    kind: c_int,
}

impl<'a> Slot<'a> {
    #[inline]
    pub fn is_nil(self) -> bool {
        self.kind == ffi::LUA_TNIL || self.kind == ffi::LUA_TNONE
    }

    #[inline]
    pub fn is_table(self) -> bool {
        self.kind == ffi::LUA_TTABLE
    }

    #[inline]
    pub fn boolean(self) -> Option<bool> {
        (self.kind == ffi::LUA_TBOOLEAN).then(|| unsafe { ffi::lua_toboolean(self.stack.state, self.index) != 0 })
    }

    /// A finite number.
    #[inline]
    pub fn number(self) -> Option<f64> {
        let read = || unsafe { ffi::lua_tonumberx(self.stack.state, self.index, null_mut()) };
        (self.kind == ffi::LUA_TNUMBER).then(read).filter(|number| number.is_finite())
    }

    #[inline]
    pub fn text(self) -> Option<&'a [u8]> {
        (self.kind == ffi::LUA_TSTRING).then(|| unsafe {
            let mut length = 0;
            let start = ffi::lua_tolstring(self.stack.state, self.index, &mut length);
            std::slice::from_raw_parts(start.cast(), length)
        })
    }

    /// A list of exactly `N` finite numbers.
    #[inline]
    pub fn numbers<const N: usize>(self) -> Option<[f64; N]> {
        const { assert!(N <= 4) };
        let state = self.stack.state;
        if !self.is_table() || unsafe { ffi::lua_rawlen(state, self.index) } as usize != N {
            return None;
        }
        let mut numbers = [0.0; N];
        for (item, number) in (1..).zip(&mut numbers) {
            let kind = unsafe { ffi::lua_rawgeti(state, self.index, item) };
            *number = Slot { index: -1, kind, ..self }.number().unwrap_or(f64::NAN);
        }
        unsafe { ffi::lua_pop(state, N as c_int) };
        numbers.iter().all(|number| number.is_finite()).then_some(numbers)
    }

    /// What a [`Handle`] holds.
    #[inline]
    pub fn handle<T: 'static>(self) -> Option<Rc<T>> {
        let address = || unsafe { ffi::lua_touserdata(self.stack.state, self.index) };
        Handle::at((self.kind == ffi::LUA_TUSERDATA).then(address)?)
    }

    /// Visits each key and value of a table, until `visit` declines.
    #[inline]
    pub fn fields(self, mut visit: impl FnMut(Slot, Slot) -> Option<()>) -> Option<()> {
        let state = self.is_table().then_some(self.stack.state)?;
        unsafe {
            let top = ffi::lua_gettop(state);
            let slot = |index| Slot { index, kind: ffi::lua_type(state, index), ..self };
            let mut outcome = Some(());
            ffi::lua_pushnil(state);
            while outcome.is_some() && ffi::lua_next(state, self.index) != 0 {
                outcome = visit(slot(top + 1), slot(top + 2));
                ffi::lua_pop(state, 1);
            }
            ffi::lua_settop(state, top);
            outcome
        }
    }
}
