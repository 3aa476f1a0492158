//! All that the runtime needs of Lua's C API and of signals.
//!
//! Lua raises an error by a long jump, so nothing here holds a value with a destructor across a call into Lua.
//! Each `extern "C-unwind"` function is called by Lua alone, with a valid state and 20 free stack slots.
#![expect(unsafe_code, reason = "mlua can neither hook a running state nor make a function as cheap as a stock one")]

use std::ffi::{CStr, c_int};
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

use mlua::ffi::{self, lua_CFunction, lua_State};
use mlua::{Function, IntoLuaMulti, Lua, LuaString, Result, Thread};

pub(super) use signal::Poker;

/// The registry key of the traceback from where a script was first stopped.
const STOPPED_AT: &CStr = c"scanlua.stopped_at";

thread_local! {
    /// The coroutine that this thread is running, or null. It is atomic as the signal handler reads it.
    static RUNNING: AtomicPtr<lua_State> = const { AtomicPtr::new(null_mut()) };
    static STOP: Arc<AtomicBool> = Arc::default();
}

/// The flag that tells this thread's script to stop.
pub(super) fn stop_flag() -> Arc<AtomicBool> {
    STOP.with(Arc::clone)
}

/// Whether this thread's script was interrupted or is out of time. Long work in Rust should ask, and give up.
pub(crate) fn is_stopping() -> bool {
    STOP.try_with(|stop| stop.load(Ordering::Relaxed)).unwrap_or(false)
}

fn set_running(state: *mut lua_State) -> *mut lua_State {
    RUNNING.with(|running| running.swap(state, Ordering::SeqCst))
}

/// Any hook slows every instruction of Lua 5.4, so there is none until a script must stop. Another thread may not
/// install it, as that walks a call stack which is changing, but a signal handler on Lua's own thread may.
#[cfg(unix)]
mod signal {
    use std::sync::Once;
    use std::sync::atomic::Ordering;
    use std::{mem, ptr};

    /// The instructions between two looks at the stop flag while all is well. Zero means that there are no looks.
    pub const CHECK_EVERY: libc::c_int = 0;
    /// Ignored by default, so a stray one harms nothing.
    const SIGNAL: libc::c_int = libc::SIGURG;

    /// Makes the script on one thread look at its stop flag.
    pub struct Poker(libc::pthread_t);

    // SAFETY: a thread's id is a pointer on some systems, but means the same on every thread.
    unsafe impl Send for Poker {}

    extern "C" fn on_signal(_: libc::c_int) {
        let state = super::RUNNING.with(|running| running.load(Ordering::SeqCst));
        if !state.is_null() {
            // SAFETY: `within` keeps the running coroutine alive, and `lua_sethook` is made for signal handlers.
            unsafe { super::arm(state) }
        }
    }

    impl Poker {
        pub fn of_this_thread() -> Self {
            static HANDLER: Once = Once::new();
            // SAFETY: zeroes are valid for these C structures, and each pointer is to a live local.
            unsafe {
                HANDLER.call_once(|| {
                    let mut action: libc::sigaction = mem::zeroed();
                    action.sa_sigaction = on_signal as *const () as usize;
                    action.sa_flags = libc::SA_RESTART;
                    libc::sigaction(SIGNAL, &action, ptr::null_mut());
                });
                let mut signals = mem::zeroed();
                libc::sigemptyset(&mut signals);
                libc::sigaddset(&mut signals, SIGNAL);
                libc::pthread_sigmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut());
                Self(libc::pthread_self())
            }
        }

        pub fn poke(&self) {
            // SAFETY: the watchdog pokes only while it holds the lock that the thread needs to end its call.
            unsafe { libc::pthread_kill(self.0, SIGNAL) };
        }
    }
}

/// Without signals, the hook stays on.
#[cfg(not(unix))]
mod signal {
    pub const CHECK_EVERY: std::ffi::c_int = 1000;

    pub struct Poker;

    impl Poker {
        pub fn of_this_thread() -> Self {
            Self
        }

        pub fn poke(&self) {}
    }
}

/// Hooks every instruction, so that `pcall` gains nothing, and every call, which a loop in C may make.
unsafe fn arm(state: *mut lua_State) {
    unsafe { ffi::lua_sethook(state, Some(hook), ffi::LUA_MASKCOUNT | ffi::LUA_MASKCALL, 1) }
}

unsafe fn disarm(state: *mut lua_State) {
    let mask = if signal::CHECK_EVERY > 0 { ffi::LUA_MASKCOUNT } else { 0 };
    unsafe { ffi::lua_sethook(state, Some(hook), mask, signal::CHECK_EVERY) }
}

