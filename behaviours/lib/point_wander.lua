-- Seeks a point on a circle held ahead. The point is nudged at random and put back on the circle.
-- Use: steer = require("lib.point_wander")(), or with { radius =, distance =, jitter = }.

return function(options)
  options = options or {}
  local radius, distance = options.radius or 30, options.distance or 30
  local jitter = math.rad(options.jitter or 43) -- the spread of the point's angle after one second

  return function(me, dt)
    -- An even draw from -1 to 1 has a variance of a third.
    local nudge = vec(2 * math.random() - 1, 2 * math.random() - 1) * jitter * math.sqrt(3 * dt)
    me.memory.wander_point = ((me.memory.wander_point or vec(1, 0)) + nudge):unit()
    local ahead = vec(distance, 0) + me.memory.wander_point * radius
    return me:steer(ahead:rotate(me.heading:angle()):unit() * me.max_speed)
  end
end
