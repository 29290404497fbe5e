-- Keeps with the flock and away from the dog, and settles in the pen. Edit it while you play.

local flock = blend { separate { "ewe", radius = 26, weight = 2 }, cohere { "ewe", weight = 0.5 } }

return agent {
  body = { max_speed = 25, max_force = 300, radius = 9, gain = 4, solid = true },
  look = { color = "#efe9dc" },

  on = {
    bark = function(me)
      if me.state ~= "penned" and me:distance("dog") < 220 then return "run", "the dog barked" end
    end,
    enter_zone = function(me)
      if me.state == "penned" then return end
      game.score(math.max(10, 100 - world.time))
      me:send("penned", { to = "game" })
      return "penned", "it is home"
    end,
  },

  start = "graze",
  states = {
    graze = {
      steer = priority { avoid_obstacles(), blend { flock, wander { speed = 8 } } },
      think = function(me)
        if me:distance("dog") < 120 then return "run", "the dog is close" end
      end,
    },
    run = {
      body = { max_speed = 100 },
      min_time = 0.7,
      steer = blend { flee { "dog", weight = 2 }, flock, avoid_obstacles { weight = 3 } },
      think = function(me)
        if me:distance("dog") > 150 then return "graze" end
      end,
    },
    penned = { look = { color = "#ffd479" }, steer = blend { arrive(vec(870, 300)), separate "ewe" } },
  },
}
