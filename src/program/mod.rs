//! The program: a scene and its scripts, compiled together. It is immutable: an edit makes a new one.

pub(crate) mod dependencies;
pub(crate) mod examine;
pub(crate) mod inventory;
mod params;
mod properties;
mod setup;
mod terrain;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, PoisonError};

use crate::diagnostic::{Place, Result, Source};
use crate::files::{Reader, Wanted};
use crate::input::Recording;
use crate::limits;
use crate::mind::{KindRegistry, RegistrySource};
use crate::scene::Scene;
use crate::script::{Library, Machine, Role, Setting};
use crate::shape::Sprite;
use crate::space::Terrain;
use crate::world::Clock;
pub(crate) use params::ParamSources;
pub(crate) use setup::{Discoveries, Scope, Setup, Tweak};

pub(crate) struct Program {
    pub library: Rc<Library>,
    pub setup: Setup,
    pub scene: Scene,
    /// The initial terrain, before scripts change it.
    pub terrain: Arc<Terrain>,
    pub registry: KindRegistry,
    /// The scene's own input recording.
    pub recording: Option<Arc<Recording>>,
    /// Tells one edit from another. Loading another kind for a spawn is not an edit.
    pub edition: u64,
}

static EDITIONS: AtomicU64 = AtomicU64::new(0);

fn read_scene(reader: &Reader, setup: &Setup) -> Result<Scene> {
    let source = reader
        .source(Wanted::Scene)
        .map_err(|error| error.with_hint("check the path; a scene is a .ron file"))?
        .unwrap_or_default();
    let draft =
        setup.draft.clone().map(|text| Arc::new(Source { name: source.name.clone(), path: source.path.clone(), text }));
    let mut scene = Scene::parse(&draft.unwrap_or(source))?;
    if let Some(supplied) = &setup.level {
        scene.request = None;
        scene.stand_on(Arc::new(supplied.level(reader)?));
        scene.move_origin(supplied.origin, supplied.size)?;
    }
    if let (Some(request), Some((file, text))) = (&mut scene.request, &setup.level_draft) {
        request.draft = (request.file.as_ref() == Some(file)).then(|| text.clone());
    }
    scene.read_level(reader, &mut setup.cache.level.lock().unwrap_or_else(PoisonError::into_inner))?;
    Ok(scene)
}

fn read_recording(reader: &Reader, scene: &Scene, name: &str) -> Result<Arc<Recording>> {
    let missing = || {
        let error = scene.place(&["input".into()]).error(format!("there is no recording called \"{name}\""));
        error.with_hint("it is looked for from the scene's folder, then from the project's root; `--record` makes one")
    };
    Recording::parse(&reader.source(Wanted::Recording(name.into()))?.ok_or_else(missing)?).map(Arc::new)
}

/// A level object's class names a kind if the project itself has such a script. A script that does not load is reported
/// as a kind.
fn with_level_objects(mut scene: Scene, library: &Library) -> Result<Scene> {
    let known = RefCell::new(HashMap::new());
    let is_a_kind = |class: &str| {
        let is_own = || library.reader.owns(Wanted::Script(class.into()));
        let has_room = known.borrow().len() < limits::LEVEL_FILES;
        let look = || {
            has_room && !class.is_empty() && is_own() && matches!(library.role(class), Ok(Some(Role::Agent)) | Err(_))
        };
        *known.borrow_mut().entry(class.to_owned()).or_insert_with(look)
    };
    scene.add_level_objects(&is_a_kind)?;
    scene.read_pictures(|name, place| sprite(library, name, place))?;
    Ok(scene)
}

impl Program {
    /// Reads the scene and runs its scripts. `now` is the clock, if the run has begun.
    pub fn load(machine: &Rc<Machine>, reader: Rc<Reader>, setup: Setup, now: Option<Clock>) -> Result<Self> {
        let scene = read_scene(&reader, &setup)?;
        let setting = Setting {
            seed: setup.seed.unwrap_or(scene.seed),
            bounds: scene.bounds,
            clock: now.unwrap_or(Clock::new(scene.tick_rate)),
        };
        let library = Rc::new(Library::new(machine, reader, setting));
        Self::build(library.clone(), with_level_objects(scene, &library)?, setup, None)
    }

    /// What runs until broken files are fixed.
    pub fn empty(machine: &Rc<Machine>, reader: Rc<Reader>, setup: &Setup) -> Result<Self> {
        let scene = Scene::empty();
        let setting = Setting { seed: 0, bounds: scene.bounds, clock: Clock::new(scene.tick_rate) };
        let empty = Self::build(Rc::new(Library::new(machine, reader, setting)), scene, Setup::default(), None)?;
        Ok(Self { setup: setup.clone(), ..empty })
    }

    pub fn is_empty(&self) -> bool {
        self.scene.source.name.is_empty()
    }

    /// The same files and setup, run again in a machine of their own.
    pub fn twin(&self) -> Result<Self> {
        let library = &self.library;
        let twin = Self::load(
            &library.machine.sibling()?,
            library.reader.clone(),
            self.setup.clone(),
            Some(library.setting.clock),
        )?;
        twin.library.log.take();
        Ok(twin)
    }

