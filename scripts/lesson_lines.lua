-- DDA rounds a running sum. Bresenham picks the same pixels with integers alone, by the sign of a decision value.
local lesson = require "lib.lesson"

local CELL = 36
state.to = state.to or { 10, 8 }

function update()
  for key, move in pairs { left = { -1, 0 }, right = { 1, 0 }, down = { 0, -1 }, up = { 0, 1 } } do
    if input.pressed(key) then
      state.to = { lesson.clamp(state.to[1] + move[1], 0, 11), lesson.clamp(state.to[2] + move[2], 0, 10) }
    end
  end
  if input.pressed("t") then state.stays = not state.stays end
end

local FROM = { 1, 2 }

local function plot(index, caption, color, pixels, note)
  local width, height = lesson.panel_at(index, 2)
  canvas.origin("bottom_left")
  canvas.zoom(CELL)
  gfx.color(color)
  for _, pixel in ipairs(pixels) do canvas.pixel(pixel[1], pixel[2]) end
  gfx.color(lesson.rule)
  canvas.grid(1)
  canvas.zoom(1)
  local function centre(pixel) return { (pixel[1] + 0.5) * CELL, (pixel[2] + 0.5) * CELL } end
  lesson.outline({ centre(FROM), centre(state.to) }, lesson.ink, 2)
  for i, pixel in ipairs(pixels) do
    local x, y = table.unpack(centre(pixel))
    lesson.label(note(i) or "", x, height - y + CELL / 2 + 3, lesson.yellow)
  end
  lesson.caption(caption, width)
end

function draw()
  local x0, y0, x1, y1 = FROM[1], FROM[2], state.to[1], state.to[2]
  local tie, is_steep = state.stays and "stay" or "step", math.abs(y1 - y0) > math.abs(x1 - x0)
  lesson.page("DDA and Bresenham",
    ("From (%d, %d) to (%d, %d). The two can differ only where a decision is 0."):format(x0, y0, x1, y1),
    "Arrows move the end     T switches the tie rule: " .. tie)

  local pixels, steps = algo.dda(x0, y0, x1, y1)
  plot(1, "DDA: the value that was rounded", "#3468b8", pixels, function(i)
    return ("%.2f"):format(is_steep and steps[i].x or steps[i].y)
  end)
  pixels, steps = algo.bresenham(x0, y0, x1, y1, { tie = tie })
  plot(2, "Bresenham: the decision that picks the next pixel", "#c04c38", pixels, function(i)
    return steps[i] and steps[i].decision
  end)
end
