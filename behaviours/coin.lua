-- Thrown by the burglar. It rings once where it lands.

return agent {
  body = { radius = 2, lifespan = 4 },
  look = { shape = "circle", color = "#f2cc60" },
  enter = function(me)
    me:emit("noise", 1.2)
    draw.circle(me.position, 20, { color = "#f2cc60", seconds = 0.3 })
  end,
}
