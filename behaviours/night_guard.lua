-- One mind, and three guards to get past.
--   The hawk sees far and fast down a narrow beam, hears nothing, and radios the others. Stay behind it.
--   The hound is short-sighted, but hears everything and outruns you. Sneak, or send it after a coin.
--   The dozer looks all round, but is slow to notice and nods off. Wait, and keep quiet.

local sheets = require "lib.sheets"

local function round(me) return world:path(me.name) end
local function lead(me) return me.memory.lead end

local function look_into(state, reason)
  return function(me, event)
    me.memory.lead = event.position
    return state, reason
  end
end

local function until_done(reason)
  return function(me)
    if me.arrived or me.state_time > 25 then return "patrol", reason end
  end
end

return agent {
  body = { max_speed = param "run", max_force = 700, radius = 6, turn_rate = 400, solid = true },
  look = { sprite = sheets.person("guard", { doze = sheets.LIE }), size = 11, color = "#62b0f5", label = true },
  senses = {
    sight = param "sight", fov = param "fov", notice = param "notice", forget = 5, recall = 0.6,
    hearing = param "hearing", muffle = 0.5, watches = "burglar",
  },
  params = {
    sight = { 120, min = 0, max = 300 }, fov = { 80, min = 10, max = 360 }, notice = { 0.8, min = 0.05, max = 4 },
    hearing = { 100, min = 0, max = 400 }, sweep = { 25, min = 0, max = 180 }, radio = { 0, min = 0, max = 1000 },
    pace = { 32, min = 0, max = 80 }, run = { 76, min = 20, max = 150 }, spots = { 3, min = 0, max = 12 },
    nap = { 0, min = 0, max = 20 },
  },
  personalities = {
    hawk = { sight = 210, fov = 45, notice = 0.45, hearing = 0, radio = 1000, pace = 40, run = 70 },
    hound = { sight = 70, fov = 130, hearing = 230, run = 100, spots = 6 },
    dozer = { fov = 100, notice = 1.3, sweep = 90, pace = 12, run = 58, spots = 1, nap = 6 },
  },

  think = function(me)
    if world.outcome then return "rest", "the heist is over" end
    if me:nearest "burglar" then return "chase", "it sees the burglar" end
  end,

  start = "calm",
  states = {
    calm = {
      on = {
        suspect = look_into("stare", "it glimpsed something"),
        noise = look_into("check", "it heard something"),
        told = function() return "hunt", "it was radioed" end,
      },
      start = "patrol",
      states = {
        patrol = {
          steer = blend { gaze { sweep = param "sweep" }, follow_path { round, looped = true, speed = param "pace" } },
          think = function(me)
            if me.params.nap > 0 and me.state_time > 6 then return "doze", "it is tired" end
          end,
        },
        doze = {
          enter = function(me) me:say("z z z", me.params.nap) end,
          exit = function(me) me:say() end,
          senses = { sight = 0 },
          look = { color = "#2b6a94" },
          steer = stop(),
          think = function(me)
            if me.state_time > me.params.nap then return "patrol", "it woke up" end
          end,
        },
        stare = {
          look = { color = "#f2cc60" },
          steer = blend { face(lead), stop() },
          think = function(me)
            if me.state_time > 1.2 then return "check", "it wants a closer look" end
          end,
        },
        check = {
          look = { color = "#f2cc60" },
          steer = search { lead, spots = 0, pause = 2.5, speed = 50 },
          think = until_done "it was nothing",
        },
      },
    },
    chase = {
      senses = { notice = 0, fov = 200 },
      look = { color = "#f0655a" },
      steer = priority { when { function(me) return me:distance "burglar" < 30 end, seek "burglar" }, go_to "burglar" },
      think = function(me)
        me:share("burglar", { to = "night_guard", within = me.params.radio })
        if not me:recall "burglar" then return "hunt", "it lost the burglar" end
      end,
    },
    hunt = {
      look = { color = "#f59e5b" },
      steer = search { "burglar", radius = 90, spots = param "spots" },
      think = until_done "it gave up",
    },
    rest = { steer = stop() },
  },
}
