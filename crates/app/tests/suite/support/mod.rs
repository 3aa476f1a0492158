//! Runs the binary in a temporary folder, and reads what it wrote.

mod picture;
mod project;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use picture::Picture;
pub use project::{Background, Project, Run};

pub const BLACK: u32 = 0x00_00_00;
pub const RED: u32 = 0xff_00_00;
pub const GREEN: u32 = 0x00_ff_00;
pub const BLUE: u32 = 0x00_00_ff;
pub const WHITE: u32 = 0xff_ff_ff;

/// How long a test waits for something that should be quick, on a machine that may be very busy.
const PATIENCE: Duration = Duration::from_secs(180);

/// Frame 0 of a scene that must work.
#[track_caller]
pub fn render(scene: &str) -> Picture {
    Project::new().render(scene, &[])
}

/// What a scene that must work prints, up to the end of frame 0.
#[track_caller]
pub fn printed(scene: &str) -> String {
    Project::new().try_render(scene, &[]).succeeds().stdout
}

/// The message of a scene that must fail with exit status 1. The scene's file is `scene.lua`.
#[track_caller]
pub fn error_of(scene: &str) -> String {
    Project::new().try_render(scene, &[]).exits(1).stderr
}

/// The workspace's root folder.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// The text of all the editor definitions.
pub fn definitions() -> String {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("definitions"));
    files.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Every file under `folder`, at any depth, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

/// Whether a test that needs `program` can run. Without it the test is skipped, except in CI, where it fails.
#[track_caller]
pub fn has_program(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).with_extension(std::env::consts::EXE_EXTENSION).is_file());
    if !found {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI must install {program}");
        // Straight to the terminal: the test harness hides `eprintln!`.
        let _ = std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: no {program}\n").as_bytes());
    }
    found
}

/// Asks `ready` until it gives an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut ready: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = ready() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(2) + start.elapsed() / 50);
    }
}
