//! Declares the names of components, interactions and predicates, which no constant changes.

use rustc_hash::FxHashSet;

use super::component::blame;
use super::items::Items;
use super::names::{DataNames, Meaning, Names};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::limits;
use crate::syntax::Namespace;
use crate::syntax::ast;
use crate::system::{
    ComponentTypeId, InteractionTypeId, PortId, Predicate, PredicateId, RuleId, StateId,
};
use crate::wording;

pub(super) fn declare<'a>(
    items: &'a Items,
    data: DataNames<'a>,
    faults: &mut Faults,
) -> (Names<'a>, Vec<Predicate>) {
    let mut names = Names { data, ..Names::default() };
    for (id, component) in items.components.iter().enumerate() {
        let meaning = Meaning::Component(ComponentTypeId::new(id));
        faults.keep(names.items.declare(&component.name, meaning));
        faults.amending(
            |fault| blame(component, fault),
            |faults| {
                let states = component.states.iter().map(|state| &state.name);
                names.states.push(Namespace::numbered(states, StateId::new, faults));
                let fields = component.fields.iter().map(|field| &field.name);
                names.fields.push(Namespace::numbered(fields, |at| at, faults));
                names.ports.push(ports(component, faults));
            },
        );
    }
    for (id, interaction) in items.interactions.iter().enumerate() {
        let meaning = Meaning::Interaction(InteractionTypeId::new(id));
        faults.keep(names.items.declare(&interaction.name, meaning));
        names
            .arities
            .push(interaction.parts.iter().filter(|part| part.quantifier.is_none()).count());
    }
    let predicates = predicates(items, &mut names, faults);
    Namespace::numbered(items.checks.iter().map(|check| &check.name), |_| (), faults);
    (names, predicates)
}

/// The first move on a port declares it.
fn ports<'a>(component: &'a ast::Component, faults: &mut Faults) -> Namespace<'a, PortId> {
    let mut ports = Namespace::default();
    for port in component.moves.iter().filter_map(|written| written.port.as_ref()) {
        if ports.len() == limits::PORTS && ports.get(port).is_none() {
            faults.push(Fault::limit(port.span, "ports", limits::PORTS));
            break;
        }
        ports.intern(port, PortId::new);
    }
    ports
}

/// The first rule of a predicate declares it, and the others must agree.
fn predicates<'a>(items: &'a Items, names: &mut Names<'a>, faults: &mut Faults) -> Vec<Predicate> {
    let (mut first_rules, mut predicates) = (Vec::new(), Vec::<Predicate>::new());
    let mut disputed = FxHashSet::default();
    for (at, rule) in items.rules.iter().enumerate() {
        if let Some(Meaning::Predicate(id)) = names.items.get(&rule.name) {
            // If the first rule is the odd one, all the others disagree with it.
            let agreement = same_head(first_rules[id.index()], rule);
            if agreement.is_err() && disputed.insert(id) {
                faults.keep(agreement);
            }
            let Predicate { doc, rules, .. } = &mut predicates[id.index()];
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
        predicates.push(Predicate {
            name: rule.name.written().to_owned(),
            doc: rule.doc.clone(),
            is_repeat: rule.name.is_fresh(),
            indices: rule.indices.len(),
            borrowed: rule.parameters.iter().map(|parameter| parameter.borrowed).collect(),
            rules: vec![RuleId::new(at)],
        });
    }
    predicates
}

fn same_head(first: &ast::Rule, rule: &ast::Rule) -> Result<(), Fault> {
    let name = &rule.name;
    for (here, there, noun) in [
        (rule.indices.len(), first.indices.len(), "index"),
        (rule.parameters.len(), first.parameters.len(), "parameter"),
    ] {
        if here != there {
            let here = wording::count(here, noun);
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
