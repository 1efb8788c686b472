//! Component types: how their local states are numbered, and then their moves between those.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::moves::Moves;
use super::{Flaw, Flaws, Tabulator};
use crate::diagnostic::ErrorKind;
use crate::limits;
use crate::system::symbolic::{self, Component, Range, Written};
use crate::system::{
    Behaviour, ComponentType, ComponentTypeId, Domain, Field, LabelId, LocalSet, Move, StateSet,
    WrittenMove,
};

/// The type with its states and ports alone.
pub(super) fn without_data(written: &Component) -> ComponentType {
    ComponentType {
        name: written.name.clone(),
        doc: written.doc.clone(),
        states: written.states.clone(),
        ports: written.ports.clone(),
        moves: Vec::new(),
        finals: StateSet::default(),
        fields: Vec::new(),
        port_values: written.port_values.clone(),
        behaviour: Arc::default(),
    }
}

impl Tabulator<'_, '_> {
    /// Each type with its variables, and as yet no moves.
    pub(super) fn layouts(&self) -> Result<Vec<ComponentType>, Vec<Flaw>> {
        let mut flaws = Flaws::default();
        let ids = (0..self.spec.components.len()).map(ComponentTypeId::new);
        let types = Vec::from_iter(ids.filter_map(|id| self.layout(id, &mut flaws)));
        flaws.into_result(types)
    }

    fn layout(&self, id: ComponentTypeId, flaws: &mut Flaws) -> Option<ComponentType> {
        let (written, own) = (&self.spec[id], |flaw| Flaw { component: Some(id), ..flaw });
        let fields =
            written.fields.iter().map(|each| flaws.attempt(|| self.field(each).map_err(own)));
        let mut fields: Vec<Field> = Vec::from_iter(fields).into_iter().collect::<Option<_>>()?;
        let mut locals: usize = 1;
        for field in fields.iter_mut().rev() {
            field.stride = locals;
            locals = locals.saturating_mul(field.domain.count());
        }
        flaws.attempt(|| {
            if locals.saturating_mul(written.states.len()) > limits::LOCAL_STATES {
                return Err(Flaw::limit(written.site, "local states", limits::LOCAL_STATES)
                    .hint("they are the states times the values of each variable"));
            }
            Ok(ComponentType { fields, ..without_data(written) })
        })
    }

    fn field(
        &self,
        symbolic::Field { name, range, start }: &symbolic::Field,
    ) -> Result<Field, Flaw> {
        let domain @ Domain { low, high, .. } = self.domain(range)?;
        let start = start.as_ref().map(|start| {
            let value = self.constant(start)?;
            u16::try_from(value).ok().filter(|value| domain.values().contains(value)).ok_or_else(
                || {
                    let message =
                        format!("`{name}` starts at {value}, outside its range {low}..={high}");
                    Flaw::out_of_range(start.site, message)
                },
            )
        });
        Ok(Field { name: name.clone(), domain, start: start.transpose()?, stride: 0 })
    }

    /// The values of a range.
    pub(super) fn domain(&self, range: &Range) -> Result<Domain, Flaw> {
        let bound = |bound: &Written| {
            let value = self.constant(bound)?;
            u16::try_from(value).map_err(|_| {
                let message =
                    format!("this bound is {value}, and bounds are from 0 to {}", u16::MAX);
                let kind = if value < 0 { ErrorKind::OutOfRange } else { ErrorKind::Limit };
                Flaw::new(kind, bound.site, message)
            })
        };
        match (bound(&range.low)?, bound(&range.high)?) {
            (low, high) if low <= high => Ok(Domain { kind: range.kind, low, high }),
            (low, high) => Err(Flaw::out_of_range(
                range.high.site,
                format!("the range {low}..={high} is empty"),
            )),
        }
    }

    /// Gives the type its moves and final states.
    pub(super) fn define(
        &mut self,
        id: ComponentTypeId,
        ty: &mut ComponentType,
        flaws: &mut Flaws,
    ) {
        let (written, own) = (&self.spec[id], |flaw| Flaw { component: Some(id), ..flaw });
        let (mut tables, mut written_moves) = (Moves::default(), Vec::new());
        for each in &written.moves {
            let start = tables.moves.len();
            flaws.attempt(|| {
                self.add_move(each, id, ty, &mut tables).map_err(|flaw| {
                    let within = format!("the move `{}` of `{}`", each.head, written.name);
                    Flaw { within: Some(within.into()), ..own(flaw) }
                })
            });
            written_moves
                .push(WrittenMove { fairness: each.fairness, gave: start..tables.moves.len() });
        }
        let mut finals = LocalSet::default();
        for filter in &written.finals {
            finals = &finals
                | &flaws.attempt(|| self.passing(filter, ty).map_err(own)).unwrap_or_default();
        }
        if flaws.0.is_empty() {
            let (locals, Moves { labels, moves }) =
                (ty.states.len() * ty.locals_per_state(), tables);
            ty.behaviour =
                Arc::new(Behaviour::new(locals, labels.values(), moves, &written_moves, finals));
            project(ty);
        }
    }
}

/// Fills in the moves and the final states between *states*, by forgetting the variables.
fn project(ty: &mut ComponentType) {
    let (behaviour, each) = (Arc::clone(&ty.behaviour), ty.locals_per_state());
    let mut seen: FxHashSet<Move> = FxHashSet::default();
    for (id, label) in behaviour.labels().iter().enumerate() {
        let mut moves = behaviour.moves(LabelId::new(id));
        if ty.states.len() == 1 {
            moves = &moves[..moves.len().min(1)];
        }
        for local in moves {
            let m =
                Move { from: ty.state_of(local.from), port: label.port, to: ty.state_of(local.to) };
            let cannot_repeat = each == 1 && label.values.is_empty();
            if cannot_repeat || seen.insert(m) {
                ty.moves.push(m);
            }
        }
    }
    ty.moves.sort_by_key(|m| (m.port, m.from));
    let unfinished = ty.states_of(&(&behaviour.all() - behaviour.finals()));
    ty.finals = ty.all_states().iter().filter(|&state| !unfinished.contains(state)).collect();
}
