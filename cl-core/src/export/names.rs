//! The names that every report and export gives to the parts of an instance.

use crate::instance::{Instance, LocalShift, Place, Step};
use crate::system::{
    ComponentType, ComponentTypeId, LabelId, LocalId, PortId, StateSet, System, Value,
};
use crate::wording::{grouped, positions};

/// The local states of a type past which its starts are counted, since words for them are slow to find.
const SPELLED: usize = 4_096;

impl Instance {
    /// The type and position of a component: `Station#3`.
    pub fn component_name(&self, component: usize) -> String {
        format!("{}#{component}", self.type_of(component).name)
    }

    /// The type and participants of the interaction at this position: `Pass(#2, #3)`. One that
    /// needs no atom has only its name.
    pub fn interaction_name(&self, interaction: usize) -> String {
        let interaction = &self.interactions()[interaction];
        let participants: Vec<_> = interaction.components.iter().map(|c| format!("#{c}")).collect();
        let name = &self.system()[interaction.ty].name;
        if participants.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", participants.join(", "))
        }
    }

    /// The name of a place's state: `holding`.
    pub fn state_name(&self, place: Place) -> &str {
        &self.type_of(place.component).states[place.state.index()]
    }
}

impl ComponentType {
    /// Some of its states, as a spec writes them after `@`: `idle`, or `{idle, holding}`.
    pub fn state_names(&self, states: StateSet) -> String {
        let names: Vec<&str> = states.iter().map(|s| self.states[s.index()].as_str()).collect();
        match names[..] {
            [name] => name.to_owned(),
            _ => format!("{{{}}}", names.join(", ")),
        }
    }
}

/// Local states and moves, for people.
#[doc(hidden)]
impl System {
    /// The name of a local state's state, unless the type has no `states` line.
    pub fn local_state(&self, ty: ComponentTypeId, local: LocalId) -> Option<&str> {
        let name = &self[ty].states[self[ty].state_of(local).index()];
        (name != "_" || self[ty].states.len() > 1).then_some(name)
    }

    /// Each variable, with its value in a local state.
    pub fn local_values(
        &self,
        ty: ComponentTypeId,
        local: LocalId,
    ) -> impl Iterator<Item = (&str, Value<'_>)> {
        let values = self[ty].fields.iter().zip(self[ty].values_of(local));
        values.map(|(field, value)| (field.name.as_str(), self.value(field.domain.kind, value)))
    }

    /// `idle`, `free = 4` or `used, a = 3, colour = Red`. It is empty if there is nothing to say.
    pub fn local_text(&self, ty: ComponentTypeId, local: LocalId) -> String {
        let values = self.local_values(ty, local).map(|(name, value)| format!("{name} = {value}"));
        let state = self.local_state(ty, local).map(str::to_owned);
        state.into_iter().chain(values).collect::<Vec<_>>().join(", ")
    }

    /// What follows the type in a filter for one local state: `@idle`, or `@used[a == 3 && !b]`.
    pub fn local_suffix(&self, ty: ComponentTypeId, local: LocalId) -> String {
        let tests = self.local_values(ty, local).map(|(name, value)| match value {
            Value::Bool(true) => name.to_owned(),
            Value::Bool(false) => format!("!{name}"),
            _ => format!("{name} == {value}"),
        });
        let tests = tests.collect::<Vec<_>>().join(" && ");
        let state = self.local_state(ty, local).map_or(String::new(), |name| format!("@{name}"));
        if tests.is_empty() { state } else { format!("{state}[{tests}]") }
    }

    /// What a move changes: `idle -> busy`, `[free 4 -> 3]`, both, or nothing.
    pub fn move_text(&self, ty: ComponentTypeId, from: LocalId, to: LocalId) -> String {
        let states = self.local_state(ty, from).zip(self.local_state(ty, to));
        let state = states.filter(|(a, b)| a != b).map(|(a, b)| format!("{a} -> {b}"));
        let values: Vec<String> = (self.local_values(ty, from).zip(self.local_values(ty, to)))
            .filter(|(before, after)| before != after)
            .map(|((name, before), (_, after))| format!("{name} {before} -> {after}"))
            .collect();
        let values = (!values.is_empty()).then(|| format!("[{}]", values.join(", ")));
        state.into_iter().chain(values).collect::<Vec<_>>().join(" ")
    }

