//! Textures, models and the model viewer.

mod animation;
mod damage;
mod fixtures;
mod gltf;
mod images;
mod obj;
mod viewer;

use crate::support::{BLACK, BLUE, GREEN, Picture, Project, RED, Run, WHITE};

/// Runs `body` unlit, with `model` loaded from `file`, looking at the square from (0, 0) to (4, 4) in 16×16 pixels.
fn run_with(project: &Project, file: &str, body: &str) -> Run {
    let scene = format!(
        "gfx.window {{ width = 16, height = 16 }}
        local model = gfx.load_model({file:?})
        function draw(t)
          gfx.camera {{ ortho = {{ 0, 4, 0, 4 }} }}
          gfx.set {{ lit = false }}
          {body}
        end"
    );
    project.try_render(scene, &[])
}

#[track_caller]
fn picture_with(project: &Project, file: &str, body: &str) -> Picture {
    run_with(project, file, body).succeeds();
    project.picture("out.png")
}

#[track_caller]
fn picture_of(project: &Project, file: &str) -> Picture {
    picture_with(project, file, "gfx.draw(model)")
}

/// The colours at the top left, top right, bottom left and bottom right of such a picture.
fn quarters(picture: &Picture) -> [u32; 4] {
    [(3, 3), (12, 3), (3, 12), (12, 12)].map(|(x, y)| picture.at(x, y))
}

/// The box around the model at each of `moments`, as "x y z x y z".
#[track_caller]
fn bounds_at(project: &Project, file: &str, moments: &[&str]) -> Vec<String> {
    let show = "local function show(a, b)
        local numbers = { a.x, a.y, a.z, b.x, b.y, b.z }
        for i, n in ipairs(numbers) do numbers[i] = ('%g'):format(math.floor(n * 1000 + 0.5) / 1000) end
        print(table.concat(numbers, ' '))
      end ";
    let calls: String = moments.iter().map(|moment| format!("show(model:bounds({moment})) ")).collect();
    run_with(project, file, &format!("{show}{calls}")).succeeds().stdout.lines().map(String::from).collect()
}
