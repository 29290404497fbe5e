return agent { personalities = { old = {}, grump = {}, grumpy = {} } }
