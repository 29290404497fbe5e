function love.conf(settings)
  settings.identity, settings.window.title, settings.modules.audio = "ethogram-quarry", "The quarry", false
end
