return agent { slots = 2 }
