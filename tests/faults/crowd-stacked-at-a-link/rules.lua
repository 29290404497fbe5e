return director {
  memory = { least = math.huge },
  think = function(me)
    local all = world:agents("walker")
    for i, a in all do for j = 1, i - 1 do me.memory.least = math.min(me.memory.least, a:distance(all[j])) end end
  end,
  finish = function(me)
    world:expect(me.memory.least > 6,
      string.format("bodies 12 wide never overlap by half, but two middles were %.1f apart", me.memory.least))
    for _, it in world:agents("walker") do world:expect(it.position.x > 400, "each has crossed") end
  end,
}
