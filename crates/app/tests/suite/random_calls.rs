//! No call, however wrong, makes the program crash or hang.

use std::collections::BTreeMap;

use crate::support::{Project, definitions};

#[test]
fn random_calls_with_random_arguments_never_panic() {
    let project = Project::with_scripts();
    project.write("definitions.lua", format!("return [====[{}]====]", definitions()));
    let mut accepted = BTreeMap::<String, bool>::new();
    for seed in 1..=4 {
        project.write("scene.lua", format!("local SEED = {seed} {}", include_str!("random_calls.lua")));
        let args = ["render", "scene.lua", "-o", "%02d.png", "--frames", "0..60", "--timeout", "170"];
        for (name, was_accepted) in project.run(&args).succeeds().stdout.lines().filter_map(|line| line.split_once(' '))
        {
            *accepted.entry(name.into()).or_default() |= was_accepted == "true";
        }
    }
    // Calls that were all refused at the door would prove little.
    assert!(accepted.len() > 100 && accepted.values().all(|&was_accepted| was_accepted), "{accepted:?}");
}
