local schedules = require "lib.schedules"

local EXPECTED = {
  { 1, "sleep", "work" }, { 2.2, "sleep", "eat" }, { 6.8, "sleep", "eat" }, { 7.2, "work", "eat" },
  { 12.3, "work", "sleep" }, { 12.7, "eat", "sleep" }, { 21, "eat", "work" }, { 23.9, "sleep", "work" },
  { 24.1, "sleep", "work" },
}

local function check_day(me)
  for _, row in ipairs(EXPECTED) do
    await(wait(row[1] - world.time))
    world:expect(world:find("plain").state == row[2], "the plain one is at " .. row[2] .. " at " .. row[1])
    world:expect(world:find("owl").state == row[3], "the owl is at " .. row[3] .. " at " .. row[1])
    world:expect(world:find("both").state == "eat", "the later personality wins")
  end
  me.memory.is_done = true
end

local function hold_past_seven()
  local actor = world:find "actor"
  world:expect(await(routine(function() return await(cue(actor, wait(8))) end)), "the timetable does not break a cue")
  await(wait(0.1))
  world:expect(actor.state == "work", "it catches up once it is given back")
end

return director {
  start = function() schedules.set_clock { hour = 0, day_length = 24 } end,
  routine = function(me) await(parallel { check_day(me), hold_past_seven() }) end,
  finish = function(me) world:expect(me.memory.is_done, "every step ran") end,
}
