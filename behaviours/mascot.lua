-- Keeps at the captain's heel, and out from under the captain's feet.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 95, max_force = 700, radius = 4, solid = true },
  look = { sprite = sheets.upright("cat", 3), size = 11, color = "#f59e5b" },
  params = { heel = { 20, min = 12, max = 60 } },
  crowd = true,
  steer = follow_leader { "captain", behind = param "heel" },
}
