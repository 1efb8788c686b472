//! The markings that an instance may be in, after the events so far.
//!
//! They are always a product: one set of local states for each component. The starts are a product.
//! An internal step concerns one component. And an event names every choice that ties components
//! together, so what is left is one demand on each, which it meets or not whatever the others do.
//! Keeping the sets apart therefore loses nothing.

use std::sync::Arc;

use cl_core::instance::Instance;
use cl_core::system::{LabelId, LocalSet, Part, Role};
use smallvec::SmallVec;

use super::action::{Action, chosen_parts};
use super::subsets::{Demand, Subsets};
use super::wiring::Wiring;

/// The memory past which the sets that were met are forgotten. A long log can meet ever new ones.
const CACHE_BYTES: usize = if cfg!(test) { 1 << 12 } else { 16 << 20 };

/// Follows the events of one instance.
#[derive(Clone, Debug)]
pub struct Tracker {
    pub(super) wiring: Arc<Wiring>,
    /// By component type.
    subsets: Vec<Subsets>,
    cached_bytes: usize,
    /// The set of each component.
    sets: Vec<usize>,
    /// The components that the last attempt would give a new set, with that set.
    changes: Vec<(usize, usize)>,
    accepted: u64,
}

/// Why an action is not possible. A `part` is a position among all parts of the interaction.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// The instance has no component of the part's type at this position.
    Unknown {
        component: usize,
        part: usize,
    },
    /// The component is given two parts.
    Twice {
        component: usize,
    },
    /// No atom joins the named components.
    NoAtom,
    OutOfScope {
        component: usize,
        part: usize,
    },
    NoMove {
        component: usize,
        part: usize,
    },
    /// The action has nobody for an `any ready` part, but this component has a move.
    Ready {
        component: usize,
        part: usize,
    },
}

impl Tracker {
    /// At every start of the instance.
    pub fn new(instance: Instance) -> Self {
        let starts = (0..instance.size()).map(|c| instance.local_starts(c).clone()).collect();
        let (wiring, (subsets, sets, changes)) = (Wiring::new(instance).into(), Default::default());
        let mut tracker = Self { wiring, subsets, cached_bytes: 0, sets, changes, accepted: 0 };
        tracker.renumber(starts);
        tracker
    }

    /// Starts the subset construction afresh, with these local states for the components.
    fn renumber(&mut self, locals: Vec<LocalSet>) {
        let instance = &self.wiring.instance;
        let types = instance.system().component_types();
        self.subsets = types.iter().map(|ty| Subsets::new(&ty.behaviour)).collect();
        let components = instance.components().iter().zip(locals);
        self.sets = components.map(|(c, set)| self.subsets[c.ty.index()].close(set)).collect();
        self.cached_bytes = 0;
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.wiring.instance
    }

    /// How many actions were taken.
    pub fn accepted(&self) -> u64 {
        self.accepted
    }

    /// The local states that a component may be in.
    pub fn locals(&self, component: usize) -> &LocalSet {
        let ty = self.instance().components()[component].ty;
        self.subsets[ty.index()].locals(self.sets[component])
    }

    /// Takes the action, or changes nothing.
    pub(super) fn take(&mut self, action: &Action) -> Result<(), Obstacle> {
        self.attempt(action)?;
        self.changes.iter().for_each(|&(component, set)| self.sets[component] = set);
        self.accepted += 1;
        Ok(())
    }

