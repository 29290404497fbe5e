class_name EthogramBody3D
extends "runtime/body.gd"
## Put it under a 3D node that the game moves, such as its player. An agent then goes wherever that node is.

## In a puppet, this is set for you. Otherwise the default is the nearest world.
@export var world: EthogramWorld3D:
	set(value):
		world = value
		_join(value)


## What its script's steering asks for, in global metres per second. It is level, so add your own gravity.
func get_wanted_velocity() -> Vector3:
	var wanted := _get_wanted()
	return world.global_basis * Vector3(wanted.x, 0, wanted.y) / world.units_per_meter if wanted else Vector3.ZERO


func _find_world() -> void:
	world = Worlds.nearest(self, true)
