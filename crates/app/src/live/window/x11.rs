//! What minifb lacks under X11, over a second connection to its window: pictures through shared memory instead of
//! the socket, clicks too short to be seen by polling, resizing, and news of being hidden or exposed.

use std::error::Error;
use std::fs::File;

use glam::{DVec2, UVec2};
use memmap2::MmapMut;
use rustix::fs::{MemfdFlags, memfd_create};
use scanlua_pipeline::Framebuffer;
use x11rb::connection::Connection as _;
use x11rb::protocol::Event as XEvent;
use x11rb::protocol::shm::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    ButtonPressEvent, ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt as _, CreateGCAux, CreateWindowAux,
    EventMask, Gcontext, ImageFormat, KeyButMask, Visibility, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::{BUTTONS, Event};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub(super) struct Companion {
    connection: RustConnection,
    window: Window,
    context: Gcontext,
    depth: u8,
    can_share: bool,
    segment: Option<Segment>,
    /// The server may still be reading the segment.
    in_use: bool,
}

/// Memory that the server maps too.
struct Segment {
    id: shm::Seg,
    memory: MmapMut,
}

impl Companion {
    pub fn attach(window: Window) -> Result<Self> {
        let (connection, _) = RustConnection::connect(None)?;
        let depth = connection.get_geometry(window)?.reply()?.depth;
        let news = EventMask::EXPOSURE | EventMask::VISIBILITY_CHANGE | EventMask::STRUCTURE_NOTIFY;
        connection.change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(news))?;
        let context = connection.generate_id()?;
        connection.create_gc(context, window, &CreateGCAux::new())?;

        // Only one client may hear a window's clicks, so an invisible child covers it, whatever its size.
        let (cover, side) = (connection.generate_id()?, i16::MAX as u16);
        let clicks = EventMask::BUTTON_PRESS | EventMask::BUTTON_RELEASE;
        let mouse = CreateWindowAux::new().event_mask(clicks | EventMask::POINTER_MOTION | EventMask::ENTER_WINDOW);
        connection.create_window(0, cover, window, 0, 0, side, side, 0, WindowClass::INPUT_ONLY, 0, &mouse)?;
        connection.map_window(cover)?.check()?;

        // A display with a host name is reached over the network, which carries no file descriptors.
        let can_share = std::env::var("DISPLAY").is_ok_and(|display| display.starts_with(':'));
        Ok(Self { connection, window, context, depth, can_share, segment: None, in_use: false })
    }

    pub fn resize(&self, size: UVec2) -> Result<()> {
        let size = ConfigureWindowAux::new().width(size.x).height(size.y);
        Ok(self.connection.configure_window(self.window, &size)?.check()?)
    }

    /// Whether the picture was shown.
    pub fn present(&mut self, picture: &Framebuffer) -> bool {
        self.can_share = self.can_share && self.put(picture).is_ok();
        self.can_share
    }

    fn put(&mut self, picture: &Framebuffer) -> Result<()> {
        if self.in_use {
            self.connection.sync()?;
        }
        let bytes: &[u8] = bytemuck::cast_slice(picture.pixels());
        let mut segment = match self.segment.take() {
            Some(segment) if segment.memory.len() >= bytes.len() => segment,
            outgrown => {
                outgrown.map(|segment| self.connection.shm_detach(segment.id)).transpose()?;
                // Untouched pages cost nothing, and a window that is being dragged larger soon needs them.
                self.share(bytes.len().next_power_of_two())?
            }
        };
        segment.memory[..bytes.len()].copy_from_slice(bytes);
        let (width, height) = (picture.width() as u16, picture.height() as u16);
        let (window, context, depth, format) = (self.window, self.context, self.depth, ImageFormat::Z_PIXMAP.into());
        #[rustfmt::skip]
        self.connection.shm_put_image(
            window, context, width, height, 0, 0, width, height, 0, 0, depth, format, true, segment.id, 0,
        )?;
        (self.segment, self.in_use) = (Some(segment), true);
        Ok(self.connection.flush()?)
    }

    fn share(&self, length: usize) -> Result<Segment> {
        let file = File::from(memfd_create("scanlua", MemfdFlags::CLOEXEC)?);
        file.set_len(length as u64)?;
        // SAFETY: the file has no name, and the server, which alone gets it, only reads it.
        #[expect(unsafe_code, reason = "mapped memory saves two copies of every picture")]
        let memory = unsafe { MmapMut::map_mut(&file) }?;
        let id = self.connection.generate_id()?;
        self.connection.shm_attach_fd(id, file, true)?.check()?;
        Ok(Segment { id, memory })
    }

    pub fn poll(&mut self, events: &mut Vec<Event>) {
        while let Ok(Some(event)) = self.connection.poll_for_event() {
            match event {
                XEvent::ShmCompletion(_) => self.in_use = false,
                XEvent::Expose(_) => events.push(Event::Exposed),
                XEvent::UnmapNotify(_) => events.push(Event::Hidden(true)),
                XEvent::MapNotify(_) => events.push(Event::Hidden(false)),
                XEvent::VisibilityNotify(news) => events.push(Event::Hidden(news.state == Visibility::FULLY_OBSCURED)),
                XEvent::EnterNotify(mouse) => events.push(Event::MouseAt(point(mouse.event_x, mouse.event_y))),
                XEvent::MotionNotify(mouse) => events.push(Event::MouseAt(point(mouse.event_x, mouse.event_y))),
                XEvent::ButtonPress(click) => events.extend(button(&click, true)),
                XEvent::ButtonRelease(click) => events.extend(button(&click, false)),
                _ => {}
            }
        }
    }
}

fn point(x: i16, y: i16) -> DVec2 {
    DVec2::new(x.into(), y.into())
}

fn button(click: &ButtonPressEvent, down: bool) -> Option<Event> {
    let (ctrl, at) = (click.state.contains(KeyButMask::CONTROL), point(click.event_x, click.event_y));
    match usize::from(click.detail) {
        number @ 1..=3 => Some(Event::button(BUTTONS[number - 1].1, down, ctrl, at)),
        number @ 4..=7 if down => Some(Event::Scroll([DVec2::Y, DVec2::NEG_Y, DVec2::X, DVec2::NEG_X][number - 4])),
        _ => None,
    }
}
