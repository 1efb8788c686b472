//! A system in which the values that cannot affect one check are cleared.
//!
//! A counter that nothing reads, or a ticket that its thread is done with, multiplies the markings
//! and changes no verdict. In the reduced system each move ends by putting such variables back to
//! their start. Local states keep their numbers, so both systems speak of the user's variables, and
//! the check's property needs no change. The two are bisimilar, so each step of one has a
//! counterpart in the other, with the same interaction, participants and fairness.

use std::sync::Arc;

use super::dead_values::{Observed, cleared, dead_fields};
use super::goal::Goal;
use crate::grammar::Grammar;
use crate::instance::{Instance, LocalShift, Step};
use crate::system::{
    Behaviour, ComponentTypeId, Condition, Expr, FairMove, Formula, LabelId, LocalId, LocalMove,
    LocalSet, Pattern, Property, System,
};

/// A type is reduced only if that leaves at most this share, in percent, of the local states that
/// its own moves reach. A smaller gain does not pay for checking the verdict twice.
const WORTHWHILE: usize = 75;

/// The reduced system for one check, and the way back to the written one.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The system to verify.
    pub system: System,
    /// The check's sentence over that system.
    pub sentence: Formula,
    written: System,
    /// By type, the cleared form of each local state. It is empty for a type that is not reduced.
    cleared: Vec<Vec<LocalId>>,
    /// By type, the written local states that its own moves reach.
    reachable: Vec<LocalSet>,
    /// The distinct sets that the components of the written grammar start in.
    starts: Vec<(ComponentTypeId, LocalSet)>,
}

impl Reduction {
    /// `None` if there is little or nothing to gain, or if `tick`, which is told of the work, says
    /// to stop. The grammar is that of the sentence. The property is not `Starvation`.
    pub fn new(
        grammar: &Grammar,
        sentence: &Formula,
        property: &Property,
        tick: &mut dyn FnMut(usize) -> bool,
    ) -> Option<Self> {
        let written = grammar.system();
        let types = written.component_types();
        if types.iter().all(|ty| ty.fields.is_empty()) {
            return None;
        }
        let observed = observed(written, property)?;
        let dead = types.iter().zip(&observed).map(|(ty, seen)| dead_fields(ty, seen, tick));
        let dead = dead.collect::<Option<Vec<_>>>()?;
        if dead.iter().flatten().all(|&fields| fields == 0) {
            return None;
        }
        let reachable = grammar.reachable();
        let maps = types.iter().zip(&dead).zip(&reachable).map(|((ty, dead), reachable)| {
            let clear = |local| cleared(ty, local, dead[ty.state_of(local).index()]);
            let left: LocalSet = reachable.iter().map(clear).collect();
            let gains = !left.is_empty() && 100 * left.len() <= WORTHWHILE * reachable.len();
            if gains { ty.behaviour.all().iter().map(clear).collect() } else { Vec::new() }
        });
        let cleared: Vec<Vec<LocalId>> = maps.collect();
        if cleared.iter().all(Vec::is_empty) {
            return None;
        }
        let atoms = grammar.bodies().iter().flat_map(|body| &body.components);
        let mut starts = Vec::from_iter(atoms.map(|atom| (atom.ty, atom.locals.clone())));
        starts.sort_unstable();
        starts.dedup();
        let (system, sentence, written) = (written.clone(), sentence.clone(), written.clone());
        Some(Self { system, sentence, written, cleared, reachable, starts }.applied())
    }

    /// Makes `system` and `sentence` the reduced ones. Until then they are the written ones.
    fn applied(mut self) -> Self {
        let (mut parts, mut sentence) = (self.written.tables().clone(), self.sentence.clone());
        for (ty, map) in parts.component_types.iter_mut().zip(&self.cleared) {
            if !map.is_empty() {
                ty.behaviour = Arc::new(reduced(&ty.behaviour, map));
            }
        }
        for formula in parts.rules.iter_mut().map(|rule| &mut rule.body).chain([&mut sentence]) {
            for atom in &mut formula.components {
                atom.locals = self.clear_all(atom.ty, &atom.locals);
            }
        }
        (self.system, self.sentence) = (self.written.with_tables(parts), sentence);
        self
    }

