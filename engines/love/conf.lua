function love.conf(settings)
  settings.identity, settings.window.title, settings.modules.audio = "ethogram-yard", "The yard", false
end
