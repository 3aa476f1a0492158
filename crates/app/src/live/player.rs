//! Passes frames from the script thread to the render thread, so that one is recorded while the last is rendered.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use glam::UVec2;
use scanlua_pipeline::{Frame, Framebuffer, Renderer, Show};

use super::Options;
use super::stage::{Cue, Load, Setup, Stage};
use super::watch::Watcher;
use crate::Error;
use crate::commands::inspect::history;
use crate::commands::tell_warnings;
use crate::script::{self, Source};

/// A save waits for a frame that is younger than this, as stopping `update` halfway would leave `state` torn.
const HEALTHY_FRAME: Duration = Duration::from_millis(50);
/// Lua's parser and its calls through Rust recurse on this stack. It is what a main thread has.
const SCRIPT_STACK: usize = 8 << 20;

/// One frame on its way to the window. Its memory then serves a later one.
#[derive(Default)]
pub(super) struct Job {
    frame: Frame,
    picture: Framebuffer,
    /// How many loads had begun before it.
    generation: u64,
    show: Show,
    /// The scene's clock.
    pub time: f64,
    pub script_time: Duration,
    pub render_time: Duration,
}

/// What the window should hear of.
pub(super) enum News {
    /// A frame was recorded. [`Player::setup`] may have changed.
    Recorded,
    History {
        pixel: UVec2,
        text: String,
    },
    Picture,
    Failed(script::Error),
}

struct Order {
    load: Option<(Load, script::Options)>,
    cue: Cue,
    job: Box<Job>,
}

enum Message {
    Saved,
    History {
        pixel: UVec2,
        text: String,
    },
    Recorded(Box<Job>, Setup, Result<(), script::Error>),
    Rendered(Box<Job>, Result<(), scanlua_pipeline::Error>),
    /// A newer frame was ready before this one's turn.
    Skipped(Box<Job>),
}

pub(super) struct Player {
    pub source: Source,
    pub setup: Setup,
    pub show: Show,
    /// Those of the latest load.
    options: script::Options,
    watcher: Watcher,
    orders: Sender<Order>,
    renders: Sender<Box<Job>>,
    inbox: Receiver<Message>,
    threads: [JoinHandle<()>; 2],
    wanted_load: Option<Load>,
    generation: u64,
    scripting_since: Option<Instant>,
    rendering: usize,
    shown: Option<Box<Job>>,
    spare: Option<Box<Job>>,
    /// With the generation that it stopped.
    failure: Option<(u64, script::Error)>,
}

