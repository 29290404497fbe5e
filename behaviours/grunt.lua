-- Closes in and swings, but only the nearest two at once. The rest wait in a ring.
-- Try more `attackers`, a shorter `wind_up`, or a harder `knock`.

local function has_its_turn(me) return me:rank("hero") <= me.params.attackers end
local function arm_length(me) return me.params.reach - 10 end
local spread_out = separate { "enemy", radius = 40, fade = 25, speed = 45 }

return agent {
  extends = "combatant",
  tags = { "enemy" },
  look = { color = "#f0655a" },
  params = { attackers = { 2, min = 1, max = 8 } },

  think = function(me)
    if me:in_state "attack" and not has_its_turn(me) then return "fight", "another is nearer" end
  end,

  states = {
    fight = {
      tree = selector {
        sequence {
          recheck = true,
          condition(has_its_turn),
          go_to { "hero", within = arm_length },
          face { "hero", within = 10 },
          action(function() return "attack", "it is in reach" end),
        },
        blend { go_to { "hero", within = 62 }, spread_out, face "hero" },
      },
    },
  },
}
