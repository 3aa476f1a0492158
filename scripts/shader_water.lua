-- Rippling water: one function of waves moves the vertices, bends the reflections and floats a buoy.
gfx.window { width = 640, height = 360, antialias = 4 }

local SUN = vec3(-0.3, 0.13, -1):normalize()

---The height of the first `count` waves, and their normal. It takes symbols and plain numbers alike.
---@param p vec3|Symbol
---@param time number|Symbol
---@param count integer
---@return any height
---@return any normal
local function waves(p, time, count)
  local height, slope = 0, vec3(0, 0, 0)
  for i = 1, count do
    local frequency, heading = 0.8 * 1.42 ^ i, vec3(math.cos(i * 2.4), 0, math.sin(i * 2.4))
    local amplitude = 0.085 / frequency ^ 1.2
    local phase = sl.dot(p, heading) * frequency + time * math.sqrt(3 * frequency) + height * 9 + i
    height = height + amplitude * sl.sin(phase)
    slope = slope + heading * (amplitude * frequency * sl.cos(phase))
  end
  return height, sl.normalize(vec3(0, 1, 0) - slope)
end

---The colour of the sky in a direction.
---@param ray Symbol
---@return Symbol
local function sky(ray)
  local sun = sl.max(sl.dot(ray, SUN), 0)
  local air = sl.mix("#24508f", "#ffb98a", sl.exp(-5 * sl.abs(ray.y)))
  return air + vec3(0.5, 0.28, 0.05) * sun ^ 32 + vec3(1, 0.9, 0.6) * sl.smoothstep(0.9988, 0.9993, sun)
end

local dome = gfx.new_shader {
  fragment = function(f) return sky(sl.normalize(f.position - f.eye)) end,
}

local water = gfx.new_shader {
  uniforms = { time = 0 },
  vertex = function(v, u) return v.position + vec3(0, waves(v.position, u.time, 4), 0) end,
  fragment = function(f, u)
    local height, normal = waves(f.position, u.time, 9)
    local ray, distance = sl.normalize(f.position - f.eye), sl.length(f.position - f.eye)
    -- Far waves are smaller than a pixel and would flicker, so they fade to a calm.
    normal = sl.normalize(sl.mix(vec3(0, 1, 0), normal, 1 / (1 + (distance / 16) ^ 2)))
    local fresnel = 0.06 + 0.94 * (1 - sl.abs(sl.dot(ray, normal))) ^ 4
    local depths = sl.mix("#06283d", "#12707f", sl.smoothstep(-0.15, 0.25, height))
    return sl.mix(depths, sky(sl.reflect(ray, normal)), fresnel)
  end,
}

local stripes = gfx.new_shader {
  fragment = function(f) return f.shaded * sl.mix("#f04a3a", 1, sl.step(0.5, sl.fract(f.uv.y * 2.5))) end,
}

---A square grid that is fine in the middle and reaches the horizon.
---@param cells integer
---@return Mesh
local function grid(cells)
  local positions, indices = {}, {}
  local function spread(i)
    local x = 2 * i / cells - 1
    return 8 * x + 300 * x ^ 9
  end
  for row = 0, cells do
    for column = 0, cells do
      positions[#positions + 1] = { spread(column), 0, spread(row) }
      if row > 0 and column > 0 then
        local here, above = #positions, #positions - cells - 1
        table.move({ above - 1, here - 1, here, above - 1, here, above }, 1, 6, #indices + 1, indices)
      end
    end
  end
  return gfx.new_mesh { positions = positions, indices = indices }
end
local sea = grid(120)

function draw(t)
  gfx.camera { position = { -1, 1.5, 5 }, target = { -1, 0.6, 0 }, control = "orbit" }
  gfx.light({ direction = -SUN, color = "#ffc890", intensity = 1.5 }, { direction = { 1, -1, -1 }, intensity = 0.45 })
  gfx.set { shader = dome }
  gfx.sphere(450)
  gfx.set { shader = water, uniforms = { time = t } }
  gfx.draw(sea)

  local height, normal = waves(vec3(0.4, 0, 0.6), t, 4)
  gfx.translate(0.4, height, 0.6)
  gfx.rotate(70 * normal.z, 1, 0, 0)
  gfx.rotate(-70 * normal.x, 0, 0, 1)
  gfx.set { shader = false, color = "#f04a3a", specular = 0.4 }
  gfx.torus(0.3, 0.16)
  gfx.translate(0, 0.6, 0)
  gfx.set { shader = stripes, color = "#ffffff" }
  gfx.cone(0.27, 1.1)
  gfx.translate(0, 0.55, 0)
  gfx.set { shader = false, color = "#ffe9a8", lit = false }
  gfx.sphere(0.07)
end
