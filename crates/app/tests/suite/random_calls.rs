//! No call, however wrong, makes the program crash or hang.

use crate::support::{Project, definitions};

#[test]
fn random_calls_with_random_arguments_never_panic() {
    let project = Project::with_scripts();
    project.write("definitions.lua", format!("return [====[{}]====]", definitions()));
    for seed in 1..=4 {
        project.write("scene.lua", format!("local SEED = {seed} {}", include_str!("random_calls.lua")));
        let args = ["render", "scene.lua", "-o", "%02d.png", "--frames", "0..60", "--timeout", "170"];
        let run = project.run(&args).succeeds();
        // Calls that were all refused at the door would prove little.
        assert_eq!(run.stdout.trim(), "never accepted:", "seed {seed}");
    }
}
