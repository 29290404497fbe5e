-- Measures how much each personality turns, in degrees a second.

return director {
  memory = { headings = {}, turned = { shy = 0, plain = 0, playful = 0 } },

  think_every = 0.25,
  think = function(me)
    local memory, counts = me.memory, {}
    for _, fairy in ipairs(world:agents("fairy")) do
      local sort = fairy.personality or "plain"
      local before = memory.headings[fairy.id] or fairy.heading
      local turn = fairy.heading:rotate(-before:angle()):angle()
      memory.turned[sort] = (memory.turned[sort] or 0) + math.abs(turn)
      memory.headings[fairy.id] = fairy.heading
      counts[sort] = (counts[sort] or 0) + 1
      world:record(sort .. "_turning", memory.turned[sort] / counts[sort] / math.max(world.time, 1))
    end
  end,

  finish = function(me)
    if world.time < 20 then return end
    local turned = me.memory.turned
    world:expect(turned.shy * 2 < turned.plain, "shy fairies turn least")
    world:expect(turned.plain * 2 < turned.playful, "playful fairies turn most")
  end,
}
