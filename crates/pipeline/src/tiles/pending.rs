//! The fragments that wait to be shaded.
//!
//! Rasterizing shades nothing. An opaque primitive writes its id into the samples that it wins; any other leaves a list
//! of spans. A flush then shades run after run, in call order, so each opaque pixel is shaded once however often it
//! was overdrawn.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u32x16};
use scanlua_math::Rect;
use scanlua_raster::kernels::lanes::{bits, set_bits};
use scanlua_raster::kernels::tile::{Block, BlockSet, Plane};

use crate::geometry::placed::Placed;
use crate::geometry::style::Route;

/// The samples of one block that are shaded together.
#[derive(Clone, Copy)]
pub(crate) struct Span<const N: usize> {
    pub block: Block,
    pub samples: [u16; N],
    pub id: u32,
}

impl<const N: usize> Span<N> {
    /// The pixels with any of its samples.
    #[inline(always)]
    pub fn lanes(&self) -> u16 {
        self.samples.iter().fold(0, |lanes, sample| lanes | sample)
    }
}

/// One large triangle, or any number of small primitives, of one draw.
pub(crate) struct Run {
    pub draw: u32,
    pub route: Route,
    pub is_large: bool,
    pub ids: Range<u32>,
    /// Those of its first primitives.
    pub blocks: Rect,
    /// The blocks that it may have touched.
    pub touched: BlockSet,
    spans: Range<usize>,
}

/// What the next flush has to shade.
pub(crate) struct Pending<const N: usize> {
    pub runs: Vec<Run>,
    /// The id of the opaque primitive on top. Ids only grow, so it needs no clearing.
    pub owners: Box<Plane<u32, N>>,
    first_id: u32,
    /// Ids come in groups of 16, one for each lane of a packet. This is each group's first primitive.
    groups: Vec<u32>,
    pub spans: Vec<Span<N>>,
    /// Those of opaque runs, once they are [claimed](Self::claim).
    claimed: Vec<Span<N>>,
    /// Those of the last spans, which are still untested.
    pub depths: Vec<[[f32; 16]; N]>,
}

impl<const N: usize> Default for Pending<N> {
    fn default() -> Self {
        let (runs, groups, spans, depths) = Default::default();
        let claimed = vec![Span { block: Block(0), samples: [0; N], id: 0 }; 256 * 16 * N + 1];
        Self { runs, owners: Plane::filled(0), first_id: 16, groups, spans, claimed, depths }
    }
}

impl<const N: usize> Pending<N> {
    /// Whether a flush is due, to keep these lists in cache.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.spans.len() > 2048 || self.groups.len() > 1 << 16 || self.runs.len() > 1024
    }

    pub fn clear(&mut self) {
        self.first_id += self.groups.len() as u32 * 16;
        if self.first_id > u32::MAX / 2 {
            (self.owners, self.first_id) = (Plane::filled(0), 16);
        }
        self.runs.clear();
        self.groups.clear();
        self.spans.clear();
        self.depths.clear();
    }

    /// Announces up to 16 primitives from `primitive` on, within `blocks`, and gives the first one's id.
    #[inline(always)]
    pub fn announce(&mut self, placed: &Placed, primitive: u32, blocks: Rect, is_large: bool) -> u32 {
        let (id, route) = (self.first_id + self.groups.len() as u32 * 16, placed.style.route);
        if route == Route::Invisible {
            return 0;
        }
        self.groups.push(primitive);
        match self.runs.last_mut() {
            Some(run) if run.draw == placed.index && !run.is_large && !is_large => {
                run.ids.end = id + 16;
                run.touched.insert(blocks);
            }
            _ => {
                let (mut touched, spans) = (BlockSet::default(), self.spans.len()..self.spans.len());
                touched.insert(blocks);
                self.runs.push(Run { draw: placed.index, route, is_large, ids: id..id + 16, blocks, touched, spans });
            }
        }
        id
    }

    #[inline(always)]
    pub fn primitive(&self, id: u32) -> u32 {
        self.groups[(id - self.first_id) as usize / 16] + id % 16
    }

    /// Gives each run its spans. An opaque run's are the samples that it still owns.
    #[inline(always)]
    pub fn claim<S: Simd>(&mut self, simd: S) {
        let (owners, claimed) = (&*self.owners, &mut self.claimed[..]);
        let (mut count, mut spans_end) = (0, self.spans.len());
        // From the last run back, so that a block which later runs own whole is never looked at again.
        let mut settled = BlockSet::default();
        for run in self.runs.iter_mut().rev() {
            run.spans.end = std::mem::replace(&mut spans_end, run.spans.start);
            if run.route != Route::Opaque {
                continue;
            }
            let (first, first_id, end_id) = (count, run.ids.start, run.ids.end);
            for (row, (touched, settled)) in (0..).zip(run.touched.0.iter().zip(&mut settled.0)) {
                for column in set_bits(touched & !*settled) {
                    let block = Block::at(column as i32, row);
                    let (mut ids, mut owned, mut all_later) = ([u32x16::splat(simd, 0); N], [0; N], u16::MAX);
                    for sample in 0..N {
                        ids[sample] = u32x16::load_array_ref(simd, &owners[block][sample]);
                        let later = bits(ids[sample].simd_ge(first_id));
                        (owned[sample], all_later) = (later & bits(ids[sample].simd_lt(end_id)), all_later & later);
                    }
                    *settled |= u16::from(all_later == u16::MAX) << column;
                    // A pixel is shaded once for each primitive that owns any of its samples.
                    for sample in 0..N {
                        if N > 1 && owned[sample] == 0 {
                            continue;
                        }
                        let mut samples = [0; N];
                        samples[sample] = owned[sample];
                        for other in sample + 1..N {
                            samples[other] = if run.is_large {
                                owned[other]
                            } else {
                                owned[sample] & bits(ids[other].simd_eq(ids[sample]))
                            };
                            owned[other] &= !samples[other];
                        }
                        claimed[count] = Span { block, samples, id: first_id };
                        count += usize::from(samples[sample] != 0);
                    }
                }
            }
            run.spans = first..count;
        }
    }

    #[inline(always)]
    pub fn spans_of(&self, run: &Run) -> &[Span<N>] {
        let spans = if run.route == Route::Opaque { &self.claimed } else { &self.spans };
        &spans[run.spans.clone()]
    }

    /// The depths of a run that is tested late.
    #[inline(always)]
    pub fn depths_of(&self, run: &Run) -> &[[[f32; 16]; N]] {
        &self.depths[self.depths.len() - (self.spans.len() - run.spans.start)..]
    }

    /// The id in each lane of a span.
    #[inline(always)]
    pub fn ids<S: Simd>(&self, simd: S, route: Route, span: &Span<N>) -> u32x16<S> {
        if route == Route::Opaque {
            let first = span.samples.iter().position(|&lanes| lanes != 0).unwrap_or(0);
            u32x16::load_array_ref(simd, &self.owners[span.block][first])
        } else {
            u32x16::splat(simd, span.id)
        }
    }
}
