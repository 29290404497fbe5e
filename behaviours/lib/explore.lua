-- Flees its provenance: a moving average of where it has been.
-- Use: steer = priority { avoid_obstacles(), require("lib.explore")() }

return function(options)
  local kept = options and options.kept or 0.9 -- the share of the old average left after a sixtieth of a second

  return function(me, dt)
    local behind = me:offset(me.memory.provenance or me.position - me.heading) * math.pow(kept, 60 * dt)
    me.memory.provenance = me.position + behind
    return me:steer((behind:length() > 0 and -behind:unit() or me.heading) * me.max_speed)
  end
end
