//! Instances and automata as figures, with one colour for a state wherever it is shown.

use std::collections::BTreeMap;

use cl_core::instance::{Instance, Place};
use cl_core::system::{ComponentTypeId, StateId, System};

use crate::drawing::{Figure, Link, Node};

/// The style sheet's tones, other than the quiet tone 0.
const TONES: usize = 8;

/// A type's first state is most often its resting one, so that is quiet.
pub fn tone(system: &System, ty: ComponentTypeId, state: StateId) -> usize {
    let earlier = system.component_types()[..ty.index()].iter().map(|ty| ty.states.len() - 1);
    match state.index() {
        0 => 0,
        rank => 1 + (earlier.sum::<usize>() + rank - 1) % TONES,
    }
}

/// The instance with each component in its state.
pub fn marked(instance: &Instance, marking: &[StateId]) -> Figure {
    architecture(instance, |component| {
        let place = Place { component, state: marking[component] };
        let names = instance.type_of(component).states.iter();
        Node {
            caption: instance.component_name(component),
            title: instance.component_name(component),
            text: instance.state_name(place).to_owned(),
            widest: names.map(|name| name.chars().count()).max().unwrap_or(0),
            tone: tone(instance.system(), instance.components()[component].ty, place.state),
            class: "",
        }
    })
}

/// The instance with the states that each component may start in.
pub fn starts(instance: &Instance) -> Figure {
    architecture(instance, |component| {
        let text = instance.type_of(component).state_names(instance.components()[component].starts);
        plain(instance.component_name(component), text, "")
    })
}

/// The instance with what each component adds to the count of a weighted set of places.
pub fn counted(instance: &Instance, places: &[(Place, usize)]) -> Figure {
    let heaviest = places.iter().map(|&(_, weight)| weight).max().unwrap_or(0);
    architecture(instance, |component| {
        let term = |weight: usize| {
            let own =
                places.iter().filter(|each| each.0.component == component && each.1 == weight);
            let names: Vec<&str> = own.map(|each| instance.state_name(each.0)).collect();
            (!names.is_empty()).then(|| format!("{weight} if {}", names.join(", ")))
        };
        let text = (1..=heaviest).filter_map(term).collect::<Vec<_>>().join("; ");
        let (text, class) =
            if text.is_empty() { ("0".into(), "uncounted") } else { (text, "counted") };
        plain(instance.component_name(component), text, class)
    })
}

fn plain(caption: String, text: String, class: &'static str) -> Node {
    Node {
        title: format!("{caption}: {text}"),
        caption,
        widest: text.chars().count(),
        text,
        tone: 0,
        class,
    }
}

fn architecture(instance: &Instance, node: impl Fn(usize) -> Node) -> Figure {
    let links = instance.interactions().iter().enumerate().map(|(i, interaction)| Link {
        label: instance.system()[interaction.ty].name.clone(),
        title: instance.interaction_name(i),
        ends: interaction.components.clone(),
        kind: interaction.ty.index(),
    });
    Figure {
        description: format!("An instance of size {}", instance.size()),
        nodes: (0..instance.size()).map(node).collect(),
        links: links.collect(),
    }
}

/// The behaviour of a component type, with one arrow for all moves between two states.
pub fn automaton(system: &System, id: ComponentTypeId) -> Figure {
    let ty = &system[id];
    let nodes = ty.all_states().iter().zip(&ty.states).map(|(state, name)| Node {
        caption: String::new(),
        title: name.clone(),
        text: name.clone(),
        widest: name.chars().count(),
        tone: tone(system, id, state),
        class: if ty.finals.contains(state) { "final" } else { "" },
    });
    let mut ports: BTreeMap<[usize; 2], Vec<&str>> = BTreeMap::new();
    for m in &ty.moves {
        let port = m.port.map_or("τ", |port| &ty.ports[port.index()]);
        ports.entry([m.from.index(), m.to.index()]).or_default().push(port);
    }
    let links = ports.into_iter().map(|(ends, ports)| {
        let label = ports.join(", ");
        Link { title: label.clone(), label, ends: ends.to_vec(), kind: 0 }
    });
    let description = format!("The automaton of {}", ty.name);
    Figure { description, nodes: nodes.collect(), links: links.collect() }
}
