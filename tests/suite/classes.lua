-- Four ways that class libraries are put together. Each gives `define(name, parent)`, `make(class, ...)` and
-- `is(object, class)`.
local styles = {}

-- As middleclass: instances share a dictionary that is not the class, and each points at its class.
styles.dictionary = {
  define = function(name, parent)
    local methods = setmetatable({}, { __index = parent and parent.__instanceDict })
    methods.__index = methods
    local class = { name = name, super = parent, __instanceDict = methods, heirs = setmetatable({}, { __mode = "k" }) }
    if parent then parent.heirs[class] = true end
    return setmetatable(class, { __index = methods, __newindex = methods })
  end,
  make = function(class, ...)
    local object = setmetatable({ class = class }, class.__instanceDict)
    object:init(...)
    return object
  end,
  is = function(object, wanted)
    local class = object.class
    while class and class ~= wanted do class = rawget(class, "super") end
    return class == wanted and getmetatable(object) == object.class.__instanceDict
  end,
}

-- As classic: a class is the metatable of its instances and of its heirs.
styles.chain = {
  define = function(_, parent)
    local class = { super = parent }
    class.__index = class
    return setmetatable(class, parent)
  end,
  make = function(class, ...)
    local object = setmetatable({}, class)
    object:init(...)
    return object
  end,
  is = function(object, wanted)
    local class = getmetatable(object)
    while class and class ~= wanted do class = getmetatable(class) end
    return class == wanted
  end,
}

-- As 30log: a weak table lists the instances, and each is given its class's functions.
local instances = setmetatable({}, { __mode = "k" })
styles.register = {
  define = function(name, parent)
    local class = { name = name, super = parent }
    class.__index = class
    return setmetatable(class, { __index = parent })
  end,
  make = function(class, ...)
    local object = { class = class }
    instances[object] = class.name
    for key, value in pairs(class) do
      if type(value) == "function" then object[key] = value end
    end
    setmetatable(object, class):init(...)
    return object
  end,
  is = function(object, wanted)
    return instances[object] ~= nil and (object.class == wanted or object.class.super == wanted)
  end,
}

-- As hump.class: an heir is a copy of its parent, and a class is called.
styles.copy = {
  define = function(_, parent)
    local class = { kin = {} }
    for key, value in pairs(parent or {}) do class[key] = class[key] or value end
    class.__index, class.kin[class], class.kin[parent or class] = class, true, true
    return setmetatable(class, {
      __call = function(_, ...)
        local object = setmetatable({}, class)
        object:init(...)
        return object
      end,
    })
  end,
  make = function(class, ...) return class(...) end,
  is = function(object, wanted) return getmetatable(object).kin[wanted] == true end,
}

return styles
