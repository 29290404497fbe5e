-- Counts each turn of the story.

local function note(me, event)
  me.memory.counts[event] = (me.memory.counts[event] or 0) + 1
  world:record(event, me.memory.counts[event])
end

return director {
  memory = { counts = {}, jobs = {} },

  think = function(me)
    for _, one in ipairs(world:agents()) do
      local job = one.memory.job or one.state
      local before = me.memory.jobs[one.id]
      if before and job ~= before then
        if job == "patrol" then note(me, "give_up") else note(me, job) end
      end
      me.memory.jobs[one.id] = job
    end
  end,

  finish = function(me)
    if world.time < 75 then return end
    for _, event in ipairs { "investigate", "chase", "hide", "search", "give_up" } do
      world:expect(me.memory.counts[event], "the story has a part where they " .. event)
    end
  end,
}
