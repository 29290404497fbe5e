-- A rare kind, for the thinkers to look out for.

return agent { steer = cruise(), body = { max_speed = 140 } }
