@tool
extends SceneTree
## What the inspector is given for an NPC node. It must be run with --editor.


func _initialize() -> void:
	await process_frame
	while EditorInterface.get_resource_filesystem().is_scanning():
		await process_frame
	EditorInterface.open_scene_from_path("res://games/orchard/orchard.tscn")
	await process_frame
	var npc := edited_scene_root.get_node("Steady")
	for property: Dictionary in npc.get_property_list():
		if property.name in ["kind", "personality"] or property.name.begins_with("params/"):
			print("property %s = %s (%s)" % [property.name, npc.get(property.name), property.hint_string])
	npc.set("params/pace", npc.property_get_revert("params/pace"))
	print("property params = ", npc.params)
	quit()
