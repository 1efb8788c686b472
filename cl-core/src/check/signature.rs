//! Declarations: component types, interaction types, and the heads of predicates.

use rustc_hash::FxHashSet;

use super::Spec;
use super::names::{Meaning, Names, Table, counted};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::ast;
use crate::system::{
    ComponentType, ComponentTypeId, InteractionType, InteractionTypeId, Move, Parts, PortId,
    Predicate, PredicateId, RuleId, StateId,
};

pub(super) fn declare<'a>(spec: &Spec<'a>, parts: &mut Parts, faults: &mut Faults) -> Names<'a> {
    let mut names = Names::default();
    for (id, component) in spec.components.iter().enumerate() {
        let meaning = Meaning::Component(ComponentTypeId::new(id));
        faults.keep(names.items.declare(&component.name, meaning));
        parts.component_types.push(component_type(component, &mut names, faults));
    }
    for (id, interaction) in spec.interactions.iter().enumerate() {
        let meaning = Meaning::Interaction(InteractionTypeId::new(id));
        faults.keep(names.items.declare(&interaction.name, meaning));
    }
    predicates(spec, &mut names, parts, faults);
    for ast::Interaction { doc, name, ports } in &spec.interactions {
        let ports: Vec<_> =
            ports.iter().filter_map(|port| participant(port, &names, faults)).collect();
        use crate::system::{Case, Part, Role, Scope};
        let ps = ports
            .iter()
            .enumerate()
            .map(|(at, &(ty, port))| Part {
                ty,
                port,
                role: Role::Named(at),
                scope: Scope::Everywhere,
                values: Vec::new(),
            })
            .collect();
        let labels = ports
            .iter()
            .map(|&(ty, port)| parts.component_types[ty.index()].behaviour.label(port, &[]))
            .collect();
        let (name, doc) = (name.text.clone(), doc.clone());
        parts.interaction_types.push(InteractionType {
            name,
            doc,
            ports,
            parts: ps,
            values: Vec::new(),
            cases: vec![Case { values: Vec::new(), labels }],
        });
    }
    names
}

fn component_type<'a>(
    component: &'a ast::Component,
    names: &mut Names<'a>,
    faults: &mut Faults,
) -> ComponentType {
    let (mut states, mut ports) = (Table::default(), Table::default());
    for state in &component.states {
        faults.keep(states.declare(&state.name, StateId::new(states.len())));
    }
    for port in component.moves.iter().filter_map(|written| written.port.as_ref()) {
        if ports.len() == limits::PORTS && ports.get(port).is_none() {
            faults.push(Fault::limit(port.span, "ports", limits::PORTS));
            break;
        }
        ports.intern(port, PortId::new);
    }
    let mut state =
        |name| states.find(name, format_args!("{} has no state", component.name), faults);
    let mut seen = FxHashSet::default();
    let moves = component.moves.iter().filter_map(|written| {
        let (from, to) = (state(&written.from), state(&written.to));
        let port = written.port.as_ref().and_then(|port| ports.get(port));
        Some(Move { from: from?, port, to: to? }).filter(|&new| seen.insert(new))
    });
    let mut moves: Vec<Move> = moves.collect();
    moves.sort_by_key(|m| (m.port, m.from));
    use crate::system::{Behaviour, Label, LocalId, LocalMove};
    let finals: crate::system::StateSet = component.finals.iter().filter_map(state).collect();
    let local = |q: StateId| LocalId::new(q.index());
    let labels: Vec<Label> = [None]
        .into_iter()
        .chain((0..ports.len()).map(|p| Some(PortId::new(p))))
        .map(|port| Label { port, values: Vec::new() })
        .collect();
    let table = moves
        .iter()
        .map(|m| {
            (
                m.port.map_or(0, |p| p.index() as u32 + 1),
                LocalMove { from: local(m.from), to: local(m.to) },
            )
        })
        .collect();
    let behaviour =
        Behaviour::new(states.len(), &labels, table, finals.iter().map(local).collect()).into();
    let ty = ComponentType {
        behaviour,
        fields: Vec::new(),
        port_values: vec![Vec::new(); ports.len()],
        name: component.name.text.clone(),
        doc: component.doc.clone(),
        states: states.texts(),
        ports: ports.texts(),
        moves,
        finals,
    };
    names.states.push(states);
    names.ports.push(ports);
    ty
}

fn participant(
    (component, port): &(ast::Name, ast::Name),
    names: &Names,
    faults: &mut Faults,
) -> Option<(ComponentTypeId, PortId)> {
    let meaning = names.items.find(component, format_args!("there is no component"), faults)?;
    let Meaning::Component(ty) = meaning else {
        let message = format!("{component} is {}, not a component", meaning.noun());
        faults.push(Fault::new(ErrorKind::UnknownName, component.span, message));
        return None;
    };
    let ports = &names.ports[ty.index()];
    Some((ty, ports.find(port, format_args!("{component} has no port"), faults)?))
}

/// The first rule of a predicate declares it, and the others must agree.
fn predicates<'a>(spec: &Spec<'a>, names: &mut Names<'a>, parts: &mut Parts, faults: &mut Faults) {
    let mut first_rules = Vec::new();
    for (at, &rule) in spec.rules.iter().enumerate() {
        if let Some(Meaning::Predicate(id)) = names.items.get(&rule.name) {
            faults.keep(same_head(first_rules[id.index()], rule));
            let Predicate { doc, rules, .. } = &mut parts.predicates[id.index()];
            rules.push(RuleId::new(at));
            if !doc.is_empty() && !rule.doc.is_empty() {
                doc.push_str("\n\n");
            }
            doc.push_str(&rule.doc);
            continue;
        }
        let meaning = Meaning::Predicate(PredicateId::new(first_rules.len()));
        let hint = "components, interactions and predicates share one namespace";
        faults.keep(names.items.declare(&rule.name, meaning).map_err(|fault| fault.hint(hint)));
        first_rules.push(rule);
        parts.predicates.push(Predicate {
            name: rule.name.text.clone(),
            doc: rule.doc.clone(),
            is_repeat: false,
            indices: rule.indices.len(),
            borrowed: rule.parameters.iter().map(|parameter| parameter.borrowed).collect(),
            rules: vec![RuleId::new(at)],
        });
    }
}

fn same_head(first: &ast::Rule, rule: &ast::Rule) -> Result<(), Fault> {
    let name = &rule.name;
    for (here, there, one, many) in [
        (rule.indices.len(), first.indices.len(), "index", "indices"),
        (rule.parameters.len(), first.parameters.len(), "parameter", "parameters"),
    ] {
        if here != there {
            let here = counted(here, one, many);
            let message = format!("{name} has {here} here, and {there} in its first rule");
            return Err(Fault::new(ErrorKind::Arity, name.span, message)
                .label(first.name.span, "the first rule"));
        }
    }
    let mut pairs = rule.parameters.iter().zip(&first.parameters);
    let Some((here, there)) = pairs.find(|(here, there)| here.borrowed != there.borrowed) else {
        return Ok(());
    };
    let [this, that] = if here.borrowed { ["borrows", "places"] } else { ["places", "borrows"] };
    let message = format!("this rule {this} {}, but the first rule of {name} {that} it", here.name);
    Err(Fault::new(ErrorKind::Arity, here.name.span, message)
        .label(there.name.span, format!("the first rule {that} it"))
        .hint("every rule of a predicate marks the same parameters with `&`"))
}
