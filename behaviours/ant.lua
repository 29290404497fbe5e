-- Searches until it finds food, and lays scent on the way home. Searchers follow the scent, so a trail forms.

return agent {
  body = { max_speed = 95, max_force = 900, radius = 3.5 },
  look = {
    sprite = { "sprites/ant.svg", columns = 2, rows = 2, tint = true, animations = { carry = { row = 2 } } },
    size = 10, color = "#f0655a",
  },
  scents = { trail = { half_life = 5, spread = 12, color = "#6fd08c" } },
  params = {
    strength = { 10, min = 0, max = 40 }, -- scent laid in a second
    nose = { 30, min = 5, max = 80 },
    patience = { 12, min = 2, max = 60 }, -- seconds of searching before it goes home
  },

  start = "search",
  states = {
    search = {
      steer = priority {
        avoid_obstacles(),
        when { function(me) return me:distance("food") < 90 end, seek "food" },
        blend {
          follow_scent { "trail", distance = param "nose", threshold = 0.05, weight = 2 },
          wander { jitter = 120, radius = 10 },
        },
      },
      think = function(me)
        if me:inside("food") then return "carry", "it has found food" end
        if me.state_time > me.params.patience then return "home", "it has searched for long enough" end
      end,
    },
    home = {
      look = { color = "#b9824a" },
      steer = go_to "nest",
      think = function(me)
        if me:inside("nest") then return "search", "it is home" end
      end,
    },
    carry = {
      look = { color = "#f59e5b" },
      steer = blend { go_to "nest", separate { "ant", radius = 9, weight = 0.3 } },
      think = function(me, dt)
        me:lay("trail", me.params.strength * dt)
        if not me:inside("nest") then return end
        me:send("delivered", { to = "director" })
        me:place(me.position, -me.velocity)
        return "search", "it has dropped its food"
      end,
    },
  },
}
