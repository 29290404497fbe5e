local function draw_the_gem(at)
  draw.polygon({ at + vec(0, -6), at + vec(5, -1), at + vec(0, 6), at + vec(-5, -1) }, "#5ad4d0")
end

return director {
  memory = { attempt = 1, has_gem = false, closest_call = 0 },

  start = function() world:follow("burglar", 560) end,

  on = {
    press = function(me, key)
      if key.data == "r" or key.data == "pad_select" then world:restart { attempt = me.memory.attempt + 1 } end
    end,
  },

  think = function(me)
    local burglar, alarm = world:agents("burglar")[1], 0
    if not burglar then return end
    for _, guard in ipairs(world:agents("night_guard")) do
      alarm = math.max(alarm, guard:awareness("burglar"))
      if guard:distance(burglar) < 12 then world:lose("Caught by the " .. guard.personality) end
    end
    me.memory.has_gem = me.memory.has_gem or burglar:distance("gem") < 20
    if me.memory.has_gem and burglar:inside("van") then world:win("Away with the gem") end

    draw_the_gem(me.memory.has_gem and burglar.position + vec(0, -12) or world:marker("gem"))
    local goal = me.memory.has_gem and "Get back to the van." or "Steal the gem from the far room."
    world:show(world.outcome and "R starts attempt " .. me.memory.attempt + 1 or goal)
    local keys = "WASD moves, Shift sneaks, Space whistles, and a click throws one of three coins."
    world:show(burglar:inside("van") and not world.outcome and keys, "keys")
    world:bar("noticed", alarm > 0 and alarm or nil, alarm < 1 and "#f2cc60" or "#f0655a")
    me.memory.closest_call = math.max(me.memory.closest_call, alarm)
    world:record("closest_call", me.memory.closest_call)
  end,
}
