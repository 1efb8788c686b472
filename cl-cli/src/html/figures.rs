//! Instances and automata as figures, with one colour for a state wherever it is shown.

use std::collections::BTreeMap;

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId, StateId, System};
use cl_solver::Invariant;
use maud::{Markup, html};

use crate::drawing::{CHARACTERS, Figure, Link, Node, shortened};

/// The style sheet's tones, other than the quiet tone 0.
const TONES: usize = 8;

/// The colour of a state. A type's first state is usually its resting one, so it gets the quiet tone.
/// All other states of all types take the other tones in turn.
pub fn tone(system: &System, ty: ComponentTypeId, state: StateId) -> usize {
    let earlier = system.component_types()[..ty.index()].iter().map(|ty| ty.states.len() - 1);
    match state.index() {
        0 => 0,
        rank => 1 + (earlier.sum::<usize>() + rank - 1) % TONES,
    }
}

/// How a local state is shown.
pub struct Look {
    /// The state, or nothing if the type has no `states` line.
    pub name: String,
    /// A line for each variable, short enough for a card.
    pub values: Vec<String>,
    /// The same lines with nothing left out.
    pub whole: Vec<String>,
    pub tone: usize,
}

impl Look {
    pub fn of(system: &System, ty: ComponentTypeId, local: LocalId) -> Self {
        let values = system.local_values(ty, local).map(|(name, value)| {
            // The value is what changes, so it is the name that is cut short.
            let value = shortened(&format!(" = {value}"));
            let room = CHARACTERS.saturating_sub(value.chars().count()).max(2);
            match name.chars().count() > room {
                true => format!("{}…{value}", name.chars().take(room - 1).collect::<String>()),
                false => format!("{name}{value}"),
            }
        });
        Self {
            name: system.local_state(ty, local).unwrap_or_default().to_owned(),
            values: values.collect(),
            whole: system
                .local_values(ty, local)
                .map(|(name, value)| format!("{name} = {value}"))
                .collect(),
            tone: tone(system, ty, system[ty].state_of(local)),
        }
    }

    /// The characters of its longest line.
    pub fn width(&self) -> usize {
        self.values.iter().chain([&self.name]).map(|line| line.chars().count()).max().unwrap_or(0)
    }
}

pub fn canvas(figure: &Figure) -> Markup {
    html! { .canvas { .scroll { (figure) } } }
}

/// The instance with each component in its local state.
pub fn marked(instance: &Instance, marking: &[LocalId]) -> Figure {
    architecture(instance, |component| {
        let look =
            Look::of(instance.system(), instance.components()[component].ty, marking[component]);
        Node {
            caption: instance.component_name(component),
            title: instance.component_name(component),
            widest: look.width(),
            text: look.name,
            details: look.values,
            tone: look.tone,
            class: "",
        }
    })
}

/// The instance with the local states that each component may start in.
pub fn starts(instance: &Instance) -> Figure {
    architecture(instance, |c| plain(instance.component_name(c), instance.starts_text(c), ""))
}

/// The instance with what each component adds to the count of a weighted set of places.
pub fn counted(invariant: &Invariant) -> Figure {
    let instance = invariant.instance();
    architecture(instance, |component| {
        let text = invariant.share_of(component);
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
        details: Vec::new(),
        tone: 0,
        class,
    }
}

/// The interactions that need no atom come last, and have no link.
fn architecture(instance: &Instance, node: impl Fn(usize) -> Node) -> Figure {
    let atoms = instance.interactions().iter().take_while(|each| !each.components.is_empty());
    let links = atoms.enumerate().map(|(i, interaction)| Link {
        label: instance.system()[interaction.ty].name.clone(),
        title: instance.interaction_name(i),
        ends: interaction.components.clone(),
        kind: interaction.ty.index(),
        class: "link",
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
        details: Vec::new(),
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
        Link { title: label.clone(), label, ends: ends.to_vec(), kind: 0, class: "link" }
    });
    let description = format!("The automaton of {}", ty.name);
    Figure { description, nodes: nodes.collect(), links: links.collect() }
}