unsafe extern "C-unwind" fn hook(state: *mut lua_State, _: *mut ffi::lua_Debug) {
    unsafe {
        if !is_stopping() {
            return disarm(state);
        }
        arm(state);
        if ffi::lua_getfield(state, ffi::LUA_REGISTRYINDEX, STOPPED_AT.as_ptr()) == ffi::LUA_TNIL {
            ffi::luaL_traceback(state, state, std::ptr::null(), 0);
            ffi::lua_setfield(state, ffi::LUA_REGISTRYINDEX, STOPPED_AT.as_ptr());
        }
        ffi::lua_pushliteral(state, c"the script was stopped");
        ffi::lua_error(state)
    }
}

/// The traceback from where the hook first stopped the script, if it has since the last call.
pub(super) fn take_stopped_at(lua: &Lua) -> Result<Option<String>> {
    let key = STOPPED_AT.to_string_lossy();
    let traceback: Option<LuaString> = lua.named_registry_value(&key)?;
    lua.unset_named_registry_value(&key)?;
    Ok(traceback.map(|text| text.to_string_lossy()))
}

/// Wraps `coroutine.resume` or `coroutine.close`, so that a stop reaches the coroutine, and then whatever ran it.
pub(super) fn stoppable(lua: &Lua, stock: Function) -> Result<Function> {
    unsafe extern "C-unwind" fn within(state: *mut lua_State) -> c_int {
        unsafe {
            ffi::luaL_checktype(state, 1, ffi::LUA_TTHREAD);
            let coroutine = ffi::lua_tothread(state, 1);
            if ffi::lua_status(coroutine) > ffi::LUA_YIELD && ffi::lua_gethookcount(coroutine) == 1 {
                // It died inside the hook, which leaves hooks off for good: nothing could stop its `__close`.
                ffi::lua_pushboolean(state, 0);
                ffi::lua_pushliteral(state, c"cannot resume dead coroutine");
                return 2;
            }
            if is_stopping() {
                arm(coroutine);
            } else {
                disarm(coroutine);
            }
            // Slot 1 keeps the coroutine alive for as long as the signal handler can reach it.
            ffi::lua_pushvalue(state, 1);
            ffi::lua_pushvalue(state, ffi::lua_upvalueindex(1));
            ffi::lua_rotate(state, 1, 2);
            let outer = set_running(coroutine);
            let status = ffi::lua_pcall(state, ffi::lua_gettop(state) - 2, ffi::LUA_MULTRET, 0);
            set_running(outer);
            if is_stopping() && !outer.is_null() {
                arm(state);
            }
            if status == ffi::LUA_OK { ffi::lua_gettop(state) - 1 } else { ffi::lua_error(state) }
        }
    }
    closure(lua, within, stock)
}

/// The calls that a coroutine was in when it died or yielded.
pub(super) fn traceback(lua: &Lua, coroutine: &Thread) -> Result<String> {
    // SAFETY: the one argument is a thread.
    let text: LuaString = unsafe {
        lua.exec_raw(coroutine, |state| {
            ffi::luaL_traceback(state, ffi::lua_tothread(state, 1), std::ptr::null(), 0);
            ffi::lua_replace(state, 1);
        })
    }?;
    Ok(text.to_string_lossy())
}

fn closure(lua: &Lua, function: lua_CFunction, upvalues: impl IntoLuaMulti) -> Result<Function> {
    // SAFETY: the stack holds the upvalues alone, and each caller passes those that its function reads.
    unsafe { lua.exec_raw(upvalues, |state| ffi::lua_pushcclosure(state, function, ffi::lua_gettop(state))) }
}

/// Runs upvalue 1, a C function without upvalues of its own, in the caller's place: no second call is made.
unsafe fn continue_in_stock(state: *mut lua_State) -> c_int {
    unsafe { ffi::lua_tocfunction(state, ffi::lua_upvalueindex(1)).map_or(0, |stock| stock(state)) }
}

/// When a call cannot be left to the stock function.
#[derive(Clone, Copy)]
pub(super) enum When {
    MoreArgumentsThan1,
    MoreArgumentsThan2,
    MetatableHasFinalizer,
}

