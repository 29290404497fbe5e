-- A new kind of agent. Change anything here and save:
-- the running scene follows at once.

return agent {
  -- Each param gets a slider. `param "pace"` stands for
  -- its value, as `me.params.pace` does in a function.
  params = {
    pace = { 50, min = 0, max = 200 },
  },

  body = {
    max_speed = param "pace", max_force = 400,
    radius = 9, smooth = 0.2,
  },
  look = { shape = "arrow", color = "#c792ea", trail = 60 },

  -- An agent is in one state at a time. To change it,
  -- `think` returns a state's name and the reason.
  start = "roam",
  states = {
    roam = {
      steer = priority {
        hold = 0.3, avoid_obstacles(), wander(),
      },
      think = function(me)
        if me.state_time > 6 then
          return "rest", "it is tired"
        end
      end,
    },
    rest = {
      steer = stop(),
      think = function(me)
        if me.state_time > 2 then
          return "roam", "it has rested"
        end
      end,
    },
  },
}
