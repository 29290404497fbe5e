-- Replaces each caught gazelle with a calf of the same personality, and keeps the score.

local SEEN_BY = { graze = 30, flee = 30, stalk = 60, sprint = 60, rest = 60 }

return director {
  memory = { caught = { all = 0, shy = 0, bold = 0 }, first_seen = {} },

  on = {
    caught = function(me, message)
      local caught, personality = me.memory.caught, message.data.personality
      caught.all = caught.all + 1
      if personality then caught[personality] = (caught[personality] or 0) + 1 end
      me:send("calve", { to = "director", delay = 5, data = personality })
    end,
    calve = function(_, message)
      local herd = world:agents("gazelle")
      local mother = herd[math.random(math.max(1, #herd))]
      world:spawn("gazelle", { at = mother and mother.position, personality = message.data })
    end,
  },

  think_every = 0.25,
  think = function(me)
    local fleeing, first_seen = 0, me.memory.first_seen
    for _, animal in ipairs(world:agents()) do
      if animal.state == "flee" then fleeing = fleeing + 1 end
      if animal.state then first_seen[animal.state] = first_seen[animal.state] or world.time end
    end
    world:record("fleeing", fleeing)
    world:record("caught", me.memory.caught.all)
    world:record("caught_shy", me.memory.caught.shy)
    world:record("caught_bold", me.memory.caught.bold)
  end,

  finish = function(me)
    if world.time < 60 then return end
    local story = { "graze", "flee", "stalk" }
    -- A cheetah may never get near a herd in which all are shy.
    for _, gazelle in ipairs(world:agents("gazelle")) do
      if gazelle.params.fear < 120 then story = { "graze", "flee", "stalk", "sprint", "rest" } end
    end
    for _, state in ipairs(story) do
      local seen_at = me.memory.first_seen[state] or math.huge
      local by = SEEN_BY[state]
      world:expect(seen_at < by, "someone is seen to " .. state .. " within " .. by .. " s")
    end
    world:expect(world:count("gazelle") > world:count("cheetah"), "the herd lives on")
  end,
}
