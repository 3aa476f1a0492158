std = "lua54"
max_line_length = 120
exclude_files = { "target" }

read_globals = { "gfx", "canvas", "input", "algo", "sl", "vec3", "mat4" }
globals = { "state", "draw", "update" }

-- Definitions for editors declare the API's globals, as functions with no bodies.
files["crates/app/definitions"] = {
  globals = { "gfx", "canvas", "input", "algo", "sl", "vec3", "mat4" },
  unused = false,
  unused_args = false,
}

-- The sandbox replaces parts of the standard library.
files["crates/app/src/script/lua"] = { globals = { "coroutine", "math", "string", "table" } }
