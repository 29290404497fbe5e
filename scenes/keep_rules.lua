return director {
  memory = { in_mud = 0 },

  think = function(me)
    for _, porter in ipairs(world:agents("porter")) do
      if porter:inside("mud") then me.memory.in_mud = me.memory.in_mud + 1 end
    end
  end,

  finish = function(me)
    local ox = world:find("ox")
    for _, porter in ipairs(world:agents("porter")) do
      world:expect(porter.memory.errands >= 4, "each porter gets through the doors to run its errands")
    end
    world:expect(me.memory.in_mud < 120, "the porters go round the mud")
    world:expect(world:find("cat").memory.tunnels >= 4, "the cat uses the tunnel")
    world:expect(not ox:inside("stable") and ox:distance("hay") < 45, "the ox waits outside the stable")
  end,
}
