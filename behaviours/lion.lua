-- Takes its own place in a ring round the giraffe, without getting close enough to be kicked.

local sheets = require "lib.sheets"

local function place_in_the_ring(me)
  local giraffe, pride = me:recall("giraffe"), world:agents("lion")
  if not giraffe then return nil end
  local turn = 0
  for i, lion in ipairs(pride) do
    if lion == me then turn = 360 * i / #pride - world:offset(giraffe, me.position):angle() end
  end
  -- It aims only a little way round, so that it circles rather than cutting across.
  turn = math.max(-45, math.min(45, (turn + 180) % 360 - 180))
  return giraffe + world:offset(giraffe, me.position):unit():rotate(turn) * me.params.ring
end

return agent {
  body = { max_speed = 135, max_force = 500, radius = 9 },
  look = { sprite = sheets.upright("lion", 3), size = 32, color = "#8f5d38", trail = 420 },
  senses = { sight = 1500, recall = 10 },
  params = { ring = { 95, min = 40, max = 250 } },
  steer = priority {
    avoid_obstacles(),
    blend { arrive(place_in_the_ring), separate { "lion", radius = 30, weight = 0.6 } },
  },
}
