use glam::{I64Vec2, IVec2};
use scanlua_math::Rect;
use scanlua_raster::{Blend, Framebuffer};

use super::Canvas;
use super::fills::{Circle, Polygon};
use super::mask::Mask;
use super::strokes::{Ends, Grid, Pen};
use super::text::Text;
use crate::texture::Texture;

/// One 2D shape from a [`Canvas`], ready for [`Frame::paint`](crate::Frame::paint).
#[derive(Clone, Debug)]
pub struct Mark {
    pub(crate) blend: Blend,
    argb: u32,
    /// In the frame's pixels, within the viewport.
    bounds: Rect,
    lattice: Lattice,
    /// The box around the figure.
    cells: Rect,
    figure: Figure,
}

/// Where the cells lie in the frame. A cell is a canvas pixel, counted from the origin with y down.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    /// The top-left pixel of cell (0, 0).
    pub anchor: IVec2,
    pub zoom: u16,
}

/// Which cells of its box a mark covers.
#[derive(Clone, Debug)]
pub(super) enum Figure {
    Solid,
    Frame { hole: Rect },
    Line(Pen, Ends),
    Outline(Pen, Box<[Ends]>),
    Polygon(Polygon),
    Circle(Circle),
    Grid(Grid),
    Text(Text),
    Image(Texture),
}

impl Mark {
    pub(super) fn new(canvas: &Canvas, lattice: Lattice, cells: Rect, figure: Figure) -> Self {
        let bounds = lattice.pixels_of(cells).intersect(canvas.viewport);
        Self { blend: canvas.blend, argb: canvas.color.to_argb(), bounds, lattice, cells, figure }
    }

    /// Paints it on a finished picture.
    pub fn paint(&self, picture: &mut Framebuffer) {
        let (width, height) = (picture.width() as usize, picture.height());
        self.rasterize(Rect::new(0, 0, width as i32, height as i32), &mut |Rect { min, max }, argb| {
            for row in picture.pixels_mut().chunks_exact_mut(width).take(max.y as usize).skip(min.y as usize) {
                for pixel in &mut row[min.x as usize..max.x as usize] {
                    *pixel = self.blend.apply(argb, *pixel);
                }
            }
        });
    }

    /// The pixels that it may touch.
    pub(crate) fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Hands `fill` the parts of it inside `clip`, as disjoint rectangles with their `0xAARRGGBB`. None is empty.
    pub(crate) fn rasterize(&self, clip: Rect, fill: &mut dyn FnMut(Rect, u32)) {
        let clip = clip.intersect(self.bounds());
        if clip.is_empty() {
            return;
        }
        let visible = self.lattice.cells_under(clip);
        let mut fill_cells = |cells, argb| fill(self.lattice.pixels_of(cells).intersect(clip), argb);
        match &self.figure {
            Figure::Solid => fill_cells(visible, self.argb),
            Figure::Image(texture) => self.copy_texels(texture, visible, fill_cells),
            _ => Mask::covering(visible).for_each(|mut mask| {
                self.cover(&mut mask);
                mask.drain(|cells| fill_cells(cells, self.argb));
            }),
        }
    }

    fn cover(&self, mask: &mut Mask) {
        match &self.figure {
            Figure::Solid | Figure::Image(_) => mask.toggle_rect(self.cells),
            Figure::Frame { hole } => [self.cells, *hole].into_iter().for_each(|rect| mask.toggle_rect(rect)),
            Figure::Line(pen, ends) => pen.cover(*ends, mask),
            Figure::Outline(pen, edges) => edges.iter().for_each(|&ends| pen.cover(ends, mask)),
            Figure::Polygon(polygon) => polygon.cover(mask),
            Figure::Circle(circle) => circle.cover(mask),
            Figure::Grid(grid) => grid.cover(mask),
            Figure::Text(text) => text.cover(self.cells.min, mask),
        }
    }

    fn copy_texels(&self, texture: &Texture, visible: Rect, mut fill_cells: impl FnMut(Rect, u32)) {
        for y in visible.min.y..visible.max.y {
            for x in visible.min.x..visible.max.x {
                let texel = texture.texel(x.abs_diff(self.cells.min.x), y.abs_diff(self.cells.min.y));
                let alpha = Blend::Multiply.apply(texel >> 24, self.argb >> 24);
                fill_cells(Rect::new(x, y, 1, 1), alpha << 24 | Blend::Multiply.apply(texel, self.argb));
            }
        }
    }
}

impl Lattice {
    fn pixels_of(self, cells: Rect) -> Rect {
        let place = |cell: IVec2| saturate(self.anchor.as_i64vec2() + cell.as_i64vec2() * i64::from(self.zoom));
        Rect { min: place(cells.min), max: place(cells.max) }
    }

    fn cells_under(self, pixels: Rect) -> Rect {
        let zoom = I64Vec2::splat(self.zoom.into());
        let [min, max] = [pixels.min, pixels.max].map(|pixel| pixel.as_i64vec2() - self.anchor.as_i64vec2());
        Rect { min: saturate(min.div_euclid(zoom)), max: saturate((max + zoom - 1).div_euclid(zoom)) }
    }
}

pub(super) fn saturate(wide: I64Vec2) -> IVec2 {
    wide.clamp(IVec2::MIN.as_i64vec2(), IVec2::MAX.as_i64vec2()).as_ivec2()
}
