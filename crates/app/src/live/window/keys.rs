//! From minifb's keys to the names that scripts use.

use std::sync::mpsc::Sender;

use minifb::{InputCallback, Key};

use super::Event;

/// Hears every press and release; asking minifb for the state would miss a press that is already over.
pub(super) struct Forwarder(pub Sender<Event>);

impl InputCallback for Forwarder {
    fn add_char(&mut self, _character: u32) {}

    fn set_key_state(&mut self, key: Key, down: bool) {
        if let Some(name) = name(key) {
            self.0.send(Event::Key { name, down }).ok();
        }
    }
}

#[rustfmt::skip]
const NAMES: &[(Key, &str)] = {
    use Key::*;
    &[
        (A, "a"), (B, "b"), (C, "c"), (D, "d"), (E, "e"), (F, "f"), (G, "g"), (H, "h"), (I, "i"),
        (J, "j"), (K, "k"), (L, "l"), (M, "m"), (N, "n"), (O, "o"), (P, "p"), (Q, "q"), (R, "r"),
        (S, "s"), (T, "t"), (U, "u"), (V, "v"), (W, "w"), (X, "x"), (Y, "y"), (Z, "z"),
        (Key0, "0"), (Key1, "1"), (Key2, "2"), (Key3, "3"), (Key4, "4"),
        (Key5, "5"), (Key6, "6"), (Key7, "7"), (Key8, "8"), (Key9, "9"),
        (NumPad0, "0"), (NumPad1, "1"), (NumPad2, "2"), (NumPad3, "3"), (NumPad4, "4"),
        (NumPad5, "5"), (NumPad6, "6"), (NumPad7, "7"), (NumPad8, "8"), (NumPad9, "9"),
        (NumPadDot, "."), (NumPadSlash, "/"), (NumPadAsterisk, "*"), (NumPadMinus, "-"), (NumPadPlus, "+"),
        (Minus, "-"), (Equal, "="), (LeftBracket, "["), (RightBracket, "]"), (Backslash, "\\"), (Semicolon, ";"),
        (Apostrophe, "'"), (Comma, ","), (Period, "."), (Slash, "/"), (Backquote, "`"),
        (Left, "left"), (Right, "right"), (Up, "up"), (Down, "down"),
        (Home, "home"), (End, "end"), (PageUp, "page_up"), (PageDown, "page_down"),
        (Space, "space"), (Enter, "enter"), (NumPadEnter, "enter"), (Tab, "tab"), (Backspace, "backspace"),
        (Delete, "delete"), (Insert, "insert"), (Escape, "escape"),
        (LeftShift, "shift"), (RightShift, "shift"), (LeftCtrl, "ctrl"), (RightCtrl, "ctrl"),
        (LeftAlt, "alt"), (RightAlt, "alt"), (LeftSuper, "super"), (RightSuper, "super"),
        (F1, "f1"), (F2, "f2"), (F3, "f3"), (F4, "f4"), (F5, "f5"), (F6, "f6"),
        (F7, "f7"), (F8, "f8"), (F9, "f9"), (F10, "f10"), (F11, "f11"), (F12, "f12"),
    ]
};

fn name(key: Key) -> Option<&'static str> {
    NAMES.iter().find(|(known, _)| *known == key).map(|&(_, name)| name)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::BUTTONS;
    use super::NAMES;
    use crate::input::KEY_NAMES;

    #[test]
    fn the_window_sends_exactly_the_names_that_scripts_know() {
        let sent: BTreeSet<_> = NAMES.iter().map(|key| key.1).chain(BUTTONS.map(|button| button.1)).collect();
        assert_eq!(sent, KEY_NAMES.iter().copied().collect());
    }
}
