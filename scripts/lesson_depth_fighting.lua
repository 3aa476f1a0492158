-- Two faces a hair apart round to the same few depths, and fight. An offset or a farther near plane parts them.
local lesson = require "lib.lesson"

local CURES = {
  { caption = "near = 0.01", near = 0.01, offset = false },
  { caption = "near = 0.01, depth_offset = {-1, -4}", near = 0.01, offset = { -1, -4 } },
  { caption = "near = 5", near = 5, offset = false },
}

function draw(t)
  lesson.page("Depth fighting",
    "The poster hangs 0.001 in front of the wall. Most of a depth buffer's precision is spent close to the near plane.",
    "F3 shows the depth buffer     Ctrl+click lists a pixel's depths")
  gfx.light { direction = { -0.5, -0.6, -1 } }
  for index, cure in ipairs(CURES) do
    local width = lesson.panel_at(index, #CURES)
    gfx.camera { position = { 5 + 3 * math.sin(t / 2), 3, 20 }, fov = 17, near = cure.near }
    lesson.caption(cure.caption, width)
    lesson.put({ 0, 0, -0.2 }, lesson.blue, gfx.cube, 3.6, 4.4, 0.4)
    gfx.push()
    gfx.translate(0, 0, 0.001)
    gfx.rotate(90, 1, 0, 0)
    gfx.set { color = lesson.yellow, depth_offset = cure.offset }
    gfx.plane(2.6, 3.4)
    gfx.pop()
  end
end
