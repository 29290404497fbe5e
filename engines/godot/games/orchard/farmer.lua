-- The game moves it.

return agent { body = { max_speed = 120, radius = 8 }, steer = controlled() }
