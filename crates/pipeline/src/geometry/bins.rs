//! What each tile has to draw, in order.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{IVec2, UVec2};
use scanlua_raster::kernels::tile::TILE;

use super::Scene;
use super::chunk::{Chunk, Work};
use super::clipper::Piece;
use crate::passes::{Passes, Purpose};
use crate::visibility::views::Structures;
use crate::{Error, Visibility, limits};

/// What an entry stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Lanes of a packet. The tile transforms them again, which is quicker than storing and loading the result.
    #[default]
    Packet,
    Piece,
    /// A canvas mark.
    Mark,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub pass: u32,
    pub draw: u32,
    /// The packet, piece or mark.
    pub item: u32,
    pub lanes: u16,
    pub kind: Kind,
}

/// The tiles of an image, numbered row by row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Grid {
    columns: u32,
    rows: u32,
}

impl Grid {
    fn covering(size: UVec2) -> Self {
        Self { columns: size.x.div_ceil(TILE as u32), rows: size.y.div_ceil(TILE as u32) }
    }

    #[inline]
    pub fn tile(self, position: IVec2) -> u32 {
        position.y as u32 * self.columns + position.x as u32
    }

    #[inline]
    pub fn position(self, tile: u32) -> IVec2 {
        UVec2::new(tile % self.columns, tile / self.columns).as_ivec2()
    }
}

#[derive(Default)]
pub(crate) struct Bins {
    grid: Grid,
    /// Only the first `used` belong to this image; the others keep their memory for a later one.
    chunks: Vec<Chunk>,
    used: usize,
    /// Their entries so far, roughly.
    total: Arc<AtomicUsize>,
    /// The work before each draw, counted in packets.
    work_before: Vec<u64>,
    /// Sorted by tile, and within a tile by pass and call order.
    entries: Vec<Entry>,
    /// Where each tile's entries end.
    ends: Vec<usize>,
    pieces: Vec<Piece>,
    schedule: Vec<u32>,
}

/// Setting a draw up costs about as much as this many packets.
const DRAW_WORK: u64 = 2;

impl Bins {
    /// Cuts the geometry of all passes into chunks, to be filled in any order.
    pub fn plan(
        &mut self,
        scene: &Scene,
        passes: &Passes,
        structures: &Structures,
        threads: usize,
    ) -> std::slice::IterMut<'_, Chunk> {
        (self.grid, self.used) = (Grid::covering(passes.size), 0);
        self.total.store(0, Ordering::Relaxed);
        self.work_before.clear();
        self.work_before.push(0);
        self.work_before.extend((0..scene.frame.draws.len() as u32).scan(0, |work, draw| {
            *work += DRAW_WORK + scene.part(draw).packets().len() as u64;
            Some(*work)
        }));
        let total: u64 =
            passes.all.iter().map(|pass| self.work(&scene.frame.view(pass.view).draws).count() as u64).sum();
        let chunk_work = (total / (threads as u64 * 32)).max(128);

        for (index, pass) in passes.all.iter().enumerate().filter(|(_, pass)| !pass.scissor.is_empty()) {
            let view = scene.frame.view(pass.view);
            let is_color = pass.purpose == Purpose::Color;
            let is_sorted = matches!(view.camera.visibility, Visibility::Painter | Visibility::Bsp);
            if let Some(turn) = structures.first_draw(pass).filter(|_| is_sorted) {
                self.push_draws(index, &(view.draws.start..turn), chunk_work);
                self.push(index, Work::Sorted);
                self.push_draws(index, &(turn..view.draws.end), chunk_work);
            } else {
                self.push_draws(index, &view.draws, chunk_work);
            }
            if is_color && pass.bounce == 0 && !view.marks.is_empty() && scene.show.has_colors() {
                self.push(index, Work::Marks);
            }
        }
        self.chunks[..self.used].iter_mut()
    }

    fn push_draws(&mut self, pass: usize, draws: &Range<usize>, chunk_work: u64) {
        let work = self.work(draws);
        for start in work.clone().step_by(chunk_work as usize) {
            let (from, to) = (self.locate(start), self.locate(work.end.min(start + chunk_work)));
            self.push(pass, Work::Packets { from, to });
        }
    }

    fn work(&self, draws: &Range<usize>) -> Range<u64> {
        self.work_before[draws.start]..self.work_before[draws.end]
    }

    /// The draw that this much work reaches, and how many of its packets.
    fn locate(&self, work: u64) -> (u32, u32) {
        let draw = self.work_before.partition_point(|&before| before <= work) - 1;
        (draw as u32, (work - self.work_before[draw]).saturating_sub(DRAW_WORK) as u32)
    }

    fn push(&mut self, pass: usize, work: Work) {
        if self.used == self.chunks.len() {
            self.chunks.push(Chunk::default());
        }
        self.chunks[self.used].restart(self.grid, pass as u32, work, self.total.clone());
        self.used += 1;
    }

    /// Sorts the filled chunks' entries by tile, by counting, which keeps their order.
    pub fn collect(&mut self) -> Result<(), Error> {
        let (chunks, tiles) = (&self.chunks[..self.used], self.grid.columns * self.grid.rows);
        if chunks.iter().map(|chunk| chunk.entries.len()).sum::<usize>() > limits::TILE_VISITS {
            self.chunks.clear();
            return Err(Error::Limit { what: "visits of draws to tiles in a frame", limit: limits::TILE_VISITS });
        }
        self.ends.clear();
        self.ends.resize(tiles as usize, 0);
        chunks.iter().flat_map(|chunk| &chunk.entries).for_each(|&(tile, _)| self.ends[tile as usize] += 1);

        // Among equals, down the columns: tiles that finish together then lock different bands.
        let order = |&tile: &u32| (std::cmp::Reverse(self.ends[tile as usize]), tile % self.grid.columns, tile);
        self.schedule.clear();
        self.schedule.extend(0..tiles);
        self.schedule.sort_unstable_by_key(order);

        let total = self.ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.entries.resize(total, Entry::default());
        self.pieces.clear();
        for chunk in chunks {
            let first_piece = self.pieces.len() as u32;
            self.pieces.extend_from_slice(&chunk.pieces);
            for &(tile, entry) in &chunk.entries {
                let (end, offset) =
                    (&mut self.ends[tile as usize], if entry.kind == Kind::Piece { first_piece } else { 0 });
                self.entries[*end] = Entry { item: entry.item + offset, ..entry };
                *end += 1;
            }
        }
        Ok(())
    }

    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// Every tile. The slow ones start early, so that the threads finish together.
    pub fn fullest_first(&self) -> impl ExactSizeIterator<Item = u32> + Send {
        self.schedule.iter().copied()
    }

    /// A tile's entries for one pass: its draws, and then its marks.
    #[inline]
    pub fn entries(&self, tile: u32, pass: usize) -> (&[Entry], &[Entry]) {
        let start = tile.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        let entries = &self.entries[start..self.ends[tile as usize]];
        let entries = &entries[entries.partition_point(|entry| (entry.pass as usize) < pass)..];
        let entries = &entries[..entries.partition_point(|entry| entry.pass as usize == pass)];
        entries.split_at(entries.partition_point(|entry| entry.kind != Kind::Mark))
    }

    #[inline]
    pub fn piece(&self, entry: &Entry) -> &Piece {
        &self.pieces[entry.item as usize]
    }
}
