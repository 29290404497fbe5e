extends RefCounted
## Notices a saved game whose agents and NPC nodes do not match.
##
## A save holds only the simulation, so each NPC node's agent has a hash of the level's NPC nodes in its memory.

const KEY := "_npc_nodes"
const NO_AGENT := (
	"Ethogram: the save was made with other NPC nodes than %s has now. It has no agent for %s, which is taken to have"
	+ " died and is freed. If that node is new, add it after the load."
)
const NO_NODE := (
	"Ethogram: nothing shows %s, whose NPC node is not in %s. Add a node of that name after the load, or give the kind"
	+ " one of the world's `puppets`."
)

## Whether a save has been loaded since the last frame.
var is_checking := false

var _world: Node
var _hash := 0.0


func _init(world: Node) -> void:
	_world = world


## [param titles] are the names of the NPC nodes that a restart would bring back.
func set_titles(titles: Array) -> void:
	titles.sort()
	# A script's numbers may pass through 32-bit floats.
	_hash = "\n".join(titles).hash() & 0xFFFFFF


func mark(id: int) -> void:
	if not _is_marked(id) or _world.simulation.get_memory(id, KEY) != _hash:
		_world.simulation.set_memory(id, KEY, _hash)


## Call it after a load, before any agent is marked again.
func warn_of_missing_agents(titles: Array) -> void:
	var simulation: EthogramSimulation = _world.simulation
	var missing := titles.filter(func(title: String) -> bool: return not simulation.find(title))
	var is_other := func(id: int) -> bool: return id and _is_marked(id) and simulation.get_memory(id, KEY) != _hash
	if missing and titles.map(simulation.find).any(is_other):
		push_warning(NO_AGENT % [_world.get_path(), _listed(missing)])


## It waits for the frame after a load, so that the game can add nodes first.
func warn_of_missing_nodes() -> void:
	if not is_checking:
		return
	is_checking = false
	var unseen := []
	for id: int in Array(_world.simulation.get_ids("")).filter(_is_marked):
		var agent: Dictionary = _world.simulation.get_agent(id)
		if not (_world.get_puppet(id) or _world.puppets.has(agent.kind) or _world.crowds.has(agent.kind)):
			unseen.append(agent.name)
	if unseen:
		push_warning(NO_NODE % [_listed(unseen), _world.get_path()])


func _is_marked(id: int) -> bool:
	return _world.simulation.get_memory(id, KEY) is float


static func _listed(titles: Array) -> String:
	return "`%s`" % "` or `".join(titles)
