-- The game moves it.

return agent { body = { scale = 0.05 }, steer = controlled() }
