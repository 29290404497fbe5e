local jobs = require "lib.jobs"

local WAYS = { "remove", "switch", "timeout", "cue", "remove the load" }

local function disturb(case)
  await(wait(case.time))
  if case.way == "remove" then case.worker:remove() end
  if case.way == "remove the load" then case.sack:remove() end
  if case.way == "switch" then world:send("switch", { to = case.worker }) end
  if case.way == "cue" then
    await(routine(function() await(cue(case.worker, go_to(case.worker.position + vec(0, 40)))) end))
  end
end

local function add_case(index)
  local y, way, time = index * 200, WAYS[index % 5 + 1], 0.05 + math.floor(index / 5) * 0.16
  local sack = world:spawn("sack", { at = vec(100, y) })
  local memory = { sack = sack, delay = 0, patience = way == "timeout" and time or nil }
  local worker = world:spawn("worker", { at = vec(0, y), memory = memory })
  world:spawn("worker", { at = vec(0, y + 30), memory = { sack = sack, delay = 5 } })
  local job = jobs.post("haul", { load = sack, to = vec(260, y) })
  return { way = way, time = time, sack = sack, worker = worker, job = job, name = way .. " at " .. time }
end

return director {
  memory = { cases = {}, carried = 0 },
  routine = function(me)
    local disturbances = {}
    for index = 0, 99 do
      table.insert(me.memory.cases, add_case(index))
      table.insert(disturbances, disturb(me.memory.cases[index + 1]))
    end
    await(parallel(disturbances))
  end,
  think_every = 0.05,
  think = function(me)
    for _, case in ipairs(world.time > 0.1 and me.memory.cases or {}) do
      local carrier = case.sack.alive and case.sack.memory.carrier
      if carrier and case.carrier == carrier then
        me.memory.carried = me.memory.carried + 1
        world:expect(carrier.alive and carrier:distance(case.sack) < 8, case.name .. ": the load is with its carrier")
        world:expect(case.job.worker == carrier and carrier.state == "work", case.name .. ": the carrier has the job")
      end
      case.carrier = carrier
      if world.time > 4.8 and world.time < 4.95 and case.way ~= "cue" then
        world:expect(not carrier and not case.job.worker, case.name .. ": the job and the load were let go")
      end
    end
  end,
  finish = function(me)
    world:expect(me.memory.carried > 1000 and #jobs.list() == 0, "loads were carried, and no job is left")
    for _, case in ipairs(me.memory.cases) do
      if case.sack.alive then
        world:expect(case.sack.memory.deliveries == 1, case.name .. ": it is delivered once")
        world:expect(case.sack:distance(case.job.to) < 12, case.name .. ": it is at the goal")
        world:expect(not case.sack.memory.carrier, case.name .. ": it is put down")
      end
    end
  end,
}
