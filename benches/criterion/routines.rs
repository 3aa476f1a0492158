//! The routines that can be called on their own, on one thread.

use std::hint::black_box;

use criterion::Throughput;
use scanlua::pipeline::glam::{DVec2, IVec2};
use scanlua::pipeline::{Extent, FillRule, Mesh, shapes};
use scanlua_clip::Window;
use scanlua_raster::{Bresenham, Dda, Tie, fill_triangle};

use crate::Group;

const COUNT: usize = 1000;

/// Groups of points, spread over the square from −`reach` to `reach`.
fn scattered<const N: usize>(reach: f64) -> Vec<[DVec2; N]> {
    let coordinate = |seed: usize| ((seed as f64).powi(2) * 0.618_033_988_75).fract() * 2.0 - 1.0;
    let point = |index: usize| DVec2::new(coordinate(2 * index), coordinate(2 * index + 1)) * reach;
    (0..COUNT).map(|group| std::array::from_fn(|corner| point(group * N + corner))).collect()
}

fn each<T: Copy, R>(group: &mut Group, name: &str, inputs: &[T], routine: impl Fn(T) -> R) {
    group.throughput(Throughput::Elements(inputs.len() as u64)).bench_function(name, |bencher| {
        bencher.iter(|| inputs.iter().for_each(|&input| drop(black_box(routine(black_box(input))))));
    });
}

pub fn clipping(group: &mut Group) {
    let window = Window::new(Extent { left: -1.0, right: 1.0, bottom: -1.0, top: 1.0 }).unwrap();
    each(group, "cohen_sutherland", &scattered::<2>(2.0), |ends| window.clip_line(ends.map(Into::into), |_, _| {}));
    each(group, "sutherland_hodgman", &scattered::<3>(2.0), |corners| {
        window.clip_polygon(&corners.map(Into::into), |_, _| {})
    });
}

pub fn lines(group: &mut Group) {
    let lines: Vec<_> = scattered::<2>(200.0).into_iter().map(|ends| ends.map(|end| end.as_ivec2())).collect();
    each(group, "dda", &lines, |[from, to]| Dda::new(from, to).for_each(|(pixel, _)| plot(pixel)));
    each(group, "bresenham", &lines, |[from, to]| {
        Bresenham::new(from, to, Tie::Step).for_each(|(pixel, _)| plot(pixel));
    });
}

/// This lists each pixel, which the renderer does not: `fill/` has its rate.
pub fn coverage(group: &mut Group) {
    for (name, reach) in [("small", 4.0), ("large", 100.0)] {
        each(group, name, &scattered::<3>(reach), |corners| fill_triangle(corners, FillRule::TopLeft, plot));
    }
}

pub fn meshes(group: &mut Group) {
    let torus = || shapes::torus(1.5, 0.6, black_box(200)).unwrap();
    let data = torus();
    group.throughput(Throughput::Elements(Mesh::new(&data).unwrap().primitive_count() as u64));
    group.bench_function("generate", |bencher| bencher.iter(torus));
    group.bench_function("check_and_pack", |bencher| bencher.iter(|| Mesh::new(black_box(&data)).unwrap()));
}

fn plot(pixel: IVec2) {
    black_box(pixel);
}
