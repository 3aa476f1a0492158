//! The `scanlua` command.

fn main() -> std::process::ExitCode {
    scanlua::command_line()
}
