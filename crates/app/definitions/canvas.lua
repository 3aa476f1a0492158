---@meta

---2D drawing in the pixels of the current viewport, over the 3D of its view. It uses the settings `color`, `blend`,
---`polygon`, `fill_rule`, `line_algorithm` and `line_width`.
canvas = {}

---Chooses where (0, 0) is. y points down from `"top_left"`, the default, and up from the other two.
---@param origin? "top_left"|"bottom_left"|"center"
function canvas.origin(origin) end

---Makes each canvas pixel `n` by `n` pixels of the screen.
---@param n? integer 1 by default
function canvas.zoom(n) end

---Paints the canvas pixel that contains a point.
---@param x number
---@param y number
function canvas.pixel(x, y) end

---Draws a line through the pixels of two points. A ray goes on past the second, and a line past both.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@param options? { extent?: "segment"|"ray"|"line" }
function canvas.line(x0, y0, x1, y1, options) end

---Draws the rectangle from (x, y) to (x + width, y + height).
---@param x number
---@param y number
---@param width number
---@param height number
function canvas.rect(x, y, width, height) end

---Draws a closed polygon, which may be concave or cross itself.
---@param points Point2[]
function canvas.polygon(points) end

---Draws a circle around (x, y).
---@param x number
---@param y number
---@param radius number
function canvas.circle(x, y, radius) end

---Draws lines across the viewport at every multiple of `step`. Zoom does not thicken them.
---@param step number
function canvas.grid(step) end

---Writes text from (x, y) toward +x and +y, 7 by 13 canvas pixels to a character.
---@param text string|number
---@param x number
---@param y number
function canvas.text(text, x, y) end

---The canvas pixels that a text takes.
---@param text string|number
---@return integer width
---@return integer height
function canvas.text_size(text) end

---Draws a texture from (x, y) toward +x and +y, one texel to a canvas pixel, times the current colour.
---@param texture Texture
---@param x number
---@param y number
function canvas.image(texture, x, y) end
