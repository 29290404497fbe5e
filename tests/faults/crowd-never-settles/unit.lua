return agent {
  body = { max_speed = 80, max_force = 1200, radius = 6 }, params = { gap = 30 },
  steer = orca { go_to(function(me)
    local i = me.id - 1
    return vec(700 + i % 6 * me.params.gap, 200 + i // 6 * me.params.gap)
  end) },
}