impl Player {
    /// The first [`cue`](Self::cue) loads the scene.
    pub fn start(source: Source, Options { renderer, show, size, timeout }: Options) -> Self {
        let ((orders, order_queue), (renders, render_queue)) = (mpsc::channel(), mpsc::channel());
        let (outbox, inbox) = mpsc::channel();
        let renderer = Arc::new(Mutex::new(renderer));
        let script_thread = thread::Builder::new().name("script".into()).stack_size(SCRIPT_STACK).spawn({
            let (source, renderer, outbox) = (source.clone(), renderer.clone(), outbox.clone());
            move || run_scripts(Stage::new(source), &renderer, &order_queue, &outbox)
        });
        let render_thread = thread::Builder::new().name("render".into()).spawn({
            let outbox = outbox.clone();
            move || render_frames(&renderer, &render_queue, &outbox)
        });
        Self {
            setup: Stage::new(source.clone()).setup().clone(),
            source,
            show,
            options: script::Options { size, timeout, ..script::Options::default() },
            watcher: Watcher::spawn(move || drop(outbox.send(Message::Saved))),
            orders,
            renders,
            inbox,
            threads: [script_thread, render_thread].map(|thread| thread.expect("a thread should start")),
            wanted_load: Some(Load::Restart),
            generation: 0,
            scripting_since: None,
            rendering: 0,
            shown: None,
            spare: None,
            failure: None,
        }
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
        self.scripting_since = Some(Instant::now());
        self.orders.send(Order { load, cue, job }).ok();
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
    pub fn wait(&mut self, mut deadline: Instant) -> Result<Option<News>, Error> {
        if let Some(since) = self.scripting_since.filter(|_| self.wants_load()) {
            match since + HEALTHY_FRAME {
                overdue if overdue <= Instant::now() => self.options.interrupt.raise(),
                due => deadline = deadline.min(due),
            }
        }
        match self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(message) => Ok(self.receive(message)),
            Err(_) if self.threads.iter().any(JoinHandle::is_finished) => Err(Error::failed("a thread has crashed")),
            Err(_) => Ok(None),
        }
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
                self.failure.take_if(|(generation, _)| *generation < job.generation);
                self.spare = self.shown.replace(job);
                Some(News::Picture)
            }
            Message::Rendered(job, Err(cause)) => {
                self.rendering -= 1;
                self.fail(job.generation, render_error(&self.source, &cause))
            }
            Message::Skipped(job) => {
                (self.rendering, self.spare) = (self.rendering - 1, Some(job));
                None
            }
        }
    }

    fn render(&mut self, job: Box<Job>) {
        self.rendering += 1;
        self.renders.send(job).ok();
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
    /// The threads end with their queues. Nobody waits for them, so that quitting is quick during a slow frame.
    fn drop(&mut self) {
        self.options.interrupt.raise();
    }
}

fn render_error(source: &Source, cause: &scanlua_pipeline::Error) -> script::Error {
    script::Error { file: source.name(), message: cause.to_string(), ..script::Error::default() }
}

fn run_scripts(mut stage: Stage, renderer: &Mutex<Renderer>, orders: &Receiver<Order>, outbox: &Sender<Message>) {
    for Order { load, cue, mut job } in orders {
        let (start, inspect) = (Instant::now(), cue.inspect);
        let recorded = match load {
            Some((load, options)) => stage.load(load, &options, cue, &mut job.frame),
            None => stage.record(&cue, &mut job.frame),
        };
        (job.time, job.script_time) = (stage.time(), start.elapsed());
        // Only this thread knows the names of the files that the draws came from.
        if let (Ok(()), Some(pixel), Some(script)) = (&recorded, inspect, stage.script())
            && let Some(text) = job.history(renderer, pixel, script)
        {
            outbox.send(Message::History { pixel, text }).ok();
        }
        outbox.send(Message::Recorded(job, stage.setup().clone(), recorded)).ok();
    }
}

fn render_frames(renderer: &Mutex<Renderer>, jobs: &Receiver<Box<Job>>, outbox: &Sender<Message>) {
    for mut job in jobs {
        for newer in jobs.try_iter() {
            outbox.send(Message::Skipped(std::mem::replace(&mut job, newer))).ok();
        }
        let rendered = job.render(&mut renderer.lock().unwrap_or_else(PoisonError::into_inner));
        outbox.send(Message::Rendered(job, rendered)).ok();
    }
}

impl Job {
    fn render(&mut self, renderer: &mut Renderer) -> Result<(), scanlua_pipeline::Error> {
        let start = Instant::now();
        renderer.set_show(self.show);
        renderer.render(&self.frame, &mut self.picture)?;
        self.render_time = start.elapsed();
        Ok(())
    }

    /// Nothing for a pixel outside the frame, or a frame that cannot be rendered.
    fn history(&mut self, renderer: &Mutex<Renderer>, pixel: UVec2, script: &script::Script) -> Option<String> {
        let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
        self.render(&mut renderer).ok()?;
        let row = self.picture.pixels().chunks(self.picture.width() as usize).nth(pixel.y as usize)?;
        let color = *row.get(pixel.x as usize)?;
        let fragments = renderer.inspect(&self.frame, pixel).ok()?;
        Some(history(pixel, color, &fragments, |file| script.origin_file(file)))
    }
}
