//! `scanlua render`: frames into files.

use std::ops::Range;
use std::sync::mpsc;
use std::{io, panic, thread};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use scanlua_pipeline::{Framebuffer, Renderer};

use super::{counted, play, tell, tell_error};
use crate::Error;
use crate::cli::{Common, Render};
use crate::error::Cause;
use crate::live::watch::Watcher;
use crate::output::{Format, MAX_GIF_FPS, Target, Writer};
use crate::playback::{Playback, frame_at};
use crate::script::{self, Interrupt, Source};

/// How long an animation is when no frames are given.
const DEFAULT_SECONDS: f64 = 2.0;

struct Job {
    source: Source,
    target: Target,
    frames: Range<u32>,
    fps: f64,
    renderer: Renderer,
}

pub(super) fn run(args: &Render, common: &Common) -> Result<(), Error> {
    let target = Target::parse(&args.output).map_err(Error::usage)?;
    let (frames, fps) = (frames(args, &target)?, args.clock.fps);
    if target.format == Format::Gif && fps > MAX_GIF_FPS && frames.len() > 1 {
        tell(format_args!("warning: a GIF cannot play at {fps} frames a second; --fps {MAX_GIF_FPS} keeps the pace"));
    }
    let mut job = Job { source: args.subject.source(), target, frames, fps, renderer: common.renderer()? };
    if args.watch {
        return job.watch(common);
    }
    job.run(&common.script_options())?;
    if job.frames.len() > 1 {
        tell(job.summary());
    }
    Ok(())
}

fn frames(args: &Render, target: &Target) -> Result<Range<u32>, Error> {
    let (time, fps) = (args.clock.time, args.clock.fps);
    match (&args.frames, &target.format) {
        (Some(frames), Format::Png) if frames.len() > 1 => Err(Error::usage(format!(
            "{} can hold only one frame; put %04d in its name to number them, or write a .gif or an .mp4",
            target.path.display()
        ))),
        (Some(frames), _) => Ok(frames.clone()),
        (None, format) if time.is_none() && *format != Format::Png => Ok(0..frame_at(DEFAULT_SECONDS, fps)?.max(1)),
        (None, _) => frame_at(time.unwrap_or(0.0), fps).map(|number| number..number + 1),
    }
}

impl Job {
    fn run(&mut self, options: &script::Options) -> Result<(), Error> {
        let writer = self.target.open(self.frames.start, self.fps)?;
        play(&self.source, options, self.fps, |scene| export(scene, &mut self.renderer, self.frames.clone(), writer))
    }

    /// Runs the job after every save, for ever. A save interrupts the run before it.
    fn watch(&mut self, common: &Common) -> Result<(), Error> {
        let (saved, saves) = mpsc::channel();
        let interrupt = Interrupt::default();
        let watcher = Watcher::spawn({
            let interrupt = interrupt.clone();
            move || {
                interrupt.raise();
                let _ = saved.send(());
            }
        });
        // What is wrong with the command itself, no save will mend.
        self.target.open(self.frames.start, self.fps)?;
        self.source.check_exists()?;
        tell(format_args!("watching {}; Ctrl+C stops", self.source.name()));
        loop {
            interrupt.clear();
            let options = script::Options { interrupt: interrupt.clone(), ..common.script_options() };
            // A scene may show its own last picture, whose writing is no save.
            let (files, output) = (options.files.clone(), self.target.path.clone());
            watcher.follow(move || {
                let output = output.canonicalize().ok();
                files
                    .touched()
                    .into_iter()
                    .filter(|path| output.is_none() || path.canonicalize().ok() != output)
                    .collect()
            });
            match self.run(&options) {
                Ok(()) => tell(self.summary()),
                Err(Error(Cause::Script(error))) if error.interrupted => {}
                Err(error) => tell_error(&error),
            }
            saves.recv().map_err(Error::failed)?;
            saves.try_iter().for_each(drop);
        }
    }

    fn summary(&self) -> String {
        match self.frames.len() {
            1 => format!("wrote {}", self.target.path_of(self.frames.start).display()),
            count => format!("wrote {} to {}", counted(count, "frame"), self.target.path.display()),
        }
    }
}

/// Renders each frame while the one before it is encoded. Only those two are ever in memory.
fn export(
    scene: &mut Playback,
    renderer: &mut Renderer,
    frames: Range<u32>,
    mut writer: Box<dyn Writer>,
) -> Result<(), Error> {
    let progress = progress_bar(&frames);
    thread::scope(|scope| {
        let (rendered, queue) = mpsc::sync_channel(0);
        let encoder = scope.spawn(|| -> io::Result<()> {
            queue.into_iter().try_for_each(|(number, picture)| {
                progress.inc(1);
                writer.add(number, &picture)
            })
        });
        let render_all = move || {
            for number in frames {
                let mut picture = Framebuffer::default();
                scene.render(number, renderer, &mut picture)?;
                if rendered.send((number, picture)).is_err() {
                    break; // The encoder has failed, and will say why.
                }
            }
            Ok(())
        };
        let done: Result<(), Error> = render_all();
        encoder.join().unwrap_or_else(|payload| panic::resume_unwind(payload))?;
        done
    })?;
    Ok(writer.finish()?)
}

/// Shows only on a terminal.
fn progress_bar(frames: &Range<u32>) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left");
    match style {
        Ok(style) if frames.len() > 1 => {
            ProgressBar::new(frames.len() as u64).with_style(style).with_finish(ProgressFinish::AndClear)
        }
        _ => ProgressBar::hidden(),
    }
}
