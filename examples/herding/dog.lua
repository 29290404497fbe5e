-- The player's body. The game drives it, so it needs no steering.

return agent { body = { radius = 8, solid = true }, look = { color = "#e0783f" } }
