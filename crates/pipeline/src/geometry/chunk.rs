//! One thread's share of a pass's geometry.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::{Simd, prelude::*};
use fearless_simd_macros::simd;
use glam::{IVec2, Vec4};
use scanlua_math::Rect;
use scanlua_raster::each3;
use scanlua_raster::kernels::lanes::{bits, set_bits};
use scanlua_raster::kernels::setup::{Rects, Triangles};
use scanlua_raster::kernels::tile::TILE;

use super::bins::{Entry, Grid, Kind};
use super::clipper::{Clipper, Piece, Polygons};
use super::packet::{Extent, Outcodes, Transformed, classify, outcodes};
use super::placed::Placed;
use super::{Scene, Scratch};
use crate::limits;
use crate::passes::{Pass, Passes};
use crate::visibility::views::Structures;

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Work {
    /// In call order. Each end is a draw and a count of its packets.
    Packets { from: (u32, u32), to: (u32, u32) },
    /// All of the view's primitives, from back to front.
    Sorted,
    /// The view's canvas.
    #[default]
    Marks,
}

#[derive(Default)]
pub(crate) struct Chunk {
    grid: Grid,
    pass: u32,
    samples: usize,
    work: Work,
    /// Each with its tile.
    pub(super) entries: Vec<(u32, Entry)>,
    pub(super) pieces: Vec<Piece>,
    /// The entries of all chunks, and how many of this one's are among them.
    total: Arc<AtomicUsize>,
    counted: usize,
}

