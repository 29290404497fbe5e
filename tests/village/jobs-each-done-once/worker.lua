local jobs = require "lib.jobs"

local TASKS = {
  dig = function(_, job)
    table.insert(world.memory.begun, job.number)
    await(wait(1))
  end,
  ring = function() world.memory.rung = world.memory.rung + 1 end,
  fly = function()
    world.memory.flights = world.memory.flights + 1
    return false, "no wings"
  end,
}

local function score(_, job) return not job.is_secret and (job.urgency or 0) end

return agent {
  routine = function(me)
    local _, reason = await(jobs.work(me, TASKS, score))
    me.memory[reason or "done"] = true
  end,
}