    /// The same scripts, not run again, with another setup.
    pub fn revised(&self, setup: Setup) -> Result<Self> {
        let is_the_same = setup.has_the_drafts_of(&self.setup);
        let scene = if is_the_same {
            self.scene.clone()
        } else {
            with_level_objects(read_scene(&self.library.reader, &setup)?, &self.library)?
        };
        let terrain = (is_the_same && setup.obstacles == self.setup.obstacles).then(|| self.terrain.clone());
        Self::build(self.library.clone(), scene, setup, terrain)
    }

    fn build(library: Rc<Library>, scene: Scene, setup: Setup, terrain: Option<Arc<Terrain>>) -> Result<Self> {
        let terrain = terrain.unwrap_or_else(|| Arc::new(terrain::build(&scene, &setup)));
        let tweaked = setup.tweaks.iter().filter(|tweak| tweak.scope == Scope::Everyone).map(|tweak| &tweak.kind);
        let names: BTreeSet<&Arc<str>> =
            scene.groups.iter().map(|group| &group.kind).chain(&setup.spawned).chain(tweaked).collect();
        if names.len() > limits::KINDS {
            return Err(scene
                .place(&["agents".into()])
                .error(format!("a scene may have at most {} kinds", limits::KINDS))
                .with_hint("use params or personalities for small differences"));
        }
        let asked_at = |name: &str| match scene.groups.iter().position(|group| *group.kind == *name) {
            Some(nth) => scene.place_of_group(nth, &["kind"]),
            None if setup.spawned.contains(name) => Place::named(name),
            None => Place::of_override(),
        };
        let kinds = names
            .iter()
            .map(|name| library.describe(name, Role::Agent, &asked_at(name)))
            .collect::<Result<Vec<_>>>()?;
        let director = scene
            .director
            .as_ref()
            .map(|name| library.describe(name, Role::Director, &scene.place(&["director".into()])));
        let registry_source = RegistrySource {
            kinds: &kinds,
            personalities: (scene.groups.iter())
                .flat_map(|group| group.personalities().map(|name| (group.kind.clone(), name.clone())))
                .chain(setup.discoveries.personalities.iter().cloned())
                .collect(),
            listed: Vec::from_iter(BTreeSet::from_iter(scene.groups.iter().map(|group| &*group.kind))),
            changing_tags: &setup.discoveries.tags,
            director: director.transpose()?,
            terrain: &terrain,
            agent_names: scene.groups.iter().filter_map(|group| group.name.clone()).collect(),
            caps: &scene.caps,
            sprites: &|name, place| sprite(&library, name, place),
            is_elsewhere: &|name| library.is_elsewhere(name),
            likeness_of: &|function| library.likeness_of(function),
            awaits_of: &|function| library.awaits_of(function),
            vocabularies: library.vocabularies(),
            record_readers: library.callers_of(&["known", "share"]),
            choosers: library.callers_of(&["best"]),
        };
        let mut registry = registry_source.build()?;
        let unknown = scene
            .caps
            .iter()
            .map(|cap| &cap.0)
            .filter(|name| !registry.names.knows(name) && !library.is_elsewhere(name));
        let warn = |name: &Arc<str>| {
            scene
                .place(&["caps".into(), (**name).into()])
                .warning(format!("nothing is called \"{name}\""))
                .suggest(name, registry.names.all())
        };
        registry.warnings.extend(unknown.map(warn).collect::<Vec<_>>());
        registry.warnings.extend(scene.level.iter().flat_map(|level| level.warnings.clone()));
        registry.warnings.extend(library.misspelt_handlers(&registry));
        let input = scene.input.as_ref().filter(|_| !setup.ignores_scene_input);
        let recording = input.map(|name| read_recording(&library.reader, &scene, name)).transpose()?;
        registry.warnings.extend(recording.iter().filter_map(|recording| recording.doubt()));
        let edition = EDITIONS.fetch_add(1, Relaxed);
        let mut program = Self { library, setup, scene, terrain, registry, recording, edition };
        program.apply_tweaks()?;
        program.match_properties();
        program.check_groups()?;
        Ok(program)
    }

    pub fn allows_for(&self, discoveries: &Discoveries) -> bool {
        discoveries.tags.is_subset(&self.setup.discoveries.tags)
            && discoveries.personalities.iter().all(|(kind, name)| !self.registry.lacks_variant(kind, name))
    }

    pub fn seed(&self) -> u64 {
        self.library.setting.seed
    }
}

fn sprite(library: &Library, name: &str, place: &Place) -> Result<Arc<Sprite>> {
    if let Some(known) = library.sprites.borrow().get(name) {
        return Ok(known.clone());
    }
    let refuse = |why: &str| {
        place
            .error(format!("cannot use the sprite \"{name}\": {why}"))
            .with_hint("a sprite is an .svg or .png file beside the scene or under behaviours/")
    };
    let is_picture = [".svg", ".png"].iter().any(|end| name.to_lowercase().ends_with(end));
    let found = is_picture
        .then(|| library.reader.find(Wanted::Sprite(name.into())))
        .flatten()
        .ok_or_else(|| refuse("there is no such picture"))?;
    let sprite = Arc::new(Sprite { name: found.name, bytes: found.bytes.map_err(|why| refuse(&why))? });
    crate::sprite::check(&sprite).map_err(|why| refuse(&why))?;
    library.sprites.borrow_mut().insert(name.into(), sprite.clone());
    Ok(sprite)
}
