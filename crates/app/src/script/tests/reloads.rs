use super::{Options, draw, load, try_load};

#[test]
fn state_keeps_its_values_and_its_shape() {
    let first = load(
        r#"local shared, key = { 1, 2.0, "x\0\255", false }, {}
           state = { a = shared, b = shared, [key] = key, key = key, [1.5] = math.mininteger, [true] = 0 / 0 }
           state.itself, state.v, state.m = state, vec3(1, 2, 3), mat4.translation(4, 5, 6)
           state.camera = gfx.new_camera { position = { 7, 8, 9 } }
           state.same_camera = state.camera"#,
        None,
    );
    let carried = first.carry();
    assert_eq!(carried.warnings, [""; 0]);
    load(
        r#"assert(state.itself == state and state.a == state.b and state[state.key] == state.key)
           assert(math.type(state.a[1]) == "integer" and math.type(state.a[2]) == "float" and #state.a == 4)
           assert(state.a[3] == "x\0\255" and state.a[4] == false)
           assert(state[1.5] == math.mininteger and state[true] ~= state[true])
           assert(state.m * (state.v * 2) == vec3(6, 9, 12))
           assert(state.camera.position == vec3(7, 8, 9) and rawequal(state.camera, state.same_camera))"#,
        Some(&carried),
    );
}

#[test]
fn state_may_be_any_depth_or_no_table_at_all() {
    let deep = load("for i = 1, 50000 do state = { next = state, depth = i } end", None).carry();
    load("local n = 0 while state.next do state, n = state.next, n + 1 end assert(n == 50000)", Some(&deep));
    load("assert(state == 5)", Some(&load("state = 5", None).carry()));
    load("assert(next(state) == nil)", Some(&load("state = nil", None).carry()));
}

#[test]
fn warnings_name_what_is_left_behind() {
    let first = load(
        "state.kept, state.enemies = 1, { { think = print, health = 3 } }
         state['a job'], state.lookup = coroutine.create(print), { [print] = 1 }
         state.skin = gfx.new_texture(1, 1, function() return '#ffffff' end)
         state.player = setmetatable({ x = 2 }, { __index = error, __pairs = error })",
        None,
    );
    let options = Options::default();
    let check = "assert(state.kept == 1 and state.enemies[1].health == 3 and state.player.x == 2)";
    try_load(check, &options, Some(&first.carry())).unwrap();
    assert_eq!(
        options.files.take_warnings(),
        [
            "state.enemies[1].think is a function, which a reload cannot carry over",
            "state.lookup has a function as a key, which a reload cannot carry over",
            "state.player keeps its fields over a reload, but not its metatable: set that again",
            "state.skin is a texture, which a reload cannot carry over",
            "state[\"a job\"] is a coroutine, which a reload cannot carry over",
        ]
    );
    let many = load("for i = 1, 100 do state[i] = print end", None).carry().warnings;
    assert_eq!((many.len(), &*many[10]), (11, "90 more values in state are not carried over whole"));
}

#[test]
fn a_failed_reload_leaves_state_as_it_was() {
    let carried = load("state.list = { 1 }", None).carry();
    assert!(try_load("state.list[1] = 2 error('no')", &Options::default(), Some(&carried)).is_err());
    load("assert(state.list[1] == 1)", Some(&carried));
}

#[test]
fn modules_are_read_again_and_reported_even_when_missing() {
    let folder = tempfile::tempdir().unwrap();
    let [scene, helper] = ["scene.lua", "helper.lua"].map(|name| folder.path().join(name));
    std::fs::write(&scene, "function draw() end error(require('helper'), 0)").unwrap();
    let message = || {
        let options = Options::default();
        let error = super::Script::load(&super::Source::File(scene.clone()), &options, None).err().unwrap();
        assert!(options.files.touched().contains(&scene) && options.files.touched().contains(&helper));
        error.message
    };
    assert!(message().starts_with("module 'helper' not found"));
    for version in ["one", "two"] {
        std::fs::write(&helper, format!("return '{version}'")).unwrap();
        assert_eq!(message(), version);
    }
}

/// Other tests would disturb the measure, so this runs itself again in a process of its own.
#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_a_thousand_reloads() {
    use super::{Script, Source};

    const ALONE: &str = "SCANLUA_TEST_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output = again.arg("memory_stays_flat_over_a_thousand_reloads").env(ALONE, "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("1 passed"), "{report}");
    }
    let status = |field: &str| -> u64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        status.split_once(field).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let text = "state.loads, state.text, state.at = (state.loads or 0) + 1, ('x'):rep(50000), vec3(1, 2, 3)
                mesh = gfx.new_mesh { positions = { 0, 0, 0, 1, 0, 0, 0, 1, 0 } }
                doomed = setmetatable({}, { __gc = print })
                function draw() gfx.camera { control = 'orbit' } gfx.draw(mesh) assert(state.loads % 2 == 0) end";
    let (source, options) = (Source::Builtin { name: "scene.lua", text }, Options::default());
    let mut script = Script::load(&source, &options, None).unwrap();
    let mut reload = |times| {
        for _ in 0..times {
            script = Script::load(&source, &options, Some(&script.carry())).unwrap();
            let _fails_every_other_time = draw(&mut script);
        }
        (status("RssAnon:"), status("Threads:"))
    };
    let ((kib_before, threads_before), (kib_after, threads_after)) = (reload(50), reload(1000));
    assert!(kib_after < kib_before + 1024, "grew from {kib_before} KiB to {kib_after} KiB");
    assert!(threads_after <= threads_before + 1, "{threads_after} threads");
    load("assert(state.loads == 1051)", Some(&script.carry()));
}
