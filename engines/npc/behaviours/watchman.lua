-- He walks his round, looks into any honking, and tells the game when he has caught the player.

return agent {
  params = { pace = { 110, min = 20, max = 250 } },
  body = { max_speed = param "pace", max_force = 700, radius = 10, solid = true },
  senses = { sight = 220, fov = 130 },
  look = { color = "#62b0f5" },
  start = "patrol",
  states = {
    patrol = { steer = priority { avoid_obstacles(), follow_path { "round", speed = 60 } } },
    search = { steer = go_to(function(me) return me.memory.lead end) },
    chase = {
      look = { color = "#f0655a" },
      enter = function(me) me:say "Oi!" end,
      steer = go_to "player",
    },
  },
  on = {
    honk = function(me, honk) me.memory.lead = honk.position end,
    touch = function(me, touch)
      if touch.from.kind == "player" then me:send("caught", { to = "game" }) end
    end,
  },
  think = function(me)
    local player = me:nearest "player"
    if player then
      me.memory.lead = player.position
      return "chase"
    end
    if me.memory.lead and me:distance(me.memory.lead) < 25 then me.memory.lead = nil end
    return me.memory.lead and "search" or "patrol"
  end,
}