    /// A port with its values, `get` or `take(3)`, and `_` for an internal step.
    pub fn label_text(&self, ty: ComponentTypeId, label: LabelId) -> String {
        let label = &self[ty].behaviour.labels()[label.index()];
        label.port.map_or("_".to_owned(), |port| self.port_text(ty, port, &label.values))
    }

    /// `get`, or `take(3)`.
    pub fn port_text(&self, ty: ComponentTypeId, port: PortId, values: &[u16]) -> String {
        let (name, kinds) = (&self[ty].ports[port.index()], &self[ty].port_values[port.index()]);
        let values: Vec<String> =
            kinds.iter().zip(values).map(|(&kind, &v)| self.value(kind, v).to_string()).collect();
        if values.is_empty() { name.clone() } else { format!("{name}({})", values.join(", ")) }
    }
}

/// Components in their local states, and steps, for people.
#[doc(hidden)]
impl Instance {
    /// Components of one type, in ascending order: `Cache#1, #2, #4 to #9`.
    pub fn component_names(&self, components: &[usize]) -> String {
        format!("{}{}", self.type_of(components[0]).name, positions(components).join(" "))
    }

    /// The same, in one local state: `Pool#1 (free = 0)`, or `Client#2, #3 (idle)`.
    pub fn local_name(&self, components: &[usize], local: LocalId) -> String {
        let text = self.system().local_text(self.components()[components[0]].ty, local);
        let names = self.component_names(components);
        if text.is_empty() { names } else { format!("{names} ({text})") }
    }

    /// The local states that a component may start in: `idle`, `{idle, busy}`, `free = 4`, or a
    /// filter.
    pub fn starts_text(&self, component: usize) -> String {
        let (system, ty) = (self.system(), self.components()[component].ty);
        let starts = self.local_starts(component);
        match starts.first() {
            Some(only) if starts.len() == 1 => system.local_text(ty, only),
            _ if system[ty].fields.is_empty() => {
                system[ty].state_names(system[ty].states_of(starts))
            }
            _ if system[ty].behaviour.locals() > SPELLED => format!("{} starts", starts.len()),
            _ => system.filter_text(ty, starts, &system[ty].behaviour.all()),
        }
    }

    /// Each value of a step's interaction, with its name.
    pub fn step_values(&self, step: &Step) -> impl Iterator<Item = (&str, Value<'_>)> {
        let ty = step.interaction.map(|i| &self.system()[self.interactions()[i].ty]);
        let values =
            ty.into_iter().flat_map(|ty| ty.values.iter().zip(&ty.cases[step.case].values));
        values.map(|((name, kind), &value)| (name.as_str(), self.system().value(*kind, value)))
    }

    /// The interaction, those who take part singly, and the values: `Hand(#0, #1; v = 3)`. An
    /// internal step is `(internal)`.
    pub fn step_name(&self, step: &Step) -> String {
        let Some(interaction) = step.interaction else { return "(internal)".to_owned() };
        let singles = step.shifts.iter().filter(|shift| self.is_single(step, shift));
        let singles: Vec<String> = singles.map(|shift| format!("#{}", shift.component)).collect();
        let values: Vec<String> =
            self.step_values(step).map(|(name, value)| format!("{name} = {value}")).collect();
        let name = &self.system()[self.interactions()[interaction].ty].name;
        let gap = if values.is_empty() { "" } else { "; " };
        format!("{name}({}{gap}{})", singles.join(", "), values.join(", "))
    }

    /// What a step changes: for each who takes part singly, `Pool#1 [free 4 -> 3]`, and then for
    /// each group of others that change alike, `Cache#1 to #4 shared -> invalid`.
    pub fn step_changes(&self, step: &Step) -> [Vec<String>; 2] {
        [true, false].map(|single| {
            let shifts =
                step.shifts.iter().filter(|s| s.from != s.to && self.is_single(step, s) == single);
            let keyed = shifts.map(|&LocalShift { component, from, to, .. }| {
                let ty = self.components()[component].ty;
                (
                    (ty, self.system().move_text(ty, from, to), single.then_some(component)),
                    component,
                )
            });
            let groups = grouped(keyed).into_iter().map(|((_, change, _), mut components)| {
                components.sort_unstable();
                format!("{} {change}", self.component_names(&components))
            });
            groups.collect()
        })
    }

    fn is_single(&self, step: &Step, shift: &LocalShift) -> bool {
        let ty = step.interaction.map(|i| &self.system()[self.interactions()[i].ty]);
        ty.is_none_or(|ty| ty.parts[shift.part].role.is_single())
    }
}
