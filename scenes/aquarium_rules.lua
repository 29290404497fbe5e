-- Applies the current and the glass to everything that swims, and takes the census.

local water = blend { follow_flow { "current", weight = 0.3 }, contain { margin = 40, weight = 3 } }

return director {
  memory = { eaten = 0, most = 0 },
  apply = { fish = water, shark = water },

  on = {
    eaten = function(me) me.memory.eaten = me.memory.eaten + 1 end,
    click = function(_, message) world:spawn("fish", { at = message.position }) end,
  },

  think = function(me)
    me.memory.most = math.max(me.memory.most, world:count("fish"))
    world:record("fish", world:count("fish"))
    world:record("eaten", me.memory.eaten)
  end,

  finish = function(me)
    if world.time < 60 then return end
    world:expect(me.memory.most == 40, "the tank fills, and never holds more than 40")
    world:expect(me.memory.eaten > 0, "the shark eats")
    world:expect(world:count("fish") > 10, "the school lives on")
    for _, fish in ipairs(world:agents("fish")) do world:expect(fish.age < 41, "fish die of old age") end
  end,
}