    /// The local state of the reduced system that stands for a written one.
    pub fn clear(&self, ty: ComponentTypeId, local: LocalId) -> LocalId {
        self.cleared[ty.index()].get(local.index()).copied().unwrap_or(local)
    }

    fn clear_all(&self, ty: ComponentTypeId, locals: &LocalSet) -> LocalSet {
        locals.iter().map(|local| self.clear(ty, local)).collect()
    }

    /// Each variable that is cleared in some state, as `Mutex.taken` in backticks.
    pub fn cleared_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (ty, map) in self.written.component_types().iter().zip(&self.cleared) {
            for (at, field) in ty.fields.iter().enumerate() {
                let mut pairs = map.iter().enumerate();
                if pairs
                    .any(|(from, &to)| ty.value_of(LocalId::new(from), at) != ty.value_of(to, at))
                {
                    names.push(format!("`{}.{}`", ty.name, field.name));
                }
            }
        }
        names
    }

    /// By type, the written local states that its own moves reach.
    pub fn reachable(&self) -> &[LocalSet] {
        &self.reachable
    }

    /// The reachable written local states that these ones of the reduced system stand for.
    fn written_locals(&self, ty: ComponentTypeId, locals: &LocalSet) -> LocalSet {
        self.reachable[ty.index()].iter().filter(|&l| locals.contains(self.clear(ty, l))).collect()
    }

    /// The pattern that a written marking has if its cleared form has this one. Its condition must
    /// not look at dead values, which a lemma's and the check's own do not.
    pub fn written_pattern(&self, mut pattern: Pattern) -> Pattern {
        for atom in &mut pattern.components {
            atom.locals = self.written_locals(atom.ty, &atom.locals);
        }
        for rest in &mut pattern.rest {
            rest.locals = self.written_locals(rest.ty, &rest.locals);
        }
        pattern
    }

    /// The written instance behind one of the reduced system. `None` if its components could have
    /// come from two atoms whose starts differ only in dead values.
    pub fn written_instance(&self, instance: &Instance) -> Option<Instance> {
        let cleared = Vec::from_iter(self.starts.iter().map(|(ty, set)| self.clear_all(*ty, set)));
        let starts = instance.components().iter().enumerate().map(|(c, component)| {
            let mut origins = (self.starts.iter().zip(&cleared))
                .filter(|((ty, _), set)| *ty == component.ty && *set == instance.local_starts(c));
            let ((_, only), _) = origins.next()?;
            origins.next().is_none().then(|| only.clone())
        });
        let (starts, components) = (starts.collect::<Option<_>>()?, instance.components().to_vec());
        Some(Instance::new(
            self.written.clone(),
            components,
            starts,
            instance.interactions().to_vec(),
        ))
    }

    /// A start of the written instance that stands for this one of the reduced instance.
    pub fn written_start(&self, written: &Instance, start: &[LocalId]) -> Option<Vec<LocalId>> {
        let each = written.components().iter().zip(start).enumerate();
        each.map(|(c, (component, &wanted))| {
            written.local_starts(c).iter().find(|&local| self.clear(component.ty, local) == wanted)
        })
        .collect()
    }

    /// The step from a marking of the written instance that stands for this reduced one.
    ///
    /// Several written moves may have become one. It prefers a due one, and then the one that most
    /// `fair` moves give, so that a fair loop stays fair.
    pub fn written_step(
        &self,
        written: &Instance,
        marking: &[LocalId],
        step: &Step,
    ) -> Option<Step> {
        let interaction = step.interaction.map(|at| &self.written[written.interactions()[at].ty]);
        let shifts = step.shifts.iter().map(|&shift| {
            let label =
                interaction.map_or(LabelId::INTERNAL, |i| i.cases[step.case].labels[shift.part]);
            let (ty, from) = (written.components()[shift.component].ty, marking[shift.component]);
            let behaviour = &self.written[ty].behaviour;
            let alike = behaviour
                .moves_from(label, from)
                .iter()
                .filter(|m| self.clear(ty, m.to) == shift.to);
            let best = alike.min_by_key(|&&m| {
                let missed = behaviour
                    .fair_moves()
                    .iter()
                    .filter(|f| f.moves.binary_search(&(label, m)).is_err());
                (behaviour.is_optional(label, m), missed.count())
            });
            Some(LocalShift { from, to: best?.to, ..shift })
        });
        Some(Step { shifts: shifts.collect::<Option<_>>()?, ..*step })
    }
}

