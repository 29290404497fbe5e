-- Tempts one sheep away at a time, and counts those that are brought back.

local function tempt(place)
  local herd = world:agents("sheep")
  if #herd > 0 then world:send("wanderlust", { to = herd[math.random(#herd)], data = place }) end
end

return director {
  memory = { calm = 3, fetched = 0, furthest = 0 },
  on = { click = function(_, message) tempt(message.position) end },

  think_every = 0.5,
  think = function(me, dt)
    local memory, away = me.memory, 0
    for _, sheep in ipairs(world:agents("sheep")) do
      memory.furthest = math.max(memory.furthest, sheep:distance("pasture"))
      if sheep.state ~= "graze" then away = away + 1 end
    end
    if away > 0 then
      memory.calm = 0
    else
      if memory.calm == 0 then memory.fetched = memory.fetched + 1 end
      memory.calm = memory.calm + dt
    end
    if memory.calm == 4 then tempt(world:random_point("far field")) end
    world:record("fetched", memory.fetched)
    world:record("away", away)
  end,

  finish = function(me)
    if world.time < 45 then return end
    world:expect(me.memory.furthest > 600, "a sheep strays to the far field")
    world:expect(me.memory.fetched > 0, "the sheep is back in the herd")
  end,
}
