class_name EthogramBody
extends "runtime/body.gd"
## Put it under a 2D node that the game moves, such as its player. An agent then goes wherever that node is.

## In a puppet, this is set for you. Otherwise the default is the nearest world.
@export var world: EthogramWorld:
	set(value):
		world = value
		_join(value)


## What its script's steering asks for, in global terms. Give it to [method CharacterBody2D.move_and_slide].
func get_wanted_velocity() -> Vector2:
	var wanted := _get_wanted()
	return world.global_transform.basis_xform(wanted) if wanted else wanted


func _find_world() -> void:
	world = Worlds.nearest(self, false)
