-- Four ways to get about a building. The scene's `style` param picks the state.

local sheets = require "lib.sheets"
local explore = require "lib.explore"
local throw_target = require "lib.throw_target"

local amble = wander { jitter = param "jitter", radius = 60 }

return agent {
  body = { max_speed = 110, max_force = 600, radius = 6 },
  look = { sprite = sheets.flat("robot", 2, 12), size = 11, trail = 300 },
  params = { style = "normals", jitter = { 77, min = 0, max = 300 } },
  think = function(me) return me.params.style end,

  start = "normals",
  states = {
    normals = { steer = priority { avoid_obstacles(), amble }, look = { color = "#62b0f5" } },
    feelers = { steer = priority { avoid_by_feelers(), amble }, look = { color = "#f2cc60" } },
    explore = { steer = priority { avoid_obstacles(), explore() }, look = { color = "#6fd08c" } },
    throw = {
      steer = context { avoid_obstacles(), throw_target() },
      body = { smooth = 0.12 },
      look = { color = "#f0655a" },
    },
  },
}
