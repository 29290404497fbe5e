//! Laying a scene over its level.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use glam::Vec2;

use super::{Group, Obstacle, Scene, Start};
use crate::diagnostic::{Place, Result};
use crate::files::Reader;
use crate::level::properties::{blocks, flag, number, text};
use crate::level::{Level, Meaning, Object, Outline, Request};
use crate::limits;
use crate::space::{Door, Edges, Figure, Link, Path, Solid};
use crate::value::Value;

/// The level that was last read, and what it was read for.
pub(crate) type LastLevel = Option<(Request, Arc<Level>)>;

/// What a level's objects come to, by name.
#[derive(Default)]
struct Gathered {
    zones: BTreeMap<Arc<str>, Vec<Figure>>,
    markers: BTreeMap<Arc<str>, Vec<Vec2>>,
    doors: BTreeMap<Arc<str>, (Vec<Figure>, Door)>,
    /// Walls with no names, by what they block.
    walls: [Vec<Figure>; 3],
    /// For each sort of thing, the names that are taken and the number to try next.
    taken: HashSet<(&'static str, Arc<str>)>,
    numbers: BTreeMap<(&'static str, Arc<str>), usize>,
}

impl Gathered {
    /// The name itself the first time, and then "name 2" and so on.
    fn unique(&mut self, sort: &'static str, name: &Arc<str>) -> Arc<str> {
        let (number, mut unique) = (self.numbers.entry((sort, name.clone())).or_insert(1), name.clone());
        while !self.taken.insert((sort, unique.clone())) {
            *number += 1;
            unique = format!("{name} {number}").into();
        }
        unique
    }

    /// The name of a marker or a zone that is referred to. If none stands for it, it is added again under a new one.
    fn single_out(&mut self, object: &Object, spare: &Arc<str>) -> Arc<str> {
        let (name, centre) = (&object.name, object.outline.centre());
        let is_a_zone =
            matches!(object.outline, Outline::Area(_)) && !matches!(object.meaning, Some(Meaning::Marker(_)));
        let known = self.markers.get(name).filter(|_| !is_a_zone);
        let is_taken = if is_a_zone { self.zones.contains_key(name) } else { known.is_some() };
        if is_taken && known.is_none_or(|points| *points == [centre]) {
            return name.clone();
        }
        let name = if is_taken || name.is_empty() { self.unique("spare", spare) } else { name.clone() };
        match is_a_zone {
            true => _ = self.zones.insert(name.clone(), object.outline.figures()),
            false => _ = self.markers.insert(name.clone(), vec![centre]),
        }
        name
    }
}

fn or<'a>(name: &'a Arc<str>, otherwise: &'a Arc<str>) -> &'a Arc<str> {
    if name.is_empty() { otherwise } else { name }
}

impl Scene {
    /// Reads its level, unless that is the last one still.
    pub fn read_level(&mut self, reader: &Reader, last: &mut LastLevel) -> Result<()> {
        let Some(request) = &self.request else { return Ok(()) };
        let asked = |key: &str, item: Option<&str>| {
            let item =
                item.map(|item| item.parse::<usize>().ok().filter(|_| key == "rows").map_or(item.into(), Into::into));
            self.place(&Vec::from_iter(["level".into(), key.into()].into_iter().chain(item)))
        };
        // A warning may point into the scene, which may have moved.
        let kept = last.take().filter(|(known, level)| known == request && level.is_current(reader));
        let level = match kept.filter(|(_, level)| level.warnings.iter().all(|it| it.is_current_in(&self.source))) {
            Some((_, level)) => level,
            None => Arc::new(Level::load(request, reader, &asked)?),
        };
        *last = Some((request.clone(), level.clone()));
        self.stand_on(level);
        Ok(())
    }

    /// Takes a level's size and colour, unless it gives its own.
    pub fn stand_on(&mut self, level: Arc<Level>) {
        let is_given =
            |key: &str| self.outline.child(&"world".into()).and_then(|world| world.child(&key.into())).is_some();
        self.bounds.size = if is_given("size") { self.bounds.size } else { level.size };
        self.bounds.edges = if is_given("edges") { self.bounds.edges } else { Edges::Walls };
        let colour = level.colour.filter(|_| !is_given("color") && !is_given("colour"));
        self.ground =
            colour.map_or(self.ground, |colour| crate::shape::Colour([colour.0[0], colour.0[1], colour.0[2], 255]));
        self.level = Some(level);
    }

    /// For a level whose top left is not at (0, 0). A size that the scene gives is measured from (0, 0) still, so the
    /// world then covers both.
    pub fn move_origin(&mut self, origin: Vec2, size: Vec2) -> Result<()> {
        if origin == Vec2::ZERO {
            return Ok(());
        } else if self.bounds.wraps() {
            let error = self.place(&["world".into(), "edges".into()]).error("a world that wraps must start at (0, 0)");
            return Err(error.with_hint("the game's level does not; use `Walls` or `Open`, or move the level"));
        }
        let own = Some(self.bounds.size).filter(|own| *own != size);
        self.bounds.origin = own.map_or(origin, |_| origin.min(Vec2::ZERO));
        self.bounds.size = own.map_or(size, |own| own.max(origin + size) - self.bounds.origin);
        Ok(())
    }

    /// Adds what its level holds, under what it has itself, and finds the places that its agents start at by name.
    pub fn add_level_objects(&mut self, is_a_kind: &dyn Fn(&str) -> bool) -> Result<()> {
        if let Some(level) = self.level.clone() {
            let mut gathered = Gathered::default();
            gathered.taken.extend(self.groups.iter().filter_map(|group| Some(("agent", group.name.clone()?))));
            gathered.taken.extend(self.obstacles.iter().filter_map(|it| Some(("obstacle", it.name.clone()?))));
            self.level_obstacles = level
                .walls
                .iter()
                .map(|solid| Obstacle { name: None, solid: solid.clone(), style: Default::default() })
                .collect();
            self.add_objects(&level, is_a_kind, &mut gathered)?;
            self.add_gathered(gathered)?;
        }
        let zones = &self.landmarks.zones;
        if let Some(name) = self.landmarks.visibility.keys().find(|name| !zones.contains_key(*name)) {
            let error = self.place(&["visibility".into(), (**name).into()]);
            return Err(error.error(format!("there is no zone called \"{name}\"")).suggest(name, zones.keys()));
        }
        std::mem::take(&mut self.named_starts).iter().try_for_each(|(nth, key, name)| self.start_at(*nth, key, name))
    }

    /// An object may refer to one that comes after it, so the names are filled in last.
    fn add_objects(&mut self, level: &Level, is_a_kind: &dyn Fn(&str) -> bool, gathered: &mut Gathered) -> Result<()> {
        let (mut names, mut holders) = (BTreeMap::new(), Vec::new());
        for (nth, object) in level.objects.iter().enumerate() {
            let (spare, group) = (level.spare_names.get(&nth), self.groups.len());
            let name = self.add_object(object, spare, is_a_kind, gathered)?;
            names.extend(spare.map(|spare| (nth, (name, spare))));
            holders.extend(level.references.get(&nth).filter(|_| self.groups.len() > group).map(|it| (group, it)));
        }
        let name_of = |(nth, (name, spare)): (usize, (Option<Arc<str>>, _))| {
            (nth, name.unwrap_or_else(|| gathered.single_out(&level.objects[nth], spare)))
        };
        let names: BTreeMap<usize, Arc<str>> = names.into_iter().map(name_of).collect();
        for (group, reference) in holders.into_iter().flat_map(|(group, all)| all.iter().map(move |it| (group, it))) {
            if let Value::Table(table) = &mut self.groups[group].params[reference.property].1 {
                Arc::make_mut(table).list[reference.item] = Value::Text(names[&reference.target].clone());
            }
        }
        Ok(())
    }

    /// Returns the name that it is given, unless it is a marker or a zone, which may share theirs. Only one that is
    /// referred to has a `spare` name.
    fn add_object(
        &mut self,
        object: &Object,
        spare: Option<&Arc<str>>,
        is_a_kind: &dyn Fn(&str) -> bool,
        gathered: &mut Gathered,
    ) -> Result<Option<Arc<str>>> {
        let Object { name, class, outline, properties, place, .. } = object;
        let (class_is, lower) = (|it: &str| class.eq_ignore_ascii_case(it), class.to_lowercase());
        let meaning = match &object.meaning {
            Some(Meaning::Obstacle(_) | Meaning::Floor) | None if is_a_kind(&lower) => {
                Some(Meaning::Agent(lower.into()))
            }
            Some(Meaning::Obstacle(_) | Meaning::Floor) | None if class_is("door") => {
                Some(Meaning::Door(match &**name {
                    "" => gathered.unique("door", &"door".into()),
                    _ => name.clone(),
                }))
            }
            other => other.clone(),
        };
        let figures = || {
            Some(outline.figures()).filter(|it| !it.is_empty()).ok_or_else(|| {
                place.error("this is only a point, and needs a shape").with_hint("draw it as a rectangle or a polygon")
            })
        };
        let (called, own_name) = (or(name, class), spare.map_or(name, |spare| or(name, spare)));
        match (meaning, outline) {
            (Some(Meaning::Agent(kind)), _) => return Ok(self.add_agent(object, own_name, &kind, gathered)),
            (Some(Meaning::Door(name)), _) => {
                let solid =
                    Solid { figure: figures()?.remove(0), blocks: blocks(properties, place)?.unwrap_or_default() };
                let door = Door { name: name.clone(), solid, starts_open: flag(properties, "open").unwrap_or(false) };
                gathered.doors.entry(name.clone()).or_insert((Vec::new(), door)).0.extend(figures()?);
                return Ok(Some(name));
            }
            (Some(Meaning::Zone(name)), _) => {
                self.dim(&name, object)?;
                gathered.zones.entry(name).or_default().extend(figures()?)
            }
            (Some(Meaning::Marker(name)), _) => gathered.markers.entry(name).or_default().push(outline.centre()),
            (Some(Meaning::Obstacle(blocks)), Outline::Line(_) | Outline::Area(_)) if own_name.is_empty() => {
                gathered.walls[blocks as usize].extend(figures()?)
            }
            (Some(Meaning::Obstacle(blocks)), Outline::Line(_) | Outline::Area(_)) => {
                let (name, solid) =
                    (Some(gathered.unique("obstacle", own_name)), Solid { figure: Figure::of(figures()?), blocks });
                self.level_obstacles.push(Obstacle { name: name.clone(), solid, style: Default::default() });
                return Ok(name);
            }
            (_, Outline::Line(path)) if class_is("link") => {
                let seconds = number(properties, "seconds");
                let seconds = crate::value::Range::NOT_NEGATIVE.check("seconds", seconds.unwrap_or(0.0));
                let seconds =
                    seconds.map_err(|why| place.error(why).with_hint("it is how long the link takes"))? as f32;
                let (from, to) = (path.points[0], path.points[path.points.len() - 1]);
                let link = Link { from, to, seconds, is_one_way: flag(properties, "one_way").unwrap_or(false) };
                let name = gathered.unique("link", or(name, &"link".into()));
                self.links.entry(name.clone()).or_insert(link);
                return Ok(Some(name));
            }
            (_, Outline::Line(path)) => {
                let name = Some(or(called, own_name)).filter(|name| !name.is_empty());
                return Ok(name.map(|name| self.add_path(path, object, name, gathered)));
            }
            _ if called.is_empty() => {}
            (_, Outline::Point(at)) => gathered.markers.entry(called.clone()).or_default().push(*at),
            (_, Outline::Area(figure)) => {
                self.dim(called, object)?;
                gathered.zones.entry(called.clone()).or_default().push(figure.clone())
            }
        }
        Ok(None)
    }

    fn add_path(&mut self, path: &Path, object: &Object, name: &Arc<str>, gathered: &mut Gathered) -> Arc<str> {
        let (name, looped) = (gathered.unique("path", name), flag(&object.properties, "looped").unwrap_or(path.looped));
        self.landmarks.paths.entry(name.clone()).or_insert(Path { looped, ..path.clone() });
        name
    }

    /// A `visibility` that is no number is the level's own business, and the scene's wins over one that is.
    fn dim(&mut self, zone: &Arc<str>, object: &Object) -> Result<()> {
        let given = number(&object.properties, "visibility");
        if let Some(visibility) = given.map(|it| crate::value::Range::NOT_NEGATIVE.check("visibility", it)) {
            let visibility = visibility
                .map_err(|why| object.place.error(why).with_hint("0 hides those inside, and 1 is plain sight"))?;
            self.landmarks.visibility.entry(zone.clone()).or_insert(visibility as f32);
        }
        Ok(())
    }

    fn add_agent(&mut self, object: &Object, name: &Arc<str>, kind: &str, gathered: &mut Gathered) -> Option<Arc<str>> {
        let name = (!name.is_empty()).then(|| gathered.unique("agent", name));
        // One that is drawn as a line starts on it, and the line is a path too.
        if let Outline::Line(path) = &object.outline {
            self.add_path(path, object, or(&object.name, &object.class), gathered);
        }
        let personality = text(&object.properties, "personality").map(|list| list.replace(',', " ").into());
        self.level_places.push(object.place.clone());
        self.level_inheritances.push(object.inherited.clone());
        self.groups.push(Group {
            kind: super::validate::script_name(kind).into(),
            name: name.clone(),
            count: 1,
            start: Start { at: Some(object.outline.centre()), heading: object.heading, ..Start::default() },
            personality,
            shares: Vec::new(),
            params: object.properties.clone(),
        });
        name
    }

    fn add_gathered(&mut self, gathered: Gathered) -> Result<()> {
        for (name, figures) in gathered.zones {
            self.landmarks.zones.entry(name).or_insert_with(|| Figure::of(figures));
        }
        for (name, points) in gathered.markers {
            self.landmarks.markers.entry(name).or_insert_with(|| points.into());
        }
        let own: HashSet<Arc<str>> = self.doors.iter().map(|door| door.name.clone()).collect();
        for (figures, door) in gathered.doors.into_values().filter(|(_, door)| !own.contains(&door.name)) {
            self.doors.push(Door { solid: Solid { figure: Figure::of(figures), ..door.solid }, ..door });
        }
        self.doors.sort_by(|a, b| a.name.cmp(&b.name));
        for (figures, blocks) in gathered.walls.into_iter().zip(crate::space::Blocks::ALL).filter(|it| !it.0.is_empty())
        {
            self.level_obstacles.push(Obstacle {
                name: None,
                solid: Solid { figure: Figure::of(figures), blocks },
                style: Default::default(),
            });
        }
        let agents = self.groups.iter().map(|group| group.count).sum();
        let counts = [
            ("doors", self.doors.len(), limits::DOORS),
            ("links", self.links.len(), limits::LINKS),
            ("agents", agents, limits::AGENTS),
        ];
        let Some((what, _, most)) = counts.into_iter().find(|count| count.1 > count.2) else { return Ok(()) };
        let error = self.place(&["level".into()]).error(format!("there may be at most {most} {what}"));
        Err(error.with_hint("take some out of the level"))
    }

    /// Where markers share the name, each agent starts on one of them.
    fn start_at(&mut self, nth: usize, key: &str, name: &str) -> Result<()> {
        let (marker, zone) = (self.landmarks.markers.get(name), self.landmarks.zones.get(name));
        let start = &mut self.groups[nth].start;
        match (marker.filter(|_| key == "at" || zone.is_none()).map(|it| &**it), zone) {
            (Some([only]), _) => start.at = Some(*only),
            (Some(several), _) => {
                let spot =
                    |&at: &Vec2| Figure::Rect { at, size: Vec2::splat(self.bounds.farthest().max_element() * 1e-6) };
                start.area = Some(Figure::of(several.iter().map(spot).collect()));
            }
            (None, Some(zone)) if key == "at" => start.at = Some(zone.centre()),
            (None, Some(zone)) => start.area = Some(zone.clone()),
            (None, None) => {
                let error = self.place(&["agents".into(), nth.into(), key.into()]);
                let known = self.landmarks.markers.keys().chain(self.landmarks.zones.keys());
                return Err(error.error(format!("there is no marker or zone called \"{name}\"")).suggest(name, known));
            }
        }
        Ok(())
    }

    /// How many entries of `agents` it has itself. Those of its level come after them.
    pub fn own_groups(&self) -> usize {
        self.groups.len() - self.level_places.len()
    }

    /// Whether an entry has its personality, or a param, from a class. A member `stats.speed` sets either of two params.
    pub fn is_inherited(&self, nth: usize, key: &str) -> bool {
        let sets_it = |name: &Arc<str>| {
            [&name.replace('.', "_"), name.rsplit('.').next().unwrap_or(name)]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(key))
        };
        nth.checked_sub(self.own_groups()).is_some_and(|nth| self.level_inheritances[nth].iter().any(sets_it))
    }

    /// Where an entry of `agents` is written, or a value in it.
    pub fn place_of_group(&self, nth: usize, path: &[&str]) -> Place {
        let own = || {
            self.place(&Vec::from_iter(
                ["agents".into(), nth.into()].into_iter().chain(path.iter().map(|&key| key.into())),
            ))
        };
        nth.checked_sub(self.own_groups()).map_or_else(own, |nth| self.level_places[nth].clone())
    }
}
