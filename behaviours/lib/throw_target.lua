-- Looks in random directions, throws a target to the furthest free point, and goes there.
-- It throws again when it gets there, or finds the way blocked.
-- Use: steer = require("lib.throw_target")(), or with { reach =, looks = }.

return function(options)
  options = options or {}
  local reach, looks = options.reach or 500, options.looks or 6

  local function throw(me)
    local best = vec(0, 0)
    for _ = 1, looks do
      local angle = math.random() * 300 - 150
      local free = me:ray(angle, reach) - 3 * me.radius
      if free > best:length() then best = me.heading:rotate(angle) * free end
    end
    return me.position + best
  end

  local function is_spent(me, way)
    local distance = way:length()
    return distance < 4 * me.radius or me.stuck or me:ray(way:angle() - me.heading:angle(), distance) < distance - 1
  end

  return function(me)
    if not me.memory.thrown or is_spent(me, me:offset(me.memory.thrown)) then me.memory.thrown = throw(me) end
    return me:steer(me:offset(me.memory.thrown):unit() * me.max_speed)
  end
end
