-- Measures the birds' order: 0 when they fly every way, and 1 when they all fly one way.

local function mean(kind, measure)
  local all = world:agents(kind)
  if #all == 0 then return nil end
  local total = measure(all[1])
  for i = 2, #all do total = total + measure(all[i]) end
  return total / #all
end

return director {
  think_every = 0.5,
  think = function(me)
    local heading = mean("bird", function(bird) return bird.heading end) or vec(0, 0)
    me.memory.order = heading:length()
    me.memory.first_order = me.memory.first_order or me.memory.order
    world:record("order", me.memory.order)
  end,

  finish = function(me)
    if world.time < 45 then return end
    world:expect(me.memory.first_order < 0.3 and me.memory.order > 0.8, "the flock's headings converge")
    world:expect(mean("gnat", function(gnat) return gnat:distance("lamp") end) < 90, "the gnats swarm round the lamp")
    world:expect(mean("goose", function(goose) return goose:distance("leader") end) < 120, "the geese keep up")
  end,
}
