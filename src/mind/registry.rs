//! The kind registry: a scene's kinds and director, compiled together so that they can name each other.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::awaitable::{Awaitable, Vocabulary};
use super::body::Attention;
use super::director::Director;
use super::kind::{Circumstances, RecordUse};
use super::registry_source::RegistrySource;
use super::role::Role;
use super::routine::AwaitedCache;
use super::{Description, Kind};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::hash::mix_text;
use crate::sense::{KindSenses, Names};
use crate::shape::Colour;
use crate::space::ScentRules;
use crate::steering::{Builder, Function, FunctionId, Surroundings};
use crate::world::{Agents, World};

pub(crate) struct KindRegistry {
    /// In alphabetical order, and after them their variants.
    pub kinds: Vec<Kind>,
    /// For each kind that is not a variant, its own index and those of its variants.
    pub families: Vec<Vec<u16>>,
    pub director: Option<Director>,
    /// Runs the director's routine, if there is one. It has no agents.
    pub director_kind: Kind,
    pub awaited: AwaitedCache,
    pub names: Names,
    pub scents: Vec<ScentRules>,
    pub functions: Vec<Function>,
    /// For each kind and changing tag, the distance at which it is usually looked for.
    pub radii: Vec<f32>,
    /// Each kind's senses, in the form that an `Index` takes.
    pub senses: Arc<[KindSenses]>,
    pub warnings: Vec<Diagnostic>,
    /// The population cap of a kind or tag.
    pub caps: Vec<(Arc<str>, usize)>,
}

fn is_of(kind: &Description, file: &str) -> bool {
    kind.layers.iter().any(|it| it.place.source.name == file)
}

