//! The window on the desktop: pictures in, events out.

mod keys;
#[cfg(target_os = "linux")]
mod x11;

use std::sync::mpsc::{self, Receiver};

use glam::{DVec2, UVec2};
use minifb::{Key, MouseButton, MouseMode, ScaleMode, WindowOptions};
use scanlua_pipeline::Framebuffer;

const BUTTONS: [(MouseButton, &str); 3] =
    [(MouseButton::Left, "mouse_left"), (MouseButton::Middle, "mouse_middle"), (MouseButton::Right, "mouse_right")];

/// Something that the user or the desktop did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event {
    /// A key or mouse button, by its name in scripts. A held key goes down again and again.
    Key {
        name: &'static str,
        down: bool,
    },
    MouseAt(DVec2),
    Scroll(DVec2),
    CtrlClick(DVec2),
    /// The keyboard went elsewhere, so held keys will send no release.
    FocusLost,
    /// The window has lost its pixels.
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    Exposed,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    Hidden(bool),
}

impl Event {
    fn button(name: &'static str, down: bool, ctrl: bool, at: DVec2) -> Self {
        if name == "mouse_left" && down && ctrl { Self::CtrlClick(at) } else { Self::Key { name, down } }
    }
}

pub(super) struct Window {
    #[cfg(target_os = "linux")]
    x11: Option<x11::Companion>,
    minifb: minifb::Window,
    keys: Receiver<Event>,
    title: String,
    // minifb tells states, not changes; these are the last that it told.
    mouse: Option<DVec2>,
    buttons: [bool; 3],
    focused: bool,
}

impl Window {
    pub fn open(title: &str, size: UVec2) -> Result<Self, minifb::Error> {
        let options = WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..WindowOptions::default() };
        let mut minifb = minifb::Window::new(&printable(title), size.x as usize, size.y as usize, options)?;
        minifb.set_target_fps(0);
        let (sender, keys) = mpsc::channel();
        minifb.set_input_callback(Box::new(keys::Forwarder(sender)));
        Ok(Self {
            #[cfg(target_os = "linux")]
            x11: x11::Companion::attach(minifb.get_window_handle() as usize as u32).ok(),
            minifb,
            keys,
            title: title.to_owned(),
            mouse: None,
            buttons: [false; 3],
            focused: false,
        })
    }

    pub fn is_open(&self) -> bool {
        self.minifb.is_open()
    }

    pub fn size(&self) -> UVec2 {
        let (width, height) = self.minifb.get_size();
        UVec2::new(width as u32, height as u32).max(UVec2::ONE)
    }

    pub fn set_title(&mut self, title: &str) {
        if title != self.title {
            self.minifb.set_title(&printable(title));
            title.clone_into(&mut self.title);
        }
    }

    /// Asks for a size, which the desktop may grant later or never.
    pub fn resize(&mut self, size: UVec2) {
        #[cfg(target_os = "linux")]
        if self.x11.as_ref().is_some_and(|x11| x11.resize(size).is_ok()) {
            return;
        }
        // minifb cannot resize a window, so another takes its place.
        if let Ok(mut window) = Self::open(&self.title, size) {
            let (x, y) = self.minifb.get_position();
            window.minifb.set_position(x, y);
            *self = window;
        }
    }

    /// Shows a picture of the window's size. Showing it may bring in events, which are added to `events`.
    pub fn present(&mut self, picture: &Framebuffer, events: &mut Vec<Event>) -> Result<(), minifb::Error> {
        #[cfg(target_os = "linux")]
        if self.x11.as_mut().is_some_and(|x11| x11.present(picture)) {
            return Ok(());
        }
        self.minifb.update_with_buffer(picture.pixels(), picture.width() as usize, picture.height() as usize)?;
        self.collect(events);
        Ok(())
    }

    /// Adds what has happened since the last call to `events`.
    pub fn poll(&mut self, events: &mut Vec<Event>) {
        self.minifb.update();
        self.collect(events);
    }

    fn collect(&mut self, events: &mut Vec<Event>) {
        events.extend(self.keys.try_iter());
        let focused = self.minifb.is_active();
        if std::mem::replace(&mut self.focused, focused) && !focused {
            events.push(Event::FocusLost);
        }
        let pair = |(x, y): (f32, f32)| DVec2::new(x.into(), y.into());
        let mouse = self.minifb.get_unscaled_mouse_pos(MouseMode::Pass).map(pair);
        let moved = std::mem::replace(&mut self.mouse, mouse) != mouse;
        if !self.collect_x11(events) && moved {
            events.extend(mouse.map(Event::MouseAt));
        }
        let ctrl = [Key::LeftCtrl, Key::RightCtrl].iter().any(|&key| self.minifb.is_key_down(key));
        for ((button, name), was_down) in BUTTONS.into_iter().zip(&mut self.buttons) {
            let down = self.minifb.get_mouse_down(button);
            if std::mem::replace(was_down, down) != down {
                events.push(Event::button(name, down, ctrl, mouse.unwrap_or_default()));
            }
        }
        events.extend(self.minifb.get_scroll_wheel().map(pair).map(Event::Scroll));
    }

    /// Whether the mouse's movements come this way.
    fn collect_x11(&mut self, _events: &mut Vec<Event>) -> bool {
        #[cfg(target_os = "linux")]
        if let Some(x11) = &mut self.x11 {
            x11.poll(_events);
            return true;
        }
        false
    }
}

/// minifb answers a NUL in a title by printing to standard output, and X11 limits a request's length.
fn printable(title: &str) -> String {
    title.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).take(500).collect()
}
