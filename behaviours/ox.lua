-- Wants the hay, and is too wide for the stable door. So it waits as near as it can get.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 25, max_force = 200, radius = param "girth", mass = 3, solid = true },
  look = { sprite = sheets.upright("ox", 3), size = 24, color = "#e6d8b8", label = true },
  params = { girth = { 17, min = 4, max = 30 } },
  steer = orca { go_to { "hay", nearest = true } },
}
