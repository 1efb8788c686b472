//! Component types: their variables, and then their moves.

use super::expression::Typer;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::Namespace;
use crate::syntax::ast::{self, Argument, Form, states_text};
use crate::system::symbolic::{Component, Field, Filter, Move, Taken, Update, Written};
use crate::system::{ComponentTypeId, Expr, Kind};
use crate::wording;

/// The type with its states, ports and variables, and as yet no moves.
pub(super) fn declare(
    written: &ast::Component,
    id: ComponentTypeId,
    typer: Typer,
    faults: &mut Faults,
) -> Option<Component> {
    for (_, argument) in &written.arguments {
        faults.keep(typer.typed(argument))?;
    }
    let (names, typer) = (typer.names, Typer { arguments: &written.arguments, ..typer });
    let field = |each| field(each, typer).map_err(|fault| blame(written, fault));
    let fields: Vec<_> = written.fields.iter().map(|each| faults.keep(field(each))).collect();
    let fields: Vec<Field> = fields.into_iter().collect::<Option<_>>()?;
    if fields.len() != names.fields[id.index()].len() {
        // A variable is declared twice, which has been reported.
        return None;
    }
    let mut states = names.states[id.index()].texts();
    states.extend(states.is_empty().then(|| "_".to_owned()));
    Some(Component {
        name: written.name.text.clone(),
        doc: written.doc.clone(),
        site: typer.sites.of(written.name.span),
        template: written.template.clone(),
        states,
        ports: names.ports[id.index()].texts(),
        fields,
        ..Component::default()
    })
}

/// An error in the text of a template also points to the instantiation that has it.
pub(super) fn blame(component: &ast::Component, fault: Fault) -> Fault {
    fault.in_copy_of(component.template.as_deref(), component.name.span)
}

fn field(written: &ast::Field, typer: Typer) -> Result<Field, Fault> {
    let range = typer.range(&written.ty)?;
    let start =
        written.start.as_ref().map(|start| typer.written_as(range.kind, start)).transpose()?;
    Ok(Field { name: written.name.text.clone(), range, start })
}

/// The declared type with its moves and final states. A move with an error is left out.
pub(super) fn define(
    written: &ast::Component,
    id: ComponentTypeId,
    typer: Typer,
    faults: &mut Faults,
) -> Component {
    let typer = Typer { subject: Some(id), arguments: &written.arguments, ..typer };
    let mut ty = typer.spec[id].clone();
    let mut first_moves: Vec<Option<(&ast::Name, Vec<Kind>)>> = vec![None; ty.ports.len()];
    for each in &written.moves {
        let Some((typed, kinds)) = transition(each, id, typer, faults) else { continue };
        if let (Some(name), Some(port)) = (&each.port, typed.port) {
            let (first, known) = first_moves[port.index()].get_or_insert((name, kinds.clone()));
            faults.keep(agree((first, known), (name, &kinds), typer));
        }
        ty.moves.push(typed);
    }
    // A port whose every move has an error still has its number of values.
    let kinds = |(port, known): (&String, Option<(_, Vec<Kind>)>)| {
        known.map(|(_, kinds)| kinds).unwrap_or_else(|| {
            let on_port = |m: &&ast::Move| m.port.as_ref().is_some_and(|name| name.text == *port);
            vec![Kind::Number; written.moves.iter().find(on_port).map_or(0, |m| m.values.len())]
        })
    };
    ty.port_values = ty.ports.iter().zip(first_moves).map(kinds).collect();
    for ast::Final { states, condition } in &written.finals {
        let name = &written.name;
        ty.finals.extend(faults.keep(filter(id, name, states, condition.as_ref(), typer)));
    }
    ty
}

/// `C@states[condition]`, where `name` is the `C`.
pub(super) fn filter(
    ty: ComponentTypeId,
    name: &ast::Name,
    states: &[ast::Name],
    condition: Option<&ast::Expr>,
    typer: Typer,
) -> Result<Filter, Fault> {
    let states = typer.states(ty, states)?;
    let condition = condition.map(|each| typer.filter_of(ty).written_as(Kind::Bool, each));
    Ok(Filter { ty, states, condition: condition.transpose()?, site: typer.sites.of(name.span) })
}

/// The move, and the types of the values on its port.
fn transition(
    written: &ast::Move,
    id: ComponentTypeId,
    typer: Typer,
    faults: &mut Faults,
) -> Option<(Move, Vec<Kind>)> {
    let states = match &written.states {
        None => Some(typer.spec[id].all_states().iter().map(|state| (state, state)).collect()),
        Some((from, to)) => {
            let from = faults.keep(typer.states(id, from));
            let to = faults.keep(typer.states(id, std::slice::from_ref(to)));
            let to = to.and_then(|to| to.iter().next());
            from.zip(to).map(|(from, to)| from.iter().map(|from| (from, to)).collect())
        }
    };
    let (typed, kinds) = faults.keep(without_states(written, id, typer))?;
    Some((Move { states: states?, ..typed }, kinds))
}

