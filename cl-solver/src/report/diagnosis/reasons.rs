//! The words for why a component is stuck.

use cl_core::system::{Part, PortId};
use cl_core::wording::{MOST, abridge, grouped};

use super::waiting::{Obstacle, Wait, Waiting};

/// Reasons given for one component, and blockers named in one reason.
const REASONS: usize = 6;

enum Reason {
    Blocked(Wait),
    Unwired(PortId),
}

impl Waiting<'_> {
    /// Why the component is stuck. There is at least one reason.
    pub fn notes(&self, component: usize) -> Vec<String> {
        let notes = self.notes_besides(component, &[]);
        if !notes.is_empty() {
            return notes;
        }
        let note = match (self.semantics.is_final(self.marking, component), self.frozen) {
            (true, _) => "has finished",
            (false, Some(_)) => "has no move that changes it, and is not final",
            (false, None) => "has no transition from this state, which is not final",
        };
        vec![note.to_owned()]
    }

    /// What the component waits for, leaving out these interactions.
    pub fn notes_besides(&self, component: usize, interactions: &[usize]) -> Vec<String> {
        let (ty, mut offered) = (self.instance.type_of(component), self.offered(component));
        let mut waits = self.waits(component, &offered);
        offered.retain(|&port| waits.iter().all(|&wait| self.part(wait).port != port));
        waits.retain(|wait| !interactions.contains(&wait.interaction));
        // What a constant has switched off is named only if there is nothing else to say.
        let is_possible = |wait: &Wait| self.cases(*wait).next().is_some();
        if waits.iter().any(is_possible) {
            waits.retain(is_possible);
        }
        let (blocked, unwired) = (waits.into_iter(), offered.into_iter());
        let reasons =
            Vec::from_iter(blocked.map(Reason::Blocked).chain(unwired.map(Reason::Unwired)));
        let note = |reason: &Reason| match *reason {
            Reason::Blocked(wait) => self.note(wait),
            Reason::Unwired(port) => {
                format!(
                    "waits on port {}, which is in no interaction of this instance",
                    ty.ports[port.index()]
                )
            }
        };
        let mut notes = abridge(&reasons, REASONS, note, |n| format!("... {n} more ..."));
        notes.dedup();
        notes
    }

    fn part(&self, wait: Wait) -> &Part {
        &self.type_of(wait.interaction).parts[wait.part]
    }

    /// Whether the component has a move for its part, and would not take it singly.
    fn is_carried_along(&self, wait: Wait) -> bool {
        self.cases(wait).next().is_some_and(|case| {
            let transition = self.transition(wait.interaction, case);
            transition.participants().any(|each| each.part == wait.part && !each.has_fairness)
        })
    }

    fn note(&self, wait: Wait) -> String {
        let (system, ty) = (self.instance.system(), self.type_of(wait.interaction));
        let name = self.instance.interaction_name(wait.interaction);
        let name =
            abridge(&Vec::from_iter(name.split(' ')), MOST, |&word| word, |_| "...,").join(" ");
        if !self.instance.interactions()[wait.interaction].can_fire() {
            return format!("waits for {name}, which names a component twice and never fires");
        }
        let by_move =
            grouped(self.obstacles(wait).into_iter().map(|Obstacle { part, component, case }| {
                let part = &ty.parts[part];
                let values = case.map_or(Vec::new(), |case| {
                    part.values.iter().map(|&value| ty.cases[case].values[value]).collect()
                });
                ((part.ty, part.port, values), component)
            }));
        let clauses = by_move.into_iter().map(|((ty, port, values), who)| {
            let port = system.port_text(ty, port, &values);
            match Vec::from_iter(who.into_iter().flatten()) {
                nobody if nobody.is_empty() => {
                    format!("there is no {} left to {port}", system[ty].name)
                }
                who => format!("{} cannot {port}", self.names(who)),
            }
        });
        match Vec::from_iter(clauses) {
            none if none.is_empty() && self.is_carried_along(wait) => format!(
                "waits for {name}, where it is under `all` or `ready`, so fairness owes it nothing"
            ),
            none if none.is_empty() => {
                format!("waits for {name}, but no partner ever has a move that goes with its own")
            }
            all => {
                let shown = abridge(&all, REASONS, String::clone, |n| format!("... {n} more ..."));
                format!("waits for {name}, but {}", shown.join(" and "))
            }
        }
    }

    /// Components of one type: `Client#1 (idle) and Client#2, #3 (outer)`.
    fn names(&self, mut components: Vec<usize>) -> String {
        components.sort_unstable();
        components.dedup();
        let groups = grouped(components.into_iter().map(|c| (self.marking[c], c)));
        let name = |(local, alike): &(_, Vec<usize>)| self.instance.local_name(alike, *local);
        abridge(&groups, REASONS, name, |_| "others".to_owned()).join(" and ")
    }
}
