---@meta

---`{x, y}`
---@alias Point2 [number, number]

---A lattice point, `{x, y}`.
---@alias Pixel [integer, integer]

---A rectangle to clip to, with y up. Its border is inside.
---@alias ClipRect { left: number, right: number, bottom: number, top: number }

---@alias ClipEdge "left"|"right"|"bottom"|"top"

---The renderer's own routines, with their steps.
algo = {}

---Steps along the longer axis, adds the slope to the other, and rounds.
---@param x0 integer
---@param y0 integer
---@param x1 integer
---@param y1 integer
---@return Pixel[] pixels
---@return { x: number, y: number }[] steps `steps[i]` was rounded to `pixels[i]`
function algo.dda(x0, y0, x1, y1) end

---Bresenham's midpoint algorithm. `tie` says what a decision of 0 does, as seen from the end with the smaller
---coordinate on the longer axis.
---@param x0 integer
---@param y0 integer
---@param x1 integer
---@param y1 integer
---@param options? { tie?: "step"|"stay" }
---@return Pixel[] pixels
---@return { decision: integer }[] steps `steps[i]` chose `pixels[i + 1]`
function algo.bresenham(x0, y0, x1, y1, options) end

---The line a·x + b·y + c = 0 through two points, with a = dy and b = −dx.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@return number a
---@return number b
---@return number c
function algo.implicit_line(x0, y0, x1, y1) end

---The point A + t·(B − A).
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@param t number
---@return number x
---@return number y
function algo.line_point(x0, y0, x1, y1, t) end

---The sum of the edges that a point is beyond: top 8, bottom 4, right 2, left 1.
---@param x number
---@param y number
---@param rect ClipRect
---@return integer
function algo.outcode(x, y, rect) end

---Cohen–Sutherland line clipping.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@param rect ClipRect
---@return [number, number, number, number]? segment `{x0, y0, x1, y1}`, or nil if none of it is inside
---@return { edge: ClipEdge, x: number, y: number }[] steps each move of an end to an edge
function algo.clip_line(x0, y0, x1, y1, rect) end

---Sutherland–Hodgman polygon clipping.
---@param points Point2[]
---@param rect ClipRect
---@return Point2[] points
---@return { edge: ClipEdge, points: Point2[] }[] steps what is left after each of the four edges
function algo.clip_polygon(points, rect) end

---The lattice points in a triangle, row by row, with y down. `rule` names the edges that keep the points on them.
---@param a Point2
---@param b Point2
---@param c Point2
---@param options? { rule?: "top_left"|"bottom_right" }
---@return Pixel[] pixels
function algo.fill_triangle(a, b, c, options) end

---From the canonical view volume to a viewport, with y up.
---@param x number
---@param y number
---@param z number
---@param viewport { left?: number, bottom?: number, width: number, height: number }
---@return number x
---@return number y
---@return number depth in 0..1
function algo.to_viewport(x, y, z, viewport) end

---The nearest lattice point. Halves round up.
---@param x number
---@param y number
---@return integer x
---@return integer y
function algo.nearest_pixel(x, y) end

---From Cartesian coordinates (origin at the centre, y up) to a pixel (origin top-left, y down). `rule` names the pixel
---that gets a point on a border.
---@param x number
---@param y number
---@param width integer
---@param height integer
---@param options? { rule?: "bottom_right"|"top_left" }
---@return integer x
---@return integer y
function algo.to_screen(x, y, width, height, options) end

---The Cartesian coordinates of a pixel's centre.
---@param x integer
---@param y integer
---@param width integer
---@param height integer
---@return number x
---@return number y
function algo.to_cartesian(x, y, width, height) end
