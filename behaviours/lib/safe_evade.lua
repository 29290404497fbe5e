-- Flees at `speed`, at up to twice that when the threat is close, and at a fifth of it when it is far.
-- Use: steer = require("lib.safe_evade")("wolf", 100), with a `max_speed` of twice the speed.

local pace = { vec(0, 2), vec(150, 1), vec(500, 1), vec(600, 0.2) }

return function(threat, speed)
  return function(me)
    local offset = me:offset(threat)
    if not offset then return nil end
    return me:steer(-offset:unit() * (speed or me.max_speed / 2) * curve.points(offset:length(), pace))
  end
end
