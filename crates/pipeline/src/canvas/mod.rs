//! 2D marks, painted over the 3D of a view.
//!
//! ```
//! use scanlua_pipeline::{Color, Framebuffer, Rect, canvas::Canvas, glam::dvec2};
//!
//! let mut picture = Framebuffer::new(64, 64);
//! let mut canvas = Canvas::new(Rect::new(0, 0, 64, 64));
//! canvas.color = Color::rgb(1.0, 0.0, 0.0);
//! canvas.circle(dvec2(32.0, 32.0), 10.0).paint(&mut picture);
//! assert_eq!(picture.pixels()[32 * 64 + 32], 0xff0000);
//! ```

mod fills;
mod font;
mod mark;
mod mask;
mod strokes;
#[cfg(test)]
mod tests;
mod text;

use glam::{DVec2, IVec2, dvec2};
use scanlua_math::{Color, Rect};
pub use scanlua_raster::LineExtent;
use scanlua_raster::{Blend, FillRule, LineAlgorithm};

use crate::PolygonMode;
use crate::texture::Texture;
use fills::{Circle, Polygon};
pub use font::GLYPH_SIZE;
pub use mark::Mark;
use mark::{Figure, Lattice};
use strokes::{Grid, Pen};
use text::Text;
pub use text::text_size;

/// Where in its viewport a canvas has (0, 0).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CanvasOrigin {
    /// The top-left corner, with y down.
    #[default]
    TopLeft,
    /// The bottom-left corner, with y up.
    BottomLeft,
    /// The middle, with y up.
    Center,
}

/// A 2D coordinate system and a style, which make [`Mark`]s. A point is in the canvas pixel that contains it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Canvas {
    /// The pixels of the frame that it lies on.
    pub viewport: Rect,
    /// Where (0, 0) is, and which way y points.
    pub origin: CanvasOrigin,
    /// The side of a canvas pixel, in pixels of the frame.
    pub zoom: u16,
    /// The colour of shapes and text. It multiplies images.
    pub color: Color,
    /// How marks combine with the picture.
    pub blend: Blend,
    /// Whether rectangles, polygons and circles are filled.
    pub polygon: PolygonMode,
    /// Who owns a pixel whose centre is on a straight edge.
    pub fill_rule: FillRule,
    /// How lines are walked.
    pub line_algorithm: LineAlgorithm,
    /// In canvas pixels, to the nearest whole one.
    pub line_width: f32,
}

impl Canvas {
    /// Solid white, on the pixels of `viewport`.
    pub fn new(viewport: Rect) -> Self {
        Self {
            viewport,
            origin: CanvasOrigin::TopLeft,
            zoom: 1,
            color: Color::WHITE,
            blend: Blend::Alpha,
            polygon: PolygonMode::Fill,
            fill_rule: FillRule::TopLeft,
            line_algorithm: LineAlgorithm::Bresenham,
            line_width: 1.0,
        }
    }

    /// One canvas pixel.
    pub fn pixel(&self, point: DVec2) -> Mark {
        self.mark(self.cells_from(point, IVec2::ONE), Figure::Solid)
    }

    /// The line through the pixels of two points.
    pub fn line(&self, from: DVec2, to: DVec2, extent: LineExtent) -> Mark {
        let pen = self.pen();
        let ends = strokes::reachable_ends([from, to].map(|point| self.pixel_of(point)), extent);
        self.mark(pen.bounds(ends.as_slice()), ends.map_or(Figure::Solid, |ends| Figure::Line(pen, ends)))
    }

    /// The rectangle from `corner` to `corner + size`. Its outline is the rim of what it would fill.
    pub fn rect(&self, corner: DVec2, size: DVec2) -> Mark {
        let cells = fills::cells_between(self.to_cells(corner), self.to_cells(corner + size), self.fill_rule);
        let figure = self.rim().map_or(Figure::Solid, |rim| {
            let rim = IVec2::splat(rim as i32);
            Figure::Frame { hole: Rect { min: cells.min.saturating_add(rim), max: cells.max.saturating_sub(rim) } }
        });
        self.mark(cells, figure)
    }