    /// Whether the action is possible.
    pub(super) fn attempt(&mut self, action: &Action) -> Result<(), Obstacle> {
        // One event may add a set for each component, so a large instance is allowed more.
        if self.cached_bytes > CACHE_BYTES + 256 * self.sets.len() {
            self.renumber((0..self.sets.len()).map(|c| self.locals(c).clone()).collect());
        }
        let Self { wiring, subsets, cached_bytes, sets, changes, .. } = self;
        let system = wiring.instance.system();
        let first = check_participants(wiring, action)?;
        changes.clear();

        let mut chosen = action.components.iter();
        for (at, part) in system[action.ty].parts.iter().enumerate() {
            let label = system[part.ty].behaviour.label(part.port, &action.values_of(part));
            let mut require = |component: usize, demand: Demand| {
                let set = sets[component];
                match subsets[part.ty.index()].after(set, label, demand, cached_bytes) {
                    Some(after) => {
                        changes.extend((after != set).then_some((component, after)));
                        Ok(())
                    }
                    None if demand == Demand::Moves => {
                        Err(Obstacle::NoMove { component, part: at })
                    }
                    None => Err(Obstacle::Ready { component, part: at }),
                }
            };
            let of_all = match part.role {
                Role::All => Demand::Moves,
                Role::AllReady => Demand::MovesIfReady,
                Role::Named(_) | Role::Any | Role::AnyReady => match chosen.next() {
                    Some(&Some(component)) => {
                        require(component, Demand::Moves)?;
                        continue;
                    }
                    _ => Demand::HasNoMove,
                },
            };
            // Whoever takes another `any ready` part is of another type, or on the other side.
            let others = wiring.range(part, first).iter();
            let mut others = others.filter(|&&c| !action.components.contains(&Some(c)));
            others.try_for_each(|&component| require(component, of_all))?;
        }
        Ok(())
    }

    /// Whether a component may have a move with this label.
    pub(super) fn may_move(&mut self, component: usize, label: LabelId) -> bool {
        let subsets = &mut self.subsets[self.wiring.instance.components()[component].ty.index()];
        subsets.after(self.sets[component], label, Demand::Moves, &mut self.cached_bytes).is_some()
    }
}

/// Whether the architecture lets these components take these parts. Gives the first participant.
fn check_participants(wiring: &Wiring, action: &Action) -> Result<usize, Obstacle> {
    let instance = &wiring.instance;
    let first = action.components[0].expect("the first participant takes part singly");
    let mut named: SmallVec<[usize; 4]> = SmallVec::new();
    for (position, (at, part)) in chosen_parts(&instance.system()[action.ty]).enumerate() {
        let Some(component) = action.components[position] else { continue };
        let &Part { ty, role, .. } = part;
        if instance.components().get(component).is_none_or(|found| found.ty != ty) {
            return Err(Obstacle::Unknown { component, part: at });
        }
        if action.components[..position].contains(&Some(component)) {
            return Err(Obstacle::Twice { component });
        }
        if wiring.range(part, first).binary_search(&component).is_err() {
            return Err(Obstacle::OutOfScope { component, part: at });
        }
        named.extend(matches!(role, Role::Named(_)).then_some(component));
    }
    if wiring.has_atom(action.ty, &named) { Ok(first) } else { Err(Obstacle::NoAtom) }
}

#[cfg(test)]
mod tests {
    use cl_core::grammar::Grammar;
    use cl_core::system::{InteractionTypeId, LocalId, System};
    use cl_testkit::Rng;
    use smallvec::smallvec;

    use super::{Action, CACHE_BYTES, Tracker};

    /// The component guesses when to start counting, so its sets spell out the last 30 events.
    #[test]
    fn a_log_of_ever_new_sets_keeps_the_cache_small_and_the_sets_right() {
        let system = System::parse(
            "component C {
                 var age: 0..=30 = 0;
                 on tick(may_start: bool) if age == 0;
                 on tick(may_start: bool) if age < 30 && (age > 0 || may_start) { age += 1 }
             }
             interaction Tick(any C.tick(may_start));
             prove p: C(_) never deadlock;",
        )
        .unwrap();
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        let mut tracker = Tracker::new(grammar.smallest_instance().unwrap());
        let (mut rng, mut ages) = (Rng::new(0), 1u32);
        for _ in 0..2_000 {
            let may_start = rng.below(2) as u16;
            let (components, values) = (smallvec![Some(0)], smallvec![may_start]);
            tracker.take(&Action { ty: InteractionTypeId::new(0), components, values }).unwrap();
            ages = (ages & !1) << 1 | u32::from(may_start) << 1 | 1;
            let expected = (0..=30).filter(|age| ages >> age & 1 == 1).map(LocalId::new);
            assert_eq!(tracker.locals(0), &expected.collect());
            assert!(tracker.cached_bytes < 2 * CACHE_BYTES);
        }
    }
}
