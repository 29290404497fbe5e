return agent { params = { timetable = "7 work" } }
