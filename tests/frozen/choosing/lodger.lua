local needs = require "lib.needs" { thirst = 0.05 }

local spot = best {
  among = around { 120, "me", points = 60 }, name = "spot", claim = true, margin = 0.2, span = 100, interval = 0.5,
  hidden_from "alpha", invert(inside "porch"), within(300, "alpha"), near("me", param "fear"), far_from(every "wolf"),
  short_way(0.1), function(_, at) return at.y > 10 end,
}

local errand = plan {
  facts = { wet = function(me) return me.memory.wet end, there = false, dry = true },
  goals = { { "wet", dry = false }, "there" },
  retry = 1,
  actions = {
    walk = { gives = "there", cost = param "fear", go_to "well" },
    fly = { gives = "there", cost = math.huge },
    draw = { needs = "there", gives = { "wet", dry = false }, cost = function() return 2 end, action(function(me)
      me.memory.wet = true
    end) },
  },
}

return agent {
  senses = { sight = 400, recall = 9 },
  params = { fear = 1, thirst = 1, sloth = 0.05 },
  personalities = {
    shy = { fear = 2, with = { states = { idle = { steer = hide "alpha" } } } },
    brute = { with = { tags = { "bully" }, memory = { wins = 0 }, states = { idle = { steer = go_to(spot) } } } },
    planner = { with = { states = { idle = { tree = sequence { errand, wait(99) } } } } },
    thirsty = { with = { start = "drink", think = needs.grow, states = { drink = needs.meet "thirst" } } },
  },
  states = { idle = {} },
}
