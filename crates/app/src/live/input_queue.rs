//! Deals the window's events out to frames, so that a slow frame loses none.

use std::collections::VecDeque;

use super::window::Event;
use crate::input::{Input, KEY_NAMES, Keys};

#[derive(Default)]
pub(super) struct InputQueue {
    events: VecDeque<Event>,
    /// The keys as they will be once every event is dealt out.
    latest: Input,
    dealt: Input,
    mouse_known: bool,
}

impl InputQueue {
    /// Whether the next frame would find the user doing anything but moving the mouse.
    pub fn is_active(&self) -> bool {
        self.dealt.down != Keys::default() || self.events.iter().any(|event| !matches!(event, Event::MouseAt(_)))
    }

    pub fn push(&mut self, event: Event) {
        match (event, self.events.back_mut()) {
            (Event::Key { name, down }, _) if self.latest.down.contains(name) != down => {
                self.latest.set_key(name, down);
                self.events.push_back(event);
            }
            (Event::FocusLost, _) => {
                let keys = KEY_NAMES.iter().filter(|name| !name.starts_with("mouse_"));
                keys.for_each(|name| self.push(Event::Key { name, down: false }));
            }
            (Event::MouseAt(at), _) if !self.mouse_known => (self.dealt.mouse, self.mouse_known) = (at, true),
            (Event::MouseAt(at), Some(Event::MouseAt(last))) => *last = at,
            (Event::MouseAt(_) | Event::Scroll(_), _) => self.events.push_back(event),
            _ => {}
        }
    }

    /// One frame's input. A key changes at most once in it, so each press is seen down, and two are never one.
    /// Nor does a button change after a movement, so a drag covers exactly what the mouse did while it was held.
    pub fn next_frame(&mut self) -> Input {
        let before = self.dealt;
        while let Some(&event) = self.events.front() {
            let input = &mut self.dealt;
            match event {
                Event::Key { name, .. } if input.down.contains(name) != before.down.contains(name) => break,
                Event::Key { name, .. } if name.starts_with("mouse_") && input.mouse != before.mouse => break,
                // A press is seen with the keys that were held for it, such as Shift.
                Event::Key { down: false, .. } if input.pressed != Keys::default() => break,
                Event::Key { name, down } => input.set_key(name, down),
                // A press is seen where it happened.
                Event::MouseAt(_) if clicked(input.pressed) => break,
                Event::MouseAt(at) => (input.mouse, input.mouse_delta) = (at, at - before.mouse),
                Event::Scroll(notches) => input.scroll += notches,
                _ => {}
            }
            self.events.pop_front();
        }
        self.dealt.take()
    }

    /// Forgets what happened while no scene was listening.
    pub fn discard(&mut self) {
        while !self.events.is_empty() {
            self.next_frame();
        }
    }
}

fn clicked(pressed: Keys) -> bool {
    ["mouse_left", "mouse_middle", "mouse_right"].iter().any(|button| pressed.contains(button))
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    fn frames(events: &[Event]) -> Vec<Input> {
        let mut queue = InputQueue::default();
        events.iter().for_each(|&event| queue.push(event));
        (0..10).map(|_| queue.next_frame()).collect()
    }

    fn key(name: &'static str, down: bool) -> Event {
        Event::Key { name, down }
    }

    #[test]
    fn quick_presses_each_get_a_frame_and_repeats_get_none() {
        let frames = frames(&[key("a", true), key("a", true), key("a", false), key("a", true), key("a", false)]);
        let presses: Vec<_> = frames.iter().filter(|input| input.pressed.contains("a")).collect();
        assert_eq!(presses.len(), 2);
        assert!(presses.iter().all(|input| input.down.contains("a")));
    }

    #[test]
    fn a_quick_drag_moves_only_while_the_button_is_held() {
        let at = |x| Event::MouseAt(DVec2::new(x, 0.0));
        let frames = frames(&[
            at(1.0),
            at(10.0),
            key("mouse_left", true),
            at(20.0),
            at(35.0),
            key("mouse_left", false),
            at(90.0),
        ]);
        let held = frames.iter().filter(|input| input.down.contains("mouse_left"));
        assert_eq!(held.map(|input| input.mouse_delta.x).sum::<f64>(), 25.0);
        assert_eq!(frames.iter().find(|input| input.pressed.contains("mouse_left")).unwrap().mouse.x, 10.0);
        assert_eq!(frames[9].mouse.x, 90.0);
    }

    #[test]
    fn losing_the_focus_releases_keys() {
        let frames = frames(&[key("alt", true), Event::FocusLost]);
        assert!(frames[0].down.contains("alt") && !frames[1].down.contains("alt"));
    }

    #[test]
    fn a_press_is_seen_with_a_modifier_that_was_released_right_after_it() {
        let mut queue = InputQueue::default();
        queue.push(Event::Key { name: "shift", down: true });
        queue.next_frame();
        queue.push(Event::Key { name: "left", down: true });
        queue.push(Event::Key { name: "shift", down: false });
        let input = queue.next_frame();
        assert!(input.pressed.contains("left") && input.down.contains("shift"));
        assert!(!queue.next_frame().down.contains("shift"));
    }
}
