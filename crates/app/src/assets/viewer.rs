//! The scene that shows a model named on the command line.

use std::path::Path;

const VIEWER: &str = include_str!("viewer.lua");

/// The viewer's own keys, each with what it does.
pub(crate) const KEYS: &[(&str, &str)] = &[("N", "next animation")];

/// Whether `path` is named like a model.
pub(crate) fn shows(path: &Path) -> bool {
    super::Format::of(path).is_some()
}

/// The text of a scene that shows `model`, when it is run as if it were that file.
pub(crate) fn script_for(model: &Path) -> String {
    let name = model.file_name().unwrap_or_default().as_encoded_bytes();
    // With every byte escaped, no name can end the string.
    let escaped: String = name.iter().map(|byte| format!("\\{byte:03}")).collect();
    VIEWER.replacen("MODEL_FILE", &escaped, 1)
}

/// An error's message, without the call that raised it and the name of `model`.
pub(crate) fn cause<'a>(model: &Path, message: &'a str) -> &'a str {
    let name = format!("{}: ", model.file_name().unwrap_or_default().display());
    message.split_once(&name).map_or(message, |(_, cause)| cause)
}
