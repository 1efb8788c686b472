//! Which components of an instance can fill the slots of an event, whatever their local states.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use cl_core::instance::Instance;
use cl_core::lower::{Among, Guard, Origin, Ranges, Slot, slots};
use cl_core::system::InteractionTypeId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::action::{Action, Components};
use super::refusal::Obstacle;

/// An instance, indexed so that an event costs only as much as it has participants.
#[derive(Debug)]
pub(super) struct Participants {
    pub instance: Instance,
    pub ranges: Ranges,
    /// By interaction type.
    slots: Vec<Vec<Slot>>,
    /// The arguments of the atoms of each interaction type.
    atoms: Vec<FxHashSet<Vec<usize>>>,
    due_guards: OnceLock<Vec<Vec<Guard>>>,
}

impl Participants {
    pub fn new(instance: Instance) -> Self {
        let types = instance.system().interaction_types();
        let mut atoms = vec![FxHashSet::default(); types.len()];
        for atom in instance.interactions() {
            atoms[atom.ty.index()].insert(atom.components.clone());
        }
        let slots = types.iter().map(|ty| slots(ty).collect()).collect();
        Self { ranges: Ranges::new(&instance), instance, slots, atoms, due_guards: OnceLock::new() }
    }

    pub fn slots(&self, ty: InteractionTypeId) -> &[Slot] {
        &self.slots[ty.index()]
    }

    /// By interaction type and then by case: the condition under which a due step is enabled.
    pub fn due_guards(&self) -> &[Vec<Guard>] {
        let system = self.instance.system();
        let of_type = |ty: InteractionTypeId| {
            let cases = (0..system[ty].cases.len()).map(|case| Origin::Interaction { ty, case });
            cases.map(|origin| Guard::enabled(system, origin, true)).collect()
        };
        let types = (0..self.slots.len()).map(InteractionTypeId::new);
        self.due_guards.get_or_init(|| types.map(of_type).collect())
    }

    /// Whether the architecture lets the action's components fill its slots.
    #[inline]
    pub fn check(&self, action: &Action) -> Result<(), Obstacle> {
        let mut named: SmallVec<[usize; 4]> = SmallVec::new();
        for (at, &Slot { ty, among, .. }) in self.slots(action.ty).iter().enumerate() {
            let Some(component) = action.components[at] else { continue };
            if self.instance.components().get(component).is_none_or(|found| found.ty != ty) {
                return Err(Obstacle::Unknown { component, ty });
            }
            if action.components[..at].contains(&Some(component)) {
                return Err(Obstacle::Twice { component });
            }
            let range = || self.ranges.range(ty, among, &[], action.owner());
            match among {
                Among::Atom(_) => named.push(component),
                Among::All => {}
                _ if range().binary_search(&component).is_ok() => {}
                _ => return Err(Obstacle::OutOfRange { component, among }),
            }
        }
        let is_joined = named.is_empty() || self.atoms[action.ty.index()].contains(&named[..]);
        if is_joined { Ok(()) } else { Err(Obstacle::NoAtom) }
    }

    /// Enumerates, depth first, the components that can fill the slots after those in `chosen`.
    /// `atom` has the components that the interaction's atom names. `visit` sees each longer prefix,
    /// and says whether to extend it. No component is chosen twice.
    pub fn fill<B>(
        &self,
        slots: &[Slot],
        atom: &[usize],
        chosen: &mut Components,
        visit: &mut impl FnMut(&Components) -> ControlFlow<B, bool>,
    ) -> ControlFlow<B> {
        let Some(slot) = slots.get(chosen.len()) else { return ControlFlow::Continue(()) };
        let owner = chosen.first().copied().flatten().unwrap_or(0);
        let range = self.ranges.range(slot.ty, slot.among, atom, owner);
        for choice in range.iter().copied().map(Some).chain(slot.may_be_empty.then_some(None)) {
            if choice.is_none() || !chosen.contains(&choice) {
                chosen.push(choice);
                if visit(chosen)? {
                    self.fill(slots, atom, chosen, visit)?;
                }
                chosen.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
