return director {
  finish = function()
    local far = world:find "far"
    world:expect(world:find("near").memory.is_done, "the nearer one gets it")
    world:expect(world:find("sack"):distance(vec(100, -200)) < 12, "it is delivered")
    world:expect(far.memory.reason == "taken" and far.memory.ended < 1, "the other gives up as soon as it is taken")
    world:expect(world:find("lost").memory.reason == "no_way", "there is no path into a wall")
    world:expect(not world:find("other").memory.carrier, "a load that cannot be delivered is put down")
  end,
}
