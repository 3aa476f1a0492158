//! The real binary in a real window, on an X server of its own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat, MapState, Window};
use x11rb::rust_connection::RustConnection;

use crate::support::{Background, Picture, Project, Run, has_program, wait_for};

struct Xvfb(Child);

impl Drop for Xvfb {
    fn drop(&mut self) {
        // Asked to end, it removes its socket; killed, it would not.
        let _ = Command::new("sh").args(["-c", "kill $0", &self.0.id().to_string()]).status();
        let _ = self.0.wait();
    }
}

pub struct Live {
    pub process: Background,
    pub project: Project,
    pub window: Window,
    connection: RustConnection,
    display: String,
    _server: Xvfb,
}

impl Live {
    /// Runs `scene` as `scene.lua`, or gives nothing on a machine that cannot.
    pub fn start(scene: &str) -> Option<Self> {
        let project = Project::new();
        project.write("scene.lua", scene);
        Self::start_in(project, &["scene.lua"], &[])
    }

    pub fn start_in(project: Project, args: &[&str], server_args: &[&str]) -> Option<Self> {
        if !has_program("Xvfb") || !has_program("xdotool") {
            return None;
        }
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]);
        let mut server = Xvfb(command.args(server_args).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());
        let (connection, screen) = RustConnection::connect(Some(&display)).unwrap();

        let mut process = Background::start(project.command(args).env("DISPLAY", &display));
        let children = |window| connection.query_tree(window).unwrap().reply().unwrap().children;
        let visible =
            |window| connection.get_window_attributes(window).unwrap().reply().unwrap().map_state == MapState::VIEWABLE;
        let window = wait_for("the window", || {
            assert!(process.child.try_wait().unwrap().is_none(), "it ended:\n{}", process.stderr());
            // The child is what hears the mouse.
            let mut windows = children(connection.setup().roots[screen].root).into_iter();
            windows.find(|&window| children(window).into_iter().any(visible))
        });
        let live = Self { process, project, window, connection, display, _server: server };
        // With no window manager, keys go to the window under the mouse.
        live.xdotool("mousemove --window WINDOW 20 20");
        Some(live)
    }

    pub fn save(&self, scene: &str) {
        self.project.write("scene.lua", scene);
    }

    /// Runs xdotool, with `WINDOW` standing for the window.
    pub fn xdotool(&self, commands: &str) -> String {
        let commands = commands.replace("WINDOW", &self.window.to_string());
        let output = Command::new("xdotool").args(commands.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        assert!(output.status.success(), "xdotool {commands}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// Presses and releases each key, with no time between.
    pub fn tap(&self, keys: &str) {
        self.xdotool(&format!("key --delay 0 {keys}"));
    }

    /// Waits until the window's pixels are as `wanted`.
    #[track_caller]
    pub fn shows(&self, what: &str, wanted: impl Fn(&Picture) -> bool) -> Picture {
        wait_for(what, || self.pixels().filter(&wanted))
    }

    /// Waits until the window is all one colour.
    #[track_caller]
    pub fn is_filled_with(&self, color: u32) -> Picture {
        self.shows(&format!("a window of #{color:06x}"), |picture| picture.count(color) == picture.pixels.len())
    }

    /// Nothing, if the window changed size meanwhile.
    fn pixels(&self) -> Option<Picture> {
        let size = self.connection.get_geometry(self.window).unwrap().reply().expect("the window has closed");
        let request = self.connection.get_image(ImageFormat::Z_PIXMAP, self.window, 0, 0, size.width, size.height, !0);
        let bytes = request.unwrap().reply().ok()?.data;
        let pixels = bytes.chunks(4).map(|bgr| u32::from_le_bytes([bgr[0], bgr[1], bgr[2], 0])).collect();
        Some(Picture { width: size.width.into(), height: size.height.into(), pixels })
    }

    /// Waits until the scene has printed this line.
    #[track_caller]
    pub fn prints(&self, line: &str) {
        wait_for(&format!("the line {line:?}"), || (self.times_printed(line) > 0).then_some(()));
    }

    pub fn times_printed(&self, line: &str) -> usize {
        self.process.stdout().lines().filter(|printed| *printed == line).count()
    }

    /// Waits until the last whole line that the scene printed is numbers that are as `wanted`.
    #[track_caller]
    pub fn prints_numbers(&self, what: &str, wanted: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        wait_for(what, || {
            let printed = self.process.stdout();
            let line = printed.rsplit_once('\n')?.0.lines().last()?;
            let numbers: Vec<f64> = line.split('\t').map(|word| word.parse().ok()).collect::<Option<_>>()?;
            wanted(&numbers).then_some(numbers)
        })
    }

    /// Waits until the terminal has this message.
    #[track_caller]
    pub fn says(&self, text: &str) {
        wait_for(&format!("the message {text:?}"), || self.process.stderr().contains(text).then_some(()));
    }

    /// Presses Esc, which must end the program well.
    #[track_caller]
    pub fn quit(self) -> Run {
        self.tap("Escape");
        self.process.finish().succeeds()
    }
}
