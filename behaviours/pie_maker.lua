-- A cottager who bakes a pie in the morning, leaves it on the sill, and comes back for it.

local talk = require "lib.hamlet_lines"

local function bake(me)
  local sill, pie = me.params.sill, me.memory.pie
  if not await(go_to(sill + vec(22, 10))) then return end
  await(face { sill, within = 10 })
  if not pie then
    me.memory.pie = world:spawn("goods", { at = sill, personality = "pie" })
    await(talk.turn(me, "baked"))
  elseif not (pie.alive and me:distance(pie) < 50) and not me.memory.knows.robbed then
    me.memory.knows.robbed, me.memory.mood = true, "angry"
    await(talk.turn(me, "robbed"))
  end
  await(wait(2))
end

return agent {
  extends = "cottager",
  look = { color = "#f2cc60", size = 15, label = true },
  params = {
    timetable = "6:00 bake, 6:45 square, 10:00 bake, 12:15 square, 18:30 inn, 21:00 sleep",
    sill = vec(655, 120),
  },
  states = { day = { states = { bake = { routine = bake } } } },
}
