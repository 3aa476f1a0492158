//! Boxes of text that fit any window.

use glam::{IVec2, ivec2};
use scanlua_pipeline::canvas::{Canvas, GLYPH_SIZE};
use scanlua_pipeline::{Color, Framebuffer, Rect};

pub(super) const WHITE: u32 = 0xfff2_f4f8;
pub(super) const GREY: u32 = 0xff9a_a3b5;
pub(super) const RED: u32 = 0xffff_7b72;
pub(super) const YELLOW: u32 = 0xffff_d173;
pub(super) const BLUE: u32 = 0xff82_c0ff;
const BACKDROP: u32 = 0xf014_161c;
const BAND: u32 = 0x18ff_ffff;

/// One character with the leading of its line. Lengths here are in canvas pixels, which large windows enlarge.
const CELL: IVec2 = ivec2(GLYPH_SIZE.x as i32, GLYPH_SIZE.y as i32 + 4);
const ACCENT_WIDTH: i32 = 3;
const WIDEST: usize = 110;

/// A paragraph, after a label that its wrapped lines stay clear of. Colours are `0xAARRGGBB`.
#[derive(Clone)]
pub(super) struct Row<'a> {
    label: String,
    label_color: u32,
    text: &'a str,
    color: u32,
    banded: bool,
    most_lines: usize,
}

impl<'a> Row<'a> {
    pub fn new(text: &'a str, color: u32) -> Self {
        Self { label: String::new(), label_color: color, text, color, banded: false, most_lines: usize::MAX }
    }

    pub fn blank() -> Self {
        Self::new("", WHITE)
    }

    pub fn labelled(self, label: impl Into<String>, label_color: u32) -> Self {
        Self { label: label.into(), label_color, ..self }
    }

    /// On a lighter band.
    pub fn banded(self) -> Self {
        Self { banded: true, ..self }
    }

    pub fn at_most(self, most_lines: usize) -> Self {
        Self { most_lines, ..self }
    }
}

/// Which corner or side of the window a panel keeps to: 0 is left or top, 1 the middle, 2 right or bottom.
pub(super) type Anchor = IVec2;

/// Paints a panel, with a stripe of `accent` down its left side.
pub(super) fn paint(picture: &mut Framebuffer, anchor: Anchor, accent: u32, rows: &[Row]) {
    let pixels = ivec2(picture.width() as i32, picture.height() as i32);
    let zoom = (pixels / ivec2(800, 450)).min_element().max(1);
    let window = pixels / zoom;
    let is_small = window.cmplt(ivec2(360, 200)).any();
    let (margin, padding) =
        if is_small { (2, ivec2(6, 2)) } else { (12, ivec2(14, if rows.len() > 1 { 9 } else { 4 })) };
    let room = ((window - 2 * (margin + padding)) / CELL).max(IVec2::ONE);
    let lines = lay_out(rows, (room.x as usize).min(WIDEST), room.y as usize);

    let columns = lines.iter().map(|line| line.indent + line.text.chars().count()).max().unwrap_or(0);
    let size = ivec2(columns as i32, lines.len() as i32) * CELL + 2 * padding;
    let corner = margin + (window - 2 * margin - size).max(IVec2::ZERO) * anchor / 2;
    let canvas = |argb| {
        let mut canvas = Canvas::new(Rect::new(0, 0, pixels.x, pixels.y));
        (canvas.zoom, canvas.color) = (zoom as u16, Color::from_argb(argb));
        canvas
    };
    canvas(BACKDROP).rect(corner.as_dvec2(), size.as_dvec2()).paint(picture);
    for (line, number) in lines.iter().zip(0..) {
        let start = corner + padding + ivec2(0, number * CELL.y);
        if line.row.banded {
            canvas(BAND).rect(start.with_x(corner.x).as_dvec2(), size.with_y(CELL.y).as_dvec2()).paint(picture);
        }
        let at = |column: usize| (start + ivec2(column as i32 * CELL.x, 2)).as_dvec2();
        canvas(line.row.label_color).text(line.label, at(0)).paint(picture);
        canvas(line.row.color).text(&line.text, at(line.indent)).paint(picture);
    }
    canvas(accent).rect(corner.as_dvec2(), size.with_x(ACCENT_WIDTH).as_dvec2()).paint(picture);
}

