-- Crosses to the far side of the plaza without touching anyone.

local sheets = require "lib.sheets"

local function goal(me) return me.memory.goal end

return agent {
  body = { max_speed = 60, max_force = 3600, radius = 5 },
  look = { sprite = sheets.person "folk", size = 11, trail = 120 },
  senses = { sight = 70 },
  params = { horizon = { 1, min = 0.2, max = 4 } },

  enter = function(me)
    local inward = me:offset("plaza")
    me.memory.goal = me.position + inward * 2
    me.color = ("hsl(%d, 70%%, 68%%)"):format(inward:angle() + 180)
  end,

  steer = orca { arrive(goal), horizon = param "horizon", margin = 1.5, neighbours = 16 },
}
