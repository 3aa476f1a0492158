-- A projection squeezes the view volume into the canonical cube, and everything inside goes with it.
local lesson = require "lib.lesson"

local PROJECTIONS = {
  perspective = mat4.perspective(50, 1, 1.2, 3.6),
  orthographic = mat4.ortho(-1.3, 1.3, -0.8, 0.8, 1.2, 3.6),
}

function update()
  if input.pressed("space") then state.is_orthographic = not state.is_orthographic end
end

local function edges(from_cube)
  for corner = 0, 7 do
    local function at(bits) return from_cube * vec3((bits & 1) * 2 - 1, (bits & 2) - 1, (bits & 4) // 2 - 1) end
    for bit = 0, 2 do
      if corner >> bit & 1 == 0 then gfx.line(at(corner), at(corner | 1 << bit)) end
    end
  end
end

-- Three cubes of one size, and the volume around them, as `from_eye` leaves them.
local function contents(projection, from_eye, t)
  gfx.push()
  gfx.transform(from_eye)
  gfx.set { line_width = 2, color = lesson.faint }
  edges(projection:inverse())
  for i, color in ipairs { lesson.red, lesson.yellow, lesson.green } do
    lesson.put({ 0.28 * math.sin(t + i * 2), (i - 2) * 0.3, -0.9 - i * 0.72 }, color, gfx.cube, 0.42)
  end
  gfx.pop()
end

function draw(t)
  local name = state.is_orthographic and "orthographic" or "perspective"
  local projection = PROJECTIONS[name]
  lesson.page("From the view volume to the canonical cube",
    "The three cubes are the same size. Perspective shrinks the far ones, and crowds their depths together.",
    "Space switches the projection     Drag to orbit")
  gfx.light { direction = { -1, -2, -0.6 } }
  gfx.ambient(0.35)

  local width = lesson.panel_at(1, 2)
  gfx.camera { position = { 7.6, 3, 3.4 }, fov = 36, control = "orbit" }
  lesson.caption("Eye space: " .. name, width)
  contents(projection, mat4.translation(0, 0, 2.2), t)
  lesson.put({ 0, 0, 2.2 }, lesson.blue, gfx.sphere, 0.08)

  lesson.panel_at(2, 2)
  gfx.camera { position = { 7.6, 3, 3.4 }, fov = 36, control = "orbit" }
  lesson.caption("After the projection and the division by w", width)
  -- The projection flips z. It is flipped back here, so that near stays on the same side.
  contents(projection, mat4.scale(1.4, 1.4, -1.4) * projection, t)
end
