-- Stands the commuters in a circle, and measures all three stories.

local COMMUTERS = 100

return director {
  memory = { closest = 100, in_place = 0, samples = 0 },

  start = function()
    for i = 1, COMMUTERS do
      world:spawn("commuter", { at = world:marker("plaza") + vec(315, 0):rotate(360 * i / COMMUTERS) })
    end
  end,

  think = function(me)
    local memory = me.memory
    memory.across = 0
    for _, commuter in ipairs(world:agents("commuter")) do
      local gap = commuter:distance(commuter:nearest("commuter")) - 2 * commuter.radius
      memory.closest = math.min(memory.closest, gap)
      if commuter:distance(commuter.memory.goal) < 5 then memory.across = memory.across + 1 end
    end
    for _, soldier in ipairs(world:agents("soldier")) do
      if soldier.state == "follow" then
        memory.samples = memory.samples + 1
        if soldier.arrived then memory.in_place = memory.in_place + 1 end
      end
    end
    world:record("across", memory.across)
    world:record("closest_gap", memory.closest)
    world:record("in_the_room", world:count("evacuee"))
    world:record("in_formation", memory.in_place / math.max(1, memory.samples))
  end,

  finish = function(me)
    if world.time < 45 then return end
    world:expect(me.memory.across == COMMUTERS, "every commuter gets across")
    world:expect(me.memory.closest > 0, "no two commuters touch")
    world:expect(world:count("evacuee") == 0, "the room empties")
    world:expect(me.memory.in_place > 0.5 * me.memory.samples, "soldiers are in their places most of the time")
  end,
}
