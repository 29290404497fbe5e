-- Six ways to wander. The scene's `style` param picks the state, and each walker keeps to a panel of its own.

local sheets = require "lib.sheets"
local point_wander = require "lib.point_wander"

local PANEL = vec(420, 360)
local gentle = { gain = 3 } -- it eases into turns

return agent {
  body = { max_speed = 60, max_force = 3600, gain = 60, radius = 5 },
  look = { sprite = sheets.flat("beetle", 2, 10), size = 12, trail = 1000 },
  params = { style = "wander", sigma = { 22.5, min = 0, max = 60 }, jitter = { 77, min = 0, max = 300 } },

  enter = function(me) me.memory.centre = me.position end,

  think = function(me)
    local out = me.position - me.memory.centre
    local laps = vec(math.floor(out.x / PANEL.x + 0.5), math.floor(out.y / PANEL.y + 0.5))
    if laps:length() > 0 then me:place(me.position - laps * PANEL) end
    return me.params.style
  end,

  start = "wander",
  states = {
    normal = {
      steer = wander_normal { sigma = param "sigma" },
      look = { color = "#f59e5b" },
      think = function(me) me.color = me.sharp_turn and "white" or nil end,
    },
    perlin = { steer = wander_noise { frequency = 0.7 }, look = { color = "#6fd08c" } },
    wander = { steer = wander { jitter = param "jitter" }, body = gentle, look = { color = "#62b0f5" } },
    radius = { steer = wander { radius_jitter = 25 }, body = gentle, look = { color = "#c792ea" } },
    point = { steer = point_wander { distance = 70 }, body = gentle, look = { color = "#f48fb1" } },
    brownian = { steer = wander_brownian(), look = { color = "#f2cc60" } },
  },
}
