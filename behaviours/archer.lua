-- Keeps its distance, and aims at where the hero will be. Try a slower `arrow`, or set `leads` to false.

local sheets = require "lib.sheets"

local function aim(me) return me.params.leads and me:intercept("hero", me.params.arrow) or "hero" end
local function has_a_shot(me) return me:nearest("hero", me.params.range) end

local function shoot(me)
  world:spawn("arrow", { at = me.position, velocity = me.heading * me.params.arrow })
end

return agent {
  extends = "combatant",
  tags = { "enemy" },
  look = { sprite = sheets.person("thief", { wind_up = sheets.CHEER, down = sheets.LIE }), color = "#6fd08c" },
  params = {
    hp = 3, pace = 65, wind_up = 0.6, recovery = 0.8,
    leads = true, arrow = { 260, min = 130, max = 600 }, range = { 300, min = 100, max = 600 },
  },

  states = {
    fight = {
      tree = selector {
        escape { "hero", within = 80 },
        sequence { steer_until { go_to "hero", has_a_shot }, action(function() return "attack", "it has a shot" end) },
      },
    },
    attack = {
      senses = { sight = 900, fov = 360 },
      think = function(me)
        if me:distance "hero" < 80 then return "fight", "the hero is too near" end
      end,
      states = {
        wind_up = { look = { cone = false }, steer = blend { face(aim), stop() } },
        follow_through = { enter = shoot },
      },
    },
  },
}
