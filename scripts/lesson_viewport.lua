-- The viewport mapping takes the square from -1 to 1 to a rectangle of pixels.
local lesson = require "lib.lesson"

local HOUSE = { { -0.6, -0.7 }, { 0.6, -0.7 }, { 0.6, 0.1 }, { 0, 0.7 }, { -0.6, 0.1 } }
local SQUARE = { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, 1 } }
state.viewport = state.viewport or { left = 120, bottom = 70, width = 300, height = 180 }

function update(dt)
  local viewport, speed = state.viewport, 120 * dt
  viewport.left = viewport.left + speed * lesson.axis("left", "right")
  viewport.bottom = viewport.bottom + speed * lesson.axis("down", "up")
  viewport.width = math.max(20, viewport.width + speed * lesson.axis("a", "d"))
  viewport.height = math.max(20, viewport.height + speed * lesson.axis("s", "w"))
end

local function mapped(points, viewport)
  local pixels = {}
  for i, point in ipairs(points) do
    local x, y = algo.to_viewport(point[1], point[2], 0, viewport)
    pixels[i] = { x, y }
  end
  return pixels
end

-- Draws the house through `viewport`, and labels three points with their coordinates in `space`.
local function show(viewport, space, panel_height)
  local frame, house = mapped(SQUARE, viewport), mapped(HOUSE, viewport)
  gfx.color("#ffffff10")
  canvas.polygon(frame)
  lesson.outline(frame, lesson.blue, 2)
  gfx.color(lesson.red)
  canvas.polygon(house)
  for i, point in ipairs { SQUARE[1], SQUARE[3], HOUSE[4] } do
    local pixel, name = mapped({ point }, viewport)[1], mapped({ point }, space)[1]
    lesson.dot(pixel, lesson.yellow)
    local text = ("(%.4g, %.4g)"):format(name[1], name[2])
    lesson.label(text, pixel[1], panel_height - pixel[2] + (i == 1 and 9 or -22))
  end
end

function draw()
  lesson.page("The viewport mapping", "x' = width/2 · (x + 1) + left      y' = height/2 · (y + 1) + bottom",
    "Arrows move the viewport     A D width     S W height")
  canvas.origin("bottom_left")
  local width, height = lesson.panel_at(1, 2, "Normalized device coordinates")
  local side = math.min(width, height) * 0.68
  local centred = { left = (width - side) / 2, bottom = (height - side) / 2, width = side, height = side }
  show(centred, { left = -1, bottom = -1, width = 2, height = 2 }, height)

  lesson.panel_at(2, 2, "Window pixels, from the bottom-left")
  gfx.color(lesson.rule)
  canvas.grid(50)
  show(state.viewport, state.viewport, height)
end
