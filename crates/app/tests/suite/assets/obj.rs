use super::fixtures::{png_with, quarters_png};
use super::{BLACK, BLUE, GREEN, RED, WHITE, bounds_at, picture_of, picture_with, quarters, run_with};
use crate::support::{Picture, Project};

const CORNERS: &str = "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const SQUARE: &str = "f 1/1 2/2 3/3 4/4\n";

fn project_with(obj: impl AsRef<[u8]>) -> Project {
    let project = Project::new();
    project.write("m.obj", obj);
    project
}

/// A square whose one material has these statements.
fn square_of(material: &str) -> Project {
    let project = project_with(format!("mtllib m.mtl\nusemtl it\n{CORNERS}{SQUARE}"));
    project.write("m.mtl", format!("newmtl it\n{material}\n"));
    project.write("Maps/four quarters.png", quarters_png(255));
    project
}

fn drawn(obj: impl AsRef<[u8]>) -> Picture {
    picture_of(&project_with(obj), "m.obj")
}

#[test]
fn every_way_to_write_a_square_gives_one() {
    for obj in [
        "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nf -4 -3 -2 -1\nv 9 9 9",
        "f 1 2 3 4\nv 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0",
        "# C:\\models\\\n\tv\t0 0 0 1 # w\nv +4. .0 0\nv 4e0 \\\n 0.4E+001 0\nv 0,0 4,0 0,0\nf 1 2 \\ \n3\t4#end\n",
        "v 0 0 0\rv 4 0 0\rv 4 4 0\rv 0 4 0\rvn -nan(ind) nan 1.#QNAN\rvt 0\rf 1//1 2/1/1 3/1 4/\r",
    ] {
        assert_eq!(drawn(obj).count(WHITE), 256, "{obj}");
    }
}

#[test]
fn encodings_do_not_matter() {
    let (obj, mtl) = (format!("mtllib é.mtl\nusemtl café\n{CORNERS}{SQUARE}"), "newmtl café\nmap_Kd é.png\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let project = project_with(encode(&obj));
        project.write("é.mtl", encode(mtl));
        project.write("é.png", quarters_png(255));
        assert_eq!(quarters(&picture_of(&project, "m.obj")), [RED, GREEN, BLUE, WHITE]);
    }
}

#[test]
fn a_concave_face_keeps_its_outline() {
    let picture = drawn("v 4 2 0\nv 2 2 0\nv 2 4 0\nv 0 4 0\nv 0 0 0\nv 4 0 0\nf 1 2 3 4 5 6");
    assert_eq!((picture.count(WHITE), picture.at(9, 6)), (192, BLACK));
}

#[test]
fn only_a_concave_face_has_a_limit_of_its_own() {
    let face_with_teeth = |depth: u32| {
        let edge: String = (0..30_000).map(|x| format!("v {x} {} 0\n", x % 2 * depth)).collect();
        let indices: String = (1..=30_001).map(|index| format!(" {index}")).collect();
        run_with(&project_with(format!("{edge}v 0 9 0\nf{indices}")), "m.obj", "print(model.triangles)")
    };
    assert_eq!(face_with_teeth(0).succeeds().stdout, "29999\n");
    face_with_teeth(1).exits(1).says("line 30002: more than the limit of 20000 vertices in a concave face");
}

#[test]
fn lines_points_and_bare_vertices() {
    let vertices = "v 0.125 0.125 0\nv 2.125 0.125 0\nv 2.125 2.125 0\n";
    let lines = drawn(format!("{vertices}l 1 2 3"));
    assert_eq!([lines.at(4, 15), lines.at(8, 11), lines.at(4, 11)], [WHITE, WHITE, BLACK]);
    assert_eq!(drawn(format!("{vertices}p 1 -1")).count(WHITE), 2);
    assert_eq!(drawn(vertices).count(WHITE), 3);
}

#[test]
fn vertex_colours_are_fractions_or_bytes() {
    for color in ["1 0.2 0", "255 51 0"] {
        let obj = ["0 0", "4 0", "4 4", "0 4"].map(|xy| format!("v {xy} 0 {color}\n")).concat() + "f 1 2 3 4";
        assert_eq!(drawn(obj).count(0xff3300), 256);
    }
}

#[test]
fn only_faces_of_one_smoothing_group_share_normals() {
    let step_at_ridge = |left: &str, right: &str| {
        let roof =
            format!("v 0 0 0\nv 2 0 1\nv 4 0 0\nv 0 4 0\nv 2 4 1\nv 4 4 0\n{left}\nf 1 2 5 4\n{right}\nf 2 3 6 5");
        let body = "gfx.set { lit = true }; gfx.light { direction = { -1, 0, -1 } }; gfx.draw(model)";
        let picture = picture_with(&project_with(roof), "m.obj", body);
        picture.rgb(7, 8)[0].abs_diff(picture.rgb(8, 8)[0])
    };
    assert!(step_at_ridge("s 1", "") < 10);
    for (left, right) in [("", ""), ("s off", "s 0"), ("s 1", "s 2")] {
        assert!(step_at_ridge(left, right) > 50, "{left} {right}");
    }
}

