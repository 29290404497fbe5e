-- A shared list of jobs, and loads that can be carried. docs/village.md has an example.
--
-- The list is `world.memory.jobs`. A job is a table with a `name`, any fields of yours, and a `worker` while it is
-- taken. If it has a `load`, it is cancelled when that agent is removed.
-- A load is an agent whose `think` is `jobs.ride`. Its `memory.carrier` is whoever holds it.

local jobs = {}

local RETRY = 5 -- seconds before a worker takes a job again that it has not finished

local function is_agent(value) return type(value) == "userdata" end

-- The jobs that are not finished, taken or not, in the order in which they are offered; those of one name if given.
function jobs.list(name)
  if name ~= nil and type(name) ~= "string" then error('`list` takes the name of a job\nwrite jobs.list "haul"', 2) end
  local found = {}
  for _, job in ipairs(world.memory.jobs or {}) do
    if (not name or job.name == name) and (not job.load or job.load.alive) then table.insert(found, job) end
  end
  return found
end

-- Adds a job to the end of the list, and returns it. The job has a copy of each of the `fields`.
function jobs.post(name, fields)
  local hint = '\nwrite jobs.post("haul", { load = sack, to = "mill" })'
  fields = fields or {}
  if type(name) ~= "string" or type(fields) ~= "table" then error("`post` takes a name and fields" .. hint, 2) end
  local job = {}
  for key, value in pairs(fields) do job[key] = value end
  if job.name or job.worker then error("a job's `name` and `worker` are set by `lib.jobs`" .. hint, 2) end
  if job.load and not is_agent(job.load) then error("a job's `load` must be an agent" .. hint, 2) end
  job.name = name
  world.memory.jobs = jobs.list()
  table.insert(world.memory.jobs, job)
  return job
end

-- Takes a job off the list, and says whether it was there. A worker that has begun it carries on.
function jobs.cancel(job)
  if type(job) ~= "table" then error("`cancel` takes a job\npass one that `post` or `list` returned", 2) end
  for index, listed in ipairs(world.memory.jobs or {}) do
    if listed == job then return table.remove(world.memory.jobs, index) == job end
  end
  return false
end

local function choose(me, tasks, score)
  local chosen, highest = nil, -math.huge
  for _, job in ipairs(jobs.list()) do
    local is_free = not (job.worker and job.worker.alive) and world.time >= (job._retry and job._retry[me] or 0)
    local value = is_free and tasks[job.name] and (not score or score(me, job))
    if value == true then value = 0 end
    if value and value > highest then chosen, highest = job, value end
  end
  return chosen
end

local function perform(me, job, task)
  local result, reason = task(me, job)
  -- A task with no `await` in it has done its work already, unless it returned a node.
  if type(result) == "table" then result, reason = await(result) end
  if result == false then return false, reason or "failed" end
  jobs.cancel(job)
  return job
end

local function work(me, tasks, score)
  local job = me.alive and choose(me, tasks, score)
  if not job then return false, "no_job" end
  -- An unfinished job goes to the back, so that an impossible one holds up no others.
  local function give_back()
    job.worker, job._retry = nil, job._retry or {}
    job._retry[me] = world.time + RETRY
    if jobs.cancel(job) then table.insert(world.memory.jobs, job) end
  end
  job.worker = me
  return await(ensure { perform(me, job, tasks[job.name]), give_back })
end

-- A node: takes the first free job that has a function in `tasks`, and runs `tasks[job.name](me, job)`. The job goes
-- back if that fails or is abandoned. `score(me, job)` may give a number to prefer a job, or false to refuse it.
function jobs.work(me, tasks, score)
  local hint = "\nwrite jobs.work(me, { haul = function(me, job) ... end })"
  if not is_agent(me) or type(tasks) ~= "table" then error("`work` takes an agent and a table of tasks" .. hint, 2) end
  for name, task in pairs(tasks) do
    if type(name) ~= "string" or type(task) ~= "function" then error("each task is a named function" .. hint, 2) end
  end
  if score ~= nil and type(score) ~= "function" then error("the score is a function of `me` and a job" .. hint, 2) end
  return work(me, tasks, score)
end

-- The `think` of a load. It stays inside its carrier's body, so wherever it is dropped, it is clear of walls.
function jobs.ride(me, dt)
  local carrier = me.memory.carrier
  me.memory.rides = true
  if carrier and not carrier.alive then me.memory.carrier = nil end
  if not me.memory.carrier then return end
  local ahead = carrier.heading * carrier.radius * 0.7 + carrier.velocity * dt
  me:place(carrier.position + ahead:limit(carrier.radius * 0.95))
end

local function as_long_as(test, node) return sequence { condition(test), node, recheck = true } end

local function deliver(me, load, to)
  load.memory.carrier = me
  return await(as_long_as(function() return load.alive end, go_to(to)))
end

local function carry(me, load, to)
  if not load.alive then return false, "removed" end
  local function is_free() return load.alive and not (load.memory.carrier and load.memory.carrier.alive) end
  local function put_down()
    if load.alive and load.memory.carrier == me then load.memory.carrier = nil end
  end
  local fetch = go_to { load, within = me.radius * 2 + load.radius }
  local is_done, reason = await(as_long_as(is_free, fetch))
  if load.alive and not is_free() then return false, "taken" end
  if is_done and load.alive then is_done, reason = await(ensure { deliver(me, load, to), put_down }) end
  if not load.alive then return false, "removed" end
  if is_done and not load.memory.rides and load.age > 1 then
    error("a " .. load.kind .. " cannot be carried\ngive its kind think = jobs.ride")
  end
  return is_done, reason
end

-- A node: fetches the load, takes it to a target and puts it down. If it is cut short, the load is left on the spot.
function jobs.carry(me, load, to)
  if not (is_agent(me) and is_agent(load) and to) or me == load then
    error('`carry` takes two agents and a target\nwrite jobs.carry(me, sack, "mill")', 2)
  end
  return cue(me, carry(me, load, to))
end

return jobs
