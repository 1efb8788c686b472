//! Component types: their variables, and then their moves as tables between local states.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cost::Cost;
use super::expression::Constants;
use super::filter::Filters;
use super::moves::{Compiled, Tables};
use super::names::{Names, counted};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast;
use crate::system::{
    Behaviour, ComponentType, ComponentTypeId, Field, Kind, LabelId, LocalSet, Move, StateSet,
};

/// The type with its states, ports and variables, and as yet no moves.
pub(super) fn declare(
    component: &ast::Component,
    id: ComponentTypeId,
    names: &Names,
    constants: Constants,
    faults: &mut Faults,
) -> Option<ComponentType> {
    let fields: Vec<_> =
        component.fields.iter().map(|f| faults.keep(field(f, constants))).collect();
    let mut fields: Vec<Field> = fields.into_iter().collect::<Option<_>>()?;
    // Otherwise a variable is declared twice, which has been reported.
    (fields.len() == names.fields[id.index()].len()).then_some(())?;
    let mut states = names.states[id.index()].texts();
    states.extend(states.is_empty().then(|| "_".to_owned()));
    let mut locals: usize = 1;
    for field in fields.iter_mut().rev() {
        field.stride = locals;
        locals = locals.saturating_mul(field.domain.count());
    }
    if locals.saturating_mul(states.len()) > limits::LOCAL_STATES {
        let fault = Fault::limit(component.name.span, "local states", limits::LOCAL_STATES);
        faults.push(fault.hint("they are the states times the values of each variable"));
        return None;
    }
    Some(ComponentType {
        name: component.name.text.clone(),
        doc: component.doc.clone(),
        states,
        ports: names.ports[id.index()].texts(),
        moves: Vec::new(),
        finals: StateSet::default(),
        fields,
        port_values: Vec::new(),
        behaviour: Arc::default(),
    })
}

fn field(written: &ast::Field, constants: Constants) -> Result<Field, Fault> {
    let domain = constants.domain(&written.ty)?;
    let start = written.start.as_ref().map(|expr| {
        let value = constants.evaluate_as(domain.kind, expr)?;
        u16::try_from(value).ok().filter(|value| domain.values().contains(value)).ok_or_else(|| {
            let (name, low, high) = (&written.name, domain.low, domain.high);
            let message = format!("{name} starts at {value}, outside its range {low}..={high}");
            Fault::new(ErrorKind::OutOfRange, expr.span, message)
        })
    });
    Ok(Field { name: written.name.text.clone(), domain, start: start.transpose()?, stride: 0 })
}

/// Gives the type its moves and final states. A move with an error is left out.
pub(super) fn define(
    component: &ast::Component,
    id: ComponentTypeId,
    ty: &mut ComponentType,
    filters: Filters,
    cost: &mut Cost,
    faults: &mut Faults,
) {
    let mut tables = Tables::default();
    let mut port_values: Vec<Option<(&ast::Name, Vec<Kind>)>> = vec![None; ty.ports.len()];
    for written in &component.moves {
        let Some(compiled) = Compiled::new(written, id, ty, filters, faults) else { continue };
        if let (Some(name), Some(port)) = (&written.port, compiled.port) {
            let (first, kinds) = port_values[port.index()].get_or_insert((name, compiled.kinds()));
            if let Err(fault) = agree((first, kinds), (name, &compiled.kinds()), filters.constants)
            {
                faults.push(fault);
                continue;
            }
        }
        if !cost.is_spent() {
            faults.keep(compiled.tabulate(ty, filters.constants, &mut tables, cost));
        }
    }
    // A port whose every move has an error still has its number of values.
    let kinds = |(port, known): (&String, Option<(_, Vec<Kind>)>)| {
        known.map(|(_, kinds)| kinds).unwrap_or_else(|| {
            let on_port = |m: &&ast::Move| m.port.as_ref().is_some_and(|name| name.text == *port);
            vec![Kind::Number; component.moves.iter().find(on_port).map_or(0, |m| m.values.len())]
        })
    };
    ty.port_values = ty.ports.iter().zip(port_values).map(kinds).collect();

    let mut finals = LocalSet::default();
    for ast::Final { states, condition } in &component.finals {
        let filter = (&component.name, &states[..], condition.as_ref());
        finals =
            &finals | &filters.resolve(id, ty, filter, false, cost, faults).unwrap_or_default();
    }
    let locals = ty.states.len() * ty.locals_per_state();
    ty.behaviour = Arc::new(Behaviour::new(locals, tables.labels.values(), tables.moves, finals));
    project(ty);
}

/// All moves of a port agree in the number and kinds of their values.
fn agree(
    (first, known): (&ast::Name, &[Kind]),
    (port, kinds): (&ast::Name, &[Kind]),
    constants: Constants,
) -> Result<(), Fault> {
    let (kind, here, there) = match known.iter().zip(kinds).find(|(a, b)| a != b) {
        _ if known.len() != kinds.len() => {
            (ErrorKind::Arity, counted(kinds.len(), "value", "values"), known.len().to_string())
        }
        Some((&there, &here)) => {
            (ErrorKind::Type, constants.describe(here), constants.describe(there))
        }
        None => return Ok(()),
    };
    let message = format!("{port} carries {here} here, and {there} in its first move");
    Err(Fault::new(kind, port.span, message).label(first.span, "the first move"))
}

/// Says of the declared states what the tables say of the local ones.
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
            ty.moves.extend((each == 1 && label.values.is_empty() || seen.insert(m)).then_some(m));
        }
    }
    ty.moves.sort_by_key(|m| (m.port, m.from));
    let unfinished = ty.states_of(&(&behaviour.all() - behaviour.finals()));
    ty.finals = ty.all_states().iter().filter(|&state| !unfinished.contains(state)).collect();
}
