local function goal(me) return me.params.to ~= "" and world:marker(me.params.to) or nil end

return agent {
  body = { max_speed = param "pace", max_force = 600 },
  params = { to = "", pace = 60, rank = 0 },
  crowd = { priority = param "rank", avoid = { "thronger" } },
  start = "free",
  states = {
    free = { steer = priority { go_to { goal, within = 4 }, stop() } },
    careful = { crowd = false, steer = orca { go_to(goal), priority = 1, avoid = "thronger" } },
  },
}
