-- Carries apples from its tree to the basket, over the stile if that is quicker.

local animate = require "lib.animate"

return agent {
  params = { pace = { 60, min = 20, max = 150 }, tree = "NorthTree", hums = false },
  personalities = { brisk = { pace = 100 }, idle = { pace = 35, hums = true } },
  body = { max_speed = param "pace", max_force = 600, radius = 8 },
  senses = { sight = 90, fov = 100 },
  memory = { apples = 0 },
  routine = function(me)
    me.label = "to the tree"
    await(go_to(me.params.tree))
    me.label = "picking"
    await(animate "pick")
    if me.params.hums then me:say "Hm hm" end
    me.label = "to the basket"
    await(go_to "Basket")
    me.memory.apples = me.memory.apples + 1
    me:send("delivered", { to = "game" })
  end,
}
