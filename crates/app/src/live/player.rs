//! Passes frames from the script thread to the render thread, so that one is recorded while the last is rendered.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use glam::UVec2;
use scanlua_pipeline::{Framebuffer, Show};

use super::Options;
use super::stage::{Cue, Load, Setup};
use super::watch::Watcher;
use super::workers::{Job, Message, Order, Workers};
use crate::Error;
use crate::commands::tell_warnings;
use crate::script::{self, Source};

/// Stopping `update` halfway leaves `state` torn, so a save lets a frame take twice as long as the last, within these
/// bounds, before it takes it for a runaway.
const LEAST_GRACE: Duration = Duration::from_millis(50);
const MOST_GRACE: Duration = Duration::from_secs(1);

/// What the window should hear of.
pub(super) enum News {
    /// A frame was recorded. [`Player::setup`] may have changed.
    Recorded,
    History {
        pixel: UVec2,
        text: String,
    },
    /// With whether it ends an error.
    Picture {
        mends: bool,
    },
    Failed(script::Error),
}

pub(super) struct Player {
    pub source: Source,
    pub setup: Setup,
    pub show: Show,
    /// Those of the latest load.
    options: script::Options,
    watcher: Watcher,
    inbox: Receiver<Message>,
    workers: Workers,
    wanted_load: Option<Load>,
    generation: u64,
    scripting_since: Option<Instant>,
    /// How long that frame may take before a save stops it.
    grace: Duration,
    rendering: usize,
    shown: Option<Box<Job>>,
    spare: Option<Box<Job>>,
    /// With the generation that it stopped.
    failure: Option<(u64, script::Error)>,
}

impl Player {
    /// The first [`cue`](Self::cue) loads the scene.
    pub fn start(source: Source, Options { renderer, show, size, timeout }: Options) -> Result<Self, Error> {
        let (outbox, inbox) = mpsc::channel();
        Ok(Self {
            workers: Workers::start(source.clone(), renderer, outbox.clone())?,
            setup: Setup::unknown(&source),
            source,
            show,
            options: script::Options { size, timeout, ..script::Options::default() },
            watcher: Watcher::spawn(move || drop(outbox.send(Message::Saved))),
            inbox,
            wanted_load: Some(Load::Restart),
            generation: 0,
            scripting_since: None,
            grace: Duration::ZERO,
            rendering: 0,
            shown: None,
            spare: None,
            failure: None,
        })
    }

    /// The last good frame.
    pub fn shown(&self) -> Option<&Job> {
        self.shown.as_deref()
    }

    pub fn picture(&self) -> Option<&Framebuffer> {
        self.shown().map(|job| &job.picture)
    }

    /// The error that no good picture has followed.
    pub fn failure(&self) -> Option<&script::Error> {
        self.failure.as_ref().map(|(_, error)| error)
    }

    /// Whether an error has stopped the scene until its next load.
    pub fn is_stopped(&self) -> bool {
        self.failure.as_ref().is_some_and(|(generation, _)| *generation == self.generation)
    }

    /// How long the script has been at its present frame.
    pub fn busy_for(&self) -> Duration {
        self.scripting_since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    pub fn want_load(&mut self, load: Load) {
        self.wanted_load = self.wanted_load.max(Some(load));
    }

    pub fn wants_load(&self) -> bool {
        self.wanted_load.is_some()
    }

    /// Whether the script can take a [`cue`](Self::cue). It runs at most one frame ahead of the renderer.
    pub fn is_ready(&self) -> bool {
        self.scripting_since.is_none() && (self.wants_load() || self.rendering < 2 && !self.is_stopped())
    }

    /// Starts a frame, after a load if one is wanted.
    pub fn cue(&mut self, cue: Cue) {
        let load = self.wanted_load.take().map(|load| {
            self.generation += 1;
            (self.options.files, self.options.interrupt) = Default::default();
            let files = self.options.files.clone();
            self.watcher.follow(move || files.touched());
            (load, self.options.clone())
        });
        let mut job = self.spare.take().unwrap_or_default();
        (job.generation, job.show) = (self.generation, self.show);
        let usual = self.shown().map_or(Duration::ZERO, |job| job.script_time);
        // A load that is stopped leaves `state` as it was.
        self.grace = if load.is_some() { Duration::ZERO } else { (2 * usual).clamp(LEAST_GRACE, MOST_GRACE) };
        self.scripting_since = Some(Instant::now());
        self.workers.orders.send(Order { load, cue, job }).ok();
    }

    /// Renders the last good frame again if it is in another view than [`show`](Self::show), and none will follow it.
    pub fn refresh_view(&mut self) {
        let is_idle = self.scripting_since.is_none() && self.rendering == 0;
        if let Some(shown) = self.shown.as_mut().filter(|shown| is_idle && shown.show != self.show) {
            shown.show = self.show;
            let job = Box::new(Job { frame: shown.frame.clone(), picture: Framebuffer::default(), ..**shown });
            self.render(job);
        }
    }

    /// Waits for one thing to happen, but not past `deadline`.
    pub fn wait(&mut self, mut deadline: Instant) -> Option<News> {
        if let Some(since) = self.scripting_since.filter(|_| self.wants_load()) {
            match since + self.grace {
                overdue if overdue <= Instant::now() => self.options.interrupt.raise(),
                due => deadline = deadline.min(due),
            }
        }
        let message = self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()?;
        self.receive(message)
    }

    fn receive(&mut self, message: Message) -> Option<News> {
        match message {
            Message::Saved => {
                self.want_load(Load::Reload);
                None
            }
            Message::History { pixel, text } => Some(News::History { pixel, text }),
            Message::Recorded(job, setup, recorded) => {
                (self.scripting_since, self.setup) = (None, setup);
                tell_warnings(&self.options.files);
                match recorded {
                    Ok(()) => self.render(job),
                    Err(error) if error.interrupted => {}
                    Err(error) => return self.fail(job.generation, error),
                }
                Some(News::Recorded)
            }
            Message::Rendered(job, Ok(())) => {
                self.rendering -= 1;
                let mends = self.failure.take_if(|(generation, _)| *generation < job.generation).is_some();
                self.spare = self.shown.replace(job);
                Some(News::Picture { mends })
            }
            Message::Rendered(job, Err(error)) => {
                self.rendering -= 1;
                self.fail(job.generation, error)
            }
            Message::Skipped(job) => {
                (self.rendering, self.spare) = (self.rendering - 1, Some(job));
                None
            }
        }
    }

    fn render(&mut self, job: Box<Job>) {
        self.rendering += 1;
        self.workers.render(job);
    }

    /// Only the first failure of the latest load is news.
    fn fail(&mut self, generation: u64, error: script::Error) -> Option<News> {
        (generation == self.generation && !self.is_stopped()).then(|| {
            self.failure = Some((generation, error.clone()));
            News::Failed(error)
        })
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.options.interrupt.raise();
    }
}
