//! The steps that a deadlock must not have, as tests on their participants.
//!
//! A global deadlock has no enabled step. A frozen set has none that would change a member and that
//! no member blocks: one that is enabled if all components outside the set play along.

use cl_core::interner::Interner;
use cl_core::system::{
    Behaviour, ComponentTypeId, Condition, Filter, InteractionType, InteractionTypeId, LabelId,
    LocalSet, Role, Scope, System, Var,
};

use super::letter::Test;
use super::query::{Link, Query, Rest, Variable};
use crate::budget::{Exhausted, Meter};

/// One way for an interaction to take a step that counts.
pub(super) struct Way {
    /// The test of each part. Only those of single participants and of a plain `all` can block.
    pub tests: Vec<Test>,
    /// A part that is not single, with the test of a member that it changes.
    pub changed: Option<(usize, Test)>,
}

pub(super) struct Steps<'a> {
    pub system: &'a System,
    /// For each type, the only local states that are asked about.
    pub reachable: &'a [LocalSet],
    /// For a local deadlock, the components that must not be frozen.
    pub of: Option<&'a Filter>,
}

impl Steps<'_> {
    fn behaviour(&self, ty: ComponentTypeId) -> &Behaviour {
        &self.system[ty].behaviour
    }

    /// Those that do not block a step with this label.
    fn offers(&self, ty: ComponentTypeId, label: LabelId) -> Test {
        let locals = &self.behaviour(ty).enabling(label) & &self.reachable[ty.index()];
        Test { locals, outside: self.of.map(|_| true) }
    }

    /// The members that a step with this label would change.
    fn changes(&self, ty: ComponentTypeId, label: LabelId) -> Test {
        let moves = self.behaviour(ty).moves(label).iter().filter(|m| m.from != m.to);
        let locals: LocalSet = moves.map(|m| m.from).collect();
        Test { locals: &locals & &self.reachable[ty.index()], outside: Some(false) }
    }

    /// Those that have an internal step that counts.
    pub fn internal(&self, ty: ComponentTypeId) -> Test {
        match self.of {
            None => self.offers(ty, LabelId::INTERNAL),
            Some(_) => self.changes(ty, LabelId::INTERNAL),
        }
    }

    /// Those of which one is enough to make a deadlock of a marking without steps.
    pub fn stuck(&self, ty: ComponentTypeId) -> Test {
        let matching = match self.of {
            None => &self.reachable[ty.index()],
            Some(filter) if filter.ty == ty => &filter.locals,
            Some(_) => &LocalSet::default(),
        };
        Test { locals: matching - self.behaviour(ty).finals(), outside: Some(false) }
    }

    /// Visits the ways of an interaction, without those that no single participant can take.
    pub fn for_each_way(
        &self,
        interaction: &InteractionType,
        meter: &mut Meter,
        mut visit: impl FnMut(Way, &mut Meter) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let parts = &interaction.parts;
        for case in &interaction.cases {
            let labels = || parts.iter().zip(&case.labels).map(|(part, &label)| (part.ty, label));
            let cost = |(ty, label)| {
                self.behaviour(ty).moves(label).len() + self.behaviour(ty).locals() / 64
            };
            let work: usize = labels().map(|part| 5 + cost(part)).sum();
            meter.tick(work)?;
            let tests: Vec<Test> = labels().map(|(ty, label)| self.offers(ty, label)).collect();
            if self.of.is_none() {
                if !parts.iter().zip(&tests).any(|(p, t)| p.role.is_single() && t.never_passes()) {
                    visit(Way { tests, changed: None }, meter)?;
                }
                continue;
            }
            let changes = labels().map(|(ty, label)| self.changes(ty, label)).enumerate();
            for (at, test) in changes.filter(|(_, test)| !test.never_passes()) {
                meter.tick(work)?;
                let mut way = Way { tests: tests.clone(), changed: None };
                if parts[at].role.is_single() {
                    way.tests[at] = test;
                } else {
                    way.changed = Some((at, test));
                }
                visit(way, meter)?;
            }
        }
        Ok(())
    }

    /// The queries that match where the interaction can take a step that counts.
    pub fn queries(
        &self,
        id: InteractionTypeId,
        meter: &mut Meter,
    ) -> Result<Vec<Query>, Exhausted> {
        let (mut queries, mut bytes): (Interner<Query>, usize) = Default::default();
        self.for_each_way(&self.system[id], meter, |way, meter| {
            bytes += way.tests.iter().map(|test| 128 + 3 * test.locals.bytes()).sum::<usize>();
            queries.intern(self.query(id, way));
            meter.fits(bytes)
        })?;
        Ok((0..queries.len()).map(|at| queries[at].clone()).collect())
    }

    fn query(&self, id: InteractionTypeId, way: Way) -> Query {
        let parts = &self.system[id].parts;
        let (mut query, mut order) = (Query::default(), Vec::new());
        let mut named: Vec<usize> = vec![0; self.system[id].ports.len()];
        let mut singles: Vec<(usize, Test)> = Vec::new();
        for (at, (part, test)) in parts.iter().zip(way.tests).enumerate() {
            match part.role {
                Role::Named(position) => {
                    named[position] = singles.len();
                    singles.push((at, test));
                }
                Role::Any => singles.push((at, test)),
                Role::All if !self.reachable[part.ty.index()].is_subset(&test.locals) => {
                    query.rests.push(Rest { ty: part.ty, test, scope: part.scope });
                }
                Role::All | Role::AnyReady | Role::AllReady => {}
            }
        }
        for (variable, (at, test)) in singles.into_iter().chain(way.changed).enumerate() {
            query.variables.push(Variable { ty: parts[at].ty, atom: Some(test) });
            let [first, this] = [0, variable].map(Var::new);
            match parts[at].scope {
                Scope::Everywhere => {}
                Scope::Via(ty) => {
                    query.links.push(Link { ty, args: vec![0, variable], loose: true })
                }
                Scope::Before => order.push(Condition::Before(this, first)),
                Scope::After => order.push(Condition::Before(first, this)),
            }
        }
        query.links.extend((!named.is_empty()).then_some(Link {
            ty: id,
            args: named,
            loose: false,
        }));
        Query { condition: Condition::All(order), ..query }
    }
}
