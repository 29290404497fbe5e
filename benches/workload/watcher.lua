-- The same flock, told of each neighbour that comes into sight.

return agent {
  extends = "boid",
  steer = blend {
    separate { "watcher", radius = 25, weight = 1.5 },
    align "watcher",
    cohere "watcher",
  },
  on = { see = function(me, message) me.memory.latest = message.from end },
}
