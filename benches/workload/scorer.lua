-- The same flock, with four states that are each scored in Lua on every tick.

local flock = blend { separate { "scorer", radius = 25, weight = 1.5 }, align "scorer", cohere "scorer" }

local function liking(pace)
  return { steer = flock, score = function(me) return 1 - math.abs(me.speed - pace) / 120 end }
end

return agent {
  extends = "boid",
  states = { amble = liking(30), trot = liking(60), canter = liking(90), gallop = liking(120) },
}
