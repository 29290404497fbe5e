local jobs = require "lib.jobs"

return agent {
  body = { max_force = 900 },
  params = { load = "", to = vec(0, 0) },
  routine = function(me)
    me.memory.is_done, me.memory.reason = await(jobs.carry(me, world:find(me.params.load), me.params.to))
    me.memory.ended = world.time
    await(wait(100))
  end,
}
