-- Follows the goose called "leader", who goes where she likes.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 130, max_force = 300, radius = 8 },
  look = { sprite = sheets.flat("goose", 4, 6), size = 19, color = "#b9824a" },
  think = function(me) return me.name == "leader" and "lead" or "follow" end,

  start = "follow",
  states = {
    lead = { steer = wander { radius = 12, speed = 80 }, look = { color = "#f0655a", trail = 200 } },
    follow = { steer = blend { follow_leader { "leader", behind = 50 }, separate { "goose", radius = 26 } } },
  },
}
