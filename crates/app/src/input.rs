//! The keyboard and the mouse, as plain data.

use glam::DVec2;

/// Every key and mouse button, by the name that scripts use.
#[rustfmt::skip]
pub(crate) const KEY_NAMES: &[&str] = &[
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m",
    "n", "o", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z",
    "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
    "-", "=", "[", "]", "\\", ";", "'", ",", ".", "/", "`", "+", "*",
    "left", "right", "up", "down", "home", "end", "page_up", "page_down",
    "space", "enter", "tab", "backspace", "delete", "insert", "escape",
    "shift", "ctrl", "alt", "super",
    "f1", "f2", "f3", "f4", "f5", "f6", "f7", "f8", "f9", "f10", "f11", "f12",
    "mouse_left", "mouse_middle", "mouse_right",
];

/// A set of keys and mouse buttons. Names outside [`KEY_NAMES`] are never in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keys(u128);

const _: () = assert!(KEY_NAMES.len() <= u128::BITS as usize);

impl Keys {
    fn bit(name: &str) -> u128 {
        KEY_NAMES.iter().position(|known| *known == name).map_or(0, |index| 1 << index)
    }

    pub fn contains(self, name: &str) -> bool {
        self.0 & Self::bit(name) != 0
    }
}

/// What the user is doing, and has done since the last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Input {
    /// Held now.
    pub down: Keys,
    /// Went down since the last frame, even if already released.
    pub pressed: Keys,
    /// In the frame's pixels, y down.
    pub mouse: DVec2,
    pub mouse_delta: DVec2,
    /// In notches of the wheel; y is positive away from the user.
    pub scroll: DVec2,
}

impl Input {
    /// Notes that a key or button is down or up. Going down is a press; a held key's repeats are not.
    pub fn set_key(&mut self, name: &str, is_down: bool) {
        let bit = Keys::bit(name);
        if is_down {
            self.pressed.0 |= bit & !self.down.0;
            self.down.0 |= bit;
        } else {
            self.down.0 &= !bit;
        }
    }

    /// Hands over one frame's input, and keeps only what lasts: the held keys and the mouse's place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self { down: self.down, mouse: self.mouse, ..Self::default() })
    }
}
