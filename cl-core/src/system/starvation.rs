//! `starvation of`, as `forever` of a hidden flag.
//!
//! The flag says that a component has passed the filter and has not been in `until` since. A
//! component starves exactly if its flag stays set from some point on.

use std::sync::Arc;

use super::{
    Behaviour, ComponentType, ComponentTypeId, Domain, FairMove, Field, Filter, Formula, Kind,
    LabelId, LocalId, LocalMove, LocalSet, Pattern, System,
};

/// A system in which a `forever` pattern says what a check of starvation says of the written one.
///
/// Every id but the local states of one type means the same in both.
#[derive(Clone, Debug)]
pub struct Flagged {
    /// The system to verify.
    pub system: System,
    /// The check's sentence over that system.
    pub sentence: Formula,
    /// What must not hold for ever. Its one component is the one that starves.
    pub pattern: Pattern,
    /// The type that has gained the flag as its last variable. Often none has to, because the
    /// written local state already tells whether the flag would be set.
    pub ty: Option<ComponentTypeId>,
}

impl Flagged {
    /// `None` if the flag would take its type past the limit on local states.
    pub fn new(system: &System, sentence: &Formula, of: &Filter, until: &LocalSet) -> Option<Self> {
        let flag = Flag { of, until };
        let formulas = system.rules().iter().map(|rule| &rule.body).chain([sentence]);
        let atoms = formulas.flat_map(|body| &body.components).filter(|atom| atom.ty == of.ty);
        let starts = atoms.fold(LocalSet::default(), |all, atom| &all | &atom.locals);
        let written = &system[of.ty];
        let Reached { set, clear } = flag.reached(&written.behaviour, &starts);

        let (mut sentence, mut pattern) = (sentence.clone(), Pattern::default());
        if !set.meets(&clear) {
            pattern.add_component(of.ty, set);
            return Some(Self { system: system.clone(), sentence, pattern, ty: None });
        } else if 2 * written.behaviour.locals() > usize::from(u16::MAX) + 1 {
            return None;
        }
        pattern.add_component(of.ty, set.iter().map(|local| with_flag(local, true)).collect());
        let mut tables = system.tables().clone();
        tables.component_types[of.ty.index()] = flag.added_to(written, system);
        for formula in tables.rules.iter_mut().map(|rule| &mut rule.body).chain([&mut sentence]) {
            for atom in formula.components.iter_mut().filter(|atom| atom.ty == of.ty) {
                atom.locals = atom.locals.iter().map(|local| flag.enter(local, false)).collect();
            }
        }
        let system = System::of_tables(tables);
        Some(Self { system, sentence, pattern, ty: Some(of.ty) })
    }

    /// The written local state that one of [`system`](Self::system) stands for.
    pub fn written(&self, ty: ComponentTypeId, local: LocalId) -> LocalId {
        if self.ty == Some(ty) { LocalId::new(local.index() / 2) } else { local }
    }

    /// The name of the flag, which no report may show.
    pub fn name(&self) -> Option<&str> {
        Some(&self.system[self.ty?].fields.last()?.name)
    }
}

/// The flag is the least significant digit of a local state.
fn with_flag(local: LocalId, is_set: bool) -> LocalId {
    LocalId::new(2 * local.index() + usize::from(is_set))
}

#[derive(Clone, Copy)]
struct Flag<'a> {
    of: &'a Filter,
    until: &'a LocalSet,
}

/// The written local states that a component's own moves reach with the flag set, and with it
/// clear.
#[derive(Default)]
struct Reached {
    set: LocalSet,
    clear: LocalSet,
}

