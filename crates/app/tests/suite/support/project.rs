use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::{NamedTempFile, TempDir};

use super::{Picture, files_under, wait_for};

/// A temporary folder, which is the binary's working directory.
pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One that starts with a copy of the repository's `scripts/`.
    pub fn with_scripts() -> Self {
        let (project, scripts) = (Self::new(), super::repository().join("scripts"));
        for path in files_under(&scripts) {
            project.write(path.strip_prefix(&scripts).unwrap(), fs::read(&path).unwrap());
        }
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn picture(&self, name: &str) -> Picture {
        Picture::read(&self.path(name))
    }

    /// The names of all its files, hidden ones too, in order.
    pub fn files(&self) -> Vec<String> {
        let name = |path: PathBuf| path.strip_prefix(self.0.path()).unwrap().to_string_lossy().replace('\\', "/");
        files_under(self.0.path()).into_iter().map(name).collect()
    }

    /// The binary with these arguments, in this folder, with no display.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scanlua"));
        command.args(args).current_dir(self.0.path()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs the binary to its end.
    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Run {
        Background::start(&mut self.command(args)).finish()
    }

    /// Saves `scene` as `scene.lua` and renders it to `out.png`, with more `args`.
    #[track_caller]
    pub fn try_render(&self, scene: impl AsRef<[u8]>, args: &[&str]) -> Run {
        self.write("scene.lua", scene);
        self.run(&[&["render", "scene.lua", "-o", "out.png"], args].concat())
    }

    /// As [`try_render`](Self::try_render), for a scene that must work.
    #[track_caller]
    pub fn render(&self, scene: impl AsRef<[u8]>, args: &[&str]) -> Picture {
        self.try_render(scene, args).succeeds();
        self.picture("out.png")
    }
}

/// A running process, which is killed when this is dropped.
pub struct Background {
    pub child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Background {
    pub fn start(command: &mut Command) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command.stdin(Stdio::null()).stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        Self { child: command.spawn().unwrap(), stdout, stderr }
    }

    /// What it has printed so far.
    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stdout).unwrap()).into_owned()
    }

    /// Its messages so far.
    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.stderr).unwrap()).into_owned()
    }

    /// Waits for its end, which must be neither a panic nor a signal.
    #[track_caller]
    pub fn finish(mut self) -> Run {
        let status = wait_for("the process to end", || self.child.try_wait().unwrap());
        let (stdout, stderr) = (self.stdout(), self.stderr());
        assert!(status.code().is_some() && !stderr.contains("panicked at"), "it crashed ({status}):\n{stderr}");
        Run { status: status.code().unwrap(), stdout, stderr }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// How a process ended.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "wrong exit status:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "expected {text:?} in:\n{}", self.stderr);
        self
    }
}
