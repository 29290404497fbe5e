-- It drifts about until the farmer swats it.

return agent {
  body = { max_speed = 40, radius = 4 },
  senses = { sight = 40 },
  steer = priority { avoid_obstacles(), wander() },
  think = function(me)
    if me:nearest("farmer", 16) then
      me:send("died", { to = "game" })
      me:remove()
    end
  end,
}
