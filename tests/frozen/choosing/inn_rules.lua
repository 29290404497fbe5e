return director {
  think = function()
    local first = world:agents("lodger")[1]
    if world.tick == 10 then
      first:tag "rebel"
      first:untag "bully"
      local wolf, score = first:best { among = "wolf", in_sight_of "me", near "me", claim = true }
      world:expect(wolf and wolf.name == "alpha" and score < 0)
      first:release(wolf)
    elseif world.tick == 20 then
      first.personality = "planner brute"
    end
  end,
  finish = function()
    if world.time < 8 then return end
    local first, wet = world:agents("lodger")[1], 0
    local spot, place, slot = first:chosen "spot"
    world:expect(first:is "rebel" and not first:is "bully" and first.memory.wins == 0)
    world:expect(first.personality == "planner brute" and spot == place and slot == 1)
    for _, lodger in ipairs(world:agents "lodger") do wet = wet + (lodger.memory.wet and 1 or 0) end
    world:expect(wet == 3)
  end,
}
