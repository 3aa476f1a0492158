-- A sketch pad: the keys move a cursor on a grid, shift its hue, and commit the points of a polyline.
local lesson = require "lib.lesson"

local CELL = 14
local MOVES = { left = { -1, 0 }, right = { 1, 0 }, up = { 0, 1 }, down = { 0, -1 } }

state.cursor = state.cursor or { x = 20, y = 8, hue = 280 }
state.points = state.points or {
  { x = -27, y = -10, hue = 0 }, { x = -17, y = 9, hue = 15 }, { x = -10, y = -3, hue = 50 },
  { x = -2, y = 12, hue = 130 }, { x = 11, y = -10, hue = 205 },
}

function update()
  local cursor, stride = state.cursor, input.down("shift") and 5 or 1
  for key, move in pairs(MOVES) do
    if input.pressed(key) then cursor.x, cursor.y = cursor.x + move[1] * stride, cursor.y + move[2] * stride end
  end
  if input.pressed("h") then cursor.hue = (cursor.hue + 20) % 360 end
  if input.pressed("g") then cursor.hue = (cursor.hue - 20) % 360 end
  if input.pressed("space") then table.insert(state.points, { x = cursor.x, y = cursor.y, hue = cursor.hue }) end
  if input.pressed("backspace") then table.remove(state.points) end
  if input.pressed("c") then state.points = {} end
end

local function segment(from, to, alpha)
  gfx.color(gfx.hsv(to.hue, 0.65, 0.95, alpha))
  canvas.line(from.x, from.y, to.x, to.y)
end

function draw()
  local cursor, points = state.cursor, state.points
  lesson.page("Sketch pad", ("The cursor is at (%d, %d), with hue %d°."):format(cursor.x, cursor.y, cursor.hue),
    "Arrows move, with Shift by five     G H hue     Space commits a point     Backspace takes one back     C clears")
  lesson.panel_at(1, 1)
  canvas.origin("center")
  canvas.zoom(CELL)
  if #points > 0 then segment(points[#points], cursor, 0.3) end
  for i, point in ipairs(points) do segment(points[i - 1] or point, point, 1) end
  segment(cursor, cursor, 1)
  gfx.color(lesson.rule)
  canvas.grid(1)
  canvas.zoom(1)
  gfx.set { color = lesson.ink, polygon = "line", line_width = 2 }
  canvas.rect(cursor.x * CELL - 3, cursor.y * CELL - 3, CELL + 6, CELL + 6)
end
