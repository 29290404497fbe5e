local jobs = require "lib.jobs"

local function haul(me, job)
  if not await(jobs.carry(me, job.load, job.to)) then return false end
  job.load.memory.deliveries = (job.load.memory.deliveries or 0) + 1
end

local function is_mine(me, job) return job.load == me.memory.sack end

return agent {
  body = { max_force = 900 },
  senses = { sight = 0 },
  on = { switch = function() return "away" end },
  start = "work",
  states = {
    work = { routine = function(me)
      await(wait(me.memory.delay))
      await(timeout { me.memory.patience or 100, jobs.work(me, { haul = haul }, is_mine) })
      await(wait(100))
    end },
    away = { steer = cruise() },
  },
}
