return director {
  memory = { walked = 0 },
  think = function(me, dt)
    for _, it in world:agents("walker") do
      if world.time > 20 then me.memory.walked = me.memory.walked + it.speed * dt end
    end
  end,
  finish = function(me)
    for _, it in world:agents("walker") do world:expect(it:distance("well") < 60, "each is by the well") end
    world:expect(me.memory.walked < 20 * world:count("walker"),
      "they have settled, but in the last 10 s they walk " .. math.floor(me.memory.walked) .. " units")
  end,
}