struct Line<'a> {
    row: &'a Row<'a>,
    label: &'a str,
    indent: usize,
    text: String,
}

/// Where there are too many lines, blank ones go first, then the ends of the longest rows, then the last rows.
fn lay_out<'a>(rows: &'a [Row], columns: usize, most_lines: usize) -> Vec<Line<'a>> {
    let indent = |row: &Row| Some(row.label.chars().count()).filter(|&indent| indent < columns).unwrap_or(0);
    let wrapped = |row: &Row| wrap(row.text, columns - indent(row), row.most_lines.min(most_lines));
    let mut blocks: Vec<_> = rows.iter().take(2 * most_lines).map(|row| (row, wrapped(row))).collect();
    let overflows = |blocks: &[(_, Vec<_>)]| blocks.iter().map(|(_, lines)| lines.len()).sum::<usize>() > most_lines;
    if overflows(&blocks) {
        blocks.retain(|(row, _)| !row.text.is_empty() || !row.label.is_empty());
    }
    while overflows(&blocks) {
        match blocks.iter_mut().max_by_key(|(_, lines)| lines.len()) {
            Some((_, lines)) if lines.len() > 1 => drop(lines.pop()),
            _ => drop(blocks.pop()),
        }
    }
    let mut lines = Vec::new();
    for (row, texts) in blocks {
        let (indent, is_cut) =
            (indent(row), texts.len() < wrap(row.text, columns - indent(row), texts.len() + 1).len());
        for (text, number) in texts.into_iter().zip(0..) {
            lines.push(Line { row, label: if number == 0 && indent > 0 { &row.label } else { "" }, indent, text });
        }
        if let Some(last) = lines.last_mut().filter(|_| is_cut) {
            last.text = last.text.chars().take((columns - indent).saturating_sub(3)).chain("...".chars()).collect();
        }
    }
    lines
}

/// The first lines of `text`, broken at spaces where it has them. There is always one.
fn wrap(text: &str, columns: usize, most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    loop {
        // A look one past the line's end finds a space or a line break that falls just there.
        let end_of = |count| rest.char_indices().nth(count).map_or(rest.len(), |(index, _)| index);
        let (fits, look) = (end_of(columns), &rest[..end_of(columns + 1)]);
        let gap = || look.rfind(' ').filter(|&space| fits < rest.len() && !look[..space].trim().is_empty());
        let (line, after) = match look.find('\n').or_else(gap) {
            Some(gap) => (&rest[..gap], &rest[gap + 1..]),
            None => rest.split_at(fits),
        };
        lines.push(line.trim_end().replace(char::is_control, " "));
        rest = after;
        if rest.is_empty() || lines.len() >= most_lines {
            return lines;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(rows: &[Row], columns: usize, most_lines: usize) -> Vec<String> {
        let text = |line: &Line| format!("{:1$}{2}", line.label, line.indent, line.text);
        lay_out(rows, columns, most_lines).iter().map(text).collect()
    }

    #[test]
    fn lines_break_at_spaces_and_inside_words_that_are_too_long() {
        assert_eq!(wrap("one two three\n\nééééééééé", 7, 9), ["one two", "three", "", "ééééééé", "éé"]);
    }

    #[test]
    fn wrapped_lines_stay_clear_of_the_label() {
        assert_eq!(
            laid_out(&[Row::new("try it again", WHITE).labelled("hint ", GREY)], 12, 9),
            ["hint try it", "     again"]
        );
    }

    #[test]
    fn a_long_message_leaves_room_for_the_rows_after_it() {
        let long = "word ".repeat(100_000);
        let rows = [Row::new("place", WHITE), Row::blank(), Row::new(&long, WHITE), Row::new("hint", WHITE)];
        assert_eq!(laid_out(&rows, 10, 4), ["place", "word word", "word wo...", "hint"]);
    }

    #[test]
    fn a_panel_paints_something_in_a_window_of_any_size() {
        let rows = [Row::new("some\ttext\0 한글", WHITE).labelled("a long label ", GREY).banded(), Row::blank()];
        for (width, height) in [(3, 3), (5, 300), (300, 5), (60, 40), (1700, 1000)] {
            let mut picture = Framebuffer::new(width, height);
            paint(&mut picture, ivec2(1, 2), RED, &rows);
            assert!(picture.pixels().contains(&(RED & 0xff_ffff)), "{width}x{height}");
        }
    }
}
