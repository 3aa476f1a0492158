//! The subcommands, and what they share.

mod bench;
pub(crate) mod inspect;
mod new;
mod render;
mod test;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use scanlua_pipeline::Renderer;

use crate::cli::{Cli, Command, Common, Subject};
use crate::error::Cause;
use crate::playback::Playback;
use crate::script::{self, Files, Source};
use crate::{Error, live};

const SHOWCASE: Source = Source::Builtin { name: "showcase.lua", text: include_str!("../../showcase.lua") };

/// The whole of the `scanlua` binary. It is no part of the library's interface.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    let Cli { command, common } = Cli::from_process().unwrap_or_else(|error| error.exit());
    let done = match command.unwrap_or(Command::Run(Subject::default())) {
        Command::Run(subject) => run(subject.source(), &common),
        Command::Render(args) => render::run(&args, &common),
        Command::Test(args) => test::run(&args, &common),
        Command::Bench(args) => bench::run(&args, &common),
        Command::Inspect(args) => inspect::run(&args, &common),
        Command::New { dir } => new::run(&dir, &common),
    };
    let Err(error) = done else { return ExitCode::SUCCESS };
    tell_error(&error);
    ExitCode::from(if matches!(error.0, Cause::Usage(_)) { 2 } else { 1 })
}

fn run(source: Source, common: &Common) -> Result<(), Error> {
    let Common { show, size, timeout, .. } = *common;
    live::run(source, live::Options { renderer: common.renderer()?, show, size, timeout })
}

impl Subject {
    fn source(&self) -> Source {
        self.file.clone().map_or(SHOWCASE, Source::File)
    }
}

impl Common {
    fn renderer(&self) -> Result<Renderer, Error> {
        let mut renderer = Renderer::new(self.threads.unwrap_or(0).into(), self.simd).map_err(Error::usage)?;
        renderer.set_show(self.show);
        Ok(renderer)
    }

    fn script_options(&self) -> script::Options {
        script::Options { size: self.size, timeout: self.timeout, ..script::Options::default() }
    }
}

/// Loads a scene for `job`, and tells its warnings however that ends.
fn play<T>(
    source: &Source,
    options: &script::Options,
    fps: f64,
    job: impl FnOnce(&mut Playback) -> Result<T, Error>,
) -> Result<T, Error> {
    let done = Playback::load(source, options, fps).map_err(Error::from).and_then(|mut scene| job(&mut scene));
    tell_warnings(&options.files);
    done
}

fn tell_error(error: &Error) {
    match error.0 {
        // Editors follow a line that starts with FILE:LINE.
        Cause::Script(_) => tell(error),
        _ => tell(format_args!("error: {error}")),
    }
}

pub(crate) fn tell_warnings(files: &Files) {
    files.take_warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}

/// Writes a message. Unlike `eprintln!`, it does not panic when nobody listens.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{message}");
}

/// Writes a command's result. A reader that has seen enough, like `head`, is no failure.
fn answer(result: impl Display) -> Result<(), Error> {
    match writeln!(io::stdout().lock(), "{result}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// "1 scene", "2 scenes".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
