-- Watches the herd. He rides round a lost sheep, and drives it home from behind.

local sheets = require "lib.sheets"

local function homeward(sheep) return sheep:offset("pasture"):unit() end
local function behind(me) return me.memory.stray.position - homeward(me.memory.stray) * me.params.push end

-- 1 when he is exactly behind the sheep, and -1 when he is between it and home.
local function lined_up(me) return me:offset(me.memory.stray):unit():dot(homeward(me.memory.stray)) end

local function wide_berth(me)
  local sheep = me.memory.stray
  local bearing, goal = sheep:offset(me):angle(), (-homeward(sheep)):angle()
  local turn = (goal - bearing + 180) % 360 - 180
  local spot = sheep.position + vec(me.params.berth, 0):rotate(bearing + math.max(-50, math.min(50, turn)))
  return world:is_free(spot, me.radius) and spot or sheep.position + sheep:offset(spot) * 0.5
end

return agent {
  body = { max_speed = 140, max_force = 600, radius = 10, smooth = 0.1, rest_speed = 6 },
  look = { sprite = sheets.upright("rider", 3, { walk = { speed = 70 } }), size = 34, color = "#a63d3d", trail = 400 },
  params = { berth = { 125, min = 60, max = 200 }, push = { 55, min = 20, max = 90 } },

  start = "watch",
  states = {
    watch = {
      steer = priority { avoid_obstacles(), orbit { "pasture", radius = 175, speed = 45 } },
      think = function(me)
        for _, sheep in ipairs(world:agents("sheep")) do
          if sheep.state == "lost" then
            me.memory.stray = sheep
            return "fetch", "a sheep is missing"
          end
        end
      end,
    },
    fetch = {
      enter = function(me) me:say "Come by!" end,
      think = function(me)
        if not me.memory.stray.alive or me.memory.stray.state ~= "lost" then return "watch", "the sheep is home" end
      end,
      start = "ride",
      states = {
        ride = {
          steer = go_to(wide_berth),
          think = function(me)
            if lined_up(me) > 0.85 then return "drive", "he is behind it" end
          end,
        },
        drive = {
          steer = priority { avoid_obstacles(), arrive(behind) },
          think = function(me)
            if lined_up(me) < 0.2 then return "ride", "it has slipped past him" end
          end,
        },
      },
    },
  },
}
