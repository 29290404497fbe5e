return agent {
  body = { max_speed = 60, max_force = 100000, gain = 60 },
  steer = controlled { speed = 60 },
  memory = { keys = "" },
  on = {
    press = function(me, key)
      me.memory.keys = me.memory.keys .. "+" .. key.data
      if key.data == "space" then me:emit("whistle", 2) end
    end,
    release = function(me, key) me.memory.keys = me.memory.keys .. "-" .. key.data end,
  },
  think = function(me) me.visibility = world:held "shift" and 0.3 or 1 + world.move:length() end,
}
