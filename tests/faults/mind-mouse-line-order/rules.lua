return director {
  on = { click = function(me, click) me.memory.at = click.position end },
  finish = function(me)
    world:expect(me.memory.at == vec(300, 200),
      "the click should be at (300, 200), but was at " .. tostring(me.memory.at))
  end,
}
