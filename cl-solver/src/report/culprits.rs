//! What makes the last marking of a trace bad, component by component.

use cl_core::instance::{Instance, Place, Witness};
use cl_core::system::{Pattern, PortId, Property, StateId, Var};

use super::{Report, Verdict};

/// A component that is stuck, or that the pattern matches.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Culprit {
    /// The component, in the state that it ends in.
    pub place: Place,
    /// What it waits for or matches, each as a clause without its subject. There is at least one.
    pub notes: Vec<String>,
}

impl Report {
    /// The components to blame, if the verdict is violated.
    #[doc(hidden)]
    pub fn culprits(&self) -> Vec<Culprit> {
        let Verdict::Violated(bug) = &self.verdict else { return Vec::new() };
        let end = End { instance: &bug.instance, marking: &bug.end() };
        match &self.property {
            Property::Deadlock => end.stuck(),
            Property::DeadlockOf(_) => unimplemented!(),
            Property::Pattern(pattern) => {
                bug.witness().map_or(Vec::new(), |at| end.matched(pattern, at))
            }
        }
    }
}

struct End<'a> {
    instance: &'a Instance,
    marking: &'a [StateId],
}

impl End<'_> {
    fn place(&self, component: usize) -> Place {
        Place { component, state: self.marking[component] }
    }

    fn offers(&self, component: usize, port: PortId) -> bool {
        let ty = self.instance.type_of(component);
        ty.moves_from(self.marking[component], Some(port)).next().is_some()
    }

    /// Every component outside its final states.
    fn stuck(&self) -> Vec<Culprit> {
        let mut offered: Vec<Vec<(PortId, usize)>> = vec![Vec::new(); self.instance.size()];
        for (i, interaction) in self.instance.interactions().iter().enumerate() {
            let ports = &self.instance.system()[interaction.ty].ports;
            for (&c, &(_, port)) in interaction.components.iter().zip(ports) {
                if self.offers(c, port) {
                    offered[c].push((port, i));
                }
            }
        }
        (0..self.instance.size())
            .filter(|&c| !self.instance.type_of(c).finals.contains(self.marking[c]))
            .map(|c| Culprit { place: self.place(c), notes: self.waits(c, &offered[c]) })
            .collect()
    }

    /// `offered` has each port that the component is ready on, with each interaction there.
    fn waits(&self, component: usize, offered: &[(PortId, usize)]) -> Vec<String> {
        let mut notes: Vec<String> = offered.iter().map(|&(_, i)| self.blocked(i)).collect();
        notes.dedup();
        for (p, name) in self.instance.type_of(component).ports.iter().enumerate() {
            let port = PortId::new(p);
            if self.offers(component, port) && offered.iter().all(|each| each.0 != port) {
                notes.push(format!("waits on port {name}, which is in no interaction"));
            }
        }
        if notes.is_empty() {
            notes.push("has no transition from this state, which is not final".to_owned());
        }
        notes
    }

    fn blocked(&self, index: usize) -> String {
        let interaction = &self.instance.interactions()[index];
        let name = self.instance.interaction_name(index);
        if !interaction.can_fire() {
            return format!("waits for {name}, which names a component twice and never fires");
        }
        let ports = &self.instance.system()[interaction.ty].ports;
        let blockers: Vec<String> = (interaction.components.iter().zip(ports))
            .filter(|&(&c, &(_, port))| !self.offers(c, port))
            .map(|(&c, &(_, port))| {
                let (who, state) =
                    (self.instance.component_name(c), self.instance.state_name(self.place(c)));
                format!("{who} ({state}) cannot {}", self.instance.type_of(c).ports[port.index()])
            })
            .collect();
        format!("waits for {name}, but {}", blockers.join(" and "))
    }

    /// The components that the pattern's variables stand for.
    fn matched(&self, pattern: &Pattern, found: &Witness) -> Vec<Culprit> {
        let mut culprits: Vec<Culprit> = Vec::new();
        for (var, &component) in found.components.iter().enumerate() {
            let note = format!("matches {}", self.role(pattern, var));
            match culprits.iter_mut().find(|culprit| culprit.place.component == component) {
                Some(culprit) => culprit.notes.push(note),
                None => culprits.push(Culprit { place: self.place(component), notes: vec![note] }),
            }
        }
        culprits
    }

    /// The variable's component atom, or else its first interaction atom, as the spec has it.
    fn role(&self, pattern: &Pattern, var: usize) -> String {
        let system = self.instance.system();
        let name = |var: Var| pattern.variables[var.index()].name.as_str();
        let var = Var::new(var);
        if let Some(atom) = pattern.components.iter().find(|atom| atom.var == var) {
            let ty = &system[atom.ty];
            return match atom.states == ty.all_states() {
                true => format!("{}({})", ty.name, name(var)),
                false => format!("{}@{}({})", ty.name, ty.state_names(atom.states), name(var)),
            };
        }
        let atom = pattern.interactions.iter().find(|atom| atom.args.contains(&var));
        atom.map_or(name(var).to_owned(), |atom| {
            let args: Vec<&str> = atom.args.iter().map(|&arg| name(arg)).collect();
            format!("{} in {}({})", name(var), system[atom.ty].name, args.join(", "))
        })
    }
}
