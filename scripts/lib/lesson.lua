-- What the lessons share: a palette, captions, panels and a way to step.
local lesson = {
  paper = "#161c2a", panel = "#212a3e", rule = "#ffffff1c", faint = "#8a96b0", ink = "#f0f3fa",
  red = "#f0705a", yellow = "#f5c84c", green = "#5fc98a", blue = "#5a9cf5",
}

local TOP, BOTTOM, GAP = 72, 34, 12

--- Text with the middle of its top edge at (x, y), in the viewport's pixels.
---@param text string|number
---@param x number
---@param y number
---@param color? string
function lesson.label(text, x, y, color)
  gfx.push()
  canvas.origin("top_left")
  canvas.zoom(1)
  gfx.color(color or lesson.ink)
  canvas.text(text, x - canvas.text_size(text) // 2, y)
  gfx.pop()
end

--- Clears the frame, and writes what the lesson shows and which keys it takes.
---@param title string
---@param summary string
---@param keys? string
function lesson.page(title, summary, keys)
  local _, height = gfx.size()
  gfx.clear(lesson.paper)
  gfx.push()
  gfx.color(lesson.faint)
  canvas.text(summary, GAP, 46)
  canvas.text(keys or "", GAP, height - 23)
  gfx.color(lesson.ink)
  canvas.zoom(2)
  canvas.text(title, GAP // 2, 7)
  gfx.pop()
end

--- Makes the `index`th of `count` panels the viewport.
---@param index integer
---@param count integer
---@param caption? string
---@return integer width, integer height
function lesson.panel_at(index, count, caption)
  local width, height = gfx.size()
  width, height = math.max(1, (width - GAP) // count - GAP), math.max(1, height - TOP - BOTTOM)
  gfx.viewport { left = GAP + (index - 1) * (width + GAP), top = TOP, width = width, height = height }
  gfx.clear(lesson.panel)
  if caption then lesson.caption(caption, width) end
  return width, height
end

--- A panel's heading. A camera starts a new view, which would cover it, so with a camera this comes afterwards.
---@param text string
---@param width number
function lesson.caption(text, width) lesson.label(text, width / 2, 10) end

---@param value number
---@param least number
---@param most number
---@return number
function lesson.clamp(value, least, most) return math.max(least, math.min(most, value)) end

--- Moves `state.step` through 0..last with the arrow keys.
---@param last integer
---@param first integer Where it starts.
---@return integer
function lesson.step(last, first)
  local change = (input.pressed("right") and 1 or 0) - (input.pressed("left") and 1 or 0)
  state.step = lesson.clamp((state.step or first) + change, 0, last)
  return state.step
end

--- -1, 0 or 1, as one of two keys is held.
---@param less string
---@param more string
---@return integer
function lesson.axis(less, more) return (input.down(more) and 1 or 0) - (input.down(less) and 1 or 0) end

--- Lines through canvas points, `width` pixels wide.
---@param points number[][]
---@param color string
---@param width? number
function lesson.outline(points, color, width)
  gfx.push()
  gfx.set { color = color, line_width = width or 1, polygon = "line" }
  if #points > 1 then canvas.polygon(points) end
  gfx.pop()
end

--- A dot on the canvas.
---@param point number[]
---@param color string
---@param radius? number
function lesson.dot(point, color, radius)
  gfx.color(color)
  canvas.circle(point[1], point[2], radius or 5)
end

--- Runs `shape` at a place and in a colour, and leaves the transform and the settings as they were.
---@param place number[]|vec3
---@param color string|number[]
---@param shape function
---@param ... any The shape's arguments.
function lesson.put(place, color, shape, ...)
  gfx.push()
  gfx.translate(place)
  gfx.color(color)
  shape(...)
  gfx.pop()
end

return lesson
