//! The script thread and the render thread, and what passes between them and the main one.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use glam::UVec2;
use scanlua_pipeline::{Frame, Framebuffer, Renderer, Show};

use super::stage::{Cue, Load, Setup, Stage};
use crate::commands::inspect::history;
use crate::script::{self, Source};

/// Lua's parser and its calls through Rust recurse on this stack. It is what a main thread has.
const SCRIPT_STACK: usize = 8 << 20;

/// One frame on its way to the window. Its memory then serves a later one.
#[derive(Default)]
pub(super) struct Job {
    pub frame: Frame,
    pub picture: Framebuffer,
    /// How many loads had begun before it.
    pub generation: u64,
    pub show: Show,
    /// The scene's clock.
    pub time: f64,
    /// Zero for the frame of a load, which tells nothing of the scene's pace.
    pub script_time: Duration,
    pub render_time: Duration,
}

/// A frame for the script thread to record.
pub(super) struct Order {
    pub load: Option<(Load, script::Options)>,
    pub cue: Cue,
    pub job: Box<Job>,
}

/// What the main thread waits for.
pub(super) enum Message {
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

/// The threads end with their queues. Nobody waits for them, so that quitting is quick during a slow frame.
pub(super) struct Workers {
    pub orders: Sender<Order>,
    pub renders: Sender<Box<Job>>,
    threads: [JoinHandle<()>; 2],
}

impl Workers {
    pub fn start(source: Source, renderer: Renderer, outbox: Sender<Message>) -> io::Result<Self> {
        let ((orders, order_queue), (renders, render_queue)) = (mpsc::channel(), mpsc::channel());
        let renderer = Arc::new(Mutex::new(renderer));
        let script_thread = thread::Builder::new().name("script".into()).stack_size(SCRIPT_STACK).spawn({
            let (renderer, outbox) = (renderer.clone(), outbox.clone());
            move || run_scripts(Stage::new(source), &renderer, &order_queue, &outbox)
        })?;
        let render = move || render_frames(&renderer, &render_queue, &outbox);
        let render_thread = thread::Builder::new().name("render".into()).spawn(render)?;
        Ok(Self { orders, renders, threads: [script_thread, render_thread] })
    }

    pub fn has_crashed(&self) -> bool {
        self.threads.iter().any(JoinHandle::is_finished)
    }
}

fn run_scripts(mut stage: Stage, renderer: &Mutex<Renderer>, orders: &Receiver<Order>, outbox: &Sender<Message>) {
    for Order { load, cue, mut job } in orders {
        let (start, inspect, loads) = (Instant::now(), cue.inspect, load.is_some());
        let recorded = match load {
            Some((load, options)) => stage.load(load, &options, cue, &mut job.frame),
            None => stage.record(&cue, &mut job.frame),
        };
        (job.time, job.script_time) = (stage.time(), if loads { Duration::ZERO } else { start.elapsed() });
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
