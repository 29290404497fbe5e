return director { finish = function()
  local arrived, fastest = 0, 0
  for _, u in ipairs(world:agents "unit") do
    if u.arrived then arrived = arrived + 1 end
    fastest = math.max(fastest, u.speed)
  end
  world:record("arrived", arrived)
  world:expect(arrived == 36 and fastest < 2,
    ("all 36 should stand on their slots; %d do, and the fastest moves at %.0f"):format(arrived, fastest))
end }
