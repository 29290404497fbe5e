-- Keeps at the captain's heel, and out from under the captain's feet.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 95, max_force = 700, radius = 4, smooth = 0.2, turn_rate = 280, rest_speed = 8 },
  look = { sprite = sheets.upright("cat", 3), size = 11, color = "#f59e5b" },
  params = { heel = { 20, min = 12, max = 60 } },
  senses = { sight = 900 },
  crowd = { avoid = "captain" }, -- it slips between anyone else's legs
  steer = priority { follow_leader { "captain", behind = param "heel" }, stop() },
}
