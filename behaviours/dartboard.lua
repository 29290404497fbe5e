-- A game for two, who stand well back.

return agent {
  tags = { "offer" },
  params = { fun = 0.35, seconds = 6 },
  slots = { vec(-52, -8), vec(-52, 8) },
  body = { max_speed = 0, radius = 0 },
  look = { draw = function(me)
    for nth, color in ipairs { "#2b2233", "#e6d8b8", "#f0655a" } do draw.disc(me.position, 10 - nth * 2.6, color) end
  end },
}
