//! From a triangle's corners to its edge functions.
//!
//! Corners snap to 1/256 pixel, and everything after that is exact. The edge from corner p to q has the function
//! `a·(x − p.x) + b·(y − p.y)`, signed to be positive inside. A sample on an edge gives 0, so an edge that does not own
//! its samples subtracts 1. Dividing by 256, rounding down, keeps the sign and makes `a` and `b` the steps for a pixel.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use glam::{DVec2, I64Vec2, IVec2, Vec3};
use scanlua_math::Rect;

use super::coverage::{Coverage, DepthPlane};
use super::lanes::{bits, greatest, least};
use super::tile::{TILE, WHOLE_TILE, blocks_around};
use crate::{FillRule, each3};

/// The steps in a pixel.
pub const SUBPIXELS: i32 = 256;

/// Corners must lie within this many pixels of each other, for edge functions to fit 32 bits across a tile.
pub const MAX_EXTENT: i32 = 1 << 15;

/// Triangles up to this many pixels across are set up 16 at a time, in 32 bits.
const SMALL_EXTENT: i32 = 32;

/// Where a sample lies, in subpixels from its pixel's top-left.
#[inline(always)]
pub const fn sample_offset<const N: usize>(sample: usize) -> IVec2 {
    const FOUR: [IVec2; 4] = [IVec2::new(96, 32), IVec2::new(224, 96), IVec2::new(32, 160), IVec2::new(160, 224)];
    if N == 1 { IVec2::splat(SUBPIXELS / 2) } else { FOUR[sample % 4] }
}

/// How far a sample can lie from its pixel's centre, in subpixels along each axis.
pub const fn sample_spread(samples: usize) -> i32 {
    if samples == 1 { 0 } else { 96 }
}

/// What decides a triangle's samples and their depths, beside its corners.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Who owns a sample on an edge.
    pub fill_rule: FillRule,
    /// Whether triangles that look clockwise are drawn.
    pub clockwise: bool,
    /// Whether the others are.
    pub counter_clockwise: bool,
    /// Added to depth, times the steepest slope.
    pub slope_offset: f32,
    /// Added to depth.
    pub depth_offset: f32,
}

impl Rules {
    /// Both windings, and no offset.
    pub const fn plain(fill_rule: FillRule) -> Self {
        Self { fill_rule, clockwise: true, counter_clockwise: true, slope_offset: 0.0, depth_offset: 0.0 }
    }
}

/// A triangle on screen, y down.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// In subpixels.
    pub corners: [IVec2; 3],
    /// At each corner.
    pub depths: [f32; 3],
}

impl Triangle {
    /// Snaps corners that are given in pixels, with their depths.
    #[inline(always)]
    pub fn snap(screen: [Vec3; 3]) -> Self {
        let snap = |pixels: f32| (pixels * SUBPIXELS as f32).round_ties_even() as i32;
        Self { corners: each3!(|i| IVec2::new(snap(screen[i].x), snap(screen[i].y))), depths: each3!(|i| screen[i].z) }
    }

    /// Twice its area in subpixels, positive if it looks clockwise.
    #[inline(always)]
    pub fn double_area(&self) -> i64 {
        let [p, q, r] = each3!(|i| self.corners[i].as_i64vec2());
        (q - p).perp_dot(r - p)
    }

    /// The pixels with a sample in its bounding box.
    #[inline(always)]
    pub fn pixels(&self, samples: usize) -> Rect {
        let ([p, q, r], spread) = (self.corners, sample_spread(samples));
        Rect { min: (p.min(q).min(r) + (127 - spread)) >> 8, max: (p.max(q).max(r) + (128 + spread)) >> 8 }
    }

    /// Its coverage of the tile whose top-left pixel is `tile_origin`, unless it is culled or misses the tile.
    #[inline(always)]
    pub fn set_up<const N: usize>(&self, tile_origin: IVec2, rules: &Rules) -> Option<Coverage<N>> {
        let area = self.double_area();
        let pixels = self.pixels(N);
        let pixels = Rect { min: pixels.min - tile_origin, max: pixels.max - tile_origin }.intersect(WHOLE_TILE);
        if pixels.is_empty() || !(area > 0 && rules.clockwise || area < 0 && rules.counter_clockwise) {
            return None;
        }
        let blocks = blocks_around(pixels);
        let origin = (tile_origin + blocks.min * 4).as_i64vec2() * i64::from(SUBPIXELS);
        let corners = each3!(|i| self.corners[i].as_i64vec2() - origin);
        let (mut a, mut b, mut c) = ([0; 3], [0; 3], [[0; 3]; N]);
        for edge in 0..3 {
            let normal = (corners[(edge + 1) % 3] - corners[edge]).perp() * area.signum();
            let is_top_or_left = normal.x > 0 || normal.x == 0 && normal.y > 0;
            let bias = i64::from(is_top_or_left != (rules.fill_rule == FillRule::TopLeft));
            (a[edge], b[edge]) = (normal.x as i32, normal.y as i32);
            for (sample, c) in c.iter_mut().enumerate() {
                let value = (normal.dot(sample_offset::<N>(sample).as_i64vec2() - corners[edge]) - bias) >> 8;
                // Beyond this the sign cannot change within the tile.
                let reach = i64::from(2 * TILE * MAX_EXTENT * SUBPIXELS);
                c[edge] = value.clamp(-reach, reach) as i32;
            }
        }
        Some(Coverage { a, b, c, depth: self.depth_plane(corners, area, rules), blocks })
    }