impl RegistrySource<'_> {
    fn is_of_no_kind(&self, file: &str) -> bool {
        self.kinds.iter().all(|kind| !is_of(kind, file))
    }

    fn awaitable(&self, kind: &Description) -> Awaitable<'_> {
        let (files, anyone_cues) = (self.vocabularies.iter(), self.vocabularies.iter().any(Vocabulary::cues));
        Awaitable {
            own: files.clone().filter(|it| is_of(kind, &it.file) || self.is_of_no_kind(&it.file)).collect(),
            cued: files.filter(|it| anyone_cues && (it.cues() || self.is_of_no_kind(&it.file))).collect(),
        }
    }

    /// Refuses an `await` in a function that the engine calls and expects an answer from at once.
    fn check_awaits(&self, functions: &[Function]) -> Result<()> {
        let mut plain = functions.iter().filter(|function| !function.may_await);
        let Some((function, awaits)) = plain.find_map(|it| Some((it, (self.awaits_of)(it.handle)?))) else {
            return Ok(());
        };
        let error = Place::new(&function.place.source, awaits.first_line)
            .word("await")
            .error(format!("`await` cannot be used in `{}`, which has to finish at once", function.job));
        Err(error
            .with_hint("wait in a routine: routine = function(me) ... end, or routine(function(me) ... end) in a tree"))
    }

    /// It does not depend on what else has been spawned.
    fn plain_colour(&self, kind: &str) -> Colour {
        let spare = Colour::PALETTE.len().saturating_sub(self.listed.len()).max(1) as u64;
        let nth = self.listed.binary_search(&kind).unwrap_or(self.listed.len() + (mix_text(kind) % spare) as usize);
        Colour::PALETTE[nth % Colour::PALETTE.len()]
    }

    fn record_use(&self, kind: &Description) -> RecordUse {
        let is_of_no_kind = |file: &String| self.is_of_no_kind(file);
        if self.record_readers.iter().any(|file| is_of(kind, file)) {
            RecordUse::ByItself
        } else if self.record_readers.iter().chain(&self.choosers).any(|file| is_of(kind, file) || is_of_no_kind(file))
        {
            RecordUse::IfItHasTheSenses
        } else {
            RecordUse::None
        }
    }

    pub fn build(&self) -> Result<KindRegistry> {
        let roles = self.roles()?;
        let names = self.names(&roles)?;
        let mut scents = Vec::new();
        for Role { description, .. } in &roles {
            scents.extend(description.merged().scents()?);
            scents.sort_by(|a: &ScentRules, b| a.name.cmp(&b.name));
            scents.dedup_by(|a, b| a.name == b.name);
            if scents.len() > crate::limits::SCENTS {
                let error = description
                    .merged()
                    .place
                    .key("scents")
                    .error(format!("a scene may have at most {} scents", crate::limits::SCENTS));
                return Err(error.with_hint("let several kinds lay the same one"));
            }
        }
        let (mut functions, mut warnings, mut kinds) = (Vec::new(), Vec::new(), Vec::new());
        let around = Surroundings {
            names: &names,
            terrain: self.terrain,
            scents: &scents,
            is_elsewhere: self.is_elsewhere,
            likeness_of: Some(self.likeness_of),
            may_steer: &|function| (self.awaits_of)(function).is_none_or(|awaits| awaits.may_steer),
        };
        let director = self
            .director
            .as_ref()
            .map(|it| Director::build(it, Builder::new(around, &it.name, &mut functions, &mut warnings)));
        let director = director.transpose()?;
        for (number, role) in roles.iter().enumerate() {
            let description = &role.description;
            let imposed = director.as_ref().map_or(Vec::new(), |director| director.imposed_on(number as u16, &names));
            let mut build = |description: &Description| {
                let builder = Builder::new(around, &description.name, &mut functions, &mut warnings);
                let (colour, record_use) = (self.plain_colour(&description.name), self.record_use(description));
                let (imposed, awaitable) = (&imposed, self.awaitable(description));
                Kind::build(
                    description,
                    role,
                    Circumstances { colour, record_use, imposed, awaitable },
                    builder,
                    self.sprites,
                )
            };
            kinds.push(build(description).map_err(|error| {
                // The same error from an ancestor alone has the right file.
                let ancestors = std::iter::successors(description.parent(), Description::parent);
                let same =
                    ancestors.map_while(|it| build(&it).err().filter(|theirs| theirs.message() == error.message()));
                same.last().unwrap_or(error)
            })?);
        }
        let role =
            Role { description: Director::routine_alone(self.director.as_ref()), family: 0, variant: Vec::new() };
        let (builder, awaitable) =
            (Builder::new(around, &role.description.name, &mut functions, &mut warnings), Awaitable::default());
        let plain = Circumstances { colour: Colour::GREY, record_use: RecordUse::None, imposed: &[], awaitable };
        let director_kind = Kind::build(&role.description, &role, plain, builder, self.sprites)?;
        self.check_awaits(&functions)?;
        let mut families = vec![Vec::new(); self.kinds.len()];
        roles.iter().zip(0..).for_each(|(role, number)| families[role.family as usize].push(number));
        families.iter().for_each(|family| pair_off_states(&mut kinds, family));
        let of_tags = names.changing_tags.iter().map(|tag| tag.family[0] as usize);
        let radii = (0..kinds.len()).chain(of_tags).map(|kind| usual_radius(&kinds, &names, kind)).collect();
        let is_plain = kinds.iter().all(|kind| kind.senses.gaze.is_none() && kind.senses.slow_to_notice.is_empty());
        let senses = kinds.iter().filter(|_| !is_plain).map(|kind| kind.senses.clone()).collect();
        Ok(KindRegistry {
            kinds,
            families,
            director,
            director_kind,
            awaited: AwaitedCache::default(),
            names,
            scents,
            functions,
            radii,
            senses,
            warnings,
            caps: self.caps.to_vec(),
        })
    }
}

fn pair_off_states(kinds: &mut [Kind], family: &[u16]) {
    let mut numbers = BTreeMap::new();
    for &kind in family {
        for state in &mut kinds[kind as usize].states {
            let next = numbers.len() as u32;
            state.in_family = *numbers.entry(state.name.clone()).or_insert(next);
        }
    }
}

