-- The player. WASD moves, Space swings and Shift dashes. Until a key is pressed, it plays by itself.

local sheets = require "lib.sheets"

local function holds_its_ground(me) return world.outcome or me:nearest("enemy", 36) end
local function is_not_mobbed() return world:count "grunt" == 0 and world:count "enemy" > 0 end

local function press(me, key)
  me.memory.is_played = true
  if not me:in_state "fight" then return end
  if key.data == "space" or key.data == "pad_south" then return "attack", "the player swung" end
  if (key.data == "shift" or key.data == "pad_east") and me.speed <= me.max_speed + 1 then me:push(me.heading * 330) end
end

return agent {
  extends = "combatant",
  body = { max_force = 1400, gain = 25, smooth = 0.04 },
  look = { sprite = sheets.person("guard", { wind_up = sheets.CHEER, down = sheets.LIE }), color = "#62b0f5" },
  params = {
    hp = 40, pace = 115, reach = 44, arc = 120, damage = 3, knock = 240, wind_up = 0.12, recovery = 0.3,
    foe = "enemy", flinches = false,
  },
  on = { press = press },

  states = {
    fight = {
      think = function(me) if me.memory.is_played then return "played", "a key has been pressed" end end,
      start = "auto",
      states = {
        played = { steer = controlled() },
        auto = {
          body = { smooth = 0.2, gain = 6 },
          steer = priority {
            when { holds_its_ground, stop() },
            when { is_not_mobbed, go_to { "enemy", within = 30 } },
            orbit { "floor", radius = 70, speed = 35 },
          },
          think = function(me)
            local enemy = me:nearest("enemy", me.params.reach - 4)
            if enemy and me.state_time > 0.6 then return "attack", "an enemy is in reach" end
          end,
        },
      },
    },
    attack = {
      states = {
        wind_up = { -- it turns to the nearest enemy, wherever that is
          body = { turn_rate = 1500 }, senses = { fov = 360 }, look = { cone = false },
          steer = blend { face "enemy", stop() },
        },
        follow_through = { look = { cone = true } },
      },
    },
  },
}
