//! What the window shows on top of the scene: errors, help, timings and pixel history.

use std::time::{Duration, Instant};

use glam::{DVec2, IVec2, UVec2, ivec2};
use scanlua_pipeline::canvas::Canvas;
use scanlua_pipeline::{Color, Framebuffer, PolygonMode, Rect, Show};

use super::panel::{self, Anchor, BLUE, GREY, RED, Row, WHITE, YELLOW};
use super::player::Player;
use super::stage::Setup;
use super::timings::{Figures, Timings};
use crate::assets::viewer;
use crate::cli::VIEWS;
use crate::script;

const NOTICE_TIME: Duration = Duration::from_secs(2);
/// Where there is no picture.
const BLANK: u32 = 0x24_2832;

const TOP_LEFT: Anchor = ivec2(0, 0);
const TOP_RIGHT: Anchor = ivec2(2, 0);
const MIDDLE: Anchor = ivec2(1, 1);
const BOTTOM_LEFT: Anchor = ivec2(0, 2);

const WINDOW_KEYS: &[(&str, &str)] = &[
    ("Esc", "quit"),
    ("F1", "this help"),
    ("F2", "timings"),
    ("F3", "next view: depth, normals, ..."),
    ("F5", "restart with an empty state"),
    ("F6", "pause"),
    ("F7", "step one frame"),
    ("F12", "screenshot"),
    ("Ctrl+click", "what touched this pixel"),
];

/// What the badge in the corner tells.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Status {
    pub paused: bool,
    pub show: Show,
    pub busy_seconds: Option<u64>,
}

#[derive(Default)]
pub(super) struct Overlay {
    pub help: bool,
    pub timings: bool,
    pub history: Option<(UVec2, String)>,
    status: Status,
    /// With the time that it goes.
    notice: Option<(String, Instant)>,
    /// The picture with panels on it. The picture itself stays clean, for screenshots and for when they go.
    composed: Framebuffer,
}

impl Overlay {
    /// Shows `message` for a moment.
    pub fn notify(&mut self, message: String) {
        self.notice = Some((message, Instant::now() + NOTICE_TIME));
    }

    /// Whether that changes the badge.
    pub fn set_status(&mut self, status: Status) -> bool {
        let expired = self.notice.take_if(|(_, until)| *until <= Instant::now()).is_some();
        std::mem::replace(&mut self.status, status) != status || expired
    }

    /// What a window of `size` shows. With nothing on top, that is the player's own picture and no copy.
    pub fn compose<'a>(&'a mut self, player: &'a Player, timings: &Timings, size: UVec2) -> &'a Framebuffer {
        let badge = self.badge();
        let is_bare =
            !self.help && !self.timings && self.history.is_none() && badge.is_empty() && player.failure().is_none();
        match player.picture() {
            Some(picture) if is_bare && size_of(picture) == size => return picture,
            picture => copy(picture, size, &mut self.composed),
        }
        let picture = &mut self.composed;
        if self.timings {
            paint_timings(picture, timings.latest, player.shown().map_or(0.0, |job| job.time));
        }
        if !badge.is_empty() {
            panel::paint(picture, TOP_RIGHT, YELLOW, &[Row::new(&badge, WHITE)]);
        }
        if let Some((pixel, text)) = &self.history {
            paint_history(picture, *pixel, text);
        }
        if let Some(error) = player.failure() {
            paint_error(picture, error);
        }
        if self.help {
            paint_help(picture, &player.setup);
        }
        picture
    }

