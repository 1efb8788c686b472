//! Taking an action, or saying why the design does not allow it.

use cl_core::system::{LabelId, Scope};

use super::action::Action;
use super::alternatives::alternatives;
use super::text;
use super::tracker::{Obstacle, Tracker};

/// The items of a list that a message shows.
const SHOWN: usize = 6;

/// Why an action was refused.
#[derive(Clone, Debug)]
pub struct Refused {
    /// The position of the component that stood in the way, if one did.
    pub component: Option<usize>,
    /// Actions that were possible, first those of the refused one's participants.
    pub allowed: Vec<Action>,
    /// The whole, for people.
    pub text: String,
}

/// Takes the action, or changes nothing.
#[inline]
pub fn observe(tracker: &mut Tracker, action: &Action) -> Result<(), Refused> {
    tracker.take(action).map_err(|obstacle| refuse(tracker, action, obstacle))
}

#[cold]
fn refuse(tracker: &mut Tracker, action: &Action, obstacle: Obstacle) -> Refused {
    let component = match obstacle {
        Obstacle::NoMove { component, .. } | Obstacle::Ready { component, .. } => Some(component),
        _ => None,
    };
    let (mut allowed, is_all) = alternatives(tracker);
    allowed.sort_by_key(|other| {
        let has = |c: Option<usize>| c.is_some() && other.components.contains(&c);
        (!has(component), !has(action.components[0]))
    });

    let system = tracker.instance().system();
    let (number, event) = (tracker.accepted() + 1, text::action(system, action));
    let mut lines = vec![
        format!("the design refuses event {number}, {event}"),
        reason(tracker, action, obstacle),
    ];
    lines.extend(component.map(|component| offers(tracker, component)));
    let events = list(allowed.iter().map(|other| text::action(system, other)), allowed.len(), ", ");
    lines.push(match (allowed.is_empty(), is_all) {
        (true, true) => "the design allows no event here".to_owned(),
        (true, false) => "the events are too many to search for one that is allowed".to_owned(),
        (false, true) => format!("the design allows: {events}"),
        (false, false) => format!("the design allows at least: {events}"),
    });
    Refused { component, allowed, text: lines.join("\n  ") }
}

fn reason(tracker: &Tracker, action: &Action, obstacle: Obstacle) -> String {
    let (instance, system) = (tracker.instance(), tracker.instance().system());
    let ty = &system[action.ty];
    let name = |component: usize| instance.component_name(component);
    let port = |part: usize| {
        let part = &ty.parts[part];
        system.port_text(part.ty, part.port, &action.values_of(part))
    };
    match obstacle {
        Obstacle::Unknown { component, part } => {
            let missing = text::component(system, ty.parts[part].ty, component);
            format!("this instance has no {missing}: the id is from another one")
        }
        Obstacle::Twice { component } => format!("{} cannot take two parts", name(component)),
        Obstacle::NoAtom => format!("no `{}` atom joins these components", ty.name),
        Obstacle::OutOfScope { component, part } => {
            let relation = match ty.parts[part].scope {
                Scope::Via(link) => format!("shares no `{}` atom with", system[link].name),
                Scope::Before => "does not stand before".to_owned(),
                Scope::After => "does not stand after".to_owned(),
                Scope::Everywhere => unreachable!("that scope has every component of the type"),
            };
            let first = action.components[0].map(name).unwrap_or_default();
            format!("{} {relation} {first}", name(component))
        }
        Obstacle::NoMove { component, part } => {
            let (who, states) = (name(component), local_states(tracker, component));
            format!("{who} {states} has no move on `{}`", port(part))
        }
        Obstacle::Ready { component, part } => {
            let (who, states) = (name(component), local_states(tracker, component));
            format!("{who} {states} is ready for `{}`, so somebody must take it", port(part))
        }
    }
}

fn local_states(tracker: &Tracker, component: usize) -> String {
    let (instance, locals) = (tracker.instance(), tracker.locals(component));
    let ty = instance.components()[component].ty;
    let texts = locals.iter().map(|local| format!("({})", instance.system().local_text(ty, local)));
    list(texts, locals.len(), " or ")
}

/// The ports on which the component itself could move.
fn offers(tracker: &Tracker, component: usize) -> String {
    let (instance, locals) = (tracker.instance(), tracker.locals(component));
    let (system, ty) = (instance.system(), instance.components()[component].ty);
    let behaviour = &system[ty].behaviour;
    let labels = (0..behaviour.labels().len()).map(LabelId::new);
    let offered = Vec::from_iter(labels.filter(|&label| {
        label != LabelId::INTERNAL && behaviour.moves(label).iter().any(|m| locals.contains(m.from))
    }));
    if offered.is_empty() {
        return "it has no move on any port".to_owned();
    }
    let texts = offered.iter().map(|&label| format!("`{}`", system.label_text(ty, label)));
    format!("it has moves on: {}", list(texts, offered.len(), ", "))
}

fn list(items: impl Iterator<Item = String>, count: usize, separator: &str) -> String {
    let rest = (count > SHOWN).then(|| format!("{} more", count - SHOWN));
    Vec::from_iter(items.take(SHOWN).chain(rest)).join(separator)
}
