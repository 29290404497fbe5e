-- Goes to whatever best meets its needs. It knows nothing of counters, tables or hearths: they make it offers.
--   The toper is always in the queue.   The gossip goes where the others sit.
--   The loner keeps away from them.     The reveller dances and plays darts.

local sheets = require "lib.sheets"
local needs = require "lib.needs" { thirst = 0.007, rest = 0.012, company = 0.016, fun = 0.014 }

local SAYINGS = { drink = "Ale!", sit = "z z", chat = "bla bla", play = "la la" }

local function live(me, dt)
  needs.grow(me, dt)
  if me.memory.visit and (world.time + me.id) % 4 < 1.5 then me:say(SAYINGS[me.state], 0.3) end
end

-- How many others are within earshot of a thing.
local function crowd(me, thing)
  return #thing:visible("patron", 40) - (me:distance(thing) < 40 and 1 or 0)
end

return agent {
  body = { max_speed = 55, max_force = 400, radius = 5.5, solid = true },
  senses = { sight = 60 },
  look = { sprite = sheets.person("folk", { play = sheets.CHEER }), size = 11, color = "#fff6e0" },
  params = {
    thirst = { 1, min = 0, max = 20 }, rest = { 1, min = 0, max = 20 }, company = { 1, min = 0, max = 20 },
    fun = { 1, min = 0, max = 20 }, sloth = { 0.03, min = 0, max = 1 },
  },
  personalities = {
    toper = { thirst = 20, rest = 0.2, company = 0.2, fun = 0.1, with = {
      look = { color = "#f59e5b", size = 13 },
      body = { max_speed = 42 },
    } },
    gossip = { company = 12, with = {
      look = { color = "#f48fb1" },
      states = { chat = needs.meet("company", function(me, it) return (me.memory.company or 0) * crowd(me, it) end) },
    } },
    loner = { rest = 12, company = 0, fun = 0.2, with = {
      look = { color = "#62b0f5" },
      states = { sit = needs.meet("rest", function(me, it) return -0.05 * crowd(me, it) end) },
    } },
    reveller = { fun = 14, with = { look = { color = "#6fd08c", trail = 25 }, body = { max_speed = 80 } } },
  },

  crowd = true,
  think_every = 0.2,
  think = live,
  bonus = 0.3, -- it keeps its place in the queue
  start = "linger",
  states = {
    drink = needs.meet "thirst",
    sit = needs.meet "rest",
    chat = needs.meet "company",
    play = needs.meet "fun",
    linger = { steer = blend { wander { speed = 12 }, avoid_obstacles() } },
  },
}
