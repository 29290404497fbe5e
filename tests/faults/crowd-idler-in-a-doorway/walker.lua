return agent {
  body = { radius = 6, max_speed = 60, max_force = 600 },
  params = { goal = vec(0, 0) },
  steer = orca { go_to(function(me) return me.params.goal end) },
}
