return director {
  memory = { done = {} },
  think = function(me)
    for _, it in world:agents("walker") do
      if it:distance(it.params.goal) < 12 then me.memory.done[it.id] = true end
    end
  end,
  finish = function(me)
    local count = 0
    for _ in me.memory.done do count = count + 1 end
    world:expect(count == world:count("walker"),
      count .. " of " .. world:count("walker") .. " have reached their goals")
  end,
}
