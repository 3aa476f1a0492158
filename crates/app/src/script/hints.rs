//! What to try, given an error.

use mlua::{Lua, Table, Value};

use super::sandbox::REMOVED;
use super::{Error, budget, chunks};
use crate::suggest::did_you_mean;

/// Where a bare name, such as `cube` or `sin`, may belong.
const LIBRARIES: [&str; 9] = ["gfx", "math", "table", "string", "canvas", "input", "mat4", "algo", "sl"];

/// A table may be huge, and this many of its names are enough to choose from.
const MOST_NAMES: usize = 10_000;

/// Part of a syntax error's line, and its hint.
const BY_SOURCE: &[(&[&str], &str)] = &[
    (&["!="], "Lua writes \"not equal\" as ~="),
    (&["+=", "-=", "*=", "/=", "++"], "Lua has no += or the like: write x = x + 1"),
    (&["&&", "||"], "Lua writes && and || as and, or"),
    (&["else if"], "Lua writes elseif as one word"),
];

/// Part of a message, and its hint. The first that fits is given; one that suggests a name needs no more.
const BY_MESSAGE: &[(&str, &str)] = &[
    ("did you mean", ""),
    ("near '//'", "a Lua comment starts with --"),
    ("near '/'", "a Lua comment starts with --"),
    ("'then' expected near '='", "compare with ==; a single = assigns"),
    ("'end' expected", "each function, if, for and while needs its own end"),
    ("<eof> expected", "there may be one end too many, or a statement after return"),
    ("'}' expected", "a table needs a comma between its items, and a closing }"),
    ("')' expected", "a call needs a comma between its arguments, and a closing )"),
    ("unfinished string", "close the string with the quote that opened it, on the same line"),
    ("near <eof>", "the file ends in the middle of a statement"),
    (" near ", "the mistake is just before the quoted word, perhaps at the end of the line above"),
    ("binary chunk", "a scene must be Lua source text, not bytecode"),
    ("stack overflow", "a function may be calling itself with no end"),
    (budget::EXCEEDED, "look for a table, a string, or a list of meshes or textures that only ever grows"),
    ("no integer representation", "round it first, with math.floor or //"),
    ("got symbol)", "inside a shader, use the sl functions"),
    ("attempt to compare", "both sides of < and > must be numbers, or both strings"),
    ("attempt to concatenate", "turn the value into text first, with tostring"),
    ("attempt to perform arithmetic on a table", "for arithmetic on vectors, make them with vec3(x, y, z)"),
    ("arithmetic on a nil value", "give it a value first, or a default, as in (state.angle or 0)"),
    ("attempt to call a nil value", "check its spelling, and that it is defined before this line runs"),
    ("attempt to index a nil value", "check its spelling, and that it is given a value before this line runs"),
    ("got nil", "check the spelling of the argument, and that it is given a value before this line runs"),
];

pub(super) fn for_error(lua: &Lua, error: &Error) -> Option<String> {
    let (message, line) = (error.message.as_str(), error.source_line.as_deref().unwrap_or_default());
    let by_source = || {
        let fits = |parts: &[&str]| message.contains(" near ") && parts.iter().any(|part| code_of(line).contains(part));
        BY_SOURCE.iter().find(|(parts, _)| fits(parts))
    };
    let by_message = || BY_MESSAGE.iter().find(|(part, _)| message.contains(part));
    let stock = || by_source().map(|entry| entry.1).or_else(|| by_message().map(|entry| entry.1));
    let particular = for_stray_character(lua, error).or_else(|| for_missing_name(lua, error));
    particular.or_else(|| stock().filter(|hint| !hint.is_empty()).map(str::to_owned))
}

/// Reads messages such as "syntax error near '<\194>'", which give only the first byte of a character.
fn for_stray_character(lua: &Lua, error: &Error) -> Option<String> {
    let byte: u8 = error.message.split_once(" near '<\\")?.1.strip_suffix(">'")?.parse().ok()?;
    // The error's own copy of the line is trimmed, perhaps of this very character.
    let chunk = chunks::all(lua).into_iter().find(|chunk| chunk.name == error.file)?;
    let line = chunk.text.lines().nth((error.line? as usize).checked_sub(1)?)?;
    let fits = |letter: &char| letter.encode_utf8(&mut [0; 4]).as_bytes()[0] == byte;
    let stray = outside_quotes(line).find(fits).or_else(|| line.chars().find(fits))?;
    let code = format!("U+{:04X}", u32::from(stray));
    Some(match stray {
        '“' | '”' | '„' | '‘' | '’' => "use straight quotes, \" or ', not curly ones".to_owned(),
        '–' | '—' | '−' => {
            format!("'{stray}' is a dash ({code}): type a plain - for minus, and -- for a comment")
        }
        '\u{a0}' => {
            format!("this line has a no-break space ({code}), as text copied from the web may: type its spaces again")
        }
        _ if stray.is_whitespace() || stray.escape_debug().len() > 2 => {
            format!("this line has an invisible character ({code}): type the line again")
        }
        _ => {
            format!("'{stray}' ({code}) can stand only in a string or a comment; names are made of A-Z, a-z, 0-9 and _")
        }
    })
}

