-- The player. Everyone who is in a crowd makes way.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = param "pace", max_force = 1000, gain = 20, radius = 5.5, solid = true },
  look = { sprite = sheets.person "guard", size = 13, color = "#f0655a" },
  params = { pace = { 65, min = 30, max = 120 } },
  steer = controlled(),
}
