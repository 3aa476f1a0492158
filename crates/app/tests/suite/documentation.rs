//! Keeps the bindings, the editor definitions and the docs in step.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::support::{Project, definitions, files_under, printed, repository};

type Names = BTreeSet<String>;

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_under(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    let pages = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md") && path.exists());
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn all_pages() -> String {
    pages().into_iter().map(|(_, text)| text).collect()
}

/// Every `module.function` that a scene finds and stock Lua lacks.
fn bound_functions() -> Names {
    let scene = "local stock = ' _G coroutine math os package string table utf8 state '
        for name, module in pairs(_G) do
          if type(module) == 'table' and not stock:find(' ' .. name .. ' ') then
            for member in pairs(module) do print(name .. '.' .. member) end
          end
        end
        function draw() end";
    printed(scene).lines().map(String::from).collect()
}

/// The names in `text`, with the dots inside them.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').map(|word| word.trim_matches('.'))
}

#[track_caller]
fn assert_same(real: &Names, defined: &Names) {
    let (undefined, unreal) = (real - defined, defined - real);
    assert!(undefined.is_empty() && unreal.is_empty(), "not defined: {undefined:?}; defined but absent: {unreal:?}");
}

#[test]
fn the_definitions_have_exactly_the_bound_functions() {
    let definitions = definitions();
    let declared = definitions.lines().filter_map(|line| line.strip_prefix("function ")?.split('(').next());
    // Classes, which are no globals, start with a capital.
    let global = declared.filter(|name| name.starts_with(char::is_lowercase));
    assert_same(&bound_functions(), &global.map(|name| name.replace(':', ".")).collect());
}

#[test]
fn the_docs_name_every_function_and_no_other() {
    let (bound, text) = (bound_functions(), all_pages());
    let mentioned: BTreeSet<_> = words(&text).collect();
    for name in &bound {
        let (module, member) = name.split_once('.').unwrap();
        // Methods are shown with a colon, and the shader functions in a bare list.
        let is_shown = text.contains(&format!(":{member}(")) || module == "sl" && mentioned.contains(member);
        assert!(is_shown || mentioned.contains(name.as_str()), "the docs lack {name}");
    }
    let modules: BTreeSet<_> = bound.iter().filter_map(|name| name.split('.').next()).collect();
    for word in mentioned {
        if let Some((module, member)) = word.split_once('.')
            && modules.contains(module)
            && !["md", "rs", "lua"].contains(&member)
        {
            assert!(bound.contains(word), "the docs mention {word}, which does not exist");
        }
    }
}

#[test]
fn option_tables_and_objects_have_the_keys_that_are_defined_and_documented() {
    let (definitions, text) = (definitions(), all_pages());
    for (class, mistake) in [
        ("WindowOptions", "gfx.window(stray)"),
        ("ViewportOptions", "gfx.viewport(stray)"),
        ("CameraOptions", "gfx.camera(stray)"),
        ("Settings", "gfx.set(stray)"),
        ("StencilOptions", "gfx.set { stencil = stray }"),
        ("LightOptions", "gfx.light(stray)"),
        ("MeshOptions", "gfx.new_mesh(stray)"),
        ("SurfaceOptions", "gfx.surface(stray, print)"),
        ("TextureOptions", "gfx.new_texture(1, 1, print, stray)"),
        ("ShaderOptions", "gfx.new_shader(stray)"),
        ("Camera", "return gfx.new_camera().qqqqqq"),
        ("Mesh", "return gfx.new_mesh { positions = {} }.qqqqqq"),
        ("Texture", "return gfx.new_texture(1, 1, function() return 0, 0, 0 end).qqqqqq"),
    ] {
        // A name that is like no other is answered with all of them.
        let error =
            printed(&format!("stray = {{ qqqqqq = 1 }} function draw() print(pcall(function() {mistake} end)) end"));
        let (_, choices) = error.lines().next().unwrap().split_once("the choices are ").expect(&error);
        let real: Names = choices.split(", ").map(String::from).collect();

        let body = definitions.lines().skip_while(|line| line.strip_prefix("---@class ") != Some(class)).skip(1);
        let fields = body.map_while(|line| line.strip_prefix("---@field "));
        let method = format!("function {class}:");
        let members = fields.chain(definitions.lines().filter_map(|line| line.strip_prefix(&method)));
        assert_same(&real, &members.map(|member| words(member).next().unwrap().into()).collect());
        for key in real {
            assert!(words(&text).any(|word| word.rsplit('.').next() == Some(&key)), "the docs lack {class}.{key}");
        }
    }
}

/// A block is a whole scene, or else the body of `draw`. It may use the files of `scripts/`.
#[test]
fn every_lua_block_in_the_docs_runs() {
    let project = Project::with_scripts();
    let mut count = 0;
    for (path, text) in pages() {
        for (start, opening) in text.match_indices("```lua") {
            let block = text[start + opening.len()..].split("```").next().unwrap();
            let is_whole = block.contains("function draw");
            let scene = if is_whole { block.into() } else { format!("function draw(t){block}end") };
            let run = project.try_render(scene, &["--size", "96x54", "--time", "0.05", "--timeout", "170"]);
            assert_eq!(run.status, 0, "{}:{}\n{}", path.display(), text[..start].lines().count() + 1, run.stderr);
            count += 1;
        }
    }
    assert!(count > 10, "only {count} blocks were found");
}
