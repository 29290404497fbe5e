-- Stands still and looks dangerous.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 0, radius = 12 },
  look = { sprite = sheets.upright("wolf", 3), size = 32 },
}
