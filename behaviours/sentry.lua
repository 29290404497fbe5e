-- Walks the round that is drawn in the level. The round need not keep clear of the walls: it finds the doorways.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 70, max_force = 700, radius = 5, solid = true },
  look = { sprite = sheets.person "guard", size = 11, color = "#62b0f5" },
  params = { pace = { 40, min = 10, max = 70 } },
  steer = orca { follow_path { "round", speed = param "pace", reach = 10 } },
}
