-- Measures the widest gap in the ring, in degrees, and the furthest lion.

local function widest_gap(bearings)
  table.sort(bearings)
  local widest = 0
  for i, bearing in ipairs(bearings) do
    local following = bearings[i + 1] or bearings[1] + 360
    widest = math.max(widest, following - bearing)
  end
  return widest
end

return director {
  think_every = 0.25,
  think = function(me)
    local giraffe = world:agents("giraffe")[1]
    if not giraffe then return end
    local bearings, furthest = {}, 0
    for i, lion in ipairs(world:agents("lion")) do
      bearings[i] = giraffe:offset(lion):angle()
      furthest = math.max(furthest, giraffe:distance(lion))
    end
    local gap = widest_gap(bearings)
    me.memory.first_gap = me.memory.first_gap or gap
    me.memory.gap = gap
    me.memory.furthest = furthest
    world:record("widest_gap", gap)
    world:record("furthest", furthest)
  end,

  finish = function(me)
    if world.time < 25 then return end
    world:expect(me.memory.first_gap > 300, "the lions start on one side")
    world:expect(me.memory.gap < 110 and me.memory.furthest < 150, "the giraffe is surrounded")
  end,
}
