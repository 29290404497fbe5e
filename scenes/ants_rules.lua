-- Measures the food brought home, and the share of searchers that are on the trail.

return director {
  memory = { delivered = 0, recent = 0 },

  on = {
    delivered = function(me)
      me.memory.delivered = me.memory.delivered + 1
      if world.time > 45 then me.memory.recent = me.memory.recent + 1 end
    end,
  },

  think_every = 0.5,
  think = function(me)
    local searchers, on_trail = 0, 0
    for _, ant in ipairs(world:agents("ant")) do
      if ant.state == "search" then
        searchers = searchers + 1
        if ant:smell("trail") > 0.5 then on_trail = on_trail + 1 end
      end
    end
    me.memory.on_trail = on_trail / math.max(1, searchers)
    world:record("delivered", me.memory.delivered)
    world:record("on_trail", me.memory.on_trail)
  end,

  finish = function(me)
    if world.time < 60 then return end
    world:expect(me.memory.on_trail > 0.6, "most searchers are on the trail")
    world:expect(me.memory.recent > 70, "food comes home far faster than by chance")
  end,
}
