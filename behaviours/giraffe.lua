-- Browses, and edges away from lions until there is no way left.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 45, max_force = 120, radius = 14, gain = 3 },
  look = { sprite = sheets.upright("giraffe", 3), size = 58, color = "#6b4430", trail = 900 },
  senses = { sight = 300 },
  steer = priority {
    contain { margin = 150 },
    avoid_obstacles(),
    blend { wander { speed = 20 }, separate { "lion", radius = 200, weight = 0.4 } },
  },
}
