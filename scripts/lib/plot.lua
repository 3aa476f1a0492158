-- The clip window that both clipping lessons draw, on a panel with y up.
local lesson = require "lib.lesson"

local plot = { window = { left = 10, right = 20, bottom = 10, top = 20 } }
local width, height, scale

--- From the window's coordinates to the panel's pixels.
---@param point number[]
---@return number[]
function plot.at(point) return { width / 2 + (point[1] - 15) * scale, height / 2 - (point[2] - 15) * scale } end

--- As `at`, for a list.
---@param points number[][]
---@return number[][]
function plot.all(points)
  local pixels = {}
  for i, point in ipairs(points) do pixels[i] = plot.at(point) end
  return pixels
end

--- Starts the left panel with the window and its four edges, one of them lit up.
---@param lit_edge? string
function plot.begin(lit_edge)
  width, height = lesson.panel_at(1, 2)
  scale = math.min(width, height) / 24
  local corner = plot.at { 10, 20 }
  gfx.color("#ffffff10")
  canvas.rect(corner[1], corner[2], 10 * scale, 10 * scale)
  for _, edge in ipairs { "left", "right", "bottom", "top" } do
    local place, is_upright = plot.window[edge], edge == "left" or edge == "right"
    local ends = is_upright and { { place, -99 }, { place, 99 } } or { { -99, place }, { 99, place } }
    lesson.outline(plot.all(ends), edge == lit_edge and lesson.yellow or "#ffffff40", edge == lit_edge and 2 or 1)
  end
end

--- Fills the right panel with the steps so far, the last in yellow.
---@param lines string[]
function plot.log(lines)
  lesson.panel_at(2, 2)
  local y = 20
  for i, line in ipairs(lines) do
    gfx.color(i == #lines and lesson.yellow or lesson.ink)
    canvas.text(line, 20, y)
    y = y + select(2, canvas.text_size(line)) + 20
  end
end

return plot
