//! An OpenGL context with no window, from a library that is found at run time. The signatures are `GL/osmesa.h`'s.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::Library;

use crate::Result;

type CreateContext = unsafe extern "C" fn(attributes: *const c_int, shared: *mut c_void) -> *mut c_void;
type MakeCurrent = unsafe extern "C" fn(*mut c_void, pixels: *mut u32, kind: c_uint, c_int, c_int) -> u8;
type GetProcAddress = unsafe extern "C" fn(name: *const c_char) -> *const c_void;
type DestroyContext = unsafe extern "C" fn(*mut c_void);

const PROFILE: c_int = 0x33;
const CORE_PROFILE: c_int = 0x34;
const MAJOR_VERSION: c_int = 0x36;
const MINOR_VERSION: c_int = 0x37;

/// Never unloaded, as Mesa's threads outlive its contexts.
static LIBRARY: LazyLock<Option<Library>> = LazyLock::new(|| {
    ["libOSMesa.so.8", "libOSMesa.so.6"].into_iter().find_map(|name| unsafe { Library::new(name) }.ok())
});

fn library() -> Result<&'static Library> {
    let missing = "cannot load libOSMesa, which holds llvmpipe; on Debian or Ubuntu, run `sudo apt install libosmesa6`";
    LIBRARY.as_ref().ok_or_else(|| missing.into())
}

/// Succeeds if Mesa can be loaded. The error says how to install it.
pub fn check_installed() -> Result {
    library().map(drop)
}

/// Current on the thread that made it, which its pointer keeps it from leaving.
pub struct Context {
    handle: *mut c_void,
    destroy: DestroyContext,
    /// OSMesa wants somewhere to draw, though framebuffer objects take its place.
    window: Vec<u32>,
}

impl Context {
    pub fn new() -> Result<Self> {
        let library = library()?;
        let attributes = [PROFILE, CORE_PROFILE, MAJOR_VERSION, 3, MINOR_VERSION, 3, 0];
        unsafe {
            let destroy = *library.get::<DestroyContext>("OSMesaDestroyContext")?;
            let handle = library.get::<CreateContext>("OSMesaCreateContextAttribs")?(attributes.as_ptr(), null_mut());
            if handle.is_null() {
                return Err("Mesa offers no OpenGL 3.3".into());
            }
            let mut context = Self { handle, destroy, window: vec![0; 8 * 8] };
            let make_current = library.get::<MakeCurrent>("OSMesaMakeCurrent")?;
            if make_current(handle, context.window.as_mut_ptr(), glow::UNSIGNED_BYTE, 8, 8) == 0 {
                return Err("Mesa cannot make its context current".into());
            }
            Ok(context)
        }
    }

    pub fn functions(&self) -> Result<glow::Context> {
        unsafe {
            let address_of = library()?.get::<GetProcAddress>("OSMesaGetProcAddress")?;
            Ok(glow::Context::from_loader_function_cstr(|name| address_of(name.as_ptr())))
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        unsafe { (self.destroy)(self.handle) }
    }
}
