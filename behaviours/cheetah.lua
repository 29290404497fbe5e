-- Creeps up on its prey, sprints while its breath lasts, and rests.
-- Try a longer `stamina`, or a shorter `pounce`.

local sheets = require "lib.sheets"

local poses = { sprint = { row = 4, fps = 16, speed = 205 }, eat = { row = 7, fps = 5 } }
local lying = { "sprites/cheetah_lying.svg", columns = 4, tint = true, directions = { "right" },
  animations = { rest = { fps = 2 } } }

return agent {
  tags = { "predator" },
  body = { max_speed = 60, max_force = 400, radius = 9, smooth = 0.1, rest_speed = 6 },
  look = { sprite = sheets.upright("cheetah", 9, poses), size = 30, color = "#f2cc60" },
  senses = { sight = 420, fov = 260, recall = 2 },
  params = {
    pounce = { 115, min = 40, max = 300 }, -- how close it gets before it sprints
    sprint = { 205, min = 100, max = 350 },
    stamina = { 2, min = 0.5, max = 6 }, -- seconds of sprinting
  },

  start = "prowl",
  states = {
    prowl = {
      steer = priority { avoid_obstacles(), blend { wander(), seek { "grass", weight = 0.3 } } },
      think = function(me)
        if me:nearest("prey") then return "stalk", "it has seen prey" end
      end,
    },
    stalk = {
      body = { max_speed = 75 },
      steer = priority { avoid_obstacles(), pursue "prey" },
      think = function(me)
        if me:nearest("prey", me.params.pounce) then return "sprint", "prey is within reach" end
        if not me:recall("prey") then return "prowl", "it has lost its prey" end
      end,
    },
    sprint = {
      body = { max_speed = param "sprint" },
      look = { trail = 30 },
      steer = priority { avoid_obstacles(), pursue "prey" },
      think = function(me)
        local prey = me:nearest("prey", 15)
        if prey and prey.alive then
          prey:remove()
          me:send("caught", { to = "director", data = { personality = prey.personality } })
          return "eat", "it has caught one"
        end
        if me.state_time > me.params.stamina then return "rest", "it is out of breath" end
      end,
    },
    eat = {
      steer = stop(),
      think = function(me)
        if me.state_time > 4 then return "rest", "it has eaten" end
      end,
    },
    rest = {
      body = { max_speed = 35, max_force = 700, smooth = 0 },
      look = { sprite = lying },
      enter = function(me) me:say "phew" end,
      steer = stop(),
      think = function(me)
        if me.state_time > 9 then return "prowl", "it has rested" end
      end,
    },
  },
}
