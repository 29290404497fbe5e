-- Browses, and edges away from lions until there is no way left.

local sheets = require "lib.sheets"

local function is_browsing(me) return me.age % 9 > 5 end

-- A tree leaves a gap in the lions' ring. Making for that gap would take it round and round the trunk.
local function is_at_bay(me) return me:nearest("lion", 150) and not world:is_free(me.position, 24) end

return agent {
  body = { max_speed = 45, max_force = 120, radius = 14, gain = 3, smooth = 0.4, rest_speed = 5 },
  look = {
    sprite = sheets.upright("giraffe", 3, { walk = { speed = 30 } }), size = 58, color = "#6b4430", trail = 900,
  },
  senses = { sight = 300 },
  steer = priority {
    contain { margin = 150, fade = 60 },
    when { is_at_bay, stop() },
    avoid_obstacles(),
    separate { "lion", radius = 200, fade = 200, speed = 30 },
    when { is_browsing, stop() },
    wander { speed = 18, jitter = 10, radius = 15, frame = "world" },
  },
}
