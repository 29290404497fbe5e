local jobs = require "lib.jobs"

return director {
  start = function()
    world.memory.begun, world.memory.rung, world.memory.flights = {}, 0, 0
    jobs.post "fly"
    jobs.post "sing"
    jobs.post "ring"
    for number = 1, 6 do jobs.post("dig", { number = number, urgency = number == 5 and 1 or 0 }) end
    jobs.post("dig", { number = 7, is_secret = true })
    local job = jobs.post("dig", { number = 8 })
    world:expect(jobs.cancel(job) and not jobs.cancel(job), "a job is cancelled once")
  end,
  finish = function()
    local order = table.concat(world.memory.begun, " ")
    world:expect(order == "5 1 2 3 4 6", "the urgent job is first, and then the oldest: " .. order)
    world:expect(world.memory.rung == 1, "a task need not await")
    world:expect(#jobs.list() == 3 and #jobs.list "dig" == 1, "the impossible, unknown and refused jobs are left")
    -- Each tries once in the first 3 s, and once more 5 s later.
    world:expect(world.memory.flights == 6, "a failed job is not tried again at once: " .. world.memory.flights)
    for _, it in ipairs(world:agents "worker") do
      world:expect(it.memory["no wings"] and it.memory.no_job, "the reasons are passed on")
    end
  end,
}
