-- A cottager who takes a pie when he thinks that nobody is near. He cannot see as far as the others can.

local jobs = require "lib.jobs"
local opinions = require "lib.opinions"
local sheets = require "lib.sheets"
local talk = require "lib.hamlet_lines"

local function is_alone(me) return not me:nearest "outdoors" end

local function prowl(me)
  local pie = world:agents("pie")[1]
  if not pie or me.memory.mood and me.memory.mood ~= "guilty" then return await(go_to(me.params.den)) end
  if not me.memory.mood then
    await(go_to { pie, within = 75 })
    while not is_alone(me) do await(wait(0.5)) end
    await(talk.turn(me, "tempted"))
    if not (await(go_to { pie, within = 15 }) and is_alone(me)) then return await(go_to(me.params.den)) end
    me.memory.mood, world.memory.witnesses = "guilty", opinions.witness(me, -2, "folk")
    for _, witness in ipairs(world.memory.witnesses) do
      witness.memory.knows.thief, witness.memory.knows.first_hand = me, true
      talk.bark(witness, "caught")
    end
  end
  if not await(jobs.carry(me, pie, me.params.den)) then return end
  await(talk.turn(me, "eat"))
  if pie.alive then pie:remove() end
end

return agent {
  extends = "cottager",
  look = { sprite = sheets.person "thief", color = "#f59e5b", label = true },
  params = {
    timetable = "6:00 square, 7:15 prowl, 10:30 square, 18:00 inn, 21:30 sleep",
    sight = 60, chatter = 1, den = vec(520, 68),
  },
  states = { day = { states = { prowl = { routine = prowl } } } },
}
