-- Fans out to its own place in a ring round the giraffe, without getting close enough to be kicked, and stares.

local sheets = require "lib.sheets"

local function place_in_the_ring(me)
  local giraffe, pride = me:recall("giraffe"), world:agents("lion")
  if not giraffe then return nil end
  local outward, turn = world:offset(giraffe, me.position), 0
  for i, lion in ipairs(pride) do
    if lion == me then turn = 360 * (i - 0.5) / #pride - outward:angle() end
  end
  -- It aims only a little way round and a little way in, so that it spirals rather than cutting across.
  turn = math.max(-45, math.min(45, (turn + 180) % 360 - 180))
  return giraffe + outward:unit():rotate(turn) * math.max(me.params.ring, outward:length() - 130)
end

-- It stays where it is until its place has moved on. Each lion has its own patience, so they do not move in step.
local function post(me)
  local place, slack = place_in_the_ring(me), 14 + me.id * 7 % 18
  me.memory.post = me.memory.post or place or me.position
  if place and place:distance(me.memory.post) > slack then me.memory.post = place end
  return me.memory.post
end

local function pace(me) return map_range(me:distance(me.memory.post), 20, 120, 45, me.max_speed, true) end
local function is_in_place(me) return me:distance(me.memory.post) < 8 end

return agent {
  body = { max_speed = 135, max_force = 500, radius = 9, smooth = 0.15 },
  look = {
    sprite = sheets.upright("lion", 3, { walk = { speed = 70 } }), size = 32, color = "#8f5d38", trail = 420,
  },
  senses = { sight = 1500, recall = 10 },
  params = { ring = { 95, min = 40, max = 250 } },
  steer = blend {
    go_to { post, speed = pace, nearest = true },
    separate { "lion", radius = 40, fade = 25, weight = 0.6 },
    when { is_in_place, face "giraffe" },
  },
}
