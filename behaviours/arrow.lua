-- Flies straight until it meets the hero or a wall.

return agent {
  body = { max_speed = 600, radius = 2, lifespan = 4 },
  look = { sprite = "sprites/arrow.svg", size = 9, color = "#fff6e0", trail = 8, layer = 1 },
  params = { damage = { 1, min = 0, max = 20 }, knock = { 0, min = 0, max = 700 } },
  on = {
    touch = function(me, touch)
      if not touch.from.alive or not touch.from:is "hero" then return end
      me:send("hit", { to = touch.from, data = { damage = me.params.damage, knock = me.params.knock } })
      me:remove()
    end,
    touch_wall = function(me) me:remove() end,
  },
}