    /// Any closed polygon. Where it crosses itself, what it encloses an odd number of times is inside.
    pub fn polygon(&self, corners: &[DVec2]) -> Mark {
        if self.polygon == PolygonMode::Fill {
            let polygon = Polygon::new(corners.iter().map(|&corner| self.to_cells(corner)), self.fill_rule);
            return self.mark(polygon.bounds(), Figure::Polygon(polygon));
        }
        let pixels = corners.iter().map(|&corner| self.pixel_of(corner));
        let edges = pixels.clone().zip(pixels.cycle().skip(1));
        let edges: Box<[_]> =
            edges.filter_map(|ends| strokes::reachable_ends(ends.into(), LineExtent::Segment)).collect();
        self.mark(self.pen().bounds(&edges), Figure::Outline(self.pen(), edges))
    }

    /// The pixels whose centres are nearer than `radius` to `centre`. Its outline is their rim.
    pub fn circle(&self, centre: DVec2, radius: f64) -> Mark {
        let hole = self.rim().map_or(0.0, |rim| radius - f64::from(rim));
        let circle = Circle { centre: self.to_cells(centre), radius, hole };
        self.mark(circle.bounds(), Figure::Circle(circle))
    }

    /// Lines across the viewport at every multiple of `step`. Zoom spreads them and does not thicken them, so a step of
    /// 1 shows the canvas pixels.
    pub fn grid(&self, step: f64) -> Mark {
        let lattice = self.lattice();
        let grid = Grid { spacing: step * f64::from(lattice.zoom), shift: self.shift(), pen: self.pen() };
        let everywhere = Rect { min: IVec2::MIN, max: IVec2::MAX };
        Mark::new(self, Lattice { zoom: 1, ..lattice }, everywhere, Figure::Grid(grid))
    }

    /// Upright text that fills [`text_size`] from `corner` toward +x and +y.
    pub fn text(&self, text: &str, corner: DVec2) -> Mark {
        let text = Text::new(text);
        self.mark(self.cells_from(corner, text.size().as_ivec2()), Figure::Text(text))
    }

    /// An upright image, one texel to a canvas pixel, from `corner` toward +x and +y.
    pub fn image(&self, texture: &Texture, corner: DVec2) -> Mark {
        self.mark(self.cells_from(corner, texture.size().as_ivec2()), Figure::Image(texture.clone()))
    }

    fn mark(&self, cells: Rect, figure: Figure) -> Mark {
        Mark::new(self, self.lattice(), cells, figure)
    }

    fn is_y_up(&self) -> bool {
        self.origin != CanvasOrigin::TopLeft
    }

    fn lattice(&self) -> Lattice {
        let (Rect { min, max }, size) = (self.viewport, self.viewport.size());
        let anchor = match self.origin {
            CanvasOrigin::TopLeft => min,
            CanvasOrigin::BottomLeft => min.with_y(max.y),
            CanvasOrigin::Center => IVec2::new(min.x + size.x / 2, max.y - size.y / 2),
        };
        Lattice { anchor, zoom: self.zoom.max(1) }
    }

    /// The middle of an odd side is a pixel's centre. Zoomed pixels do without that half, and have a corner there.
    fn shift(&self) -> DVec2 {
        let is_exact = self.origin == CanvasOrigin::Center && self.zoom <= 1;
        if is_exact { (self.viewport.size() % 2).as_dvec2() / 2.0 } else { DVec2::ZERO }
    }

    fn pixel_of(&self, point: DVec2) -> DVec2 {
        (point + self.shift()).floor()
    }

    fn to_cells(self, point: DVec2) -> DVec2 {
        (point + self.shift()) * dvec2(1.0, if self.is_y_up() { -1.0 } else { 1.0 })
    }

    /// The cells of a block that starts in the pixel of `corner`.
    fn cells_from(&self, corner: DVec2, size: IVec2) -> Rect {
        let pixel = self.pixel_of(corner).as_ivec2();
        flip_if(self.is_y_up(), Rect::new(pixel.x, pixel.y, size.x, size.y))
    }

    fn pen(&self) -> Pen {
        let width = (self.line_width.round() as u32).clamp(1, i32::MAX as u32);
        Pen { algorithm: self.line_algorithm, width, is_y_up: self.is_y_up() }
    }

    /// The width of outlines, if shapes are not filled.
    fn rim(&self) -> Option<u32> {
        (self.polygon == PolygonMode::Line).then(|| self.pen().width)
    }
}

/// Between canvas pixels with y up and cells, whose y is down.
fn flip_if(is_y_up: bool, rect: Rect) -> Rect {
    let Rect { min, max } = rect;
    if is_y_up {
        Rect { min: min.with_y(max.y.saturating_neg()), max: max.with_y(min.y.saturating_neg()) }
    } else {
        rect
    }
}