/// The moves from the cleared local states, each ending in a cleared one.
fn reduced(written: &Behaviour, map: &[LocalId]) -> Behaviour {
    let clear = |m: &LocalMove| {
        (map[m.from.index()] == m.from).then_some(LocalMove { from: m.from, to: map[m.to.index()] })
    };
    let (mut starts, mut moves, mut optional) = (vec![0], Vec::new(), Vec::new());
    for label in (0..written.labels.len()).map(LabelId::new) {
        let own = written.moves(label).iter();
        let mut own =
            Vec::from_iter(own.filter_map(|m| Some((clear(m)?, written.is_optional(label, *m)))));
        // Moves that have become one are due if any of them is: `false` sorts first, and is kept.
        own.sort_unstable();
        own.dedup_by_key(|&mut (m, _)| m);
        optional
            .extend(own.iter().filter(|&&(_, is_optional)| is_optional).map(|&(m, _)| (label, m)));
        moves.extend(own.iter().map(|&(m, _)| m));
        starts.push(moves.len() as u32);
    }
    let fair = written.fair.iter().map(|fair| {
        let mut moves =
            Vec::from_iter(fair.moves.iter().filter_map(|(l, m)| Some((*l, clear(m)?))));
        moves.sort_unstable();
        moves.dedup();
        FairMove { moves, ..*fair }
    });
    let (labels, finals, fair) = (written.labels.clone(), written.finals.clone(), fair.collect());
    Behaviour {
        locals: written.locals,
        labels,
        starts,
        moves,
        finals,
        optional,
        fair,
        ..Behaviour::default()
    }
}

/// What the property can see of each type. `None` for a starvation, which depends on the past too.
fn observed(system: &System, property: &Property) -> Option<Vec<Observed>> {
    let goals = match property {
        Property::Pattern(pattern) | Property::Forever(pattern) => {
            vec![Goal::from(pattern.clone())]
        }
        other => super::goals(system, other)?,
    };
    let mut observed = vec![Observed::default(); system.component_types().len()];
    for Goal { pattern, disabled, somebody, frozen } in &goals {
        let filters = pattern.rest.iter().chain(somebody.iter().flatten()).chain(frozen);
        let filters = filters.chain(disabled.iter().map(|each| &each.filter));
        let atoms = pattern.components.iter().map(|atom| (atom.ty, &atom.locals));
        let mut sets =
            Vec::from_iter(atoms.chain(filters.map(|filter| (filter.ty, &filter.locals))));
        pattern.condition.for_each_literal(&mut |literal| {
            if let Condition::In(var, locals) = literal {
                sets.push((pattern.type_of(*var), locals));
            }
        });
        sets.sort_unstable();
        sets.dedup();
        sets.into_iter().for_each(|(ty, locals)| observed[ty.index()].sets.push(locals.clone()));
        observed.iter_mut().for_each(|each| each.changes |= frozen.is_some());
        if let Some(counting) = &pattern.counting {
            counting.for_each(&mut |expr| match expr {
                Expr::Of(var, at) => observed[pattern.type_of(*var).index()].fields |= 1 << at,
                Expr::Sum(sum) => expr.for_each(&mut |inner| {
                    if let Expr::Field(at) = inner {
                        observed[sum.ty.index()].fields |= 1 << at;
                    }
                }),
                _ => {}
            });
        }
    }
    Some(observed)
}
