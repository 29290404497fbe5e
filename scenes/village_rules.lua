-- Measures the share of its day that each personality gives to each activity.

local FAVOURITES = { worker = "work", gossip = "chat", idler = "sleep" }

local function share(me, personality, activity)
  return (me.memory[personality .. "_" .. activity] or 0) / (me.memory[personality] or 1)
end

return director {
  think_every = 0.5,
  think = function(me)
    for _, villager in ipairs(world:agents("villager")) do
      local personality = villager.personality or "plain"
      for _, key in ipairs { personality, personality .. "_" .. villager.state } do
        me.memory[key] = (me.memory[key] or 0) + 1
      end
    end
    for _, personality in ipairs { "worker", "gossip", "idler" } do
      for _, activity in ipairs { "work", "chat", "sleep" } do
        world:record(personality .. "_" .. activity, share(me, personality, activity))
      end
    end
  end,

  finish = function(me)
    if world.time < 120 then return end
    for personality, favourite in pairs(FAVOURITES) do
      world:expect(share(me, personality, "eat") > 0.03, "everyone eats")
      for other in pairs(FAVOURITES) do
        local is_keener = share(me, personality, favourite) > 1.5 * share(me, other, favourite)
        world:expect(other == personality or is_keener, "the " .. personality .. " likes most to " .. favourite)
      end
    end
  end,
}
