class_name EthogramBody
extends Node
## Put it under a 2D node that the game moves, such as its player. An agent then goes wherever that node is.

## In a puppet, this is set for you.
@export var world: EthogramWorld:
	set = _set_world
## The agent's name, from the scene or from spawning. Leave it empty in a puppet.
@export var agent_name := ""
## Whether the agent faces along its parent's x axis. Otherwise it turns as its script has it.
@export var aims := false

var _id := 0


func _enter_tree() -> void:
	_set_world(world)


func _exit_tree() -> void:
	if is_instance_valid(world):
		world._bodies.erase(self)
		if _id and world.simulation.get_agent(_id):
			world.simulation.release(_id)


## What its script's steering asks for, in global terms. Give it to [method CharacterBody2D.move_and_slide].
func get_wanted_velocity() -> Vector2:
	var wish: Vector2 = world.simulation.get_agent(_id).get("wanted_velocity", Vector2.ZERO) if _id else Vector2.ZERO
	return world.global_transform.basis_xform(wish) if _id else wish


## Tells the simulation where its parent is. The world calls it on every frame.
func report() -> void:
	var parent := get_parent() as Node2D
	_id = world.simulation.find(agent_name) if agent_name else parent.get_meta("agent", 0)
	if not _id or not world.simulation.get_agent(_id):
		return
	var moving: Variant = parent.get("linear_velocity" if parent is RigidBody2D else "velocity")
	var to_world := world.global_transform.affine_inverse()
	var velocity := to_world.basis_xform(moving) if moving is Vector2 else Vector2.ZERO
	var facing := to_world.basis_xform(parent.global_transform.x) if aims else Vector2.ZERO
	world.simulation.move_body(_id, to_world * parent.global_position, velocity, facing)


func _set_world(value: EthogramWorld) -> void:
	if is_instance_valid(world):
		world._bodies.erase(self)
	world = value
	if world and is_inside_tree():
		world._bodies.append(self)
