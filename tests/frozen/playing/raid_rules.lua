local function note(me, message) me.memory.said = me.memory.said .. tostring(message.position) end

return director {
  memory = { said = "", round = 1 },
  keys = { n = function(me) me.memory.said = me.memory.said .. "n" end },
  on = { click = note },
  start = function()
    world:follow("rae", 400)
    world:set_visibility("shade", 0.8)
  end,

  think = function(me)
    if me.memory.round == 1 then return world:restart { round = 2 } end
    world:show("Get out")
    world:show(world.outcome, "result")
    world:bar("seen", world:agents("lookout")[1]:awareness("raider"), "red")
    if world:held "shift" then world:win "Out" end
    if world.time > 9 then world:lose "Too slow" end
  end,

  finish = function(me)
    local rae, lookouts = world:find("rae"), world:agents("lookout")
    local known = lookouts[2]:known("raider")[1]
    world:expect(rae:distance(vec(130, 160)) < 0.01, "it walked 60 down, and 30 by the stick")
    world:expect(rae.memory.keys == "+s+mouse_left-mouse_left-s+space-space+pad_up-pad_up+shift", rae.memory.keys)
    world:expect(me.memory.said == "vec(300.5, -20)vec(300.5, -20)vec(40, 50)n", me.memory.said)
    world:expect(lookouts[1].memory.suspect and lookouts[2].memory.whistle, "one suspected, and the other heard")
    world:expect(known.agent == rae and known.sense == "hearing" and known.age > 2, "it knows what it heard")
    world:expect(known.position:length() > 0 and known.velocity:length() == 0, "it knows where, and no more")
    world:expect(lookouts[2].position.y < 245 and lookouts[1].gaze.x < 0, "one was steered, and the other looks on")
    world:expect(world:visibility_at(vec(100, 100)) < 1 and world.outcome == "won", "the shade is dim, and it won")
  end,
}