/// The radius of a kind's own flocking, or else its sight: those are the queries that its crowd makes most.
fn usual_radius(kinds: &[Kind], names: &Names, number: usize) -> f32 {
    let (kind, params) = (&kinds[number], &kinds[number].params.defaults);
    let radii = kind.states.iter().flat_map(|state| {
        let body = state.body.resolve(params);
        state.plan.passes.iter().filter(|pass| names.holding(&pass.kinds, number as u16).is_some()).map(move |pass| {
            let radii = pass.radii.iter().zip([4.0 * body.radius, body.sight, body.sight]);
            let given = radii.filter_map(|(radius, default)| {
                Some(radius.as_ref()?.of_params(params)).map(|r| if r.is_nan() { default } else { r })
            });
            given.fold(0.0, f32::max).min(body.sight)
        })
    });
    let body = kind.body(0, params);
    radii
        .filter(|radius| *radius > 0.0)
        .reduce(f32::min)
        .unwrap_or(body.sight.clamp(16.0 * body.scale, 64.0 * body.scale))
}

impl KindRegistry {
    pub fn attention(&self, agents: &Agents, me: usize) -> Attention {
        self.kinds[agents.kind[me] as usize].state(agents.state[me]).body.attention(&agents.params[me])
    }

    /// An agent's personality, unless an edit has removed it from the script.
    pub fn personality<'w>(&self, world: &'w World, me: usize) -> Option<&'w Arc<str>> {
        let params = &self.kinds[world.agents.kind[me] as usize].params;
        world.personality(me).filter(|name| params.personalities_in(name).is_ok())
    }

    /// The base kind, with no personality's `with`.
    pub fn find_kind(&self, name: &str) -> Option<u16> {
        let plain = &self.names.kinds[..self.families.len()];
        plain.binary_search_by(|known| (**known).cmp(name)).ok().map(|kind| kind as u16)
    }

    /// A kind and its variants.
    pub fn family(&self, name: &str) -> impl Iterator<Item = &Kind> + Clone {
        let numbers = self.find_kind(name).map_or(&[][..], |kind| &self.families[kind as usize]);
        numbers.iter().map(|&kind| &self.kinds[kind as usize])
    }

    fn exact_variant(&self, kind: u16, personality: &str) -> Option<u16> {
        let wanted = self.kinds[kind as usize].params.variant_of(personality);
        self.families[kind as usize].iter().copied().find(|&it| self.kinds[it as usize].variant == wanted)
    }

    /// What an agent of this kind and personality is compiled as.
    pub fn find_variant(&self, name: &str, personality: Option<&Arc<str>>) -> Option<u16> {
        let kind = self.find_kind(name)?;
        let Some(personality) = personality.filter(|_| self.families[kind as usize].len() > 1) else {
            return Some(kind);
        };
        // Until a new combination is compiled, it is counted with the part of it that has the same tags.
        let stand_in = || {
            let plain = &self.kinds[kind as usize];
            let parts = plain.params.variant_of(personality).into_iter().filter_map(|it| self.exact_variant(kind, &it));
            parts.rev().find(|&part| self.kinds[part as usize].tags != plain.tags)
        };
        self.exact_variant(kind, personality).or_else(stand_in).or(Some(kind))
    }

    /// Whether this is a combination that has yet to be compiled.
    pub fn lacks_variant(&self, name: &str, personality: &str) -> bool {
        self.find_kind(name).is_some_and(|kind| self.exact_variant(kind, personality).is_none())
    }

    /// Each handler with its message, and whether it is the director's.
    pub fn handlers(&self) -> impl Iterator<Item = (&Arc<str>, FunctionId, bool)> {
        let of_agents =
            self.kinds.iter().flat_map(|kind| &kind.states).flat_map(|state| &state.on).map(|it| (&it.0, it.1, false));
        of_agents.chain(self.director.iter().flat_map(|director| &director.on).map(|it| (&it.0, it.1, true)))
    }

    pub fn function(&self, function: FunctionId) -> &Function {
        &self.functions[function.0 as usize]
    }
}