#[test]
fn materials_multiply_the_colour_and_plain_faces_keep_it() {
    let faces = "f 1 2 4\nusemtl Material #2\nf 2 3 4";
    let project = project_with(format!("mtllib first one.mtl SECOND.MTL # both\n{CORNERS}{faces}"));
    project.write("first one.mtl", "newmtl Material #1\nKd 0 0 0");
    project.write("second.mtl", "newmtl Material #2\n\tkd 0.2 1 1 # pale");
    let picture = picture_with(&project, "m.obj", "gfx.color(1, 1, 0); gfx.draw(model)");
    assert_eq!([picture.at(3, 12), picture.at(12, 3)], [0xffff00, 0x33ff00]);
}

#[test]
fn textures_are_found_however_their_paths_are_written() {
    for name in ["Maps/four quarters.png", ".\\\\maps\\FOUR Quarters.PNG ", "\"Maps/four quarters.png\" # note"] {
        let project = square_of(&format!("Kd 0 0 0\nmap_Kd -bm 1 -blendu on {name}"));
        assert_eq!(quarters(&picture_of(&project, "m.obj")), [RED, GREEN, BLUE, WHITE], "{name}");
    }
    let project = square_of("map_Kd C:\\Users\\me\\wall.png");
    project.write("Wall.png", quarters_png(255));
    assert_eq!(picture_of(&project, "m.obj").at(3, 3), RED);
}

#[test]
fn texture_options_move_scale_and_clamp() {
    for (options, expected) in [
        ("-o 0.5", [GREEN, RED, WHITE, BLUE]),
        ("-s 0.5 0.5 1 -o 0 0.5 -clamp on", [RED; 4]),
        ("-clamp on -o 1 0", [GREEN, GREEN, WHITE, WHITE]),
    ] {
        let project = square_of(&format!("map_Kd Maps/four quarters.png {options}"));
        assert_eq!(quarters(&picture_of(&project, "m.obj")), expected, "{options}");
    }
}

#[test]
fn opacity_comes_from_d_tr_or_a_map() {
    for (material, grey) in [("d 0.2", 51), ("Tr 0.8", 51), ("d 1\nTr 0.5", 255), ("Tr 1", 255), ("map_d mask.png", 51)]
    {
        let project = square_of(material);
        project.write("mask.png", png_with((1, 1), &[51], |_| {}));
        assert!(picture_of(&project, "m.obj").rgb(8, 4)[0].abs_diff(grey) <= 1, "{material}");
    }
}

#[test]
fn a_missing_library_material_or_texture_is_a_warning() {
    let no_library = project_with(format!("mtllib gone.mtl\nusemtl it\n{CORNERS}{SQUARE}"));
    let no_material = project_with(format!("usemtl gone\n{CORNERS}{SQUARE}"));
    for project in [no_library, no_material, square_of("map_Kd gone.png")] {
        run_with(&project, "m.obj", "gfx.draw(model)").succeeds().says("warning").says("gone");
        assert_eq!(project.picture("out.png").count(WHITE), 256);
    }
}

#[test]
fn size_and_bounds_count_only_what_is_drawn() {
    let project = project_with(format!("{CORNERS}v 9 9 9\n{SQUARE}l 1 2"));
    assert_eq!(bounds_at(&project, "m.obj", &[""]), ["0 0 0 4 4 0"]);
    assert_eq!(run_with(&project, "m.obj", "print(model.triangles, #model.animations)").stdout, "2\t0\n");
}

#[test]
fn a_malformed_line_is_named_with_its_cause() {
    for (line, cause) in [
        ("f 1 2 5", "index 5 is out of range for 4 vertices"),
        ("f 0 1 2", "index 0 is out of range"),
        ("f -5 1 2", "index -5 is out of range"),
        ("f 1/9 2/1 3/1", "index 9 is out of range for 4 texture coordinates"),
        ("f 1 2 x", "\"x\" is not an index"),
        ("f 1 2", "too few vertices"),
        ("v 1 2", "too few numbers"),
        ("v 1 2 nan", "\"nan\" is not a finite number"),
    ] {
        let project = project_with(format!("{CORNERS}{line}"));
        run_with(&project, "m.obj", "").exits(1).says("scene.lua:2").says(&format!("m.obj: line 9: {cause}"));
    }
    run_with(&project_with("<html>"), "m.obj", "").exits(1).says("m.obj: it has no vertices");
    run_with(&square_of("Kd red"), "m.obj", "").exits(1).says("m.mtl: line 2");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_not_waited_for() {
    let project = square_of("map_Kd pipe.png");
    assert!(std::process::Command::new("mkfifo").arg(project.path("pipe.png")).status().unwrap().success());
    run_with(&project, "m.obj", "").succeeds().says("not a regular file");
}
