-- Walks five random waypoints, and stops on the last.

local sheets = require "lib.sheets"

local function new_route(me)
  local margin = vec(1, 1) * math.min(world.size.x, world.size.y) / 6
  me.memory.route = {}
  for i = 1, 5 do
    me.memory.route[i] = world.origin + margin + (world.size - margin * 2) * vec(math.random(), math.random())
  end
end

local function route(me) return me.memory.route end

local function draw_route(me)
  draw.path(me.memory.route, me.params.colour .. "50")
  for i, point in ipairs(me.memory.route) do
    draw.circle(point, 9, me.params.colour)
    draw.text(point, i, { color = me.params.colour, size = 11 })
  end
end

return agent {
  body = { max_speed = 170, max_force = 380, radius = 8 },
  look = { sprite = sheets.person "thief", size = 20, draw = draw_route, trail = 1000 },
  params = { colour = "#62b0f5", reach = { 45, min = 5, max = 150 }, width = { 50, min = 10, max = 150 } },

  enter = function(me)
    me.color = me.params.colour
    new_route(me)
  end,
  on = { new_route = new_route, mode = function(_, message) return message.data end },

  start = "waypoints",
  states = {
    waypoints = { steer = follow_path { route, reach = param "reach" } },
    corridor = { steer = follow_path { route, mode = "corridor", width = param "width" } },
    exact = { steer = follow_path { route, reach = 4 } },
  },
}
