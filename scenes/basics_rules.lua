-- Measures how far each pupil keeps from the lure, once the lure has stood still for a while.

return director {
  memory = { still_for = 0, total = {}, samples = 0 },

  think = function(me, dt)
    local memory, lure = me.memory, world:agents("lure")[1]
    if lure and lure.speed < 1 then
      memory.still_for = memory.still_for + dt
    else
      memory.still_for = 0
    end
    if memory.still_for < 5.5 or world.time < 12 then return end
    memory.samples = memory.samples + 1
    for _, pupil in ipairs(world:agents("pupil")) do
      local name = pupil.name or "pupil"
      memory.total[name] = (memory.total[name] or 0) + pupil:distance(lure)
      world:record(name:gsub(" ", "_") .. "_distance", memory.total[name] / memory.samples)
    end
  end,

  finish = function(me)
    if world.time < 26 then return end
    local function mean(name) return me.memory.total[name] / me.memory.samples end
    world:expect(mean("arrive") < 1, "the arriver stops on the lure")
    world:expect(mean("light seeker") > mean("arrive"), "a seeker never settles")
    world:expect(mean("heavy seeker") > mean("light seeker"), "a heavy body overshoots more")
    for _, name in ipairs { "flee", "evade", "safe evade" } do
      world:expect(mean(name) > 180, name .. " keeps its distance")
    end
  end,
}
