@tool
class_name EthogramNPC
extends Node2D
## An agent that starts where this node is, facing along its x axis.
##
## Its puppet is its parent if that is a character body or a rigid body. Otherwise it is this node, with its children.
## With no children, it is the world's puppet or crowd for its kind.

const Kinds := preload("editor/kinds.gd")
const NpcNodes := preload("runtime/npc_nodes.gd")

## The default is the nearest world.
@export var world: EthogramWorld:
	set(value):
		world = value
		if is_inside_tree() and not Engine.is_editor_hint():
			NpcNodes.announce(self)
## The name of its script.
@export var kind := "":
	set(value):
		kind = value
		notify_property_list_changed()
		update_configuration_warnings()
## One of its kind's personalities, or several with spaces between.
@export var personality := "":
	set(value):
		personality = value
		update_configuration_warnings()
## The name by which scripts and saved games know it. The default is the name of its puppet's node.
@export var agent_name := ""
## The params that it sets for itself.
@export var params: Dictionary = {}

@warning_ignore("unused_private_class_variable")
var _tie: RefCounted


func _notification(what: int) -> void:
	if what == NOTIFICATION_ENTER_TREE and not Engine.is_editor_hint():
		NpcNodes.announce(self)
	elif what == NOTIFICATION_DRAW and Engine.is_editor_hint():
		draw_circle(Vector2.ZERO, 8, Color.ORANGE, false, 1.5, true)
		draw_line(Vector2.ZERO, Vector2(14, 0), Color.ORANGE, 1.5, true)


func _validate_property(property: Dictionary) -> void:
	Kinds.validate(self, property)


func _get_property_list() -> Array[Dictionary]:
	return Kinds.get_properties(self)


func _get(property: StringName) -> Variant:
	return Kinds.get_param(self, property)


func _set(property: StringName, value: Variant) -> bool:
	return Kinds.set_param(self, property, value)


func _property_can_revert(property: StringName) -> bool:
	return Kinds.is_set(self, property)


func _property_get_revert(_property: StringName) -> Variant:
	return null


func _get_configuration_warnings() -> PackedStringArray:
	return Kinds.get_warnings(self)


## Its agent's id, or 0 while it has none.
func get_id() -> int:
	return NpcNodes.id_of(self)