    #[inline(always)]
    fn depth_plane(&self, corners: [I64Vec2; 3], area: i64, rules: &Rules) -> DepthPlane {
        let [p, q, r] = each3!(|i| corners[i].as_dvec2());
        let [at_p, at_q, at_r] = each3!(|i| f64::from(self.depths[i]));
        let slope: DVec2 = ((q - p).perp() * (at_r - at_p) - (r - p).perp() * (at_q - at_p)) * (256.0 / area as f64);
        let offset = f64::from(rules.slope_offset) * slope.abs().max_element() + f64::from(rules.depth_offset);
        let at_centre = at_p + slope.dot(0.5 - p / 256.0) + offset;
        let base = at_centre as f32;
        DepthPlane { base, change: (at_centre - f64::from(base)) as f32, dx: slope.x as f32, dy: slope.y as f32 }
    }
}

/// Sixteen triangles on screen, by corner.
#[derive(Clone, Copy)]
pub struct Triangles<S: Simd> {
    x: [i32x16<S>; 3],
    y: [i32x16<S>; 3],
    depth: [f32x16<S>; 3],
}

/// A [`Rect`] in each lane.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "as in a Rect")]
pub struct Rects<S: Simd> {
    pub min: [i32x16<S>; 2],
    pub max: [i32x16<S>; 2],
}

impl<S: Simd> Rects<S> {
    /// Each cut to `other`.
    #[inline(always)]
    pub fn intersect(&self, other: Rect) -> Self {
        Self {
            min: [self.min[0].max(other.min.x), self.min[1].max(other.min.y)],
            max: [self.max[0].min(other.max.x), self.max[1].min(other.max.y)],
        }
    }

    /// Each wider by `margin` on every side.
    #[inline(always)]
    pub fn grown(&self, margin: i32) -> Self {
        Self { min: [self.min[0] - margin, self.min[1] - margin], max: [self.max[0] + margin, self.max[1] + margin] }
    }

    /// The lanes that hold something.
    #[inline(always)]
    pub fn occupied(&self) -> u16 {
        bits(self.min[0].simd_lt(self.max[0]) & self.min[1].simd_lt(self.max[1]))
    }

    /// The cells of a grid, `1 << shift` to a side and starting at `origin`, that hold each.
    #[inline(always)]
    pub fn cells(&self, origin: IVec2, shift: u32) -> Self {
        let end = (1 << shift) - 1 - origin;
        Self {
            min: [(self.min[0] - origin.x) >> shift, (self.min[1] - origin.y) >> shift],
            max: [(self.max[0] + end.x) >> shift, (self.max[1] + end.y) >> shift],
        }
    }

    /// One lane's.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Rect {
        Rect {
            min: IVec2::new(self.min[0][lane], self.min[1][lane]),
            max: IVec2::new(self.max[0][lane], self.max[1][lane]),
        }
    }
}

impl<S: Simd> Triangles<S> {
    /// As [`Triangle::snap`], from x, y and depth by corner.
    #[inline(always)]
    pub fn snap(screen: &[[f32x16<S>; 3]; 3]) -> Self {
        Self {
            x: each3!(|i| (screen[i][0] * SUBPIXELS as f32).round_ties_even().to_int()),
            y: each3!(|i| (screen[i][1] * SUBPIXELS as f32).round_ties_even().to_int()),
            depth: each3!(|i| screen[i][2]),
        }
    }

