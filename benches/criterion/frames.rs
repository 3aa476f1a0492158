//! Whole frames, from the recorded draws to finished pixels.

use scanlua::Scene;
use scanlua_benches::workloads::{METHODS, MOTIONS, TRIANGLE_COUNTS, rings};
use scanlua_benches::{scene_name, scene_paths};

use crate::{Group, render};

pub fn scenes(group: &mut Group) {
    for path in scene_paths().unwrap() {
        render(group, &scene_name(&path), || Ok([Scene::load(&path)?.record(0.0)?.clone()]));
    }
}

pub fn visibility(group: &mut Group) {
    for (method, visibility) in METHODS {
        for (motion, poses) in MOTIONS {
            for triangles in TRIANGLE_COUNTS {
                render(group, &format!("{method}/{motion}/{triangles}"), || rings(triangles, poses, visibility));
            }
        }
    }
}
