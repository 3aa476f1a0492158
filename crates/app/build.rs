//! Lists the editor definitions, all of which `scanlua new` copies into a project.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=definitions");
    let mut entries = Vec::new();
    for file in fs::read_dir("definitions")? {
        let name = file?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".lua") && !name.starts_with('.') {
            entries.push(format!(
                r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/definitions/", {name:?})))"#
            ));
        }
    }
    entries.sort();
    let out_dir = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out_dir).join("definitions.rs"), format!("&[{}]", entries.join(",")))
}
