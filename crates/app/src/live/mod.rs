//! The window, and the loop that keeps a scene running in it while its files change.

pub(crate) mod watch;

use std::time::Duration;

use glam::UVec2;
use scanlua_pipeline::{Renderer, Show};

/// What the command line chooses.
pub(crate) struct Options {
    pub renderer: Renderer,
    /// The view to start with.
    pub show: Show,
    /// The window's first size, in place of the scene's.
    pub size: Option<UVec2>,
    pub timeout: Option<Duration>,
}

/// Shows the scene until the user quits. With no display, this itself writes the first frame to a new PNG and says so.
///
/// `source` is a `script::Source`. An error is to be printed, and ends the program with status 1.
pub(crate) fn run<Source>(_source: Source, _options: Options) -> Result<(), Box<dyn std::error::Error>> {
    Err("the window is not available yet".into())
}
