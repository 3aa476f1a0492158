//! The script thread and the render thread, and what passes between them and the main one.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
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
    Rendered(Box<Job>, Result<(), script::Error>),
    /// A newer frame was ready before this one's turn.
    Skipped(Box<Job>),
}

/// The threads end with their queues. Nobody waits for them, so that quitting is quick during a slow frame.
pub(super) struct Workers {
    pub orders: Sender<Order>,
    renders: Sender<Box<Job>>,
    /// That of the last job sent there.
    generation: u64,
    stop_rendering: Arc<AtomicBool>,
}

impl Workers {
    pub fn start(source: Source, renderer: Renderer, outbox: Sender<Message>) -> io::Result<Self> {
        let ((orders, order_queue), (renders, render_queue)) = (mpsc::channel(), mpsc::channel());
        let (stop_rendering, renderer) = (renderer.stop_flag(), Arc::new(Mutex::new(renderer)));
        thread::Builder::new().name("script".into()).stack_size(SCRIPT_STACK).spawn({
            let (source, renderer, outbox) = (source.clone(), renderer.clone(), outbox.clone());
            move || run_scripts(&source, &renderer, &order_queue, &outbox)
        })?;
        let render = move || render_frames(&source, &renderer, &render_queue, &outbox);
        thread::Builder::new().name("render".into()).spawn(render)?;
        Ok(Self { orders, renders, generation: 0, stop_rendering })
    }

    /// The first frame of a load does not wait for a slow one of the scene before it.
    pub fn render(&mut self, job: Box<Job>) {
        let is_new = job.generation > self.generation;
        self.generation = self.generation.max(job.generation);
        self.renders.send(job).ok();
        self.stop_rendering.fetch_or(is_new, Ordering::SeqCst);
    }
}

fn run_scripts(source: &Source, renderer: &Mutex<Renderer>, orders: &Receiver<Order>, outbox: &Sender<Message>) {
    let mut stage = Stage::new(source.clone());
    for Order { load, cue, mut job } in orders {
        let (start, inspect, loads) = (Instant::now(), cue.inspect, load.is_some());
        let recorded = survive(source, || match load {
            Some((load, options)) => stage.load(load, &options, cue, &mut job.frame),
            None => stage.record(&cue, &mut job.frame),
        });
        (job.time, job.script_time) = (stage.time(), if loads { Duration::ZERO } else { start.elapsed() });
        // Only this thread knows the names of the files that the draws came from.
        if let (Ok(()), Some(pixel), Some(script)) = (&recorded, inspect, stage.script())
            && let Ok(Some(text)) = survive(source, || Ok(job.history(renderer, pixel, script)))
        {
            outbox.send(Message::History { pixel, text }).ok();
        }
        outbox.send(Message::Recorded(job, stage.setup().clone(), recorded)).ok();
    }
}

fn render_frames(source: &Source, renderer: &Mutex<Renderer>, jobs: &Receiver<Box<Job>>, outbox: &Sender<Message>) {
    for mut job in jobs {
        let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
        let rendered = survive(source, || {
            loop {
                renderer.stop_flag().store(false, Ordering::SeqCst);
                for newer in jobs.try_iter() {
                    outbox.send(Message::Skipped(std::mem::replace(&mut job, newer))).ok();
                }
                match job.render(&mut renderer) {
                    Err(scanlua_pipeline::Error::Stopped) => {}
                    rendered => return rendered.map_err(|cause| error_in(source, cause)),
                }
            }
        });
        outbox.send(Message::Rendered(job, rendered)).ok();
    }
}

/// Even a bug of ours should cost the user one frame, and not the window with its `state`.
fn survive<T>(source: &Source, work: impl FnOnce() -> Result<T, script::Error>) -> Result<T, script::Error> {
    let bug = |_| Err(error_in(source, "this frame met a bug in scanlua; the terminal has the details"));
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(bug)
}

fn error_in(source: &Source, message: impl ToString) -> script::Error {
    script::Error { file: source.name(), message: message.to_string(), ..script::Error::default() }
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
        renderer.stop_flag().store(false, Ordering::SeqCst);
        self.render(&mut renderer).ok()?;
        let row = self.picture.pixels().chunks(self.picture.width() as usize).nth(pixel.y as usize)?;
        let color = *row.get(pixel.x as usize)?;
        let fragments = renderer.inspect(&self.frame, pixel).ok()?;
        Some(history(pixel, color, &fragments, |file| script.origin_file(file)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_the_scenes_error() {
        let source = Source::File("scene.lua".into());
        let error = survive::<()>(&source, || panic!("on purpose")).unwrap_err();
        assert!(error.to_string().starts_with("scene.lua: this frame met a bug"));
    }
}
