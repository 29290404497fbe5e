local talk = require "lib.talk" { greet = { "0123456789" } } -- 1.5 s to read

local function note(speaker, listener)
  local turns, towards = world.memory.turns, speaker:offset(listener):unit()
  table.insert(turns, { name = speaker.name, time = world.time })
  world:expect(speaker:distance(listener) < 35, "they have met")
  world:expect(not talk.is_free(speaker) and not talk.is_free(listener), "neither is free")
  local is_facing = speaker.heading:dot(towards) > 0.95 and listener.heading:dot(towards) < -0.95
  world:expect(is_facing, "they face each other")
  return "greet"
end

return agent {
  body = { max_force = 900 },
  params = { partner = "", delay = 0.1 },
  routine = function(me)
    await(wait(me.params.delay))
    local other = world:find(me.params.partner)
    me.memory.is_done, me.memory.reason = await(talk.converse(me, other, { note, note, note }))
    await(go_to(vec(me.id * 200, -100)))
    await(wait(100))
  end,
}
