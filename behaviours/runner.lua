-- Heads for a goal 500 units to its right, in one of three ways. The scene's `method` param picks the state.

local sheets = require "lib.sheets"

local function goal(me) return me.memory.goal end
local keep_away = flee { "threat", within = 90, weight = 1.5 }

return agent {
  body = { max_speed = 90, max_force = 500, radius = 7 },
  look = { sprite = sheets.person "folk", size = 18, trail = 1000 },
  senses = { sight = 120 },
  params = { method = "blend" },

  enter = function(me) me.memory.goal = me.position + vec(500, 0) end,
  think = function(me)
    draw.circle(me.memory.goal, 12, "#ffffff70")
    me.label = me.params.method
    return me.params.method
  end,

  start = "blend",
  states = {
    -- Adding forces: the goal's pull and the threat's push cancel.
    blend = { steer = blend { arrive(goal), keep_away }, look = { color = "#f59e5b" } },
    -- Choosing a direction: it slips round a threat, but cannot see its way out of a deep trap.
    context = { steer = context { arrive(goal), keep_away, avoid_obstacles() }, look = { color = "#62b0f5" } },
    -- Planning: it knows the way round every obstacle, and nothing of threats.
    go_to = { steer = go_to(goal), look = { color = "#6fd08c" } },
  },
}
