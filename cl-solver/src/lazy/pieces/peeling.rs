//! Peeling: a local state whose wait can always be met is in no frozen set.
//!
//! Say that threads take their locks in one order. One that holds the last lock can go on, so it is in
//! no frozen set. Then neither is one that waits for the last lock, and so on down the order. Each of
//! those steps speaks of one lock, where the whole deadlock has a key for every combination of them.
//!
//! A piece asks for a set with a member in the local states to be peeled, and with no member in those
//! that are gone. Steps may change the other members of that type, which keeps the piece small. Every
//! frozen set with such a member is such a set.

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Goal, Guard};
use cl_core::system::{ComponentTypeId, Filter, InteractionTypeId, LocalSet};
use cl_core::wording::grouped;

use super::{Piece, Pieces};
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::lazy::goal::Frozen;

pub(super) struct Peeling<'a> {
    grammar: &'a Grammar,
    victim: Filter,
    /// For each type, the local states that a member of a frozen set may still be in.
    members: Vec<LocalSet>,
    /// The layers that this pass has yet to try, the next one last.
    untried: Vec<Layer>,
    /// The layers that it has tried in vain, and then the one that is being tried.
    tried: Vec<Layer>,
    /// How many layers this pass began with, once there has been a pass. A pass that peels none is
    /// the last.
    pass: Option<usize>,
}

/// Local states of one type that the same interactions change.
struct Layer {
    states: Filter,
    /// Those interactions. `None` stands for the internal steps.
    changed_by: Vec<Option<InteractionTypeId>>,
}

impl<'a> Peeling<'a> {
    pub fn new(grammar: &'a Grammar, victim: &Filter) -> Self {
        let (victim, members) = (victim.clone(), grammar.reachable());
        Self { grammar, victim, members, untried: Vec::new(), tried: Vec::new(), pass: None }
    }

    fn layers(&self, meter: &mut Meter) -> Result<Vec<Layer>, Exhausted> {
        let (system, present) = (self.grammar.system(), lower::interactions_in(self.grammar));
        let types = system.component_types().iter();
        let mut changed_by =
            Vec::from_iter(types.map(|ty| vec![Vec::new(); ty.behaviour.locals()]));
        for origin in lower::origins(system, |ty| present[ty.index()]) {
            for guard in Guard::of_changes(system, origin) {
                let subject = &guard.singles[guard.subject];
                meter.tick(guard.tests().map(|test| 10 + test.locals.len()).sum())?;
                for local in subject.locals.iter() {
                    let own = &mut changed_by[subject.ty.index()][local.index()];
                    own.push(origin.interaction());
                    own.dedup();
                }
            }
        }
        let mut layers: Vec<Layer> = Vec::new();
        for (ty, (members, changed_by)) in self.members.iter().zip(&changed_by).enumerate() {
            let locals = members.iter().map(|local| (&changed_by[local.index()], local));
            for (changed_by, locals) in grouped(locals.filter(|(by, _)| !by.is_empty())) {
                let states =
                    Filter { ty: ComponentTypeId::new(ty), locals: LocalSet::from_iter(locals) };
                layers.push(Layer { states, changed_by: changed_by.clone() });
            }
        }
        Ok(layers)
    }
}

impl Pieces for Peeling<'_> {
    fn next(&mut self, budget: &Budget) -> Result<Option<Piece>, Exhausted> {
        let mut meter = budget.meter(Phase::Summaries, "steps");
        if self.pass.is_none() {
            self.tried = self.layers(&mut meter)?;
        }
        // Passes go back and forth, so an order of locks is peeled in two whichever way it is written.
        if self.untried.is_empty() && self.pass != Some(self.tried.len()) {
            self.pass = Some(self.tried.len());
            self.untried = std::mem::take(&mut self.tried);
        }
        let Some(layer) = self.untried.pop() else { return Ok(None) };
        let mut held = self.members.clone();
        held[layer.states.ty.index()] = layer.states.locals.clone();
        let frozen = Frozen { victim: &layer.states, members: &self.members, held: &held };
        let target = frozen.target(self.grammar, &[Goal::default()], meter)?;
        let focus = layer.changed_by.iter().flatten().copied().collect();
        self.tried.push(layer);
        Ok(Some(Piece { target, focus }))
    }

    fn is_proved_by_latest(&mut self) -> bool {
        let Filter { ty, locals } = self.tried.pop().expect("a piece was tried").states;
        self.members[ty.index()] = &self.members[ty.index()] - &locals;
        !self.members[self.victim.ty.index()].meets(&self.victim.locals)
    }
}
