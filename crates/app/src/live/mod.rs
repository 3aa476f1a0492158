//! The window, and the loop that keeps a scene running in it while its files change.
//!
//! ```text
//!  watcher ──saved──▶ main thread ──cue──▶ script thread     [`stage`]: Lua records a frame
//!                     [`session`] ◀──────┘
//!                     [`player`]  ──job──▶ render thread     [`workers`]: the frame becomes a picture
//!                          │      ◀──────┘
//!                          ▼
//!                      [`window`], with the [`overlay`] on top
//! ```
//!
//! The main thread waits for neither of the others, so no script can freeze the window.

mod input_queue;
mod overlay;
mod panel;
mod player;
mod session;
mod stage;
mod timings;
pub(crate) mod watch;
mod window;
mod workers;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use glam::UVec2;
use scanlua_pipeline::{Frame, Renderer, Show};

use crate::Error;
use crate::commands::tell;
use crate::output::write_new_png;
use crate::script::Source;
use player::{News, Player};
use session::Session;
use stage::Cue;
use window::Window;

/// How long the window waits to learn its size from the scene, before it opens anyway.
const OPENING_DELAY: Duration = Duration::from_secs(1);

/// What the command line chooses.
pub(crate) struct Options {
    pub renderer: Renderer,
    /// The view to start with.
    pub show: Show,
    /// The window's first size, in place of the scene's.
    pub size: Option<UVec2>,
    pub timeout: Option<Duration>,
}

/// Shows the scene until the user quits. With no display, writes its first frame to a new PNG instead.
pub(crate) fn run(source: Source, options: Options) -> Result<(), Error> {
    source.check_exists()?;
    let fallback_size = options.size.unwrap_or(Frame::default().size());
    let mut player = Player::start(source, options)?;
    player.cue(Cue::default());
    let first_news = player.wait(Instant::now() + OPENING_DELAY);

    let setup = player.setup.clone();
    match Window::open(&setup.title, setup.size.unwrap_or(fallback_size)) {
        Ok(window) => Session::new(window, player).run(first_news),
        Err(cause) => write_first_frame(player, first_news, &cause),
    }
}

fn write_first_frame(mut player: Player, mut news: Option<News>, cause: &minifb::Error) -> Result<(), Error> {
    let minifb::Error::WindowCreate(cause) = cause else { return Err(Error::failed(cause)) };
    loop {
        match news {
            Some(News::Failed(error)) => return Err(error.into()),
            Some(News::Picture { .. }) => break,
            _ => news = player.wait(Instant::now() + OPENING_DELAY),
        }
    }
    let path = save_picture(&player)?;
    tell(format_args!("no display to open a window on ({cause}), so the first frame is in {}", path.display()));
    Ok(())
}

/// Writes the latest picture to a new file in the working directory, named after the scene.
fn save_picture(player: &Player) -> Result<PathBuf, Error> {
    let picture = player.picture().ok_or_else(|| Error::failed("there is no picture to save yet"))?;
    let name = player.source.name();
    Ok(write_new_png(Path::new(&name).file_stem().unwrap_or("scanlua".as_ref()), picture)?)
}
