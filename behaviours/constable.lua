-- The player in the hamlet. Cottagers stop what they are doing when the constable walks up to them.

local sheets = require "lib.sheets"

return agent {
  tags = { "outdoors" },
  body = { max_speed = param "pace", max_force = 1000, gain = 20, radius = 7 },
  look = { sprite = sheets.person "guard", size = 14, color = "#f0655a", label = true },
  params = { pace = { 90, min = 30, max = 150 } },
  steer = controlled(),
}