/// A function that costs what `stock` does, and calls `careful` instead `when` it has to.
pub(super) fn detour(lua: &Lua, stock: Function, careful: Function, when: When) -> Result<Function> {
    unsafe fn choose(state: *mut lua_State, is_careful: bool) -> c_int {
        unsafe {
            if !is_careful {
                return continue_in_stock(state);
            }
            ffi::lua_pushvalue(state, ffi::lua_upvalueindex(2));
            ffi::lua_insert(state, 1);
            ffi::lua_call(state, ffi::lua_gettop(state) - 1, ffi::LUA_MULTRET);
            ffi::lua_gettop(state)
        }
    }
    unsafe extern "C-unwind" fn by_count<const MOST: c_int>(state: *mut lua_State) -> c_int {
        unsafe { choose(state, ffi::lua_gettop(state) > MOST) }
    }
    unsafe extern "C-unwind" fn by_finalizer(state: *mut lua_State) -> c_int {
        unsafe {
            if ffi::lua_type(state, 2) != ffi::LUA_TTABLE {
                return continue_in_stock(state);
            }
            ffi::lua_pushvalue(state, ffi::lua_upvalueindex(3));
            let has_finalizer = ffi::lua_rawget(state, 2) != ffi::LUA_TNIL;
            ffi::lua_settop(state, 2);
            choose(state, has_finalizer)
        }
    }
    match when {
        When::MoreArgumentsThan1 => closure(lua, by_count::<1>, (stock, careful)),
        When::MoreArgumentsThan2 => closure(lua, by_count::<2>, (stock, careful)),
        When::MetatableHasFinalizer => closure(lua, by_finalizer, (stock, careful, "__gc")),
    }
}

/// Raises upvalue 2 if an argument is a shader's symbolic value.
unsafe fn refuse_symbols(state: *mut lua_State) {
    unsafe {
        for index in 1..=ffi::lua_gettop(state) {
            if ffi::lua_type(state, index) != ffi::LUA_TNUMBER
                && ffi::luaL_getmetafield(state, index, c"__name".as_ptr()) != ffi::LUA_TNIL
            {
                ffi::lua_pushliteral(state, c"symbol");
                if ffi::lua_rawequal(state, -1, -2) != 0 {
                    ffi::luaL_error(state, c"%s".as_ptr(), ffi::lua_tostring(state, ffi::lua_upvalueindex(2)));
                }
                ffi::lua_pop(state, 2);
            }
        }
    }
}

#[inline]
unsafe fn number(state: *mut lua_State, index: c_int) -> f64 {
    unsafe {
        let mut is_number = 0;
        let number = ffi::lua_tonumberx(state, index, &mut is_number);
        if is_number == 0 {
            refuse_symbols(state);
            return ffi::luaL_checknumber(state, index);
        }
        number
    }
}

unsafe fn optional_number(state: *mut lua_State, index: c_int) -> Option<f64> {
    unsafe { (ffi::lua_isnoneornil(state, index) == 0).then(|| number(state, index)) }
}

/// `math[name]`, on `libm` where C libraries differ. Given a shader's value, it raises `refusal`.
pub(super) fn math_function(lua: &Lua, name: &str, stock: Function, refusal: String) -> Result<Function> {
    macro_rules! function {
        ($result:path $(, $second:ident)?) => {{
            unsafe extern "C-unwind" fn function(state: *mut lua_State) -> c_int {
                unsafe { ffi::lua_pushnumber(state, $result(number(state, 1) $(, $second(state, 2))?)) };
                1
            }
            function
        }};
    }
    unsafe extern "C-unwind" fn exact(state: *mut lua_State) -> c_int {
        unsafe {
            refuse_symbols(state);
            continue_in_stock(state)
        }
    }
    let function: lua_CFunction = match name {
        "sin" => function!(libm::sin),
        "cos" => function!(libm::cos),
        "tan" => function!(libm::tan),
        "asin" => function!(libm::asin),
        "acos" => function!(libm::acos),
        "atan" | "atan2" => function!(super::math::atan, optional_number),
        "sinh" => function!(libm::sinh),
        "cosh" => function!(libm::cosh),
        "tanh" => function!(libm::tanh),
        "exp" => function!(libm::exp),
        "log" => function!(super::math::log, optional_number),
        "log10" => function!(libm::log10),
        "pow" => function!(libm::pow, number),
        "sqrt" => function!(f64::sqrt),
        _ => exact,
    };
    closure(lua, function, (stock, refusal))
}

/// Lua's `^` calls C's `pow`, whose last bit varies between C libraries. The linker prefers this one.
#[cfg(unix)]
#[unsafe(no_mangle)]
extern "C" fn pow(base: f64, exponent: f64) -> f64 {
    libm::pow(base, exponent)
}
