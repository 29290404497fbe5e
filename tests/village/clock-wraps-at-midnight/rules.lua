local schedules = require "lib.schedules"

local function reads(day, hour)
  local is_right = schedules.day() == day and math.abs(schedules.hour() - hour) < 0.05
  world:expect(is_right, "day " .. day .. " at " .. hour .. ", not " .. schedules.day() .. " at " .. schedules.hour())
end

return director {
  routine = function(me)
    reads(1, 6)
    await(wait(1)) -- a day is 240 s, so this is a tenth of an hour
    reads(1, 6.1)
    schedules.set_clock { hour = 22, day_length = 24 }
    world:expect(schedules.text() == "22:00", "the text is 22:00")
    world:expect(schedules.between(22, 6) and not schedules.between(6, 22), "a span has its start, and not its end")
    await(wait(1.5))
    reads(1, 23.5)
    await(wait(1))
    reads(2, 0.5)
    world:expect(schedules.between(22, 6) and not schedules.between(22, 24), "a span can cross midnight")
    schedules.set_clock { day_length = 12 }
    reads(2, 0.5)
    await(wait(1))
    reads(2, 2.5)
    schedules.set_clock { hour = 7 + 20 / 60, day_length = math.huge }
    await(wait(1))
    world:expect(schedules.day() == 2 and schedules.text() == "07:20", "a stopped clock keeps its day and its time")
    schedules.set_clock { hour = 24 }
    world:expect(schedules.day() == 3 and schedules.text() == "00:00", "hour 24 is the start of the next day")
    me.memory.is_done = true
  end,
  think = function() world:expect(schedules.hour() >= 0 and schedules.hour() < 24, "the hour is below 24") end,
  finish = function(me) world:expect(me.memory.is_done, "every step ran") end,
}
