-- A behaviour tree. Each branch of the selector interrupts those below it.

local sheets = require "lib.sheets"

local function sees_intruder(me) return me:nearest("intruder") end
local function has_a_lead(me) return me.memory.lead end
local function lead(me) return me.memory.lead end

local function doing(job, colour)
  return action(function(me) me.memory.job, me.label, me.color = job, job, colour end)
end

local function raise_the_alarm(me)
  me:send("alarm", { to = "guard", within = me.params.voice, data = me:recall("intruder") })
end

local function draw_torch(me)
  local beam = { me.position }
  for angle = -55, 55, 5 do table.insert(beam, me.position + me.heading:rotate(angle) * me:ray(angle, 190)) end
  draw.polygon(beam, "#fff6e014")
end

local function note_the_place(me, message) me.memory.lead = message.data or message.position end

return agent {
  body = { max_speed = 105, max_force = 700, radius = 9, solid = true },
  look = { sprite = sheets.person "guard", size = 20, draw = draw_torch },
  senses = { sight = 190, fov = 110, hearing = 330, recall = 1 },
  params = { voice = { 700, min = 0, max = 1500 }, patience = { 1.5, min = 0, max = 10 } },
  on = { noise = note_the_place, alarm = note_the_place },

  think = function(me)
    local intruder = sees_intruder(me)
    if intruder then me.memory.lead = intruder.position end
  end,

  tree = selector {
    sequence {
      recheck = true,
      condition(sees_intruder),
      doing("chase", "#f0655a"),
      action(raise_the_alarm),
      timeout { 6, pursue "intruder" },
    },
    sequence {
      condition(has_a_lead),
      doing("investigate", "#f2cc60"),
      selector { timeout { 9, steer_until { go_to(lead), function(me) return me:distance(lead) < 30 end } }, wait(0) },
      doing("search", "#f2cc60"),
      parallel { wait(param "patience"), wander_normal { speed = 25, sigma = 12 }, needs = "any" },
      action(function(me) me.memory.lead = nil end),
    },
    sequence {
      doing("patrol", "#62b0f5"),
      priority { avoid_obstacles { speed = 60 }, follow_path { "patrol", speed = 60, reach = 30 } },
    },
  },
}
