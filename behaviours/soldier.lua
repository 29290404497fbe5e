-- Keeps a wedge behind the sergeant, who marches round the rocks.

local sheets = require "lib.sheets"

return agent {
  body = { max_speed = 110, max_force = 700, radius = 6, solid = true },
  look = { sprite = sheets.person "guard", size = 13, color = "#6fd08c" },
  params = { spacing = { 26, min = 14, max = 60 } },
  think = function(me) return me.name == "sergeant" and "lead" or "follow" end,

  start = "follow",
  states = {
    lead = {
      body = { max_speed = 42, turn_rate = 50 },
      look = { color = "#f0655a", trail = 600 },
      steer = follow_path { "march", reach = 40 },
    },
    follow = { steer = formation { "sergeant", shape = "wedge", spacing = param "spacing" } },
  },
}
