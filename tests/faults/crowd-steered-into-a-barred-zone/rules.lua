return director {
  memory = { burnt = {} },
  think = function(me)
    for _, it in world:agents("walker") do
      if it:inside("north") or it:inside("south") then me.memory.burnt[it.id] = true end
    end
  end,
  finish = function(me)
    local count = 0
    for _ in me.memory.burnt do count = count + 1 end
    world:expect(count == 0, "nobody's middle is ever in the lava, but " .. count .. " of 20 have been")
    for _, it in world:agents("walker") do world:expect(it.position.x > 400, "each has crossed") end
  end,
}