    /// One lane's.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Triangle {
        Triangle {
            corners: each3!(|i| IVec2::new(self.x[i][lane], self.y[i][lane])),
            depths: each3!(|i| self.depth[i][lane]),
        }
    }

    /// As [`Triangle::pixels`].
    #[inline(always)]
    pub fn pixels(&self, samples: usize) -> Rects<S> {
        let (before, after) = (127 - sample_spread(samples), 128 + sample_spread(samples));
        Rects {
            min: [(least(self.x) + before) >> 8, (least(self.y) + before) >> 8],
            max: [(greatest(self.x) + after) >> 8, (greatest(self.y) + after) >> 8],
        }
    }

    /// The lanes that are certainly culled. Rounding can only make the two products equal, which culls nothing.
    #[inline(always)]
    pub fn culled(&self, rules: &Rules) -> u16 {
        let x: [f32x16<S>; 3] = each3!(|i| (self.x[i] - self.x[0]).to_float());
        let y: [f32x16<S>; 3] = each3!(|i| (self.y[i] - self.y[0]).to_float());
        let (left, right) = (x[1] * y[2], y[1] * x[2]);
        let clockwise = if rules.clockwise { 0 } else { bits(left.simd_gt(right)) };
        clockwise | if rules.counter_clockwise { 0 } else { bits(left.simd_lt(right)) }
    }

    /// The lanes that [`set_up_small`](Self::set_up_small) can take.
    #[inline(always)]
    pub fn small(&self) -> u16 {
        let extent = (greatest(self.x) - least(self.x)).max(greatest(self.y) - least(self.y));
        bits(extent.simd_le(SMALL_EXTENT * SUBPIXELS))
    }

    /// Twice the area of the [`small`](Self::small) lanes, as [`Triangle::double_area`] gives it.
    #[inline(always)]
    pub fn double_area(&self) -> i32x16<S> {
        let (x, y) = (self.x, self.y);
        (x[1] - x[0]) * (y[2] - y[0]) - (y[1] - y[0]) * (x[2] - x[0])
    }

    /// As [`Triangle::set_up`], for the [`small`](Self::small) lanes.
    #[inline(always)]
    pub fn set_up_small<const N: usize>(&self, simd: S, tile_origin: IVec2, rules: &Rules) -> Coverages<S, N> {
        let tile = Rect { min: tile_origin, max: tile_origin + TILE };
        let blocks = self.pixels(N).intersect(tile).cells(tile_origin, 2);
        let x = each3!(|i| self.x[i] - ((blocks.min[0] * 4 + tile_origin.x) << 8));
        let y = each3!(|i| self.y[i] - ((blocks.min[1] * 4 + tile_origin.y) << 8));
        let area = self.double_area();
        let clockwise = area.simd_gt(0);
        let drawn = if rules.clockwise { bits(clockwise) } else { 0 }
            | if rules.counter_clockwise { bits(area.simd_lt(0)) } else { 0 };

        let a = each3!(|i| clockwise.select(y[i] - y[(i + 1) % 3], y[(i + 1) % 3] - y[i]));
        let b = each3!(|i| clockwise.select(x[(i + 1) % 3] - x[i], x[i] - x[(i + 1) % 3]));
        let owned = i32::from(rules.fill_rule != FillRule::TopLeft);
        let at_origin = each3!(|i| {
            let is_top_or_left = a[i].simd_gt(0) | (a[i].simd_eq(0) & b[i].simd_gt(0));
            let bias = is_top_or_left.select(i32x16::splat(simd, owned), i32x16::splat(simd, 1 - owned));
            -(a[i] * x[i] + b[i] * y[i] + bias)
        });
        let mut c = [at_origin; N];
        for (sample, c) in c.iter_mut().enumerate() {
            let offset = sample_offset::<N>(sample);
            *c = each3!(|i| (at_origin[i] + a[i] * offset.x + b[i] * offset.y) >> 8);
        }

        let from_x: [f32x16<S>; 3] = each3!(|i| (x[i] - x[0]).to_float());
        let from_y: [f32x16<S>; 3] = each3!(|i| (y[i] - y[0]).to_float());
        let (rise_1, rise_2) = (self.depth[1] - self.depth[0], self.depth[2] - self.depth[0]);
        let scale = f32x16::splat(simd, 256.0) / area.to_float::<f32x16<S>>();
        let dx = (rise_1 * from_y[2] - rise_2 * from_y[1]) * scale;
        let dy = (rise_2 * from_x[1] - rise_1 * from_x[2]) * scale;
        let offset = dx.abs().max(dy.abs()) * rules.slope_offset + rules.depth_offset;
        let (from_centre_x, from_centre_y): (f32x16<S>, f32x16<S>) = ((x[0] - 128).to_float(), (y[0] - 128).to_float());
        let change = offset - (dx * from_centre_x + dy * from_centre_y) * (1.0 / 256.0);
        Coverages { drawn, a, b, c, depth: [self.depth[0], change, dx, dy], blocks }
    }
}

/// A [`Coverage`] in each lane.
pub struct Coverages<S: Simd, const N: usize> {
    /// The lanes that are neither culled nor without area.
    pub drawn: u16,
    a: [i32x16<S>; 3],
    b: [i32x16<S>; 3],
    c: [[i32x16<S>; 3]; N],
    depth: [f32x16<S>; 4],
    /// The blocks of each bounding box.
    pub blocks: Rects<S>,
}

impl<S: Simd, const N: usize> Coverages<S, N> {
    /// One lane's.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Coverage<N> {
        let mut c = [[0; 3]; N];
        for (c, lanes) in c.iter_mut().zip(&self.c) {
            *c = each3!(|i| lanes[i][lane]);
        }
        let [base, change, dx, dy] = &self.depth;
        Coverage {
            a: each3!(|i| self.a[i][lane]),
            b: each3!(|i| self.b[i][lane]),
            c,
            depth: DepthPlane { base: base[lane], change: change[lane], dx: dx[lane], dy: dy[lane] },
            blocks: self.blocks.get(lane),
        }
    }
}
