-- A load: something that can be carried.

local jobs = require "lib.jobs"

local function sort(name)
  return { with = { tags = { name }, look = { sprite = { "sprites/" .. name .. ".svg", upright = true } } } }
end

return agent {
  body = { max_speed = 0, radius = 3 },
  senses = { sight = 0 },
  look = { size = 9 },
  personalities = { sheaf = sort "sheaf", log = sort "log", pie = sort "pie" },
  think = jobs.ride,
}
