//! Taking an action, or saying why the design does not allow it.

use cl_core::lower::Among;
use cl_core::system::{ComponentTypeId, LabelId};

use super::action::Action;
use super::alternatives::alternatives;
use super::text::{self, list};
use super::tracker::Tracker;
use crate::tuning::monitor::LISTED;

/// Why an action is not possible.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// The instance has no component of this type at this position.
    Unknown { component: usize, ty: ComponentTypeId },
    /// The component is given two parts.
    Twice { component: usize },
    /// No atom joins the named components.
    NoAtom,
    /// The component is outside the range of its slot.
    OutOfRange { component: usize, among: Among },
    /// The component has no move for the written part at this position, or has one though the
    /// action says that nobody was ready for it.
    LocalState { component: usize, part: usize },
}

/// Why an action was refused.
#[derive(Clone, Debug)]
pub struct Refused {
    /// The position of the component that stood in the way, if one did.
    pub component: Option<usize>,
    /// Actions that were possible, first those of the refused one's participants.
    pub allowed: Vec<Action>,
    /// The whole message.
    pub text: String,
}

/// Takes the action, or changes nothing.
#[inline]
pub fn observe(tracker: &mut Tracker, action: &Action) -> Result<(), Refused> {
    tracker.take(action).map_err(|obstacle| refuse(tracker, action, obstacle))
}

#[cold]
pub(super) fn refuse(tracker: &mut Tracker, action: &Action, obstacle: Obstacle) -> Refused {
    let component = match obstacle {
        Obstacle::LocalState { component, .. } => Some(component),
        _ => None,
    };
    let (mut allowed, is_complete) = alternatives(tracker, LISTED);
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
    lines.extend(component.map(|component| offered_ports(tracker, component)));
    let events = list(allowed.iter().map(|other| text::action(system, other)), allowed.len(), ", ");
    lines.push(match (allowed.is_empty(), is_complete) {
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
    match obstacle {
        Obstacle::Unknown { component, ty } => {
            let missing = text::component(system, ty, component);
            format!("this instance has no {missing}: the id is from another one")
        }
        Obstacle::Twice { component } => format!("{} cannot take two parts", name(component)),
        Obstacle::NoAtom => format!("no `{}` atom joins these components", ty.name),
        Obstacle::OutOfRange { component, among } => {
            let relation = match among {
                Among::Neighbours(link) => format!("shares no `{}` atom with", system[link].name),
                Among::Before => "does not stand before".to_owned(),
                Among::After => "does not stand after".to_owned(),
                Among::All | Among::Atom(_) => unreachable!("any component of the type will do"),
            };
            format!("{} {relation} {}", name(component), name(action.owner()))
        }
        Obstacle::LocalState { component, part } => {
            let who = text::component_in(instance, component, tracker.locals(component));
            let (written, values) = (&ty.parts[part], action.values_of(system, part));
            let port = system.port_text(written.ty, written.port, &values);
            let mut slots = tracker.participants.slots(action.ty).iter().zip(&action.components);
            if slots.any(|(slot, chosen)| slot.part == part && chosen.is_none()) {
                format!("{who} is ready for `{port}`, so somebody must take it")
            } else {
                format!("{who} has no move on `{port}`")
            }
        }
    }
}

/// The ports on which the component itself could move.
fn offered_ports(tracker: &Tracker, component: usize) -> String {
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
