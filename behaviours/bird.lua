-- The classic flock: keep apart, fly the same way, stay together.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = param "speed", max_force = 220, gain = 2, radius = 5 },
  look = { sprite = sheets.flat("bird", 4, 10), size = 10, color = "#fff6e0", trail = 14 },
  senses = { sight = 130, fov = 300 },
  params = {
    speed = { 120, min = 40, max = 300 },
    space = { 24, min = 5, max = 80 },
    separation = { 1.6, min = 0, max = 4 },
    alignment = { 1.8, min = 0, max = 4 },
    cohesion = { 0.5, min = 0, max = 4 },
  },
  steer = blend {
    separate { "bird", radius = param "space", weight = param "separation" },
    align { "bird", weight = param "alignment" },
    cohere { "bird", weight = param "cohesion" },
    cruise { weight = 0.5 },
  },
}
