//! The main thread's loop: the user's keys, the pace of frames, and what the window shows.

use std::time::{Duration, Instant};

use glam::UVec2;

use super::input_queue::InputQueue;
use super::overlay::{Overlay, Status};
use super::player::{News, Player};
use super::stage::{Cue, Load};
use super::timings::{Benchmark, Timings};
use super::window::{Event, Window};
use crate::Error;
use crate::cli::VIEWS;
use crate::commands::tell;
use crate::input::Input;

const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// The longest `dt`, so that a laptop's sleep or a slow load does not throw a simulation.
const LONGEST_DT: Duration = Duration::from_millis(500);
/// How often the window is asked for events while no frames run.
const IDLE_POLL: Duration = Duration::from_millis(25);
/// A script that has been at one frame for this long is shown to be busy.
const SLOW_SCRIPT: Duration = Duration::from_secs(1);

pub(super) struct Session {
    window: Window,
    player: Player,
    overlay: Overlay,
    timings: Timings,
    benchmark: Option<Benchmark>,
    events: Vec<Event>,
    input: InputQueue,
    /// Tells a press from a held key's repeats.
    held: Input,
    paused: bool,
    hidden: bool,
    quitting: bool,
    needs_paint: bool,
    /// Presses of F7 that have had no frame yet.
    steps: u32,
    inspect: Option<UVec2>,
    /// The size that the scene last declared, and the one that it was last given.
    declared_size: Option<UVec2>,
    cued_size: UVec2,
    last_cue: Instant,
    next_cue: Instant,
}

impl Session {
    pub fn new(window: Window, player: Player) -> Self {
        Self {
            overlay: Overlay::default(),
            timings: Timings::new(),
            benchmark: Benchmark::from_environment(),
            events: Vec::new(),
            input: InputQueue::default(),
            held: Input::default(),
            paused: false,
            hidden: false,
            quitting: false,
            needs_paint: true,
            steps: 0,
            inspect: None,
            declared_size: player.setup.size,
            cued_size: window.size(),
            last_cue: Instant::now(),
            next_cue: Instant::now(),
            window,
            player,
        }
    }

    pub fn run(mut self, mut news: Option<News>) -> Result<(), Error> {
        loop {
            if let Some(news) = news {
                self.hear(news)?;
            }
            let size = self.window.size();
            self.window.poll(&mut self.events);
            self.needs_paint |= self.window.size() != size;
            for event in std::mem::take(&mut self.events) {
                self.handle(event);
            }
            if self.quitting || !self.window.is_open() {
                return Ok(());
            }
            // Before painting, so that the other threads work meanwhile.
            let deadline = self.cue();
            self.paint()?;
            news = self.player.wait(deadline);
        }
    }

