return agent { body = { max_speed = 80 }, look = { trail = 1000 }, steer = wander() }