impl Flag<'_> {
    fn is_set_in(self, local: LocalId, was_set: bool) -> bool {
        (was_set || self.of.locals.contains(local)) && !self.until.contains(local)
    }

    /// The flagged local state of a component that enters a written one.
    fn enter(self, local: LocalId, was_set: bool) -> LocalId {
        with_flag(local, self.is_set_in(local, was_set))
    }

    fn reached(self, behaviour: &Behaviour, starts: &LocalSet) -> Reached {
        let mut moves = behaviour.all_moves().to_vec();
        moves.sort_unstable();
        let mut reached = Reached::default();
        let mut entered: Vec<(LocalId, bool)> = starts.iter().map(|local| (local, false)).collect();
        while let Some((local, was_set)) = entered.pop() {
            let is_set = self.is_set_in(local, was_set);
            let known = if is_set { &mut reached.set } else { &mut reached.clear };
            if known.insert(local) {
                let onward = moves[moves.partition_point(|m| m.from < local)..].iter();
                entered.extend(onward.take_while(|m| m.from == local).map(|m| (m.to, is_set)));
            }
        }
        reached
    }

    fn flagged_move(self, m: LocalMove, was_set: bool) -> LocalMove {
        LocalMove { from: with_flag(m.from, was_set), to: self.enter(m.to, was_set) }
    }

    fn flagged_moves(self, moves: &[(LabelId, LocalMove)]) -> Vec<(LabelId, LocalMove)> {
        let both = |&(label, m)| [false, true].map(|flag| (label, self.flagged_move(m, flag)));
        let mut moves: Vec<_> = moves.iter().flat_map(both).collect();
        moves.sort_unstable();
        moves
    }

    fn added_to(self, written: &ComponentType, system: &System) -> ComponentType {
        let is_taken = |name: &String| {
            written.fields.iter().any(|field| field.name == *name)
                || system.constants().iter().any(|constant| constant.name == *name)
                || system.enums().iter().any(|each| each.values.contains(name))
        };
        let mut name = String::from("__starving");
        while is_taken(&name) {
            name.push('_');
        }
        let mut ty = written.clone();
        ty.fields.iter_mut().for_each(|field| field.stride *= 2);
        let domain = Domain { kind: Kind::Bool, low: 0, high: 1 };
        ty.fields.push(Field { name, domain, start: None, stride: 1 });
        ty.behaviour = Arc::new(self.flagged_behaviour(&written.behaviour));
        ty
    }

    fn flagged_behaviour(self, written: &Behaviour) -> Behaviour {
        let mut moves = Vec::with_capacity(2 * written.moves.len());
        for label in (0..written.labels.len()).map(LabelId::new) {
            // The moves of a label stay sorted by the local state that they leave.
            for alike in written.moves(label).chunk_by(|a, b| a.from == b.from) {
                for was_set in [false, true] {
                    moves.extend(alike.iter().map(|&m| self.flagged_move(m, was_set)));
                }
            }
        }
        let both = |local| [false, true].map(|flag| with_flag(local, flag));
        let fair = |fair: &FairMove| FairMove { moves: self.flagged_moves(&fair.moves), ..*fair };
        Behaviour {
            locals: 2 * written.locals,
            labels: written.labels.clone(),
            starts: written.starts.iter().map(|start| 2 * start).collect(),
            moves,
            finals: written.finals.iter().flat_map(both).collect(),
            optional: self.flagged_moves(&written.optional),
            fair: written.fair.iter().map(fair).collect(),
            ..Behaviour::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The system in which `C@waiting` must get to `served`, with the states `idle`, `waiting` and
    /// `served` numbered in that order.
    fn flagged(moves: &str) -> Flagged {
        let spec = format!(
            "component C {{ states idle, waiting, served; {moves} }}
             prove p: repeat 1.. {{ C@idle(_) }} never deadlock;"
        );
        let system = System::parse(&spec).unwrap();
        let of = Filter { ty: ComponentTypeId::new(0), locals: LocalSet::of(LocalId::new(1)) };
        let sentence = &system.checks()[0].sentence;
        Flagged::new(&system, sentence, &of, &LocalSet::of(LocalId::new(2))).unwrap()
    }

    #[test]
    fn no_flag_is_added_if_the_local_state_tells() {
        let flagged = flagged("idle -> waiting; waiting -> served; served -> idle;");
        assert_eq!(flagged.ty, None);
        assert_eq!(flagged.pattern.components[0].locals, LocalSet::of(LocalId::new(1)));
    }

    #[test]
    fn the_flag_stays_set_until_the_component_is_served() {
        let flagged =
            flagged("idle -> waiting; waiting -> idle; waiting -> served; served -> idle;");
        let ty = flagged.ty.expect("an idle component may have given up, or never have asked");
        let (behaviour, starving) = (&flagged.system[ty].behaviour, &flagged.pattern.components[0]);
        let mut bodies = flagged.system.rules().iter().flat_map(|rule| &rule.body.components);
        let mut local = bodies.next().unwrap().locals.first().unwrap();
        let mut flags = vec![starving.locals.contains(local)];
        for written in [1, 0, 1, 2, 0].map(LocalId::new) {
            let onward = behaviour.moves_from(LabelId::INTERNAL, local).iter();
            local = onward.map(|m| m.to).find(|&to| flagged.written(ty, to) == written).unwrap();
            flags.push(starving.locals.contains(local));
        }
        assert_eq!(flags, [false, true, true, true, false, false]);
    }
}