    fn hear(&mut self, news: News) -> Result<(), Error> {
        let setup = &self.player.setup;
        self.window.set_title(&setup.title);
        if let Some(size) = setup.size.filter(|&size| Some(size) != self.declared_size) {
            (self.declared_size, self.cued_size) = (Some(size), size);
            self.window.resize(size);
        }
        match news {
            News::Recorded => return Ok(()),
            News::History { pixel, text } => {
                tell(&text);
                self.overlay.history = Some((pixel, text));
            }
            News::Picture { mends } => {
                if mends {
                    tell(format_args!("{} runs again", self.player.source.name()));
                }
                if let Some(job) = self.player.shown() {
                    self.timings.add_frame(job);
                }
                if let Some(report) = self.benchmark.as_mut().and_then(Benchmark::add_frame) {
                    tell(report);
                    self.quitting = true;
                }
            }
            News::Failed(error) if self.benchmark.is_some() => return Err(error.into()),
            News::Failed(error) => tell(error),
        }
        self.needs_paint = true;
        Ok(())
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Key { name, down } => {
                self.held.set_key(name, down);
                // Holding F7 goes on stepping.
                let is_press = self.held.take().pressed.contains(name) || down && name == "f7" && self.steps == 0;
                // The window's own keys must not make a paused scene draw.
                if is_press && self.press(name) && self.paused {
                    return;
                }
            }
            Event::CtrlClick(at) => self.inspect = Some(at.as_uvec2()),
            Event::FocusLost => self.held = Input::default(),
            Event::Exposed => self.needs_paint = true,
            Event::Hidden(hidden) => self.hidden = hidden,
            Event::MouseAt(_) | Event::Scroll(_) => {}
        }
        self.input.push(event);
    }

    /// Whether `key` is one of the window's own.
    fn press(&mut self, key: &str) -> bool {
        match key {
            "escape" => self.quitting = true,
            "f1" => self.overlay.help ^= true,
            "f2" => self.overlay.timings ^= true,
            "f3" => {
                let mut views = VIEWS.iter().map(|&(_, show)| show).cycle();
                self.player.show =
                    views.by_ref().skip_while(|&show| show != self.player.show).nth(1).unwrap_or_default();
            }
            "f5" => self.player.want_load(Load::Restart),
            "f6" => (self.paused, self.steps) = (!self.paused, 0),
            "f7" => (self.paused, self.steps) = (true, self.steps + 1),
            "f12" => {
                let message = match super::save_picture(&self.player) {
                    Ok(path) => format!("saved {}", path.display()),
                    Err(error) => format!("error: {error}"),
                };
                tell(&message);
                self.overlay.notify(message);
            }
            _ => {
                self.needs_paint |= key == "mouse_left" && self.overlay.history.take().is_some();
                return false;
            }
        }
        self.needs_paint = true;
        true
    }

    /// Starts a frame if one is due, and says when to come back.
    fn cue(&mut self) -> Instant {
        let (now, size) = (Instant::now(), self.window.size());
        let (loading, stopped) = (self.player.wants_load(), self.player.is_stopped());
        let playing = !self.paused && !self.hidden;
        let steering = self.input.is_active() && !self.player.setup.camera_keys.is_empty();
        let asked_for = self.steps > 0 || self.inspect.is_some() || size != self.cued_size;
        if !loading && (stopped || !(playing || steering || asked_for)) {
            (self.last_cue, self.steps, self.inspect) = (now, 0, None);
            self.input.discard();
            self.player.refresh_view();
            return now + IDLE_POLL;
        }
        if !self.player.is_ready() {
            return now + IDLE_POLL;
        }
        if !loading && now < self.next_cue && self.benchmark.is_none() {
            return self.next_cue;
        }

        let real_dt = (now - self.last_cue).min(LONGEST_DT).as_secs_f64();
        let advance = if self.steps > 0 && !loading {
            self.steps -= 1;
            Some(FRAME_SECONDS)
        } else if self.hidden {
            // A save to a hidden window still tries its `update`, so that the terminal tells of any error.
            (loading && !self.paused).then_some(0.0)
        } else {
            playing.then_some(real_dt)
        };
        if loading {
            self.overlay.history = None;
        }
        let (input, inspect) = (self.input.next_frame(), self.inspect.take());
        self.player.cue(Cue { advance, input, real_dt, size: Some(size), inspect });
        // A late frame shortens the next wait, so that the rate holds; a very late one is not made up for.
        let period = Duration::from_secs_f64(FRAME_SECONDS);
        self.next_cue = if loading || now > self.next_cue + period { now } else { self.next_cue } + period;
        (self.last_cue, self.cued_size) = (now, size);
        self.next_cue
    }

    fn paint(&mut self) -> Result<(), Error> {
        let busy_for = self.player.busy_for();
        let status = Status {
            paused: self.paused,
            show: self.player.show,
            busy_seconds: (busy_for >= SLOW_SCRIPT).then_some(busy_for.as_secs()),
        };
        self.needs_paint |= self.overlay.set_status(status);
        let left_out = self.benchmark.as_ref().is_some_and(|benchmark| !benchmark.is_presenting());
        if self.hidden || left_out || !std::mem::take(&mut self.needs_paint) {
            return Ok(());
        }
        let start = Instant::now();
        let picture = self.overlay.compose(&self.player, &self.timings, self.window.size());
        self.window.present(picture, &mut self.events).map_err(Error::failed)?;
        self.timings.add_presenting(start.elapsed());
        Ok(())
    }
}
