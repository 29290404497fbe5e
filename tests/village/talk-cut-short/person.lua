local talk = require "lib.talk" { greet = { "0123456789" } } -- 1.5 s to read

return agent {
  body = { max_force = 900 },
  senses = { sight = 0 },
  on = { switch = function() return "away" end },
  start = "social",
  states = {
    social = { routine = function(me)
      if me.memory.partner then
        me.memory.is_done, me.memory.reason = await(talk.converse(me, me.memory.partner, { "greet", "greet" }))
      end
      while true do
        me.memory.lived = world.time
        await(wait(0.1))
      end
    end },
    away = { routine = function(me)
      me.memory.lived = world.time
      await(wait(0.1))
    end },
  },
}
