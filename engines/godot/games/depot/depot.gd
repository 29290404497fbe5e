extends Node3D
## A 3D game, whose level comes from its static bodies. The arrows walk, and F1 shows the overlay.

@onready var _world: EthogramWorld3D = $World
@onready var _visitor: CharacterBody3D = $Visitor


func _physics_process(delta: float) -> void:
	var stick := Input.get_vector("ui_left", "ui_right", "ui_up", "ui_down") * 4
	_visitor.velocity = Vector3(stick.x, _visitor.velocity.y, stick.y) + _visitor.get_gravity() * delta
	_visitor.move_and_slide()


func _unhandled_key_input(event: InputEvent) -> void:
	if event.is_pressed() and event.as_text() == "F1":
		_world.shows_overlay = not _world.shows_overlay
