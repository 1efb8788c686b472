//! One instance of the sample: some of its reachable markings, and what each enables.

use cl_core::instance::{Instance, all_distinct};
use cl_core::lower::{Among, Ranges, Steps, Transition};
use cl_core::system::{ComponentTypeId, LocalId, Match, Pattern, Var};
use smallvec::SmallVec;

use crate::budget::{Exhausted, Meter};
use crate::liveness::bindings::atoms;
use crate::liveness::certificate::Binding;
use crate::tuning::liveness as tuning;

/// Distinct components of an instance.
pub(super) type Tuple = SmallVec<[usize; 4]>;

pub(super) struct SampledInstance {
    pub instance: Instance,
    ranges: Ranges,
    /// By transition.
    pub links: Vec<Vec<Link>>,
    /// The local state of each component, marking after marking.
    locals: Vec<LocalId>,
    /// For each of those, the [`bit`] of each kind of step that the component has enabled.
    enabled: Vec<u64>,
    count: usize,
}

/// Components that a claim takes for the singles of a transition.
pub(super) struct Link {
    pub singles: Tuple,
    /// Whether they can take it together. A claim does not ask whether they are neighbours.
    is_real: bool,
}

/// A way to pin the pattern's components, and the markings in which its condition then holds.
#[derive(Clone)]
pub(super) struct Placement {
    pub pinned: Tuple,
    pub markings: Vec<u32>,
}

/// The bit that says that a component has such a step enabled. There is none for the `fair` moves past
/// the 63rd of a type, which thus seem disabled. That can cost a proof, and cannot cause one.
pub(super) fn bit(steps: Steps) -> u64 {
    match steps {
        Steps::DueTaking(fair) if fair < 63 => 2 << fair,
        Steps::DueTaking(_) => 0,
        _ => 1,
    }
}

impl SampledInstance {
    /// `None` if the instance has too many choices of participants to be worth the work.
    pub fn new(
        instance: Instance,
        transitions: &[Transition],
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        meter.fits(Ranges::most_bytes(&instance))?;
        let (ranges, mut links) = (Ranges::new(&instance), Vec::new());
        for transition in transitions {
            let Some(found) = links_of(&instance, &ranges, transition) else { return Ok(None) };
            meter.tick(10 + instance.interactions().len() + 10 * found.len())?;
            links.push(found);
        }
        let (locals, enabled) = Default::default();
        Ok(Some(Self { instance, ranges, links, locals, enabled, count: 0 }))
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        let links: usize = self.links.iter().map(|links| 1 + links.len()).sum();
        self.ranges.bytes() + size_of::<Link>() * links + 24 * self.locals.len()
    }

    #[inline]
    pub fn marking(&self, at: u32) -> &[LocalId] {
        &self.locals[at as usize * self.instance.size()..][..self.instance.size()]
    }

    #[inline]
    pub fn enabled(&self, at: u32) -> &[u64] {
        &self.enabled[at as usize * self.instance.size()..][..self.instance.size()]
    }

    pub fn of_type(&self, ty: ComponentTypeId) -> &[usize] {
        self.ranges.of_type(ty)
    }

    /// Adds a reachable marking.
    pub fn push(
        &mut self,
        marking: &[LocalId],
        transitions: &[Transition],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut enabled = vec![0; marking.len()];
        for (transition, links) in transitions.iter().zip(&self.links) {
            meter.tick(1 + links.len())?;
            for Link { singles, .. } in links.iter().filter(|link| link.is_real) {
                let due = |at: usize| {
                    let single = &transition.singles[at];
                    single
                        .table
                        .moves_from(marking[singles[at]])
                        .iter()
                        .filter(|&&m| !single.is_optional(m))
                };
                let crowds_allow = || {
                    transition.crowds.iter().all(|crowd| {
                        let range = self.ranges.range(crowd.ty, crowd.among, &[], singles[0]);
                        range.iter().all(|c| singles.contains(c) || crowd.table.allows(marking[*c]))
                    })
                };
                if (0..singles.len()).all(|at| due(at).next().is_some()) && crowds_allow() {
                    meter.charge(4 * singles.len());
                    enabled[singles[0]] |= bit(Steps::OwnedAndDue);
                    for (at, single) in transition.singles.iter().enumerate() {
                        let fair = due(at).flat_map(|&m| single.fair_moves(m));
                        fair.for_each(|fair| enabled[singles[at]] |= bit(Steps::DueTaking(fair)));
                    }
                }
            }
        }
        self.locals.extend(marking);
        self.enabled.extend(enabled);
        self.count += 1;
        Ok(())
    }

