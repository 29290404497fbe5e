-- Measures the widest gap in the ring, in degrees, and the furthest lion.

return director {
  think_every = 0.25,
  think = function(me)
    local giraffe, bearings, gap, furthest = world:agents("giraffe")[1], {}, 0, 0
    if not giraffe then return end
    for i, lion in ipairs(world:agents("lion")) do
      bearings[i], furthest = giraffe:offset(lion):angle(), math.max(furthest, giraffe:distance(lion))
    end
    table.sort(bearings)
    for i, bearing in ipairs(bearings) do gap = math.max(gap, (bearings[i + 1] or bearings[1] + 360) - bearing) end
    me.memory.first_gap, me.memory.gap, me.memory.furthest = me.memory.first_gap or gap, gap, furthest
    world:record("widest_gap", gap)
    world:record("furthest", furthest)
  end,

  finish = function(me)
    if world.time < 25 then return end
    world:expect(me.memory.first_gap > 300, "the lions start on one side")
    world:expect(me.memory.gap < 110 and me.memory.furthest < 150, "the giraffe is surrounded")
  end,
}