fn without_states(
    written: &ast::Move,
    id: ComponentTypeId,
    typer: Typer,
) -> Result<(Move, Vec<Kind>), Fault> {
    let (mut scope, mut taken) = (Namespace::default(), Vec::new());
    for argument in &written.values {
        let Argument::Taken(name, ty) = argument else { continue };
        let range = typer.range(ty)?;
        if name.text != "_" {
            let hint = format!("to offer the variable's value, write just {name}");
            let fields = &typer.names.fields[id.index()];
            let declared = fields.refuse(name).and(scope.declare(name, (taken.len(), range.kind)));
            declared.map_err(|fault| fault.hint(hint))?;
        }
        taken.push(Taken { name: name.text.clone(), range });
    }
    let (typer, mut positions) = (Typer { taken: Some(&scope), ..typer }, taken.iter().enumerate());
    let values = written.values.iter().map(|argument| match argument {
        Argument::Offered(expr) => typer.written(expr).map_err(|fault| suggest_taking(expr, fault)),
        Argument::Taken(name, _) => {
            let (at, taken) = positions.next().expect("each such argument was taken above");
            let site = typer.sites.of(name.span);
            Ok((Written { expr: Expr::Taken(at), text: name.text.clone(), site }, taken.range.kind))
        }
    });
    let (values, kinds) = values.collect::<Result<_, Fault>>()?;
    let guard =
        written.guard.as_ref().map(|guard| typer.written_as(Kind::Bool, guard)).transpose()?;
    let updates = written.updates.iter().map(|each| update(each, id, typer));
    let typed = Move {
        head: head(written),
        site: typer.sites.of(written.span),
        fairness: written.fairness,
        states: Vec::new(),
        port: written.port.as_ref().and_then(|port| typer.names.ports[id.index()].get(port)),
        values,
        guard,
        updates: updates.collect::<Result<_, Fault>>()?,
        taken,
    };
    Ok((typed, kinds))
}

fn update(written: &ast::Update, id: ComponentTypeId, typer: Typer) -> Result<Update, Fault> {
    let (ast::Update { field: name, operator, value }, ty) = (written, &typer.spec[id]);
    let field = typer.names.fields[id.index()]
        .require(name, format_args!("`{}` has no variable", ty.name))?;
    let kind = ty.fields[field].range.kind;
    if operator.is_some() && kind != Kind::Number {
        let message =
            format!("{name} is {}, and only a number can be added to", typer.describe(kind));
        return Err(Fault::new(ErrorKind::Type, name.span, message));
    }
    let (site, operand) = (typer.sites.of(name.span), typer.written_as(kind, value)?);
    Ok(Update { field, site, operator: *operator, operand })
}

/// `a -p(v: 0..=3)-> b`, or `on p`.
fn head(written: &ast::Move) -> String {
    let values = written.values.iter().map(|argument| match argument {
        Argument::Taken(name, ast::Type::Named(ty)) => format!("{}: {}", name.text, ty.text),
        Argument::Taken(name, ast::Type::Range(low, high)) => {
            format!("{}: {low}..={high}", name.text)
        }
        Argument::Offered(value) => value.to_string(),
    });
    let values = Vec::from_iter(values).join(", ");
    let label = written.port.as_ref().map(|port| match values.is_empty() {
        true => port.text.clone(),
        false => format!("{}({values})", port.text),
    });
    match (&written.states, label) {
        (Some((from, to)), Some(label)) => format!("{} -{label}-> {}", states_text(from), to.text),
        (Some((from, to)), None) => format!("{} -> {}", states_text(from), to.text),
        (None, label) => format!("on {}", label.as_deref().unwrap_or("_")),
    }
}

/// All moves of a port agree in the number and kinds of their values.
fn agree(
    (first, known): (&ast::Name, &[Kind]),
    (port, kinds): (&ast::Name, &[Kind]),
    typer: Typer,
) -> Result<(), Fault> {
    let (kind, here, there) = match known.iter().zip(kinds).find(|(a, b)| a != b) {
        _ if known.len() != kinds.len() => {
            (ErrorKind::Arity, wording::count(kinds.len(), "value"), known.len().to_string())
        }
        Some((&there, &here)) => (ErrorKind::Type, typer.describe(here), typer.describe(there)),
        None => return Ok(()),
    };
    let message = format!("{port} carries {here} here, and {there} in its first move");
    Err(Fault::new(kind, port.span, message).label(first.span, "the first move"))
}

/// In an interaction, `p(v)` introduces `v`. A move must write `p(v: 0..=3)` for that, and the
/// type is easily forgotten.
fn suggest_taking(offered: &ast::Expr, fault: Fault) -> Fault {
    match &offered.form {
        Form::Name(name) => {
            fault.or_hint(format!("to take a value, give its type: `{}: 0..=3`", name.text))
        }
        _ => fault,
    }
}
