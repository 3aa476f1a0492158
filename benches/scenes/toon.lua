-- Banded light, stripes and a rim on solids above a mirror; each draw has its own uniform.
gfx.window { width = 1280, height = 720 }
local toon = gfx.new_shader {
  uniforms = { rim = vec3(1, 1, 1) },
  fragment = function(f, u)
    local bands = sl.floor(sl.max(sl.dot(f.normal, vec3(0.48, 0.8, 0.36)), 0) * 3.5) * 0.2 + 0.35
    local stripes = sl.smoothstep(0.2, 0.3, sl.abs(sl.fract(f.uv.x * 8) - 0.5))
    local edge = 1 - sl.abs(sl.dot(f.normal, sl.normalize(f.eye - f.position)))
    return sl.mix(f.color * bands, f.shaded, stripes) + u.rim * (edge * edge * edge)
  end,
}
function draw(t)
  gfx.clear("#283850")
  gfx.camera { position = { 0, 3.5, 6.5 }, target = { 0, 0.5, 0 } }
  gfx.surface({ reflect = 0.4, shadow = 0.5 }, function() gfx.color("#a0a098"); gfx.plane(14) end)
  for i = 0, 11 do
    gfx.push()
    gfx.translate(i % 4 * 1.8 - 2.7, 0.85, i // 4 * 1.8 - 1.8); gfx.rotate(i * 30 + t * 40, 1, 0, 1)
    local rim = vec3(i / 11, 0.4, 1 - i / 11)
    gfx.set { cull = "back", color = gfx.hsv(i * 30, 0.7, 1), shader = toon, uniforms = { rim = rim } }
    if i % 2 == 0 then gfx.sphere(0.8) else gfx.torus(0.55, 0.25) end
    gfx.pop()
  end
end
