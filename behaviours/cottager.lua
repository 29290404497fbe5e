-- Lives by a timetable, takes jobs from the list, and passes on what it hears. It has a trade and a temper.

local chat = require "lib.hamlet_chat"
local jobs = require "lib.jobs"
local opinions = require "lib.opinions"
local schedules = require "lib.schedules"
local sheets = require "lib.sheets"
local talk = require "lib.hamlet_lines"

-- Each neighbour draws it to a spot, or puts it off, as much as it likes or dislikes them.
local function company(me, spot)
  local sum = math.random()
  for _, other in ipairs(me:visible "folk") do
    local opinion, distance = opinions.of(me, other), spot:distance(other.position)
    if distance < 36 then return false end
    sum = sum + opinion * (opinion < 0 and 10 or 0.15) * curve.linear(distance, 110, 0)
  end
  return sum
end

local function potter(zone)
  return { routine = function(me)
    await(timeout { 12, go_to { me:best { among = zone, company } or zone, within = 6 } })
    await(chat(me))
    await(wait(1.5 + 2 * math.random()))
    await(chat(me))
  end }
end

local function haul(me, job)
  if not await(jobs.carry(me, job.load, job.to)) then return false end
  job.load:remove()
  world.memory.hauled = (world.memory.hauled or 0) + 1
end

local function work(me)
  await(jobs.work(me, { [me.params.job] = haul }, function(_, job) return -me:distance(job.load) end))
  await(wait(0.5))
  await(chat(me))
end

local function sleep(me)
  if not await(go_to { me.memory.home, within = 8 }) then return end
  await(action(function() return "indoors" end))
end

local function watch(me)
  local middle = world.memory.quarrel
  local ring = invert { within(70, middle) }
  await(go_to(me:best { among = around(95, middle), ring, near "me", far_from("folk", 1.5), claim = true } or middle))
  await(face(middle))
end

local function trade(color, job, timetable)
  return { job = job, timetable = timetable, with = { look = { color = color } } }
end

return agent {
  tags = { "folk", "outdoors" },
  body = { max_speed = param "pace", max_force = 600, radius = 7, smooth = 0.1 },
  senses = { sight = param "sight" },
  look = { sprite = sheets.person "folk", size = 14, color = "#fff6e0" },
  crowd = { avoid = "outdoors" },
  params = {
    timetable = "7:00 square, 18:00 inn, 21:30 sleep",
    job = "none",
    pace = { 62, min = 30, max = 120 },
    sight = { 160, min = 0, max = 400 },
    reach = { 130, min = 0, max = 800 }, -- how far it will go to pass on news
    chatter = { 0.1, min = 0, max = 1 }, -- the chance of small talk at each pause
    spite = { 0.2, min = -1, max = 1 }, -- how much worse it takes bad news than it was told
  },
  personalities = {
    farmer = trade("#6fd08c", "wheat", "6:05 work, 11:00 square, 15:00 work, 18:30 inn, 21:00 sleep"),
    woodcutter = trade("#62b0f5", "logs", "6:15 work, 11:30 square, 15:30 work, 18:00 inn, 21:30 sleep"),
    gardener = {
      timetable = "6:00 garden, 11:00 square, 18:00 inn, 21:00 sleep",
      with = { look = { color = "#f48fb1", label = true } },
    },
    elder = trade("#c792ea", "none", "6:45 square, 17:30 inn, 20:30 sleep"),
    hot = { spite = 0.5 },
    mild = { spite = 0.1, reach = 0 },
    nosy = { pace = 80, reach = 600, chatter = 0.2 },
  },
  memory = { knows = {} },

  enter = function(me) me.memory.home = me.position end,
  think_every = 0.1,
  think = function(me)
    local constable = me:nearest("constable", 30)
    local is_overheard = me.cued and me.speed < 5
    if constable and (constable.speed > 5 or is_overheard) then return "heed", "the constable is close" end
  end,

  start = "day",
  states = {
    day = {
      think = function(me)
        if world.memory.quarrel and talk.is_free(me) and not me:in_state "sleep" then return "watch", "a quarrel" end
        return schedules.follow(me)
      end,
      start = "sleep",
      states = {
        work = { routine = work },
        garden = potter "garden",
        square = potter "square",
        inn = potter "inn",
        sleep = { start = "homeward", states = {
          homeward = { routine = sleep },
          indoors = {
            look = { size = 0, label = false }, senses = { sight = 0 }, crowd = false,
            enter = function(me) me:untag "outdoors" end,
            exit = function(me) me:tag "outdoors" end,
          },
        } },
      },
    },
    watch = {
      routine = watch,
      think = function(me) if not world.memory.quarrel then return schedules.follow(me) end end,
    },
    heed = {
      cooldown = 4,
      enter = function(me) talk.bark(me, "heed", me:nearest "constable") end,
      steer = blend { face "constable", stop() },
      think = function(me) if me.state_time > 2 then return schedules.follow(me) end end,
    },
  },
}