    /// The ways to match the pattern under this binding, leaving out its `all` atoms, which the
    /// limit has. `types` has the type of each component that the binding pins.
    pub fn placements(
        &self,
        pattern: &Pattern,
        binding: &Binding,
        types: &[ComponentTypeId],
        meter: &mut Meter,
    ) -> Result<Vec<Placement>, Exhausted> {
        let atoms = atoms(pattern, binding);
        let mut placements =
            vec![Placement { pinned: Tuple::new(), markings: (0..self.count as u32).collect() }];
        for (at, &ty) in types.iter().enumerate() {
            let complete: Vec<_> =
                atoms.iter().filter(|(_, args)| args.iter().max() == Some(&at)).collect();
            let locals = pattern.components.get(at).map(|atom| &atom.locals);
            placements = self.pin(
                &placements,
                ty,
                |local, _| locals.is_none_or(|all| all.contains(local)),
                meter,
            )?;
            meter
                .tick(placements.len() * complete.len() * self.instance.interactions().len() / 4)?;
            placements.retain(|Placement { pinned, .. }| {
                complete.iter().all(|(ty, args)| {
                    let mut alike =
                        self.instance.interactions().iter().filter(|atom| atom.ty == *ty);
                    alike
                        .any(|atom| atom.components.iter().eq(args.iter().map(|&arg| &pinned[arg])))
                })
            });
        }
        let cost = if pattern.counting.is_some() { 4 * self.instance.size() } else { 1 };
        for Placement { pinned, markings } in &mut placements {
            meter.tick(cost * markings.len())?;
            let components: Vec<usize> = binding.iter().map(|&at| pinned[at]).collect();
            markings.retain(|&at| self.meets(pattern, &components, at));
        }
        Ok(placements)
    }

    /// The placements with one more component of the type, in the markings in which its local state
    /// and its enabled steps pass the test.
    pub fn pin(
        &self,
        placements: &[Placement],
        ty: ComponentTypeId,
        passes: impl Fn(LocalId, u64) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<Placement>, Exhausted> {
        let mut longer = Vec::new();
        for Placement { pinned, markings } in placements {
            for &component in self.of_type(ty).iter().filter(|c| !pinned.contains(c)) {
                meter.tick(4 + markings.len() / 3)?;
                let mut markings = markings.clone();
                markings
                    .retain(|&at| passes(self.marking(at)[component], self.enabled(at)[component]));
                if !markings.is_empty() {
                    longer.push(Placement {
                        pinned: pinned.iter().copied().chain([component]).collect(),
                        markings,
                    });
                }
            }
            if longer.len() >= tuning::PLACEMENTS {
                break;
            }
        }
        Ok(longer)
    }

    fn meets(&self, pattern: &Pattern, components: &[usize], at: u32) -> bool {
        let locals = self.marking(at);
        let value = |var: Var| (components[var.index()], locals[components[var.index()]]);
        pattern.condition.holds(&value)
            && pattern.counting.as_ref().is_none_or(|counting| {
                let types = self.instance.components().iter().map(|component| component.ty);
                let marking: Vec<_> = types.zip(locals.iter().copied()).collect();
                Match { system: self.instance.system(), marking: &marking, components }
                    .meets(counting)
            })
    }
}

/// Each tuple, followed by each of these components that it lacks.
fn extended<'a>(tuples: &'a [Tuple], by: &'a [usize]) -> impl Iterator<Item = Tuple> {
    tuples.iter().flat_map(move |tuple| {
        let others = by.iter().filter(|component| !tuple.contains(component));
        others.map(|&component| tuple.iter().copied().chain([component]).collect())
    })
}

fn links_of(instance: &Instance, ranges: &Ranges, transition: &Transition) -> Option<Vec<Link>> {
    let atoms: Vec<&[usize]> = match transition.atom {
        Some(ty) => {
            let alike = instance.interactions().iter().filter(|atom| atom.ty == ty);
            alike.map(|atom| &atom.components[..]).filter(|named| all_distinct(named)).collect()
        }
        None => vec![&[]],
    };
    let mut links = Vec::new();
    for atom in atoms {
        let mut tuples = vec![Tuple::new()];
        for single in &transition.singles {
            let among =
                if let Among::Neighbours(_) = single.among { Among::All } else { single.among };
            let longer = tuples.chunks(1).flat_map(|one| {
                extended(
                    one,
                    ranges.range(single.ty, among, atom, one[0].first().copied().unwrap_or(0)),
                )
            });
            tuples = longer.take(tuning::LINKS + 1).collect();
            if links.len() + tuples.len() > tuning::LINKS {
                return None;
            }
        }
        links.extend(tuples.into_iter().map(|singles| {
            let mut takers = transition.singles.iter().zip(&singles);
            let is_real = takers.all(|(single, c)| {
                ranges.range(single.ty, single.among, atom, singles[0]).contains(c)
            });
            Link { singles, is_real }
        }));
    }
    Some(links)
}