    fn badge(&self) -> String {
        let Status { paused, show, busy_seconds } = self.status;
        let parts = [
            self.notice.as_ref().map(|(message, _)| message.clone()),
            busy_seconds.map(|seconds| format!("the script has run for {seconds} s; a save stops it")),
            VIEWS.iter().find(|view| view.1 == show && show != Show::Color).map(|view| view.0.to_owned()),
            paused.then(|| "paused".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }
}

fn size_of(picture: &Framebuffer) -> UVec2 {
    UVec2::new(picture.width(), picture.height())
}

/// Makes `copy` a picture of `size`, with `picture` in its top-left corner.
fn copy(picture: Option<&Framebuffer>, size: UVec2, copy: &mut Framebuffer) {
    if size_of(copy) != size {
        *copy = Framebuffer::new(size.x, size.y);
    }
    let mut rows = picture.into_iter().flat_map(|picture| picture.pixels().chunks(picture.width() as usize));
    for target in copy.pixels_mut().chunks_mut(size.x as usize) {
        let row = rows.next().unwrap_or_default();
        let (covered, rest) = target.split_at_mut(row.len().min(target.len()));
        covered.copy_from_slice(&row[..covered.len()]);
        rest.fill(BLANK);
    }
}

fn paint_error(picture: &mut Framebuffer, error: &script::Error) {
    let place = error.place();
    let mut rows = vec![Row::new(&place, RED), Row::new(&error.message, WHITE).at_most(8)];
    if let (Some(number), Some(source)) = (error.line, &error.source_line) {
        let source = Row::new(source.trim(), WHITE).labelled(format!("{number} | "), GREY);
        rows.extend([Row::blank(), source.banded().at_most(3)]);
    }
    if let Some(hint) = &error.hint {
        rows.extend([Row::blank(), Row::new(hint, YELLOW).labelled("hint: ", GREY)]);
    }
    rows.extend([Row::blank(), Row::new("Save to try again, or F5 for an empty state.", GREY)]);
    panel::paint(picture, BOTTOM_LEFT, RED, &rows);
}

fn paint_help(picture: &mut Framebuffer, setup: &Setup) {
    let sections = [("Camera", setup.camera_keys), ("Model", if setup.is_model { viewer::KEYS } else { &[] })];
    let all_keys = WINDOW_KEYS.iter().chain(sections.iter().flat_map(|(_, keys)| *keys));
    let width = all_keys.map(|(key, _)| key.chars().count()).max().unwrap_or(0);
    let row =
        |&(key, meaning): &(&str, &'static str)| Row::new(meaning, WHITE).labelled(format!("{key:width$}  "), BLUE);
    let mut rows: Vec<_> = WINDOW_KEYS.iter().map(row).collect();
    for (heading, keys) in sections.into_iter().filter(|(_, keys)| !keys.is_empty()) {
        rows.extend([Row::blank(), Row::new(heading, GREY)]);
        rows.extend(keys.iter().map(row));
    }
    panel::paint(picture, MIDDLE, BLUE, &rows);
}

fn paint_timings(picture: &mut Framebuffer, figures: Figures, time: f64) {
    let Figures { fps, script_ms, render_ms, present_ms } = figures;
    let values = [
        ("rate", format!("{fps:6.1} fps")),
        ("script", format!("{script_ms:6.2} ms")),
        ("render", format!("{render_ms:6.2} ms")),
        ("present", format!("{present_ms:6.2} ms")),
        ("time", format!("{time:6.2} s")),
        ("size", format!("{:>10}", format!("{}x{}", picture.width(), picture.height()))),
    ];
    let rows = values.each_ref().map(|(name, value)| Row::new(value, WHITE).labelled(format!("{name:8}"), GREY));
    panel::paint(picture, TOP_LEFT, BLUE, &rows);
}

/// Rings the pixel, and puts its history in the other half of the window.
fn paint_history(picture: &mut Framebuffer, pixel: UVec2, text: &str) {
    let size = size_of(picture).as_ivec2();
    let mut canvas = Canvas::new(Rect { min: IVec2::ZERO, max: size });
    canvas.polygon = PolygonMode::Line;
    for (radius, color) in [(7.5, Color::BLACK), (6.5, Color::WHITE), (5.5, Color::BLACK)] {
        canvas.color = color;
        canvas.circle(pixel.as_dvec2() + DVec2::splat(0.5), radius).paint(picture);
    }
    let color = |line: &str| if line.ends_with("passed") || line.contains("passed,") { WHITE } else { GREY };
    let mut lines = text.lines().map(str::trim_start);
    let heading = lines.next().map(|line| Row::new(line, BLUE));
    let rows: Vec<_> = heading.into_iter().chain(lines.take(200).map(|line| Row::new(line, color(line)))).collect();
    panel::paint(picture, ivec2(1, if (pixel.y as i32) < size.y / 2 { 2 } else { 0 }), BLUE, &rows);
}