impl Chunk {
    pub(super) fn restart(&mut self, grid: Grid, pass: u32, work: Work, total: Arc<AtomicUsize>) {
        (self.grid, self.pass, self.work, self.total, self.counted) = (grid, pass, work, total, 0);
        self.entries.clear();
        self.pieces.clear();
    }

    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        scene: &Scene,
        passes: &Passes,
        structures: &Structures,
        scratch: &mut Scratch,
    ) {
        let pass = &passes.all[self.pass as usize];
        self.samples = passes.samples;
        match self.work {
            Work::Packets { from, to } => {
                for draw in from.0..to.0 + u32::from(to.1 > 0) {
                    let mut placed = Placed::new(scene, pass, draw);
                    if !placed.takes_part() || structures.holds(scene, &placed) {
                        continue;
                    }
                    if placed.is_inspected && placed.style.stroke.is_none() {
                        (placed.style.rules.clockwise, placed.style.rules.counter_clockwise) = (true, true);
                    }
                    let all = placed.part.packets();
                    let start = if draw == from.0 { all.start + from.1 } else { all.start };
                    let end = if draw == to.0 { all.start + to.1 } else { all.end };
                    self.bin_packets(simd, &placed, start..end, &mut scratch.polygons);
                }
            }
            Work::Sorted => self.bin_sorted(scene, pass, structures, scratch),
            Work::Marks => {
                for index in scene.frame.view(pass.view).marks.clone() {
                    let pixels = scene.frame.marks[index].0.bounds().intersect(pass.scissor);
                    self.bin(
                        pixels,
                        Entry { pass: self.pass, draw: 0, item: index as u32, lanes: 0, kind: Kind::Mark },
                    );
                }
            }
        }
    }

    /// Whether the frame is past its limit, so that no more memory should be taken for it.
    #[inline]
    fn is_overfull(&mut self) -> bool {
        if self.entries.len() - self.counted > 1024 {
            self.total.fetch_add(self.entries.len() - self.counted, Ordering::Relaxed);
            self.counted = self.entries.len();
        }
        self.total.load(Ordering::Relaxed) > limits::TILE_VISITS
    }

    #[inline(always)]
    fn bin_packets<S: Simd>(&mut self, simd: S, placed: &Placed, packets: Range<u32>, polygons: &mut Polygons) {
        let planes: [Option<Vec4>; 2] = placed.model_planes().map(|plane| Some(plane?.as_vec4()));
        let extent = classify(simd, placed, &planes);
        if extent == Extent::Hidden {
            return;
        }
        let reach = placed.style.reach();
        for packet in packets {
            if self.is_overfull() {
                return;
            }
            let corners =
                Transformed::packet(simd, &placed.screen_from_model, &placed.part.geometry.packets[packet as usize]);
            let codes = match extent {
                Extent::Crossing => outcodes(&corners, &planes),
                _ => Outcodes { accepted: u16::MAX, rejected: 0 },
            };
            let lanes = placed.part.lanes(packet) & !codes.rejected;
            if lanes == 0 {
                continue;
            }
            let triangles = Triangles::snap(&each3!(|corner| corners[corner].project()));
            let pixels = triangles.pixels(self.samples).grown(reach).intersect(placed.pass.scissor);
            let mut visible = lanes & codes.accepted & pixels.occupied() & !triangles.culled(&placed.style.rules);
            let tiles = pixels.cells(IVec2::ZERO, TILE.ilog2());
            let entry = Entry { pass: self.pass, draw: placed.index, item: packet, lanes: 0, kind: Kind::Packet };
            let mut to_clip = set_bits(lanes & !codes.accepted);
            loop {
                // Clipped primitives keep their place in the order.
                let clipped = to_clip.next();
                let before = clipped.map_or(u16::MAX, |lane| (1 << lane) - 1);
                self.bin_lanes(&tiles, visible & before, entry);
                let Some(lane) = clipped else { break };
                visible &= !before;
                self.bin_clipped(placed, packet * 16 + lane as u32, polygons);
            }
        }
    }

    /// Gives each tile one entry for all the lanes that touch it.
    #[inline(always)]
    fn bin_lanes<S: Simd>(&mut self, tiles: &Rects<S>, lanes: u16, entry: Entry) {
        let (mut waiting, mut done) = (lanes, 0);
        while let Some(lane) = set_bits(waiting).next() {
            let Rect { min, max } = tiles.get(lane);
            for y in min.y..max.y {
                let in_row = lanes & bits(tiles.min[1].simd_le(y) & tiles.max[1].simd_gt(y));
                for x in min.x..max.x {
                    let lanes = in_row & bits(tiles.min[0].simd_le(x) & tiles.max[0].simd_gt(x));
                    if lanes & done == 0 {
                        self.entries.push((self.grid.tile(IVec2::new(x, y)), Entry { lanes, ..entry }));
                    }
                }
            }
            let starts_within = tiles.min[0].simd_ge(min.x) & tiles.min[1].simd_ge(min.y);
            waiting &= !bits(starts_within & tiles.max[0].simd_le(max.x) & tiles.max[1].simd_le(max.y));
            done |= 1 << lane;
        }
    }

    #[inline(never)]
    fn bin_clipped(&mut self, placed: &Placed, primitive: u32, polygons: &mut Polygons) {
        let geometry = placed.part.geometry;
        let primitive = (geometry.positions(primitive as usize), geometry.topology, primitive);
        Clipper::for_model(placed).clip(primitive, &placed.style, polygons, |piece| self.bin_piece(placed, piece));
    }

    #[inline(never)]
    fn bin_sorted(&mut self, scene: &Scene, pass: &Pass, structures: &Structures, scratch: &mut Scratch) {
        let primitives = structures.back_to_front(pass, &mut scratch.keys, &mut scratch.order);
        let draw_of = |&index: &u32| primitives[index as usize].draw;
        for run in scratch.order.chunk_by(|a, b| draw_of(a) == draw_of(b)) {
            let placed = Placed::new(scene, pass, draw_of(&run[0]));
            let clipper = Clipper::for_world(&placed);
            for primitive in run.iter().filter(|_| placed.takes_part()).map(|&index| &primitives[index as usize]) {
                let primitive = (primitive.corners, primitive.topology, primitive.index);
                clipper.clip(primitive, &placed.style, &mut scratch.polygons, |piece| self.bin_piece(&placed, piece));
            }
        }
    }

    fn bin_piece(&mut self, placed: &Placed, piece: Piece) {
        let (Rect { min, max }, reach) = (piece.snapped().pixels(self.samples), placed.style.reach());
        let pixels = Rect { min: min - reach, max: max + reach }.intersect(placed.pass.scissor);
        if !pixels.is_empty() && !self.is_overfull() {
            let item = self.pieces.len() as u32;
            self.pieces.push(piece);
            self.bin(pixels, Entry { pass: self.pass, draw: placed.index, item, lanes: 1, kind: Kind::Piece });
        }
    }

    fn bin(&mut self, pixels: Rect, entry: Entry) {
        if !pixels.is_empty() && !self.is_overfull() {
            let (first, last) = (pixels.min / TILE, (pixels.max - 1) / TILE);
            for y in first.y..=last.y {
                self.entries.extend((first.x..=last.x).map(|x| (self.grid.tile(IVec2::new(x, y)), entry)));
            }
        }
    }
}
