local schedules = require "lib.schedules"
local talk = require "lib.talk" { greet = { "Hello." } }

local function check(speaker, listener)
  local towards = speaker:offset(listener):unit()
  world:expect(world:can_see(speaker.position, listener.position), speaker.name .. " has come round the fence")
  world:expect(speaker.heading:dot(towards) > 0.95, speaker.name .. " faces the listener")
  world:expect(listener.heading:dot(towards) < -0.95, listener.name .. " faces the speaker")
end

return agent {
  body = { max_speed = param "pace", max_force = 900 },
  params = { partner = "", pace = 100, timetable = "6:00 social, 6:06 sleep" }, -- bedtime is at 1 s
  think = schedules.follow,
  start = "social",
  states = {
    social = { routine = function(me)
      local other = me.params.partner ~= "" and world:find(me.params.partner)
      if other then me.memory.is_done, me.memory.reason = await(talk.converse(me, other, { "greet", check })) end
      await(wait(100))
    end },
    sleep = { steer = stop() },
  },
}
