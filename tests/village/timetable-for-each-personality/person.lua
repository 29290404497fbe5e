local schedules = require "lib.schedules"

return agent {
  params = { timetable = "7:00 work, 12:30 eat, 22:00 sleep" },
  personalities = { owl = { timetable = "20:00 work,2:00 eat ,  9:00 sleep" }, idler = { timetable = "0:00 eat" } },
  think = schedules.follow,
  start = "sleep",
  states = { work = {}, eat = {}, sleep = {} },
}
