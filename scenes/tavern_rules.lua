-- Names the personalities on screen, and checks that each spends its evening in its own way.

local FAVOURITES = { toper = "drink", gossip = "chat", loner = "sit", reveller = "play" }
local ORDER = { "toper", "gossip", "loner", "reveller" }

local function share(me, personality, state)
  return (me.memory[personality .. " " .. state] or 0) / (me.memory[personality] or 1)
end

return director {
  memory = { longest = 0 },
  think_every = 0.5,
  think = function(me)
    local colours, queue = {}, 0
    for _, patron in ipairs(world:agents "patron") do
      local personality = patron.personality or "plain"
      for _, key in ipairs { personality, personality .. " " .. patron.state } do
        me.memory[key] = (me.memory[key] or 0) + 1
      end
      colours[personality] = patron.color
      if patron:chosen "thirst" then queue = queue + 1 end
    end
    me.memory.longest = math.max(me.memory.longest, queue)
    world:record("queue", queue)
    for nth, personality in ipairs(ORDER) do
      draw.text(vec(nth * 90 + 95, 8), personality, { color = colours[personality], size = 16 })
    end
  end,

  finish = function(me)
    if world.time < 150 then return end
    world:expect(me.memory.longest >= 4, "a queue forms")
    for _, personality in ipairs(ORDER) do
      local favourite = FAVOURITES[personality]
      world:expect(share(me, personality, "drink") > 0.01, "everyone gets a drink")
      for _, other in ipairs(ORDER) do
        local is_keener = share(me, personality, favourite) > 1.5 * share(me, other, favourite)
        world:expect(other == personality or is_keener, "the " .. personality .. " likes most to " .. favourite)
      end
    end
  end,
}