fn outside_quotes(line: &str) -> impl Iterator<Item = char> {
    let mut open = None;
    line.chars().filter(move |&letter| {
        match open {
            None if matches!(letter, '"' | '\'') => open = Some(letter),
            Some(quote) if quote == letter => open = None,
            _ => {}
        }
        open.is_none()
    })
}

/// Reads messages such as "attempt to call a nil value (field 'cueb')".
fn for_missing_name(lua: &Lua, error: &Error) -> Option<String> {
    let (attempt, variable) = error.message.split_once(" a nil value (")?;
    let (kind, name) = variable.strip_suffix("')")?.split_once(" '")?;
    let owner = match kind {
        "global" => "_G",
        "field" | "method" => owner_in(error.source_line.as_deref()?, name).unwrap_or_default(),
        _ => return None,
    };
    if REMOVED.iter().any(|(table, names)| *table == owner && names.contains(&name)) {
        return Some(format!("scenes run in a sandbox, which leaves out '{name}'"));
    }
    let in_library = || member_of_library(lua, name, attempt.ends_with("call")).filter(|_| kind == "global");
    let meant = in_library().or_else(|| similar_name(lua, owner, name))?;
    Some(format!("did you mean '{meant}'?"))
}

/// Such as `gfx.cube` for `cube()`, or `math.pi` for `2 * pi`.
fn member_of_library(lua: &Lua, name: &str, is_called: bool) -> Option<String> {
    let member = |library: &str| table_at(lua, library)?.raw_get::<Value>(name).ok().filter(|member| !member.is_nil());
    let library = LIBRARIES.into_iter().find(|library| member(library).is_some_and(|it| it.is_function() == is_called));
    Some(format!("{}.{name}", library?))
}

/// Locals, and the fields of what they hold, are known only by the words in the files.
fn similar_name(lua: &Lua, owner: &str, name: &str) -> Option<String> {
    let table = table_at(lua, owner);
    let chunks = if table.is_none() || owner == "_G" { chunks::all(lua) } else { Vec::new() };
    let keys = table.or_else(|| table_at(lua, "string")).as_ref().map(names_in).unwrap_or_default();
    let words = chunks.iter().flat_map(|chunk| chunk.text.lines()).flat_map(defined_in).take(MOST_NAMES);
    did_you_mean(name, keys.iter().map(String::as_str).chain(words)).map(str::to_owned)
}

/// The table that a dotted path of globals leads to. None of the script's code runs.
fn table_at(lua: &Lua, path: &str) -> Option<Table> {
    path.split('.').try_fold(lua.globals(), |table, part| table.raw_get(part).ok())
}

/// A global function that may be a slip for `name`, and the line it starts on.
pub(super) fn misspelt_function(lua: &Lua, name: &str) -> Option<(String, mlua::function::FunctionInfo)> {
    let function = |name: &str| lua.globals().raw_get::<mlua::Function>(name).ok().map(|function| function.info());
    let names = names_in(&lua.globals());
    // A longer name, such as `draw_tree`, is no slip.
    let is_candidate =
        |known: &&str| known.len() <= name.len() + 1 && function(known).is_some_and(|info| info.what == "Lua");
    let slip = did_you_mean(name, names.iter().map(String::as_str).filter(is_candidate))?;
    Some((slip.to_owned(), function(slip)?))
}

fn names_in(table: &Table) -> Vec<String> {
    let keys = table.pairs::<Value, Value>().take(MOST_NAMES).flatten();
    keys.filter_map(|(key, _)| Some(key.as_string()?.to_str().ok()?.to_owned())).collect()
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn code_of(line: &str) -> &str {
    line.split_once("--").map_or(line, |(code, _)| code)
}

/// The `a.b` of `a.b.name` or `a.b:name`.
fn owner_in<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    line.match_indices(name).find_map(|(at, _)| {
        let before =
            line[..at].strip_suffix(['.', ':']).filter(|_| !line[at + name.len()..].starts_with(is_in_name))?;
        before.rsplit(|letter| !is_in_name(letter) && letter != '.').next()?.rsplit("..").next()
    })
}

/// The words of a line that may be giving a name its value: before an `=`, or in a `local` or a `function`.
fn defined_in(line: &str) -> impl Iterator<Item = &str> {
    let code = code_of(line);
    let is_declaration = code.contains("function") || (code.contains("local") && !code.contains('='));
    let end = if is_declaration { code.len() } else { code.rfind('=').unwrap_or(0) };
    let is_name = |word: &&str| !["", "local", "function", "for", "if", "end"].contains(word);
    code[..end].split(|letter| !is_in_name(letter)).filter(is_name)
}
