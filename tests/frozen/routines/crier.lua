local jobs, opinions, schedules = require "lib.jobs", require "lib.opinions", require "lib.schedules"
local talk = require "lib.talk" { greet = { "Hello, {other}.", { "Hm.", mood = "sour" } } }

local function count(me, ...)
  local sum = 0
  local function add(number) sum = sum + number end
  for _, number in ipairs { ... } do
    await(ensure { wait(0.5), function() add(number) end })
  end
  print(me.name, "counted", sum)
end

local function haul(me, job) return jobs.carry(me, job.load, job.to) end

local PARTS = {
  ann = function(me)
    await(parallel { count(me, 1, 2, 3, 4), go_to(vec(300, 100)) })
  end,
  bob = function(me)
    print(me.name, "heard", await(timeout { 9, receive { "news", "rumour" } }).data)
  end,
  cat = function(me)
    print(me.name, "talked", await(talk.converse(me, world:find "dan", { "greet", "greet" })))
    print(me.name, "thinks", opinions.of(me, world:find "dan"))
  end,
  dan = function() end,
  eve = function(me)
    print(me.name, "did", await(jobs.work(me, { haul = haul })).name, schedules.activity(me))
  end,
}

return agent {
  params = { timetable = "6:00 work, 20:00 sleep" },
  tree = selector { random_choice { wait(1), wait(2), weights = { 3, 1 } }, wait(1), commit = true },
  routine = function(me)
    local part = PARTS[me.name](me)
    if part then await(part) end
    await(wait(1000))
  end,
}
